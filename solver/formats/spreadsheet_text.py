"""Keeps users' text text in CSV and XLSX cells, where a name such as =SUM(A1) would otherwise be run."""

from __future__ import annotations

import re
from typing import Any

_LOOKS_ACTIVE = re.compile(r"'*[=+\-@\s]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def csv_cell(text: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet could take it for a formula. Not for numbers."""
    return f"'{text}" if _LOOKS_ACTIVE.match(text) else text


def from_csv_cell(cell: str) -> str:
    """The inverse of `csv_cell`. A name such as 's-Hertogenbosch keeps its own apostrophe."""
    return cell[1:] if cell.startswith("'") and _LOOKS_ACTIVE.match(cell, 1) else cell


def xlsx_cell(sheet: Any, value: object) -> Any:
    """An openpyxl cell for `sheet.append`. Text is stored as text, whatever it starts with or holds."""
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
    cell.data_type = "s"
    return cell
