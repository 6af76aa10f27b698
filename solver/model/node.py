"""A root, a core node, a facility or a client."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from solver.model import validate
from solver.model.choices import FacilityState, Kind
from solver.model.errors import InputError
from solver.model.fields import REQUIRED, Unit, ValueType, declare, normalise
from solver.model.rules import Rule

POPULATION = "population pop popmax poptotal totalpopulation inhabitants residents einwohner einwohnerzahl habitants"


@dataclass(frozen=True, slots=True)
class Node:
    """A site or a client. Fields of another kind are kept but unused, so changing the kind loses nothing."""

    id: str = declare(
        REQUIRED,
        ValueType.ID,
        "Id",
        "Unique among the nodes.",
        headings="id nodeid siteid identifier placeid cityid townid locationid code sitecode",
    )
    kind: Kind = declare(
        REQUIRED, Kind, "Kind", "What the node is.", headings="kind role nodekind nodetype type sitetype"
    )
    x: float | None = declare(
        None,
        ValueType.NUMBER,
        "x",
        "On a map, the longitude.",
        headings="x xcoord xcoordinate coordx posx xpos pointx xkm xm easting eastings utmx rechtswert",
    )
    y: float | None = declare(
        None,
        ValueType.NUMBER,
        "y",
        "On a map, the latitude.",
        headings="y ycoord ycoordinate coordy posy ypos pointy ykm ym northing northings utmy hochwert",
    )
    label: str | None = declare(
        None,
        ValueType.TEXT,
        "Name",
        "Shown in place of the id. Names may repeat.",
        headings="name label nodename sitename placename cityname townname locationname node site city town place "
        "village municipality settlement locality location title ort stadt gemeinde ville commune nom nombre ciudad",
        affects_plan=False,
    )
    opening_cost: float = declare(
        0.0,
        ValueType.AMOUNT,
        "Opening cost",
        "Paid if the facility opens.",
        unit=Unit.MONEY,
        headings="openingcost opencost fixedcost setupcost facilitycost sitecost cost costs capex kosten",
        kinds=(Kind.FACILITY,),
    )
    state: FacilityState | None = declare(
        None,
        FacilityState,
        "Lock",
        "Forces the facility open or closed.",
        headings="state lock",
        kinds=(Kind.FACILITY,),
    )
    serves_clients: bool = declare(
        True,
        ValueType.FLAG,
        "Serves clients",
        "Whether clients may be assigned to this root.",
        headings="servesclients",
        kinds=(Kind.ROOT,),
    )
    demand: float = declare(
        1.0,
        ValueType.AMOUNT,
        "Demand",
        "Multiplies the client's access cost, and counts against capacities.",
        headings=f"demand {POPULATION} households homes premises subscribers customers users weight",
        kinds=(Kind.CLIENT,),
    )
    access_costs: Mapping[str, float] | None = declare(
        None,
        ValueType.COSTS,
        "Access costs",
        "The cost from each server, in place of a price by distance. A server left out may not serve the client.",
        unit=Unit.MONEY,
        headings="accesscosts",
        kinds=(Kind.CLIENT,),
    )
    capacity: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Capacity",
        "The most demand that it serves. A client is served whole, by one server.",
        headings="capacity maxdemand maxload ports kapazitat kapazitaet capacite capacidad",
        kinds=(Kind.ROOT, Kind.FACILITY),
        version=2,
        rule=Rule.CAPACITY,
    )
    penalty: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Penalty",
        "The client may be left unserved, at this cost: its lost revenue.",
        unit=Unit.MONEY,
        headings="penalty unservedpenalty lostrevenue",
        kinds=(Kind.CLIENT,),
        version=2,
        rule=Rule.PENALTY,
    )
    hop_limit: int | None = declare(
        None,
        ValueType.COUNT,
        "Own hop limit",
        "Replaces the network's H for this facility.",
        headings="hoplimit maxhops",
        kinds=(Kind.FACILITY,),
        version=2,
        rule=Rule.OWN_HOP_LIMIT,
    )
    disjoint_paths: int | None = declare(
        None,
        ValueType.COUNT,
        "Own number of paths",
        "Replaces the network's λ for this facility.",
        headings="disjointpaths lambda λ",
        kinds=(Kind.FACILITY,),
        version=2,
        rule=Rule.OWN_PATH_COUNT,
    )
    max_path_length: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Own longest path",
        "Replaces the network's longest path for this facility.",
        unit=Unit.LENGTH,
        headings="maxpathlength longestpath maxpathlengthkm opticalreach",
        kinds=(Kind.FACILITY,),
        version=2,
        rule=Rule.PATH_LENGTH,
    )
    note: str | None = declare(
        None, ValueType.TEXT, "Note", "Free text, which changes no plan.", version=2, affects_plan=False
    )

    def __post_init__(self) -> None:
        validate.text(self.id, "a node's id")
        try:
            if (self.x is None) != (self.y is None):
                raise InputError("give both x and y, or neither")
            normalise(self)
        except InputError as error:
            raise error.within(place=f"node {self.id!r}") from None

    @property
    def name(self) -> str:
        """What to show a person. Unlike ids, names may repeat."""
        return self.label or self.id

    @property
    def is_site(self) -> bool:
        return self.kind is not Kind.CLIENT

    @property
    def is_placed(self) -> bool:
        return self.x is not None
