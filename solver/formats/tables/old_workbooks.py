"""Excel 97 (.xls) and OpenDocument (.ods) workbooks, read with calamine."""

from __future__ import annotations

import datetime
import io
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from solver.formats import limits
from solver.formats.importing.table import Cell, Contents, Row, tidy
from solver.formats.registry import Format, InputFile
from solver.formats.tables.sheets import Merge, read_sheets, with_merges
from solver.formats.xml_text import Attributes, XmlReader, local_name
from solver.formats.zip_files import refusing_damage
from solver.model.errors import InputError

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_EXCEL_STREAMS = ("Workbook\0".encode("utf-16-le"), "Book\0".encode("utf-16-le"))
# Records of an XLS file: the start of a worksheet, a formula whose result is an error, and an error as a value.
_SHEET_START = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_ERROR_CELL = re.compile(rb"\x06\x00..(.{4})..\x02\x00(.)\x00{3}\xff\xff|\x05\x02\x08\x00(.{4})..(.)\x01", re.DOTALL)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

Shown = dict[tuple[int, int], str]  # Cells to be taken as they are shown, by the row's number and the column's index.


class _CalamineWorkbook:
    def __init__(self, file: InputFile) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._outline = _OdsOutline(file.archive.read("content.xml")) if file.is_archive else None
        with _refusing_damage():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        self.titles = list(self._book.sheet_names)
        self.hidden = [sheet.name for sheet in self._book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible]
        worksheets = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self._shown = self._outline.shown if self._outline else dict(zip(worksheets, _errors(file.data), strict=False))

    def rows(self, title: str) -> list[Row]:
        with _refusing_damage():
            sheet = self._book.get_sheet_by_name(title)
            last_row, last_column = sheet.end or (0, 0)
            limits.check(last_column, limits.COLUMNS, "columns")
            limits.check(last_row * last_column, limits.VALUES, "cells")
            cells = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)] if sheet.end else []
            merges = [Merge(top + 1, bottom + 1, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        for (row, column), text in self._shown.get(title, {}).items():
            if row <= len(cells) and column < len(cells[row - 1]) and (self._outline or cells[row - 1][column] is None):
                cells[row - 1][column] = text
        rows = [Row(number, row) for number, row in enumerate(cells, 1) if any(cell is not None for cell in row)]
        return with_merges(rows, self._outline.merges[title] if self._outline else merges)


def _errors(xls: bytes) -> Iterator[Shown]:
    """The cells such as #REF! of each worksheet. calamine gives them as blanks, which would pass for a cost of 0."""
    for records in xls.split(_SHEET_START)[1:]:
        errors = {}
        for found in _ERROR_CELL.finditer(records):
            (row, column), code = struct.unpack("<HH", found[1] or found[3]), ord(found[2] or found[4])
            if code in _ERRORS:
                errors[row + 1, column] = _ERRORS[code]
        yield errors


def _cell(value: object) -> Cell:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"the date {value}"  # A spreadsheet turns 1.5 into 1 May, which must not pass for a number.
    return int(value) if isinstance(value, float) and value.is_integer() else tidy(value)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    from python_calamine import PasswordError

    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("the workbook has a password; save it without one") from None
    except BaseException as error:  # A panic in calamine's Rust code is no Exception.
        raise InputError("the workbook is damaged or cut off") from error


class _OdsOutline:
    """What calamine does not tell of an ODS file: merged cells, leading zeros, errors, and how large it will be."""

    def __init__(self, content: bytes) -> None:
        self.merges: dict[str, list[Merge]] = defaultdict(list)
        self.shown: dict[str, Shown] = defaultdict(dict)
        self._sheet, self._text = "", ""
        self._row = self._column = self._num_rows = self._widest = 0
        self._cell: Attributes = {}
        limits.check(content.count(b"<"), limits.VALUES, "XML tags")
        with refusing_damage():
            XmlReader(self._start, self._end).parse(content)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("table-cell", "covered-table-cell"):
            self._cell, self._text = {local_name(name): value for name, value in attributes.items()}, ""
        elif tag == "table-row":
            self._row, self._column = self._row + self._num_rows, 0
            self._num_rows = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table":
            self._sheet, self._row, self._num_rows, self._widest = attributes.get("table:name", ""), 1, 0, 0

    def _end(self, tag: str, text: str) -> None:
        if tag == "p":
            self._text = text.strip()
        elif tag in ("table-cell", "covered-table-cell"):
            if (span := int(self._cell.get("number-rows-spanned", 1))) > 1:
                self.merges[self._sheet].append(Merge(self._row, self._row + span - 1, self._column))
            is_padded = self._text.isdecimal() and self._text.startswith("0") and len(self._text) > 1
            if is_padded or self._cell.get("value-type") == "error":
                self.shown[self._sheet][self._row, self._column] = self._text
            self._column += int(self._cell.get("number-columns-repeated", 1))
            if self._text or "value-type" in self._cell:
                self._widest = max(self._widest, self._column)
                limits.check(self._widest * (self._row + self._num_rows), limits.VALUES, "cells")


def read(file: InputFile) -> Contents:
    return read_sheets(_CalamineWorkbook(file), file)


def _recognises(file: InputFile) -> bool:
    if file.is_archive:
        return "mimetype" in file.archive and b"opendocument.spreadsheet" in next(file.archive.chunks("mimetype"), b"")
    return file.data.startswith(_COMPOUND_FILE) and any(name in file.data for name in _EXCEL_STREAMS)


FORMAT = Format("XLS and ODS", (".xls", ".ods"), read, _recognises)
