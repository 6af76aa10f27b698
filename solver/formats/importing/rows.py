"""Turns a table's rows into draft nodes and links."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from solver.errors import InputError
from solver.formats import flat, json_text, limits
from solver.formats.importing import positions
from solver.formats.importing.columns import Columns
from solver.formats.importing.draft import DraftNode, FreshIds, NamedLink, Part
from solver.formats.importing.numbers import read_numbers
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Table
from solver.formats.importing.wording import counted, quoted, some
from solver.formats.importing.words import read_words
from solver.network import Coordinates

_FOOTNOTE = re.compile(r"[#*©]|(?:(?:grand |sub)?totals?|sum|summe|gesamt)\W*$|(?:sources?|notes?|quelle) ?:", re.I)
_PLACING = ("longitude", "latitude", "x", "y", "point")


def read_nodes(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool, notes: list[str]) -> Part:
    limits.check(len(table.rows), limits.NODES, "nodes")
    if not is_complete and not table.fixed:
        table = _without_footnotes(table, chosen, notes)
    placing = positions.position_columns(table, chosen, options)
    numbers = read_numbers(table, placing | _cells(table, chosen, ("demand", "opening_cost")), options)
    points = positions.read_points(table, placing, numbers)
    coordinates = Coordinates.GEOGRAPHIC if "latitude" in placing else table.coordinates
    if (options.coordinates or coordinates) == Coordinates.GEOGRAPHIC:
        placed = {row: point for row, point in enumerate(points) if point}
        positions.check_on_globe(table, list(placed), list(placed.values()))
    ids, labels = _identify(table, chosen, is_complete, notes)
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
    keys = _texts(table, chosen.get("key"))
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
    sources, targets = _texts(table, chosen.get("source")), _texts(table, chosen.get("target"))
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


def _texts(table: Table, heading: str | None) -> list[str | None]:
    return [None] * len(table.rows) if heading is None else [_text(cell) for cell in table.column(heading)]


def _text(cell: Cell) -> str | None:
    if isinstance(cell, str):
        return flat.restore(cell)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return None if cell is None else str(cell)


def _objects(table: Table, heading: str) -> list[dict[str, Any] | None]:
    objects = []
    for row, cell in enumerate(table.column(heading)):
        try:
            value = json_text.parse(cell) if isinstance(cell, str) else cell
            objects.append(None if value is None else json_text.typed(value, dict, "access_costs"))
        except InputError as error:
            raise table.origin(row, heading).error(error.cause) from None
    return objects


def _without_footnotes(table: Table, chosen: Columns, notes: list[str]) -> Table:
    """A total or a credit under the table has neither a position nor a kind."""
    telling = [table.header.index(chosen[field]) for field in (*_PLACING, "kind") if field in chosen]
    footnotes = {}
    for index, row in enumerate(table.rows if telling else ()):
        if all(row[column] is None for column in telling[-1:]):
            first = str(next((cell for cell in row if cell is not None), ""))
            if _FOOTNOTE.match(first):
                footnotes[index] = first
    if footnotes:
        notes.append(f"Left out {counted(len(footnotes), 'row')} of totals or remarks: {some(footnotes.values())}.")
    kept = [index for index in range(len(table.rows)) if index not in footnotes]
    return replace(table, rows=[table.rows[index] for index in kept], places=[table.places[index] for index in kept])


def _identify(table: Table, chosen: Columns, is_complete: bool, notes: list[str]) -> tuple[list[str], list[str | None]]:
    """Ids and labels. Stated ids must be unique; names need not be."""
    ids, keys, labels = (_texts(table, chosen.get(field)) for field in ("id", "key", "name"))
    _check_unique(table, keys, "")
    _check_unique(table, ids, "; if that column is not meant as ids, pass --column id=none")
    if "id" not in chosen and (is_complete or "access_costs" in chosen or not _are_row_numbers(keys)):
        ids = keys
    names = [None if stated else label or key for stated, label, key in zip(ids, labels, keys, strict=True)]
    uses = Counter(filter(None, ids + names))
    fresh = FreshIds(uses)
    result = []
    for row, (stated, name) in enumerate(zip(ids, names, strict=True)):
        if name and uses[name] == 1:
            labels[row] = None
        result.append(stated or (name if name and uses[name] == 1 else fresh.numbered(name or "node")))
    if repeats := [result[row] for row, name in enumerate(names) if name and uses[name] > 1]:
        notes.append(f"{len(repeats):,} nodes share a name. They keep it as a label, with ids like {repeats[0]!r}.")
    if nameless := sum(not (stated or name) for stated, name in zip(ids, names, strict=True)):
        notes.append(f"Numbered {counted(nameless, 'node')} without a name.")
    return result, labels


def _check_unique(table: Table, ids: list[str | None], remedy: str) -> None:
    first_row: dict[str, int] = {}
    for row, name in enumerate(ids):
        if name and first_row.setdefault(name, row) != row:
            cause = f"the id {quoted(name)} is repeated from {table.places[first_row[name]]}, and ids must be unique"
            raise table.origin(row).error(cause + remedy)


def _are_row_numbers(keys: list[str | None]) -> bool:
    """Graph files number their nodes 0, 1, 2 or n0, n1, n2. A name then makes a better id."""
    numbers = {str(key).removeprefix("n") for key in keys}
    return any(numbers == set(map(str, range(first, first + len(keys)))) for first in (0, 1))
