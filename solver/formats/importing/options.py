"""What a user can tell the importer. Each option has a flag of the same name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from solver.formats.importing.importable import COLUMNS, LINK_FIELDS, NODE_FIELDS
from solver.model import validate
from solver.model.choices import CandidateLinks, Coordinates
from solver.model.errors import InputError

MEANINGS = (*dict.fromkeys(word for column in COLUMNS.values() for word in column.choices or ()), "candidate")


class LinkUse(StrEnum):
    CANDIDATES = "candidates"
    EXISTING = "existing"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True)
class ImportOptions:
    """None always means: decide from the files, and say what was decided."""

    root: str | tuple[str, ...] | None = None  # An id or a name, or several.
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
    layers: tuple[str, ...] = ()  # Of a file that has several.
    crs: str | None = None  # The coordinate system of files that name none, such as EPSG:25832.
    streets: str | None = None  # The file or layer whose lines are streets.
    street_classes: tuple[str, ...] = ()  # OpenStreetMap's classes of street to keep.

    @property
    def roots(self) -> tuple[str, ...]:
        return (self.root,) if isinstance(self.root, str) else tuple(self.root or ())

    def __post_init__(self) -> None:
        for name in ("sheets", "layers", "street_classes"):
            names = getattr(self, name) or ()
            object.__setattr__(self, name, (names,) if isinstance(names, str) else tuple(names))
        for name in ("crs", "streets"):  # An EPSG code may be a number, and a file a Path.
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, str(value))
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
