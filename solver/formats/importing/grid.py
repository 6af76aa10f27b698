"""Finds the tables in a sheet of cells: below a title, between empty rows, and under or beside one another."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from solver.formats import limits
from solver.formats.importing import headings
from solver.formats.importing.importable import LINK_KIND, PLACING, STREET_KIND
from solver.formats.importing.matrix import find_matrix
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.stated_settings import take_settings
from solver.formats.importing.table import Cell, Contents, Holds, Row, Table
from solver.formats.quoting import quoted
from solver.model.errors import InputError
from solver.model.phrases import counted

ROWS_SEARCHED = 50
_UNIT = re.compile(r"(?:(?:EUR|USD|GBP|[$€£])? ?(?:/|per) ?)?(?:k?m|mi|miles|ft)|EUR|USD|GBP|[$€£]", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+−]?[\d.,]*\d")


def find_header(rows: Sequence[Row], options: ImportOptions) -> tuple[int, int]:
    """The index of the row that names the most known columns, and how many it names."""
    best, most = 0, 0
    for index, row in enumerate(rows[:ROWS_SEARCHED]):
        if most >= 2 and _has_number(row):
            break
        known = _num_known(row.cells, options)
        if known > most:
            best, most = index, known
    return best, most


def read_grid(rows: list[Row], options: ImportOptions, notes: list[str], template: Table, unit: str) -> Contents:
    """The tables among `rows`, each a copy of `template`. Messages call a row a `unit`."""
    if not options.columns.keys() & {"x", "longitude"} and (matrix := find_matrix(rows, template, unit, notes)):
        return Contents([matrix])
    rows = _with_one_header_row(rows, options)
    start, known = find_header(rows, options)
    if known < 2:
        start = _first_full_row(rows)
    is_headed = known >= 2 or not _has_number(rows[start])
    if start:
        notes.append(f"Skipped {counted(start, unit)} above the table, starting with {quoted(_title(rows[0]))}.")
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
    blocks = [block for side in _side_by_side(rows[start:], options) for block in _blocks(side, options)]
    if start and len(blocks) > 1:
        blocks[0] = _title(rows[start - 1]), blocks[0][1]
    for title, (head, *body) in blocks:
        body = [row for row in body if row.cells != head.cells]
        table = _table(head, body, replace(template, folders=(title,)) if title else template, unit)
        settings = take_settings(table, notes)
        if settings is not None:
            contents.settings, contents.is_complete = settings, True
        contents.tables += by_content(table, options)
    return contents


def _with_one_header_row(rows: list[Row], options: ImportOptions) -> list[Row]:
    """A header may take two rows, with 'Position' over 'Lon' and 'Lat', or with 'Length' over 'km'."""
    start, known = find_header(rows, options)
    for top in (start, start - 1):
        if top < 0 or top + 2 >= len(rows) or rows[top + 1].number != rows[top].number + 1:
            continue
        upper, lower = rows[top], rows[top + 1]
        pairs = list(zip_longest(upper.cells, lower.cells))
        if _has_number(upper) or _has_number(lower) or not _has_number(rows[top + 2]):
            continue
        joined, group = [], None
        for above, below in pairs:
            group = group if above is None else above
            joined.append(_one_heading(above, below, group, options))
        has_units = top == start and any(
            _is_unit(below) and "length" in _fields(above, options) for above, below in pairs
        )
        is_title = _num_filled(upper) < 2
        if has_units or (
            _num_known(joined, options) > max(known, 1) and not is_title and any(None in each for each in pairs)
        ):
            return [*rows[:top], Row(lower.number, joined), *rows[top + 2 :]]
    return rows


def _one_heading(above: Cell, below: Cell, group: Cell, options: ImportOptions) -> Cell:
    if below is None or group is None or below == above:
        return above if below is None else below
    if _is_unit(below):
        return f"{group} ({str(below).strip('()[]')})"
    choices = (f"{group} {below}", below, *([above] if above is not None else []))
    return next((choice for choice in choices if _fields(choice, options)), f"{group} {below}")


def _is_unit(cell: Cell) -> bool:
    return cell is not None and _UNIT.fullmatch(str(cell).strip("()[]")) is not None


def _num_known(cells: Sequence[Cell], options: ImportOptions) -> int:
    return sum(bool(_fields(cell, options)) for cell in cells)


def _fields(cell: Cell, options: ImportOptions) -> set[str]:
    if not isinstance(cell, str):
        return set()
    chosen = {field for field, heading in options.columns.items() if heading and heading.casefold() == cell.casefold()}
    return chosen if chosen and not cell.isdigit() else headings.fields_named(cell)


def _has_number(row: Row) -> bool:
    return any(cell is not None and _NUMERIC.fullmatch(str(cell)[:40]) for cell in row.cells)


def _first_full_row(rows: list[Row]) -> int:
    widths = [_num_filled(row) for row in rows[:ROWS_SEARCHED]]
    usual = max(Counter(widths).items(), key=lambda item: (item[1], item[0]))[0]
    return next(index for index, width in enumerate(widths) if width >= min(usual, 3))


def _names_ends(cells: Sequence[Cell], options: ImportOptions) -> bool:
    return {"source", "target"} <= {field for cell in cells for field in _fields(cell, options)}


def _side_by_side(rows: list[Row], options: ImportOptions) -> list[list[Row]]:
    """A table of links may stand beside one of nodes, with an empty column between them."""
    head = rows[0].cells
    for gap in (index for index, cell in enumerate(head) if cell is None):
        sides = [slice(gap), slice(gap + 1, None)]
        has_links = [_names_ends(head[side], options) for side in sides]
        has_nodes = [any(_fields(cell, options) & set(PLACING) for cell in head[side]) for side in sides]
        is_empty = all(len(row.cells) <= gap or row.cells[gap] is None for row in rows)
        if is_empty and sorted(zip(has_links, has_nodes, strict=True)) == [(False, True), (True, False)]:
            halves = ([Row(row.number, row.cells[side]) for row in rows] for side in sides)
            return [[row for row in half if _num_filled(row)] for half in halves]
    return [rows]


def _blocks(rows: list[Row], options: ImportOptions) -> list[tuple[str, list[Row]]]:
    """The tables that follow one another after a gap, each with the title that stands over it, if any."""
    blocks: list[tuple[str, list[Row]]] = [("", rows[:2])]
    for index in range(2, len(rows)):
        row, block = rows[index], blocks[-1][1]
        has_title = len(block) > 2 and block[-1].number > block[-2].number + 1 and _num_filled(block[-1]) == 1
        if (has_title or row.number > block[-1].number + 1) and _starts_table(rows, index, block[0], options):
            blocks.append((_title(block.pop()) if has_title else "", [row]))
        else:
            block.append(row)
    return blocks


def _starts_table(rows: list[Row], index: int, earlier_head: Row, options: ImportOptions) -> bool:
    row = rows[index]
    if _has_number(row):
        return False
    if row.cells == earlier_head.cells:  # Without a title, it only heads another page of the same table.
        return _num_filled(rows[index - 1]) == 1
    if _names_ends(row.cells, options) or _num_known(row.cells, options) >= 3:
        return True
    return not _names_ends(earlier_head.cells, options) and _heads_links(rows, index)


def _num_filled(row: Row) -> int:
    return sum(cell is not None for cell in row.cells)


def _title(row: Row) -> str:
    return next(str(cell) for cell in row.cells if cell is not None)


def _heads_links(rows: list[Row], index: int) -> bool:
    """Whether the row under this one starts with two names from the first columns above."""
    if index + 1 == len(rows) or not _has_number(rows[index - 1]):
        return False
    names = {cell for row in rows[1:index] for cell in row.cells[:2] if cell and not _NUMERIC.fullmatch(str(cell))}
    return len(names & set(rows[index + 1].cells[:2])) >= 2 and not names & set(rows[index].cells)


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


def by_content(table: Table, options: ImportOptions) -> list[Table]:
    """Nodes, links, or both where a kind column calls some rows 'link' or 'street'."""
    named = {field: heading for heading in reversed(table.header) for field in _fields(heading, options)}
    numbered = {field for field, heading in options.columns.items() if heading and heading.isdigit()}
    has_ends = {"source", "target"} <= named.keys() | numbered
    if has_ends and not {"x", "y", "longitude", "latitude"} & named.keys():
        return [replace(table, holds="links")]
    if "kind" not in named or not (has_ends or "points" in table.header):
        return [table]
    kinds = [str(kind).casefold() for kind in table.column(named["kind"])]
    tables = [table.select([row for row, kind in enumerate(kinds) if kind not in (LINK_KIND, STREET_KIND)])]
    others: dict[str, Holds] = {LINK_KIND: "links", STREET_KIND: "streets"}
    for wanted, holds in others.items():
        if found := [row for row, kind in enumerate(kinds) if kind == wanted]:
            tables.append(replace(table.select(found), holds=holds))
    return tables
