"""The plan's bill of materials."""

from __future__ import annotations

from dash import html

from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.widgets import button, clipped, muted, region, row, table, table_row
from solver.analysis import BillOfMaterials, bill_of_materials
from solver.analysis.materials import BillLine
from solver.model.units import format_money, format_number

NAME = "materials"
TITLE = "Materials"
POSITION = 3.5

_HEADINGS = ("Group", "Item", "Quantity", "Detail", "Cost")


def layout() -> html.Div:
    return html.Div([region("material-totals"), region("material-table")], className="split")


def _bill(context: Context) -> BillOfMaterials | None:
    network, plan = context.network, context.plan
    return context.page.memo("materials", (network, plan), lambda: bill_of_materials(network, plan)) if plan else None


@shows("material-totals", tab=NAME)
def _totals(context: Context) -> list:
    bill, network = _bill(context), context.network
    if bill is None:
        return []
    lengths = {line.item: _quantity(line) for line in bill.lines if line.item.endswith(("cable", "trench", "duct"))}
    figures = lengths | {"Clients served": f"{bill.num_served:,} of {len(network.clients):,}"}
    if bill.cost_per_client is not None:
        figures["Cost for each client"] = format_money(network, bill.cost_per_client)
    figures["Total"] = format_money(network, bill.total)
    return [
        html.Dl([html.Div([html.Dt(name), html.Dd(text)]) for name, text in figures.items()], className="pairs totals"),
        row(button("Save as a workbook", {"do": "download", "name": "plan.xlsx"})),
    ]


@shows("material-table", tab=NAME)
def _table(context: Context) -> list:
    bill, network = _bill(context), context.network
    if bill is None:
        return [html.P("Solve first, to see the cable and the facilities that the plan needs.", className="empty")]
    rows = [
        table_row(
            (muted(line.group), clipped(line.item), _quantity(line), line.detail, format_money(network, line.cost))
        )
        for line in bill.lines
    ]
    total = table_row(("Total", "", "", "", format_money(network, bill.total)), className="total")
    lines = table("Bill of materials", _HEADINGS, [*rows, total], numbers=(2, 4))
    return [html.Div(lines, className="scrolling", tabIndex=0)]


def _quantity(line: BillLine) -> str:
    return "unknown" if line.quantity is None else f"{format_number(line.quantity)} {line.unit}".rstrip()
