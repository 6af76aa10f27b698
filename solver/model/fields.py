"""How a field is declared. Validation, files, the importer, flags and the page all read these declarations."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import MISSING, dataclass
from enum import StrEnum
from functools import partial
from operator import attrgetter
from typing import Any

from solver.model import validate
from solver.model.choices import Kind
from solver.model.rules import Rule

REQUIRED: Any = MISSING


class ValueType(StrEnum):
    """What a field holds, and with that its limits."""

    ID = "id"  # text that is not empty
    TEXT = "text"
    NUMBER = "number"
    AMOUNT = "amount"  # not negative
    COUNT = "count"  # whole, and at least 1
    SHARE = "share"  # from 0 to 1
    FLAG = "flag"
    CHOICE = "choice"
    NAMES = "names"  # a list of texts
    POINTS = "points"  # a line through two or more [x, y]
    COSTS = "costs"  # an amount for each id


class Unit(StrEnum):
    """What a number measures, so that it can be shown with the network's currency and unit of length."""

    MONEY = "money"
    LENGTH = "length"
    MONEY_PER_LENGTH = "money per length"


_CHECKS: dict[ValueType, Callable[[Any, str], Any]] = {
    ValueType.ID: validate.text,
    ValueType.TEXT: partial(validate.text, may_be_empty=True),
    ValueType.NUMBER: validate.number,
    ValueType.AMOUNT: validate.amount,
    ValueType.COUNT: validate.count,
    ValueType.SHARE: validate.share,
    ValueType.FLAG: validate.flag,
    ValueType.NAMES: validate.names,
    ValueType.POINTS: validate.points,
    ValueType.COSTS: validate.costs,
}


@dataclass(frozen=True)
class Field:
    """All that is known about one field of a node, a link, a street, the pricing or the network."""

    name: str
    default: Any
    holds: ValueType
    label: str
    help: str
    choices: type[StrEnum] | None = None
    unit: Unit | None = None
    headings: str = ""  # What tables call it, best first, as lower-case letters and digits, with spaces between.
    kinds: tuple[Kind, ...] = tuple(Kind)  # The kinds of node that use it.
    may_be_none: bool = False
    version: int = 1  # The first version of the network file that has it.
    rule: Rule | None = None  # In force when the field is not at its default.
    flag: str | None = None  # The command-line flag that overrides it.
    affects_plan: bool = True

    def checked(self, value: Any, called: str | None = None) -> Any:
        """The value in its normal form, or an `InputError` that calls the field by its name, or `called`."""
        if value is None and (self.may_be_none or self.default is None):
            return None
        if self.choices is not None:
            return validate.choice(value, self.choices, called or self.name)
        return _CHECKS[self.holds](value, called or self.name)


_DECLARED: dict[type, dict[str, Field]] = {}


def declare(default: Any, holds: ValueType | type[StrEnum], label: str, help: str, **more: Any) -> Any:
    """A dataclass field with its declaration. `holds` is a type of value, or the enum to choose from."""
    typed = {"holds": holds} if isinstance(holds, ValueType) else {"holds": ValueType.CHOICE, "choices": holds}
    return dataclasses.field(default=default, metadata={"declared": {**typed, "label": label, "help": help, **more}})


def declared(record: type) -> dict[str, Field]:
    """The declared fields of a class such as `Node`, by name and in order."""
    if record not in _DECLARED:
        _DECLARED[record] = {
            field.name: Field(field.name, field.default, **field.metadata["declared"])
            for field in dataclasses.fields(record)
            if "declared" in field.metadata
        }
    return _DECLARED[record]


def normalise(record: Any) -> None:
    """Check the fields of a frozen record as it is built, and put them in their normal form."""
    for name, field in declared(record.__class__).items():
        value = getattr(record, name)
        if value is not field.default and (normal := field.checked(value)) is not value:
            object.__setattr__(record, name, normal)


def fields_in_use(records: Iterable[Any], among: Iterable[Field]) -> list[Field]:
    """Those of the fields that one of the records does not leave at its default."""
    records = list(records)
    return [field for field in among if _count_at_default(records, field) < len(records)]


def _count_at_default(records: list[Any], field: Field) -> int:
    return list(map(attrgetter(field.name), records)).count(field.default)
