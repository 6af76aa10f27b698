"""What a reader hands on: rows of nodes, links or streets, still in the file's own words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

from solver.formats import limits
from solver.model.choices import Coordinates, Kind
from solver.model.errors import InputError
from solver.model.geometry import Point
from solver.model.network import Network

Cell = Any  # Trimmed text, a number, a truth value or an object; None where it is blank.
Line = list[Point]
Holds = Literal["nodes", "links", "streets"]


class Row(NamedTuple):
    """A row of a sheet that is not empty. Its cells are tidy."""

    number: int
    cells: list[Cell]


class FileOrigin(NamedTuple):
    """Where in which file something was found."""

    file: str
    place: str | None

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place, self.file)


@dataclass
class Table:
    """A sheet, a map layer, or the nodes or edges of a graph."""

    holds: Holds
    header: list[str]
    rows: list[Sequence[Cell]]
    places: list[str]  # How a message refers to each row.
    sheet: str = ""  # The name of the sheet or layer, where the file can have several.
    file: str = ""
    fixed: dict[str, str | None] = field(default_factory=dict)  # Fields whose column the format itself settles.
    coordinates: Coordinates | None = None  # What x and y are in this format, unless a coordinate system is named.
    crs: str | None = None  # The coordinate system that the file names.
    lines: list[list[Line]] | None = None  # The course of each row on the map.
    may_use_decimal_comma: bool = False
    is_layer: bool = False
    folders: tuple[str, ...] = ()  # Those around a layer, innermost first, or the title over a table.
    suggested_kind: Kind | None = None  # For nodes that state none.
    is_directed: bool | None = None  # None where the format leaves open whether a to b is also b to a.
    is_doubtful: bool = False  # Its headings are not known, so it is left out unless its cells show what it is.

    @classmethod
    def of_records(cls, holds: Holds, records: Sequence[Mapping[str, Cell]], places: list[str], **rest: Any) -> Table:
        header = list(dict.fromkeys(name for record in records for name in record))
        limits.check(len(header), limits.COLUMNS, "attributes")
        limits.check(len(header) * len(records), limits.VALUES, "values")
        return cls(holds, header, [[tidy(record.get(name)) for name in header] for record in records], places, **rest)

    @property
    def name(self) -> str:
        return self.sheet or PurePath(self.file).stem

    @property
    def title(self) -> str:
        return f"{self.file}, {self._section}" if self._section else self.file

    @property
    def _section(self) -> str:
        if not self.sheet or (self.is_layer and self.file.lower().endswith((".shp", ".geojson"))):
            return ""
        return f"{'layer' if self.is_layer else 'sheet'} {self.sheet!r}"

    def column(self, heading: str) -> list[Cell]:
        index = self.header.index(heading)
        return [row[index] for row in self.rows]

    def select(self, indices: Sequence[int]) -> Table:
        rows, places = [self.rows[i] for i in indices], [self.places[i] for i in indices]
        return replace(self, rows=rows, places=places, lines=self.lines and [self.lines[i] for i in indices])

    def origin(self, row: int | None = None, heading: str | None = None) -> FileOrigin:
        if row is not None and heading is None and not self.sheet:  # Every row asks, so it is worth a short cut.
            return FileOrigin(self.file, self.places[row])
        parts = (
            self._section,
            None if row is None else self.places[row],
            None if heading is None else f"column {heading!r}",
        )
        return FileOrigin(self.file, ", ".join(filter(None, parts)) or None)


@dataclass
class Contents:
    """All that one file holds."""

    tables: list[Table]
    settings: dict[str, Any] = field(default_factory=dict)  # Arguments of Network that the file states.
    is_complete: bool = False  # It states a whole network, so nothing is to be guessed or filled in.
    # The borders and lines of each map layer, with its coordinate system. They can serve as a backdrop.
    outlines: list[tuple[str | None, list[Line]]] = field(default_factory=list)
    ready: Network | None = None  # Nodes and streets that need no columns. Its settings count for nothing.
    are_streets_chosen: bool = False  # `--streets` names it.


def tidy(cell: Cell) -> Cell:
    return (cell.strip() or None) if isinstance(cell, str) else cell
