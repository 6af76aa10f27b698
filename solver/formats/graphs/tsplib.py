"""TSPLIB, and CVRPLIB, which extends it: places with coordinates, or a matrix of distances."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator
from typing import Any

from solver.formats import limits
from solver.formats.importing.matrix import links_of
from solver.formats.importing.table import Contents, Table
from solver.formats.quoting import quoted, some
from solver.formats.registry import Format, InputFile
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.prices import Pricing

_START = re.compile(r"\s*(?:(?:NAME|COMMENT|TYPE)\s*:[^\n]*\n\s*)*(?:DIMENSION|EDGE_WEIGHT_TYPE)\s*:")
_KEYWORD = re.compile(r"([A-Z][A-Z_]+)\s*:?\s*(.*)")
_READ = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "DEPOT_SECTION")
_DISTANCES = {
    "EUC_2D": "Distances are rounded to whole numbers, as TSPLIB's EUC_2D has them.",
    "GEO": "Its degrees and minutes became longitude and latitude. Distances are great-circle km, and are not rounded.",
}
# Whether a layout has the entry of a row and a column. By symmetry, a triangle by columns is the other one by rows.
_LAYOUTS = {"FULL_MATRIX": (-1, 0, 1), "UPPER_ROW": (1,), "LOWER_ROW": (-1,), "UPPER_DIAG_ROW": (0, 1)}
_LAYOUTS |= {"LOWER_DIAG_ROW": (-1, 0), "UPPER_COL": (-1,), "LOWER_COL": (1,), "UPPER_DIAG_COL": (-1, 0)}
_LAYOUTS |= {"LOWER_DIAG_COL": (0, 1)}

Section = list[tuple[str, list[str]]]  # The place and the words of each line.


def read(file: InputFile) -> Contents:
    header, sections = _parse(file.text)
    if not re.fullmatch(r"\d{1,9}", header.get("DIMENSION", "")):
        raise InputError("it states no DIMENSION")
    size, distances = int(header["DIMENSION"]), header.get("EDGE_WEIGHT_TYPE", "")
    limits.check(size, limits.NODES, "nodes")
    nodes, places = _nodes(sections, size, is_in_minutes=distances == "GEO")
    settings: dict[str, Any] = {"name": header["NAME"]} if header.get("NAME") else {}
    coordinates = Coordinates.GEOGRAPHIC if distances == "GEO" else Coordinates.GRID
    tables = [Table.of_records("nodes", list(nodes.values()), places, coordinates=coordinates)]
    if "EDGE_WEIGHT_SECTION" in sections:
        entries = dict(_entries(sections["EDGE_WEIGHT_SECTION"], list(nodes), header.get("EDGE_WEIGHT_FORMAT", "")))
        tables.append(links_of(entries, "length", Table("links", [], [], []), file.notes))
    elif "NODE_COORD_SECTION" not in sections:
        raise InputError("this TSPLIB file has neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION")
    else:
        settings |= {"pricing": Pricing(round_distances=True)} if distances == "EUC_2D" else {}
        file.notes.append(_DISTANCES.get(distances, f"Distances are straight lines in x and y, and not {distances}."))
    if unused := [name for name in (*sections, *header.keys() & {"CAPACITY"}) if name not in _READ]:
        file.notes.append(f"Passed over {some(unused)}.")
    return Contents(tables, settings)


def _parse(text: str) -> tuple[dict[str, str], dict[str, Section]]:
    limits.check(text.count("\n"), limits.VALUES, "lines")
    header: dict[str, str] = {}
    sections: dict[str, Section] = {}
    section: Section | None = None
    for number, line in enumerate(map(str.strip, io.StringIO(text)), start=1):
        if (keyword := _KEYWORD.fullmatch(line)) and keyword[1].endswith("_SECTION"):
            section = sections.setdefault(keyword[1], [])
        elif keyword:
            header[keyword[1]], section = keyword[2], None
        elif line and section is not None:
            section.append((f"line {number}", line.split()))
    return header, sections


def _nodes(sections: dict[str, Section], size: int, is_in_minutes: bool) -> tuple[dict[str, dict[str, Any]], list[str]]:
    listed = sections.get("NODE_COORD_SECTION")
    if listed is not None and len({words[0] for _, words in listed}) != size:
        raise InputError(f"its DIMENSION is {size:,}, and it lists {len(listed):,} nodes; it may be cut off")
    nodes: dict[str, dict[str, Any]] = {}
    for place, (name, *numbers) in listed or ():
        try:
            x, y = (float(number) for number in numbers[:2])
            x, y = (_in_degrees(y), _in_degrees(x)) if is_in_minutes else (x, y)
        except (ValueError, OverflowError):
            raise InputError(
                f"expected a node and its coordinates, and found {quoted(' '.join(numbers))}", place
            ) from None
        nodes[name] = {"id": name, "x": x, "y": y}
    nodes = nodes or {str(number): {"id": str(number)} for number in range(1, size + 1)}
    for field, section in (("demand", "DEMAND_SECTION"), ("kind", "DEPOT_SECTION")):
        for place, (name, *rest) in sections.get(section, ()):
            if name in nodes:
                nodes[name][field] = "root" if field == "kind" else " ".join(rest)
            elif name != "-1":
                raise InputError(f"there is no node {quoted(name)}", place)
    return nodes, [f"node {name!r}" for name in nodes]


def _in_degrees(value: float) -> float:
    """TSPLIB writes 38°24' as 38.24."""
    return math.trunc(value) + (value - math.trunc(value)) * 5 / 3


def _entries(section: Section, names: list[str], layout: str) -> Iterator[tuple[tuple[str, str], tuple[str, str]]]:
    if layout not in _LAYOUTS:
        raise InputError(f"the EDGE_WEIGHT_FORMAT must be one of {', '.join(_LAYOUTS)}, not {quoted(layout)}")
    limits.check(len(names) * (len(names) - 1) // 2, limits.LINKS, "links")
    numbers = range(len(names))
    pairs = [(row, col) for row in numbers for col in numbers if (col > row) - (col < row) in _LAYOUTS[layout]]
    cells = [(word, place) for place, words in section for word in words]
    if len(cells) != len(pairs):
        raise InputError(f"its {layout} needs {len(pairs):,} numbers, and has {len(cells):,}; it may be cut off")
    return (((names[row], names[col]), cell) for (row, col), cell in zip(pairs, cells, strict=True) if row != col)


FORMAT = Format("TSPLIB", (".tsp", ".atsp", ".vrp"), read, lambda file: file.starts_with(_START))
