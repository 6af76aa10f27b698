"""Excel workbooks. Every sheet that holds a table of nodes or links is read."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from solver import validate
from solver.errors import InputError
from solver.formats import limits
from solver.formats.importing.grid import Row, find_header, read_grid
from solver.formats.importing.table import Cell, Contents, Table, tidy
from solver.formats.importing.wording import counted, some
from solver.formats.registry import Format, InputFile

_EXCEL_ROWS = 1_048_576
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f [^<>]{0,200}/>)(?:<v ?/>|<v></v>)?</c>")
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_NO_RESULT = "a formula never calculated"


def read(file: InputFile) -> Contents:
    with _refusing_damage():
        sheets, hidden = _read_sheets(file)
    sheets = {title: rows for title, rows in sheets.items() if rows}
    if not sheets:
        raise InputError("every sheet is empty")
    wanted = [title for title, rows in sheets.items() if file.options.sheets or _holds_table(rows, file)]
    wanted = wanted or [max(sheets, key=lambda title: len(sheets[title]))]
    if skipped := [title for title in sheets if title not in wanted] + hidden:
        file.notes.append(
            f"Left out {counted(len(skipped), 'sheet')}, hidden or with no known columns: {some(skipped)}."
        )
    contents = Contents([])
    for title in wanted:
        template = Table("nodes", [], [], [], sheet=title, file=file.name, may_use_decimal_comma=True)
        found = read_grid(sheets[title], file.options, file.notes, template, "row")
        contents.tables += found.tables
        contents.settings |= found.settings
        contents.is_complete |= found.is_complete
    return contents


def _holds_table(rows: list[Row], file: InputFile) -> bool:
    return find_header(rows, file.options)[1] >= 2


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """openpyxl meets a damaged workbook with almost any exception, and a harmless one with warnings."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError("it is not an XLSX workbook, or it is damaged or cut off") from error


def _read_sheets(file: InputFile) -> tuple[dict[str, list[Row]], list[str]]:
    may_lack_results = _inspect_archive(file.data)
    from openpyxl import load_workbook

    with closing(load_workbook(io.BytesIO(file.data), read_only=True, data_only=True, keep_links=False)) as book:
        titles = {sheet.title.casefold(): sheet.title for sheet in book.worksheets}
        for name in file.options.sheets:
            if name.casefold() not in titles:
                hint = validate.suggestion(name, titles.values()) or f"; its sheets are {some(titles.values(), 12)}"
                raise InputError(f"there is no sheet {name!r}{hint}", "--sheet")
        asked = [titles[name.casefold()] for name in file.options.sheets]
        hidden = [] if asked else [sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"]
        cells = {title: _cells(book[title]) for title in asked or titles.values() if title not in hidden}
    if may_lack_results:
        with closing(load_workbook(io.BytesIO(file.data), read_only=True, keep_links=False)) as book:
            for title, rows in cells.items():
                _mark_missing_results(rows, _cells(book[title]))
    return {
        title: [Row(number, row) for number, row in rows.items() if any(cell is not None for cell in row)]
        for title, rows in cells.items()
    }, hidden


def _inspect_archive(data: bytes) -> bool:
    """Refuse a bomb before it is unpacked. Says whether a formula may have no saved result."""
    may_lack_results = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
        limits.check(sum(entry.file_size for entry in archive.infolist()), limits.UNPACKED_BYTES, "bytes unpacked")
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("it is an archive but not an XLSX workbook; unpack it, or save it as .xlsx or .csv")
        num_tags = 0
        for entry in archive.infolist():
            with archive.open(entry) as part:
                while chunk := part.read(1 << 20):
                    if b"<!ENTITY" in chunk:
                        raise InputError("it declares XML entities, which are not allowed", entry.filename)
                    num_tags += chunk.count(b"<")
                    limits.check(num_tags, limits.VALUES, "XML tags")
                    may_lack_results = may_lack_results or bool(_UNSAVED_FORMULA.search(chunk))
    return may_lack_results


def _cells(sheet: Any) -> dict[int, list[Cell]]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would lose rows.
    rows, num_cells = {}, 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        num_cells += len(row)
        limits.check(num_cells, limits.VALUES, "cells")
        limits.check(number, _EXCEL_ROWS, "rows")
        if row:
            values = [_value(cell) for cell in row]
            while values and values[-1] is None:
                values.pop()
            rows[number] = values
    return rows


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return "" if getattr(cell, "data_type", "") == "str" else None
    if isinstance(value, str):
        return tidy(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), value) if "_x" in value else value)
    if type(value) is int and len(shape := cell.number_format) > 1 and not shape.strip("0"):
        return str(value).zfill(len(shape))  # An id or a postcode that is shown with leading zeros.
    return value if isinstance(value, int | float) else str(value)


def _mark_missing_results(values: dict[int, list[Cell]], formulas: dict[int, list[Cell]]) -> None:
    """Such a cell would pass for a blank, and so take a default without a word."""
    for number, row in formulas.items():
        values[number] += [None] * (len(row) - len(values[number]))
        for column, formula in enumerate(row):
            if formula is not None and values[number][column] is None:
                values[number][column] = _NO_RESULT


FORMAT = Format("XLSX", (".xlsx", ".xlsm"), read, recognises=lambda file: file.is_archive)
