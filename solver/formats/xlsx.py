"""Excel workbooks. Every sheet that holds a table of nodes or links is read."""

from __future__ import annotations

import zipfile
import zlib

from solver.formats.importing.grid import Row, find_header, read_grid
from solver.formats.importing.table import Contents, Table
from solver.formats.importing.wording import some
from solver.formats.registry import Format, InputFile
from solver.formats.xlsx_cells import Workbook
from solver.model import validate
from solver.model.errors import InputError
from solver.model.phrases import counted

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError)


def read(file: InputFile) -> Contents:
    try:
        book = Workbook(file.data)
        sheets = {title: rows for title in _wanted_titles(book, file) if (rows := book.rows(title))}
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("it is not an XLSX workbook, or it is damaged or cut off") from error
    if not sheets:
        raise InputError("every sheet is empty")
    contents = Contents([])
    for title, rows in (sheets if file.options.sheets else _with_tables(sheets, file)).items():
        template = Table("nodes", [], [], [], sheet=title, file=file.name, may_use_decimal_comma=True)
        found = read_grid(rows, file.options, file.notes, template, "row")
        contents.tables += found.tables
        contents.settings |= found.settings
        contents.is_complete |= found.is_complete
    return contents


def _wanted_titles(book: Workbook, file: InputFile) -> list[str]:
    titles = {title.casefold(): title for title in book.titles}
    for name in file.options.sheets:
        if name.casefold() not in titles:
            hint = validate.suggestion(name, book.titles) or f"; its sheets are {some(book.titles, 12)}"
            raise InputError(f"there is no sheet {name!r}{hint}", "--sheet")
    if file.options.sheets:
        return [titles[name.casefold()] for name in file.options.sheets]
    if book.hidden:
        file.notes.append(f"Left out {counted(len(book.hidden), 'hidden sheet')} (--sheet): {some(book.hidden)}.")
    return [title for title in book.titles if title not in book.hidden]


def _with_tables(sheets: dict[str, list[Row]], file: InputFile) -> dict[str, list[Row]]:
    """Where no sheet has known headings, the longest stands in, so that its columns can be named."""
    kept = [title for title, rows in sheets.items() if find_header(rows, file.options)[1] >= 2]
    kept = kept or [max(sheets, key=lambda title: len(sheets[title]))]
    if skipped := [title for title in sheets if title not in kept]:
        file.notes.append(f"Left out {counted(len(skipped), 'sheet')} with no known columns: {some(skipped)}.")
    return {title: sheets[title] for title in kept}


FORMAT = Format("XLSX", (".xlsx", ".xlsm"), read, recognises=lambda file: file.is_archive)
