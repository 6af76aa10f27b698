"""The fields that a column can stand for. They are the model's own, so a new field needs no change here."""

from __future__ import annotations

from solver.model.fields import Field, Unit, ValueType, declared
from solver.model.link import Link
from solver.model.node import Node
from solver.model.street import Street

TEXT_TYPES = (ValueType.ID, ValueType.TEXT)
NUMBER_TYPES = (ValueType.NUMBER, ValueType.AMOUNT, ValueType.COUNT, ValueType.SHARE)
WORD_TYPES = (ValueType.CHOICE, ValueType.FLAG)

# In a table that we wrote, these stand in the kind column of the rows that are not nodes.
LINK_KIND, STREET_KIND = "link", "street"

# A link's price for each unit of its length. It is no field of Link: the importer turns it into a cost.
RATE = "cost_per_length"

# By the names that `--column` takes. A link's field has a prefix where a node has one like it.
NODE_COLUMNS = {"name" if name == "label" else name: field for name, field in declared(Node).items()}
LINK_COLUMNS = {
    f"link_{name}" if name in (*NODE_COLUMNS, "cost") else name: field for name, field in declared(Link).items()
} | {RATE: Field(RATE, None, ValueType.AMOUNT, "Cost per length", "", unit=Unit.MONEY_PER_LENGTH, version=2)}
STREET_COLUMNS = {f"street_{name}": field for name, field in declared(Street).items()}
COLUMNS = NODE_COLUMNS | LINK_COLUMNS | STREET_COLUMNS

PLACING = ("longitude", "latitude", "x", "y", "point")
NODE_FIELDS = tuple(dict.fromkeys(("id", "name", "kind", *PLACING, *NODE_COLUMNS)))
LINK_FIELDS = tuple(LINK_COLUMNS)
FIELDS_OF = {"nodes": NODE_FIELDS, "links": LINK_FIELDS, "streets": tuple(STREET_COLUMNS)}
