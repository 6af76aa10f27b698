"""What a reader hands on: rows of nodes or links, still in the file's own words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from solver.formats import limits
from solver.model.choices import Coordinates
from solver.model.errors import InputError

Cell = Any  # Trimmed text, a number, a truth value or an object; None where it is blank.
Point = tuple[float, float]
Line = list[Point]
Holds = Literal["nodes", "links"]


class Origin(NamedTuple):
    """Where in which file something was found."""

    file: str
    place: str | None

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place, self.file)


@dataclass
class Table:
    holds: Holds
    header: list[str]
    rows: list[Sequence[Cell]]
    places: list[str]  # How a message refers to each row.
    sheet: str = ""
    file: str = ""
    fixed: dict[str, str | None] = field(default_factory=dict)  # Fields whose column the format itself settles.
    coordinates: Coordinates | None = None  # What the format says that x and y are.
    lines: list[list[Line]] | None = None  # The course of each link on the map.
    may_use_decimal_comma: bool = False

    @classmethod
    def of_records(cls, holds: Holds, records: Sequence[Mapping[str, Cell]], places: list[str], **rest: Any) -> Table:
        header = list(dict.fromkeys(name for record in records for name in record))
        limits.check(len(header), limits.COLUMNS, "attributes")
        limits.check(len(header) * len(records), limits.VALUES, "values")
        return cls(holds, header, [[tidy(record.get(name)) for name in header] for record in records], places, **rest)

    @property
    def title(self) -> str:
        return f"{self.file}, sheet {self.sheet!r}" if self.sheet else self.file

    def column(self, heading: str) -> list[Cell]:
        index = self.header.index(heading)
        return [row[index] for row in self.rows]

    def select(self, indices: Sequence[int]) -> Table:
        return replace(self, rows=[self.rows[i] for i in indices], places=[self.places[i] for i in indices])

    def origin(self, row: int | None = None, heading: str | None = None) -> Origin:
        parts = (
            f"sheet {self.sheet!r}" if self.sheet else None,
            None if row is None else self.places[row],
            None if heading is None else f"column {heading!r}",
        )
        return Origin(self.file, ", ".join(filter(None, parts)) or None)


@dataclass
class Contents:
    """All that one file holds."""

    tables: list[Table]
    settings: dict[str, Any] = field(default_factory=dict)  # Arguments of Network that the file states.
    is_complete: bool = False  # It states a whole network, so nothing is to be guessed or filled in.


def tidy(cell: Cell) -> Cell:
    return (cell.strip() or None) if isinstance(cell, str) else cell
