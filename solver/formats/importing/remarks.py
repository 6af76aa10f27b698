"""Rows that are neither nodes nor links: units under the header, totals, credits and comments."""

from __future__ import annotations

import re

from solver.formats.importing.columns import Columns
from solver.formats.importing.importable import PLACING
from solver.formats.importing.table import Table
from solver.formats.quoting import some
from solver.model.phrases import counted

TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|gesamt)\W*", re.IGNORECASE)
_COMMENT = re.compile(r"(?:#(?!\d)|[*©`]|(?:sources?|notes?|quelle) ?:).*|\W+", re.IGNORECASE | re.DOTALL)
_UNIT = re.compile(r"[(\[].*[)\]]|\W+|deg(?:rees)?|°[NESW]|k?m|people|persons|EUR|USD|GBP", re.IGNORECASE)


def without_remarks(table: Table, chosen: Columns, notes: list[str]) -> Table:
    """A row with a kind is always a node, and so is one with a position, unless it is the total at the end."""
    placing = [table.header.index(chosen[field]) for field in PLACING if field in chosen]
    kinds = table.column(chosen["kind"]) if "kind" in chosen else [None] * len(table.rows)
    remarks = {}
    for index, row in enumerate(table.rows if placing else ()):
        is_placed = any(row[column] is not None for column in placing)
        if kinds[index] is None and (not is_placed or index in (0, len(table.rows) - 1)):
            cells = [str(cell) for cell in row if cell is not None]
            is_total = index > 0 and TOTAL.fullmatch(cells[0])
            is_units = index == 0 and all(map(_UNIT.fullmatch, cells))
            if is_total or is_units or (not is_placed and _COMMENT.fullmatch(cells[0])):
                remarks[index] = cells[0]
    return _without(table, remarks, notes)


def without_totals(table: Table, chosen: Columns, notes: list[str]) -> Table:
    """A row of a table of links that names both ends, or has a line, is always a link."""
    ends = [table.header.index(chosen[field]) for field in ("source", "target") if field in chosen]
    remarks = {}
    for index, row in enumerate(table.rows):
        is_named = bool(ends) and all(row[column] is not None for column in ends)
        if not is_named and not (table.lines and table.lines[index]):
            cells = [str(cell) for cell in row if cell is not None] or [""]
            if TOTAL.fullmatch(cells[0]) or _COMMENT.fullmatch(cells[0]) or all(map(_UNIT.fullmatch, cells)):
                remarks[index] = cells[0]
    return _without(table, remarks, notes)


def _without(table: Table, remarks: dict[int, str], notes: list[str]) -> Table:
    if remarks:
        notes.append(f"Left out {counted(len(remarks), 'row')} of units, totals or remarks: {some(remarks.values())}.")
    return table.select([index for index in range(len(table.rows)) if index not in remarks])
