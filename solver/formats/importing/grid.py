"""Finds the tables in a sheet of cells: below a title, between empty rows, or one under another."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from solver.formats import flat, limits
from solver.formats.importing import headings
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Contents, Table
from solver.formats.importing.wording import quoted
from solver.model.errors import InputError
from solver.model.phrases import counted

ROWS_SEARCHED = 50
_NUMERIC = re.compile(r"[-+−]?[\d.,]*\d")


class Row(NamedTuple):
    """A row that is not empty. Its cells are tidy."""

    number: int
    cells: list[Cell]


def find_header(rows: Sequence[Row], options: ImportOptions) -> tuple[int, int]:
    """The index of the row that names the most known columns, and how many it names."""
    best, most = 0, 0
    for index, row in enumerate(rows[:ROWS_SEARCHED]):
        if most >= 2 and _has_number(row):
            break
        known = sum(bool(_fields(cell, options)) for cell in row.cells)
        if known > most:
            best, most = index, known
    return best, most


def read_grid(rows: list[Row], options: ImportOptions, notes: list[str], template: Table, unit: str) -> Contents:
    """The tables among `rows`, each a copy of `template`. Messages call a row a `unit`."""
    start, known = find_header(rows, options)
    if known < 2:
        start = _first_full_row(rows)
    is_headed = known >= 2 or not _has_number(rows[start])
    if start:
        first = next(cell for cell in rows[0].cells if cell is not None)
        notes.append(f"Skipped {counted(start, unit)} above the table, starting with {quoted(first)}.")
    if (
        unit == "line"
        and not known
        and not options.columns
        and len({len(row.cells) for row in rows[start:][:ROWS_SEARCHED]}) > 1
    ):
        raise InputError("it is not a table with columns that Hopplan knows, nor in any other format that it reads")
    if not is_headed:
        rows, start = [Row(0, [None] * max(len(row.cells) for row in rows)), *rows[start:]], 0
    contents = Contents([])
    for head, *body in _blocks(rows[start:], options):
        body = [row for row in body if row.cells != head.cells]
        table = _table(head, body, template, unit)
        settings = flat.take_settings(table, notes)
        if settings is not None:
            contents.settings, contents.is_complete = settings, True
        contents.tables += _by_content(table, options)
    return contents


def _fields(cell: Cell, options: ImportOptions) -> set[str]:
    if not isinstance(cell, str):
        return set()
    chosen = {field for field, heading in options.columns.items() if heading and heading.casefold() == cell.casefold()}
    return chosen if chosen and not cell.isdigit() else headings.fields_named(cell)


def _has_number(row: Row) -> bool:
    return any(cell is not None and _NUMERIC.fullmatch(str(cell)[:40]) for cell in row.cells)


def _first_full_row(rows: list[Row]) -> int:
    widths = [sum(cell is not None for cell in row.cells) for row in rows[:ROWS_SEARCHED]]
    usual = max(Counter(widths).items(), key=lambda item: (item[1], item[0]))[0]
    return next(index for index, width in enumerate(widths) if width >= min(usual, 3))


def _names_ends(cells: Sequence[Cell], options: ImportOptions) -> bool:
    return {"source", "target"} <= {field for cell in cells for field in _fields(cell, options)}


def _blocks(rows: list[Row], options: ImportOptions) -> list[list[Row]]:
    """A table of links may follow one of nodes, after a gap."""
    if not _names_ends(rows[0].cells, options):
        for index in range(2, len(rows)):
            row, follows_gap = rows[index], rows[index].number > rows[index - 1].number + 1
            if follows_gap and not _has_number(row) and _names_ends(row.cells, options):
                return [rows[:index], rows[index:]]
    return [rows]


def _table(head: Row, body: list[Row], template: Table, unit: str) -> Table:
    width = max(len(row.cells) for row in (head, *body))
    limits.check(width, limits.COLUMNS, "columns")
    limits.check(width * len(body), limits.VALUES, "cells")
    header: list[str] = []
    for number, cell in zip_longest(range(1, width + 1), head.cells):
        heading = f"column {number}" if cell is None else " ".join(str(cell).split())
        while heading in header:
            heading += f" (column {number})"
        header.append(heading)
    rows: list[Sequence[Cell]] = [row.cells + [None] * (width - len(row.cells)) for row in body]
    table = replace(template, header=header, rows=rows, places=[f"{unit} {row.number}" for row in body])
    if unit == "line":
        _check_widths(head, body)
    return table


def _check_widths(head: Row, body: list[Row]) -> None:
    """In text, a separator too many shifts every later cell into the wrong column."""
    width = len(head.cells)
    can_hide_shift = any(len(row.cells) == width and row.cells[-1] is None for row in body)
    for row in body:
        if len(row.cells) > width and any(row.cells[width - can_hide_shift :]):
            cause = f"it has {len(row.cells)} cells, and the header has {width}"
            raise InputError(f"{cause}; put a name or number that holds the separator in quotes", f"line {row.number}")


def _by_content(table: Table, options: ImportOptions) -> list[Table]:
    """Nodes, links, or both where a kind column calls some rows 'link'."""
    named = {field: heading for heading in reversed(table.header) for field in _fields(heading, options)}
    numbered = {field for field, heading in options.columns.items() if heading and heading.isdigit()}
    if not {"source", "target"} <= named.keys() | numbered:
        return [table]
    has_positions = bool({"x", "y", "longitude", "latitude"} & named.keys())
    if not has_positions:
        return [replace(table, holds="links")]
    if "kind" not in named:
        return [table]
    is_link = [str(kind).casefold() == flat.LINK_KIND for kind in table.column(named["kind"])]
    nodes, links = (table.select([i for i, flag in enumerate(is_link) if flag == wanted]) for wanted in (False, True))
    return [nodes, replace(links, holds="links")] if links.rows else [nodes]
