"""A table of links may give the positions of both ends, as in 'from_lat', 'from_lon', 'to_lat' and 'to_lon'."""

from __future__ import annotations

import re
from dataclasses import replace

from solver.formats.importing import columns, headings, numbers, positions
from solver.formats.importing.importable import PLACING
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Table
from solver.formats.quoting import some
from solver.model.choices import Coordinates
from solver.model.geometry import Point

_AXES = {"longitude": "longitude|long|lon|lng", "latitude": "latitude|lat", "x": "x", "y": "y"}
_SHORT_NAMES = {"source": ("1", "a"), "target": ("2", "b", "z")}


def with_end_positions(table: Table, options: ImportOptions, notes: list[str]) -> Table:
    """The table with a straight line for each row, if it has such columns and no other geometry."""
    for axes in () if table.lines or table.fixed else (("longitude", "latitude"), ("x", "y")):
        ends = [{axis: name for axis in axes if (name := _heading(table, end, axis))} for end in _SHORT_NAMES]
        if all(len(end) == 2 for end in ends) and not columns.choose_columns(table, options).keys() & PLACING:
            first, second = (_points(table, end, options) for end in ends)
            used = [name for end in ends for name in end.values()]
            notes.append(f"Took the positions of each link's ends from {some(used, 4)}.")
            is_in_degrees = "latitude" in axes
            return replace(
                table,
                holds="links",
                lines=[[[start, end]] if start and end else [] for start, end in zip(first, second, strict=True)],
                fixed={f"position {number}": name for number, name in enumerate(used)},
                coordinates=Coordinates.GEOGRAPHIC if is_in_degrees else table.coordinates,
                crs=None if is_in_degrees else table.crs,
                is_doubtful=False,
            )
    return table


def _heading(table: Table, end: str, axis: str) -> str | None:
    for heading in table.header:
        bare = headings.stem(heading)
        for found in (re.fullmatch(f"(?:{_AXES[axis]})(.+)", bare), re.fullmatch(f"(.+?)(?:{_AXES[axis]})", bare)):
            if found and (found[1] in _SHORT_NAMES[end] or headings.rank(found[1], end) is not None):
                return heading
    return None


def _points(table: Table, end: dict[str, str], options: ImportOptions) -> list[Point | None]:
    cells = {axis: (heading, table.column(heading)) for axis, heading in end.items()}
    return positions.read_points(table, cells, numbers.read_numbers(table, cells, options))
