"""The cells of an XLSX workbook.

openpyxl and calamine take an uncalculated formula for a blank, and calamine drops an id's leading zeros.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from functools import lru_cache

from solver.formats import limits
from solver.formats.importing.table import Cell, Row
from solver.formats.tables.sheets import Merge, with_merges
from solver.formats.xml_text import Attributes, XmlReader, local_name
from solver.formats.zip_files import ZipContents
from solver.model.errors import InputError

_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9A-Fa-f]{4})_")
_LITERAL_IN_SHAPE = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General', re.IGNORECASE)
_SPAN = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
_BUILT_IN_DATES = {str(number): "d" for number in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))}


class XlsxWorkbook:
    def __init__(self, archive: ZipContents) -> None:
        self._archive = archive
        self._num_tags = self._num_cells = 0
        main = next((path for kind, path in self._relations("").values() if kind == "officeDocument"), "")
        if not main.endswith(".xml") or main.startswith(("word/", "ppt/")):
            raise InputError("it is not an XLSX workbook, or it is damaged or cut off")
        relations, sheets = self._relations(main), self._elements(main, "sheet")
        self._paths = {sheet["name"]: relations[sheet["id"]][1] for sheet in sheets}
        self.titles = list(self._paths)
        self.hidden = [sheet["name"] for sheet in sheets if sheet.get("state", "visible") != "visible"]
        parts = dict(relations.values())
        self._shapes = self._number_shapes(parts["styles"]) if "styles" in parts else {}
        self._strings: list[str] = []
        if "sharedStrings" in parts:
            self._strings = self._read_cells(parts["sharedStrings"]).strings

    def rows(self, title: str) -> list[Row]:
        cells = self._read_cells(self._paths[title])
        return with_merges(cells.rows, cells.merges)

    def _read_cells(self, path: str) -> _Cells:
        cells = _Cells(self._strings, self._shapes, self._num_cells)
        self._parse(path, cells.start, cells.end)
        self._num_cells = cells.count
        return cells

    def _parse(
        self, path: str, start: Callable[[str, Attributes], None], end: Callable[[str, str], None] | None = None
    ) -> None:
        chunks = []
        for chunk in self._archive.chunks(path):
            self._num_tags += max(chunk.count(b"<"), len(chunk) * limits.VALUES // limits.UNPACKED_BYTES)
            limits.check(self._num_tags, limits.VALUES, "XML tags")
            chunks.append(chunk)
        try:
            XmlReader(start, end).parse(b"".join(chunks))
        except InputError as error:
            raise InputError(error.cause, path) from None

    def _elements(self, path: str, wanted: str) -> list[Attributes]:
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag == wanted:
                found.append({local_name(name): value for name, value in attributes.items()})
                limits.check(len(found), limits.COLUMNS, "sheets and other parts")

        self._parse(path, start)
        return found

    def _relations(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = self._elements(listing, "Relationship") if listing in self._archive else []
        return {
            each["Id"]: (
                posixpath.basename(each["Type"]),
                posixpath.normpath(posixpath.join(folder, each["Target"])).lstrip("/"),
            )
            for each in found
        }

    def _number_shapes(self, path: str) -> dict[str, str]:
        """The number format of each cell style."""
        codes = dict(_BUILT_IN_DATES)
        styles: list[str] = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag == "numFmt":
                codes.setdefault(attributes["numFmtId"], _LITERAL_IN_SHAPE.sub("", attributes["formatCode"][:255]))
            elif tag == "cellXfs":
                styles.clear()
            elif tag == "xf":
                styles.append(attributes.get("numFmtId", ""))

        self._parse(path, start)
        return {str(number): codes[style] for number, style in enumerate(styles) if style in codes}


class _Cells:
    """Collects a sheet's rows, or the workbook's shared strings."""

    def __init__(self, strings: list[str], shapes: dict[str, str], count: int) -> None:
        self.strings, self.count = strings, count
        self.rows: list[Row] = []
        self.merges: list[Merge] = []
        self._shapes = shapes
        self._row, self._column = Row(0, []), 0
        self._cell: Attributes = {}
        self._text = self._before_phonetics = ""
        self._has_formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c" or tag == "si":
            self._cell, self._text, self._has_formula = attributes, "", False
        elif tag == "row":
            self._row, self._column = Row(int(attributes.get("r", self._row.number + 1)), []), 0
        elif tag == "rPh":
            self._before_phonetics = self._text
        elif tag == "mergeCell" and (span := _SPAN.fullmatch(attributes.get("ref", ""))):
            self.merges.append(Merge(int(span[2]), int(span[3]), _column_number(span[1]) - 1))

    def end(self, tag: str, text: str) -> None:
        if tag == "v" or tag == "t":
            self._text += text
        elif tag == "c":
            self._add(self._value())
        elif tag == "row" and self._row.cells:
            self.rows.append(self._row)
        elif tag == "si":
            self.strings.append(_unescape(self._text))
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._text = self._before_phonetics

    def _add(self, value: Cell) -> None:
        self._column = _column_number(self._cell.get("r", "").rstrip("0123456789")) or self._column + 1
        if value is not None:
            cells = self._row.cells
            if (missing := self._column - len(cells)) > 0:
                self.count += missing
                if self._column > limits.COLUMNS or self.count > limits.VALUES:
                    limits.check(self._column, limits.COLUMNS, "columns")
                    limits.check(self.count, limits.VALUES, "cells")
                cells += [None] * missing
            cells[self._column - 1] = value

    def _value(self) -> Cell:
        kind, text = self._cell.get("t", "n"), self._text
        if not text:
            return "a formula never calculated" if self._has_formula and kind != "str" else None
        if kind == "s":
            return self.strings[int(text)] or None
        if kind == "b":
            return text in ("1", "true")
        if kind != "n":
            return _unescape(text) or None
        shape = self._shapes.get(self._cell.get("s", "0"))
        if shape and re.search("[dmyhs]", shape, re.IGNORECASE):
            return f"the date numbered {text}"  # Excel turns 1.5 into 1 May, which must not pass for 45413.
        if not text.isdecimal():
            return float(text)
        return text.zfill(len(shape)) if shape and len(shape) > 1 and not shape.strip("0") else int(text)


@lru_cache(maxsize=2048)
def _column_number(letters: str) -> int:
    return sum((int(letter, 36) - 9) * 26**power for power, letter in enumerate(reversed(letters[:4])))


def _unescape(text: str) -> str:
    return (_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text).strip()
