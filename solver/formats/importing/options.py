"""What a user can tell the importer. Each option has a flag of the same name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from solver.model import validate
from solver.model.choices import CandidateLinks, Coordinates, FacilityState, Kind, LinkState
from solver.model.errors import InputError

NODE_FIELDS = (
    "id",
    "name",
    "kind",
    "longitude",
    "latitude",
    "x",
    "y",
    "point",
    "demand",
    "opening_cost",
    "state",
    "serves_clients",
    "access_costs",
)
LINK_FIELDS = ("source", "target", "link_cost", "length", "link_state")
MEANINGS = (*Kind, *FacilityState, *LinkState, "candidate")


class LinkUse(StrEnum):
    CANDIDATES = "candidates"
    EXISTING = "existing"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True)
class ImportOptions:
    """None always means: decide from the files, and say what was decided."""

    root: str | None = None  # An id or a name.
    facilities: int | None = None  # How many of the largest places become candidate facilities.
    opening_cost: float | None = None  # For facilities that have none of their own.
    links: str | None = None  # A LinkUse, for links that have no state of their own.
    candidate_links: str | None = None
    link_price: float | None = None
    access_price: float | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)  # Field to heading or number; None for no column.
    treat: Mapping[str, str] = field(default_factory=dict)  # A word of the file to one of MEANINGS.
    coordinates: str | None = None
    swap_coordinates: bool = False
    decimal: str | None = None  # A DecimalMark, for numbers that can be read both ways.
    encoding: str | None = None
    sheets: tuple[str, ...] = ()
    snap: float | None = None  # How far a line's end may lie from its node, in km or grid units.
    drop_unplaced: bool = False

    def __post_init__(self) -> None:
        for name in ("opening_cost", "link_price", "access_price", "snap"):
            if (value := getattr(self, name)) is not None:
                validate.amount(value, _flag(name))
        if self.facilities is not None:
            object.__setattr__(self, "facilities", validate.count(self.facilities, "--facilities", least=0))
        choices = {"links": LinkUse, "candidate_links": CandidateLinks, "coordinates": Coordinates}
        for name, known in {**choices, "decimal": DecimalMark}.items():
            if (value := getattr(self, name)) is not None:
                validate.choice(value, known, _flag(name))
        for meaning in self.treat.values():
            if meaning not in MEANINGS:
                raise InputError(f"a meaning must be one of {', '.join(MEANINGS)}, not {meaning!r}", "--treat")
        fields = NODE_FIELDS + LINK_FIELDS
        for name in self.columns:
            if name not in fields:
                hint = validate.suggestion(name, fields) or f"; the fields are {', '.join(fields)}"
                raise InputError(f"there is no field {name!r}{hint}", "--column")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
