"""Where a table's nodes are, and whether that is on a grid or on the globe."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from solver.formats.importing import headings
from solver.formats.importing.numbers import NumberColumns
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Table
from solver.formats.quoting import quoted, some
from solver.model.choices import Coordinates
from solver.model.geometry import Point

_WELL_KNOWN_TEXT = re.compile(r"POINT ?Z? ?\( ?([^\s()]+) ([^\s()]+)(?: [^\s()]+)? ?\)", re.IGNORECASE)
_PAIR_SEPARATORS = (";", ", ", ",", " ")
_COUNTED_BACKWARDS = re.compile(r"[(\[]\s*(?:°|deg\w*)?\s*(?:w|west|s|south)\s*[)\]]", re.IGNORECASE)


class Placing(NamedTuple):
    """The cells of the eastward and the northward coordinate, in that order, and what the table says that they are."""

    columns: NumberColumns
    coordinates: Coordinates | None
    crs: str | None


def split_point(cell: Cell) -> tuple[str, str] | None:
    """The two halves of 'POINT (13.4 52.5)' or of '52.5, 13.4'."""
    text = " ".join(str(cell).split())
    if found := _WELL_KNOWN_TEXT.fullmatch(text):
        return found[1], found[2]
    for separator in _PAIR_SEPARATORS:
        halves = [half.strip() for half in text.strip("()[]").split(separator)]
        if len(halves) == 2 and all(re.search(r"\d", half) for half in halves):
            return halves[0], halves[1]
    return None


def position_columns(table: Table, chosen: Mapping[str, str], options: ImportOptions, notes: list[str]) -> Placing:
    if "point" in chosen:
        fields, columns = _split_column(table, chosen["point"], options.swap_coordinates, notes)
    else:
        fields = ("longitude", "latitude") if {"longitude", "latitude"} & chosen.keys() else ("x", "y")
        missing = [field for field in fields if field not in chosen]
        if len(missing) == 2:
            return Placing({}, table.coordinates, table.crs)
        if missing:
            cause = f"no column holds the {missing[0]} among {some(table.header, 12)}"
            raise table.origin().error(f"{cause}; name it with --column {missing[0]}=COLUMN")
        columns = [(chosen[field], table.column(chosen[field])) for field in fields]
    system = (Coordinates.GEOGRAPHIC, None) if "latitude" in fields else (table.coordinates, table.crs)
    if options.coordinates is not None:
        fields = ("longitude", "latitude") if options.coordinates == Coordinates.GEOGRAPHIC else ("x", "y")
    return Placing(dict(zip(fields, columns[::-1] if options.swap_coordinates else columns, strict=True)), *system)


def _split_column(
    table: Table, heading: str, is_swapped: bool, notes: list[str]
) -> tuple[tuple[str, str], list[tuple[str, list[Cell]]]]:
    cells = table.column(heading)
    pairs = [(None, None) if cell is None else split_point(cell) for cell in cells]
    if None in pairs:
        row = pairs.index(None)
        raise table.origin(row, heading).error(f"{quoted(cells[row])} is not a pair of coordinates")
    columns = [(heading, [pair[half] for pair in pairs if pair]) for half in (0, 1)]
    if any(str(cell).upper().startswith("POINT") for cell in cells):
        return ("x", "y"), columns
    if order := re.search("lat|lon|lng", headings.plain(heading)):
        is_longitude_first = order[0] != "lat"
    else:
        is_longitude_first = any(str(cell).startswith("[") for cell in cells)
        reading = "[longitude, latitude], as GeoJSON has it" if is_longitude_first else "latitude, then longitude"
        reading = "swapped, as asked" if is_swapped else reading
        notes.append(f"{table.title}: took the pairs in {quoted(heading)} as {reading} (--swap-coordinates).")
    return ("longitude", "latitude"), columns if is_longitude_first else columns[::-1]


def read_points(table: Table, columns: NumberColumns, values: Mapping[str, list[float | None]]) -> list[Point | None]:
    if not columns:
        return [None] * len(table.rows)
    axes = []
    for field, (heading, _) in columns.items():
        is_backwards = _COUNTED_BACKWARDS.search(heading) and all((value or 0) >= 0 for value in values[field])
        axes.append([value and -value for value in values[field]] if is_backwards else values[field])
    points: list[Point | None] = []
    for row, (x, y) in enumerate(zip(*axes, strict=True)):
        if (x is None) != (y is None):
            heading, _ = list(columns.values())[y is None]
            raise table.origin(row, heading).error("this coordinate is blank; give both coordinates, or neither")
        points.append(None if x is None or y is None else (x, y))
    return points
