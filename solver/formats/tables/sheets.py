"""What workbooks of every format share: which sheets are read, and what a merged cell means."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from solver.formats import limits
from solver.formats.importing import headings, titles
from solver.formats.importing.grid import find_header, read_grid
from solver.formats.importing.importable import RATE
from solver.formats.importing.matrix import find_matrix
from solver.formats.importing.table import Contents, Row, Table
from solver.formats.quoting import some
from solver.formats.registry import InputFile
from solver.model import validate
from solver.model.errors import InputError
from solver.model.phrases import counted

_NOT_LINKS = "service demand traffic request eqpt equipment"


class Sheets(Protocol):
    titles: list[str]
    hidden: list[str]

    def rows(self, title: str) -> list[Row]: ...


class Merge(NamedTuple):
    """A merged cell: the numbers of its first and last row, and the index of its first column."""

    first: int
    last: int
    column: int


def with_merges(rows: list[Row], merges: Iterable[Merge]) -> list[Row]:
    """A merged cell holds for all its rows. It stays in its first column, so that a title does not fill a row."""
    numbers, filled = [row.number for row in rows], 0
    for first, last, column in merges:
        top, *below = rows[bisect_left(numbers, first) : bisect_right(numbers, last)] or [Row(0, [])]
        if top.number == first and column < len(top.cells) and top.cells[column] is not None:
            limits.check(filled := filled + len(below) * (column + 1), limits.VALUES, "cells")
            for row in below:
                row.cells.extend([None] * (column + 1 - len(row.cells)))
                row.cells[column] = top.cells[column]
    return rows


def read_sheets(book: Sheets, file: InputFile) -> Contents:
    """Every sheet that holds a table of nodes or links."""
    sheets = {title: rows for title in _wanted_titles(book, file) if (rows := book.rows(title))}
    if not sheets:
        raise InputError("every sheet is empty")
    known = [
        title for title, rows in sheets.items() if file.options.sheets or file.asks_for(title) or _has_table(rows, file)
    ]
    # Where no sheet has known headings, the longest stands in, so that its columns can be named.
    known = known or [max(sheets, key=lambda title: len(sheets[title]))]
    contents = Contents([])
    for title, rows in sheets.items():
        template = Table(
            "nodes", [], [], [], title, file.name, may_use_decimal_comma=True, is_doubtful=title not in known
        )
        notes: list[str] = []
        found = read_grid(rows, file.options, notes, template, "row")
        file.notes += [f"Sheet {title!r}: {note}" if len(known) > 1 else note for note in notes if title in known]
        contents.tables += found.tables
        contents.settings |= found.settings
        contents.is_complete |= found.is_complete
    if not file.options.sheets and not any(map(file.asks_for, sheets)):
        _leave_out_other_pairs(contents, file.notes)
    return contents


def _has_table(rows: list[Row], file: InputFile) -> bool:
    return find_header(rows, file.options)[1] >= 2 or find_matrix(rows, Table("links", [], [], []), "", []) is not None


def _wanted_titles(book: Sheets, file: InputFile) -> list[str]:
    by_name = {title.casefold(): title for title in book.titles}
    for name in file.options.sheets:
        if name.casefold() not in by_name:
            hint = validate.suggestion(name, book.titles) or f"; its sheets are {some(book.titles, 12)}"
            raise InputError(f"there is no sheet {name!r}{hint}", "--sheet")
    if file.options.sheets:
        return [by_name[name.casefold()] for name in file.options.sheets]
    if book.hidden:
        file.notes.append(f"Left out {counted(len(book.hidden), 'hidden sheet')} (--sheet): {some(book.hidden)}.")
    return file.choose_layers([title for title in book.titles if title not in book.hidden])


def _leave_out_other_pairs(contents: Contents, notes: list[str]) -> None:
    """Beside a sheet of links, others name two sites too, such as those of traffic and of amplifiers."""
    pairs = [table for table in contents.tables if table.holds == "links"]
    named = [table for table in pairs if titles.mentions(table.sheet, titles.LINKS)]

    def is_other(table: Table) -> bool:
        is_priced = any(
            headings.fields_named(heading) & {"link_cost", "length", "link_state", RATE} for heading in table.header
        )
        is_plain = len(table.header) == 2
        return titles.mentions(table.sheet, _NOT_LINKS) or (bool(named) and not is_priced and not is_plain)

    others = [
        table.sheet
        for table in pairs
        if len(pairs) > 1 and not any(table is each for each in named) and is_other(table)
    ]
    if others:
        contents.tables = [table for table in contents.tables if table.holds != "links" or table.sheet not in others]
        notes.append(f"Left out {counted(len(others), 'sheet')} of other things than links (--sheet): {some(others)}.")
