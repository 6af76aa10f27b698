"""A plan as an XLSX workbook: a summary, then links, assignments, paths, facilities, failures and materials."""

from __future__ import annotations

import io
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from planner.drawing import plan_tables
from planner.drawing.plan_tables import PlanTable, Value, with_unit
from solver import Network, Solution, check
from solver.analysis import rank_failures
from solver.analysis.materials import bill_of_materials
from solver.formats.spreadsheet_text import xlsx_cell
from solver.model.fields import Unit

__all__ = ["workbook"]

_WIDEST_COLUMN = 70  # characters


def workbook(network: Network, solution: Solution) -> bytes:
    """Raises `CheckError` unless the plan holds for the network."""
    cost, bill = check(network, solution), bill_of_materials(network, solution)
    money = {
        "Total cost": cost.total,
        **{f"{name.capitalize()} cost": value for name, value in cost.parts.items()},
        "Lower bound": solution.lower_bound,
        "Cost for each served client": bill.cost_per_client,
    }
    summary: list[tuple[Value, ...]] = [
        ("Network", network.name),
        ("Hop limit H", solution.hop_limit or "none"),
        ("Disjoint paths λ", solution.disjoint_paths),
        *plan_tables.rule_rows(network),
        ("Status", str(solution.status)),
        *((with_unit(network, item, Unit.MONEY), value) for item, value in money.items()),
    ]
    book = Workbook(write_only=True)
    for table in (
        PlanTable("Summary", ("Item", "Value"), summary, (None, None)),
        plan_tables.link_table(network, solution),
        plan_tables.assignment_table(network, solution),
        plan_tables.path_table(network, solution),
        plan_tables.server_table(network, solution, bill),
        plan_tables.failure_table(network, rank_failures(network, solution)),
        plan_tables.materials_table(network, bill),
    ):
        _fill(book.create_sheet(table.title), table)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fill(sheet: Any, table: PlanTable) -> None:
    if not table.rows:
        sheet.append([f"This plan has no {table.title.lower()}."])
        return
    formats = []
    for index, heading in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        longest = max((len(value) if isinstance(value, str) else 10 for value in values), default=0)
        width = min(max(longest, len(heading) + 2) + 3, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
        formats.append(_number_format([value for value in values if isinstance(value, float)]))
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1 - table.has_total}"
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
