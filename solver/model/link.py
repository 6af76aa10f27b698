"""A listed link between two sites."""

from __future__ import annotations

from dataclasses import dataclass

from solver.model.choices import LinkState
from solver.model.errors import InputError
from solver.model.fields import REQUIRED, Unit, ValueType, declare, normalise
from solver.model.geometry import Point
from solver.model.rules import Rule

# How a plan names a link: (source, target), or (source, target, id) if it has an id.
LinkName = tuple[str, ...]
# The same, whichever end comes first.
LinkKey = tuple[frozenset[str], str | None]


def link_key(source: str, target: str, link_id: str | None = None) -> LinkKey:
    return frozenset((source, target)), link_id


@dataclass(frozen=True, slots=True)
class Link:
    """An undirected link between two sites. Without a cost it is priced by its length."""

    source: str = declare(REQUIRED, ValueType.ID, "From", "The id of the site at one end.")
    target: str = declare(REQUIRED, ValueType.ID, "To", "The id of the site at the other end.")
    cost: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Cost",
        "Replaces the price by length.",
        unit=Unit.MONEY,
        headings="linkcost cost costs buildcost price capex kosten weight",
    )
    state: LinkState | None = declare(
        None,
        LinkState,
        "State",
        "An existing link costs nothing to use, and a forbidden one is no candidate.",
        headings="linkstate state status existing",
    )
    id: str | None = declare(
        None,
        ValueType.ID,
        "Id",
        "Unique among the links. Two sites may have several links if each has an id.",
        headings="linkid cableid spanid edgeid id",
        version=2,
    )
    length: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Length",
        "Replaces the straight distance, for the price and for the length of paths.",
        unit=Unit.LENGTH,
        headings="length distance lengthkm distancekm km dist",
        version=2,
    )
    route: tuple[Point, ...] | None = declare(
        None,
        ValueType.POINTS,
        "Route",
        "The points that the link follows, from source to target. They give its length if none is stated.",
        headings="route",
        version=2,
    )
    risks: tuple[str, ...] = declare(
        (),
        ValueType.NAMES,
        "Risks",
        "Such as a bridge or a duct. No two paths of one facility may share a risk.",
        headings="risks risk srlg srlgs sharedrisk sharedrisks riskgroup riskgroups",
        version=2,
        rule=Rule.RISKS,
    )

    def __post_init__(self) -> None:
        try:
            normalise(self)
            if self.source == self.target:
                raise InputError("a link must join two different sites")
        except InputError as error:
            raise error.within(place=self.place) from None

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.source, self.target))

    @property
    def key(self) -> LinkKey:
        return self.ends, self.id

    @property
    def place(self) -> str:
        """How a message refers to this link."""
        return describe_link(self.source, self.target, self.id)


def describe_link(source: str, target: str, link_id: str | None = None) -> str:
    return f"link {source!r} to {target!r}" + ("" if link_id is None else f" (id {link_id!r})")
