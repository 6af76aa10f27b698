"""A street that cable can follow."""

from __future__ import annotations

from dataclasses import dataclass

from solver.model.choices import StreetState
from solver.model.fields import REQUIRED, ValueType, declare, normalise
from solver.model.geometry import Point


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
