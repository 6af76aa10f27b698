"""A plan as an XLSX workbook: a summary, then the links to build, the assignments, the paths and the rest."""

from __future__ import annotations

import io
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from planner.drawing import tables
from planner.drawing.tables import Table, Value
from solver import Network, Solution, check
from solver.analysis import rank_failures
from solver.formats.spreadsheet_text import xlsx_cell

__all__ = ["workbook"]

_WIDEST_COLUMN = 70  # characters


def workbook(network: Network, solution: Solution) -> bytes:
    """Raises `CheckError` unless the plan holds for the network."""
    cost = check(network, solution)
    summary: list[tuple[Value, ...]] = [
        ("Network", network.name),
        ("Hop limit H", solution.hop_limit or "none"),
        ("Disjoint paths λ", solution.disjoint_paths),
        ("Status", str(solution.status)),
        ("Total cost", cost.total),
        ("Opening cost", cost.opening),
        ("Access cost", cost.access),
        ("Core cost", cost.core),
        ("Lower bound", solution.lower_bound),
    ]
    book = Workbook(write_only=True)
    for table in (
        Table("Summary", ("Item", "Value"), summary),
        tables.link_table(network, solution),
        tables.assignment_table(network, solution),
        tables.path_table(network, solution),
        tables.server_table(network, solution),
        tables.failure_table(network, rank_failures(network, solution)),
    ):
        _fill(book.create_sheet(table.title), table)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    formats = []
    for index, heading in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        longest = max((len(value) if isinstance(value, str) else 10 for value in values), default=0)
        width = min(max(longest, len(heading) + 2) + 3, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
        formats.append(_number_format([value for value in values if isinstance(value, float)]))
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    headings = [xlsx_cell(sheet, heading) for heading in table.columns]
    for cell in headings:
        cell.font, cell.fill = Font(name="Calibri", bold=True), PatternFill("solid", fgColor="E9ECF1")
        cell.alignment = Alignment(horizontal="left")
    sheet.append(headings)
    for row in table.rows:
        cells = [xlsx_cell(sheet, value) for value in row]
        for cell, value, number_format in zip(cells, row, formats, strict=True):
            if isinstance(value, float):
                cell.number_format = number_format
        sheet.append(cells)


def _number_format(numbers: list[float]) -> str:
    """Cells hold full precision. This only decides what shows, and never shows a small number as zero."""
    if all(number.is_integer() for number in numbers):
        return "#,##0"
    return "General" if any(0 < number < 0.01 for number in numbers) else "#,##0.00"
