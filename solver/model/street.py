"""A street that cable can follow."""

from __future__ import annotations

from dataclasses import dataclass

from solver.model.choices import LinkState, StreetState
from solver.model.fields import REQUIRED, ValueType, declare, normalise
from solver.model.geometry import Point
from solver.model.link import Link


@dataclass(frozen=True, slots=True)
class Street:
    """A line on the ground. Streets join where they share a point, and are known by their position in the list."""

    points: tuple[Point, ...] = declare(REQUIRED, ValueType.POINTS, "Points", "The course of the street.", version=2)
    name: str | None = declare(
        None, ValueType.TEXT, "Name", "What the street is called.", version=2, affects_plan=False
    )
    state: StreetState | None = declare(
        None,
        StreetState,
        "State",
        "A street with a duct needs no trench, and no cable may follow a forbidden one.",
        version=2,
    )

    def __post_init__(self) -> None:
        normalise(self)


def follows_streets(listed: Link | None) -> bool:
    """Whether the streets give a link its length. One with its own length, route or cost is left as it is."""
    return listed is None or (listed.length is None and listed.route is None and listed.cost is None)


def is_routed_freely(listed: Link | None) -> bool:
    """Whether a plan chooses the link's route, and digs for it. An existing link is taken to lie on the shortest."""
    return listed is None or (follows_streets(listed) and listed.state is not LinkState.EXISTING)
