"""Turns a table's rows into draft nodes and links."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from solver.formats import json_text, limits
from solver.formats.importing import positions
from solver.formats.importing.columns import Columns
from solver.formats.importing.draft import DraftNode, NamedLink, Part
from solver.formats.importing.names import identify, read_texts
from solver.formats.importing.numbers import read_numbers
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.remarks import without_remarks
from solver.formats.importing.table import Table
from solver.formats.importing.wording import quoted, some
from solver.formats.importing.words import read_words
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.phrases import counted


def read_nodes(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool, notes: list[str]) -> Part:
    limits.check(len(table.rows), limits.NODES, "nodes")
    if not table.fixed:
        table = without_remarks(table, chosen, notes)
    placing = positions.position_columns(table, chosen, options)
    numbers = read_numbers(table, placing | _cells(table, chosen, ("demand", "opening_cost")), options)
    points = positions.read_points(table, placing, numbers)
    coordinates = Coordinates.GEOGRAPHIC if "latitude" in placing else table.coordinates
    if (options.coordinates or coordinates) == Coordinates.GEOGRAPHIC:
        placed = {row: point for row, point in enumerate(points) if point}
        positions.check_on_globe(table, list(placed), list(placed.values()))
    ids, labels = identify(table, chosen, is_complete, notes)
    columns: dict[str, list[Any]] = {
        "x": [point and point[0] for point in points],
        "y": [point and point[1] for point in points],
        "label": labels,
        **{field: numbers[field] for field in ("demand", "opening_cost") if field in numbers},
    }
    for field in chosen.keys() & {"kind", "state", "serves_clients"}:
        columns[field] = read_words(table, chosen[field], field, options)
    if "access_costs" in chosen:
        columns["access_costs"] = _objects(table, chosen["access_costs"])
    keys = read_texts(table, chosen.get("key"))
    nodes = [DraftNode(ids[row], table.origin(row), _stated(columns, row), keys[row]) for row in range(len(ids))]
    if "demand" in numbers and not is_complete:
        blank = [node.id for node in nodes if "demand" not in node.fields and node.kind in (None, "client")]
        if blank:
            notes.append(f"{counted(len(blank), 'blank')} in {quoted(chosen['demand'])}: demand 1 for {some(blank)}.")
    return Part(table.file, table.title, nodes=nodes, coordinates=coordinates, is_complete=is_complete)


def read_links(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool) -> Part:
    limits.check(len(table.rows), limits.LINKS, "links")
    numbers = read_numbers(table, _cells(table, chosen, ("link_cost", "length")), options)
    blank = [None] * len(table.rows)
    states = read_words(table, chosen["link_state"], "link_state", options) if "link_state" in chosen else blank
    columns: dict[str, Any] = {"cost": numbers.get("link_cost", blank), "state": states}
    sources, targets = read_texts(table, chosen.get("source")), read_texts(table, chosen.get("target"))
    links = []
    for row, (source, target) in enumerate(zip(sources, targets, strict=True)):
        lines = table.lines[row] if table.lines else []
        if options.swap_coordinates:
            lines = [[(y, x) for x, y in line] for line in lines]
        if not (source and target) and not lines:
            raise table.origin(row).error(f"this link has no {'target' if source else 'source'}")
        if (options.coordinates or table.coordinates) == Coordinates.GEOGRAPHIC:
            points = [point for line in lines for point in line]
            positions.check_on_globe(table, [row] * len(points), points)
        names = (source, target) if source and target else None
        links.append(
            NamedLink(table.origin(row), names, _stated(columns, row), numbers.get("length", blank)[row], lines)
        )
    return Part(table.file, table.title, links=links, coordinates=table.coordinates, is_complete=is_complete)


def _cells(table: Table, chosen: Columns, fields: Iterable[str]) -> positions.NumberColumns:
    return {field: (chosen[field], table.column(chosen[field])) for field in fields if field in chosen}


def _stated(columns: dict[str, list[Any]], row: int) -> dict[str, Any]:
    return {field: values[row] for field, values in columns.items() if values[row] is not None}


def _objects(table: Table, heading: str) -> list[dict[str, Any] | None]:
    objects = []
    for row, cell in enumerate(table.column(heading)):
        try:
            value = json_text.parse(cell) if isinstance(cell, str) else cell
            objects.append(None if value is None else json_text.typed(value, dict, "access_costs"))
        except InputError as error:
            raise table.origin(row, heading).error(error.cause) from None
    return objects
