"""Turns a table's rows into draft nodes, links and streets."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from solver.formats import limits
from solver.formats.importing import positions, systems
from solver.formats.importing.cells import read_columns, read_texts
from solver.formats.importing.columns import Columns
from solver.formats.importing.draft import DraftNode, NamedLink, Part
from solver.formats.importing.importable import COLUMNS, PLACING
from solver.formats.importing.names import identify
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.remarks import without_remarks, without_totals
from solver.formats.importing.table import Line, Table
from solver.formats.quoting import quoted, some
from solver.model.phrases import counted


def read_nodes(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool, notes: list[str]) -> Part:
    limits.check(len(table.rows), limits.NODES, "nodes")
    if not table.fixed:
        table = without_remarks(table, chosen, notes)
    placing = positions.position_columns(table, chosen, options, notes)
    values, units = read_columns(table, _without(chosen, ("key", "id", "name", *PLACING)), options, placing.columns)
    points = positions.read_points(table, placing.columns, values)
    ids, labels = identify(table, chosen, is_complete, notes)
    columns: dict[str, list[Any]] = {
        "x": [point and point[0] for point in points],
        "y": [point and point[1] for point in points],
        "label": labels,
        **_by_model_name(_without(values, PLACING)),
    }
    keys = read_texts(table, chosen.get("key"))
    nodes = [DraftNode(ids[row], table.origin(row), _stated(columns, row), keys[row]) for row in range(len(ids))]
    if "demand" in values and not is_complete:
        blank = [node.id for node in nodes if "demand" not in node.fields and node.kind in (None, "client")]
        if blank:
            notes.append(f"{counted(len(blank), 'blank')} in {quoted(chosen['demand'])}: demand 1 for {some(blank)}.")
    part = Part(table.file, table.title, nodes=nodes, is_complete=is_complete, units=units, table=table)
    return systems.with_system(part, placing.coordinates, placing.crs, options)


def read_links(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool, notes: list[str]) -> Part:
    limits.check(len(table.rows), limits.LINKS, "links")
    if not is_complete:
        table = without_totals(table, chosen, notes)
    values, units = read_columns(table, _without(chosen, ("key", "source", "target")), options)
    columns = _by_model_name(values)
    keys, sources, targets = (read_texts(table, chosen.get(field)) for field in ("key", "source", "target"))
    part = Part(table.file, table.title, is_complete=is_complete, units=units, table=table)
    for row, (source, target) in enumerate(zip(sources, targets, strict=True)):
        fields, lines = _stated(columns, row), _lines(table, row)
        names = (source, target) if source and target else None
        if "route" in fields:
            lines = [] if names else [list(fields.pop("route"))]
        if not names and not lines:
            raise table.origin(row).error(f"this link has no {'target' if source else 'source'}")
        part.links.append(NamedLink(table.origin(row), names, fields, lines, keys[row], table.is_directed))
    return _placed(part, table, options)


def read_streets(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool) -> Part:
    limits.check(len(table.rows), limits.LINKS, "streets")
    columns = _by_model_name(read_columns(table, chosen, options)[0])
    part = Part(table.file, table.title, is_complete=is_complete, table=table)
    for row in range(len(table.rows)):
        fields = _stated(columns, row)
        lines = [list(fields.pop("points"))] if "points" in fields else _lines(table, row)
        if not lines:
            raise table.origin(row).error("this street has no points")
        part.streets.append(NamedLink(table.origin(row), None, fields, lines))
    return _placed(part, table, options)


def _placed(part: Part, table: Table, options: ImportOptions) -> Part:
    if options.swap_coordinates:
        part.move_to([(y, x) for x, y in part.points])
    return systems.with_system(part, table.coordinates, table.crs, options)


def _lines(table: Table, row: int) -> list[Line]:
    return table.lines[row] if table.lines else []


def _without(fields: dict[str, Any], unwanted: Container[str]) -> dict[str, Any]:
    return {field: value for field, value in fields.items() if field not in unwanted}


def _by_model_name(values: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return {COLUMNS[field].name: column for field, column in values.items()}


def _stated(columns: dict[str, list[Any]], row: int) -> dict[str, Any]:
    return {field: value for field, values in columns.items() if (value := values[row]) is not None}
