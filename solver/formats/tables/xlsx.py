"""Excel workbooks."""

from __future__ import annotations

from solver.formats.importing.table import Contents
from solver.formats.registry import Format, InputFile
from solver.formats.tables.sheets import read_sheets
from solver.formats.tables.xlsx_cells import XlsxWorkbook
from solver.formats.zip_files import refusing_damage


def read(file: InputFile) -> Contents:
    with refusing_damage():
        return read_sheets(XlsxWorkbook(file.archive), file)


def _recognises(file: InputFile) -> bool:
    return file.is_archive and "_rels/.rels" in file.archive


FORMAT = Format("XLSX", (".xlsx", ".xlsm"), read, _recognises)
