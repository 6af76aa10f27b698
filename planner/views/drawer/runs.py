"""The kept runs: name, restore, delete, and compare any two."""

from __future__ import annotations

from datetime import datetime

from dash import html

from planner.views.callbacks import Command, shows, translates
from planner.views.context import Context
from planner.views.summary import PARTS, status_badge
from planner.views.widgets import (
    button,
    clipped,
    field,
    icon_button,
    muted,
    region,
    row,
    show,
    table,
    table_row,
    toggle,
)
from planner.views.wording import money, seconds
from planner.workspace import Result, Run
from solver.analysis import compare

TITLE = "Runs"
POSITION = 1

_PAGE_ROWS = 50
_HEADINGS = ("Compare", "Name", "Network", "H", "λ", "Cost", "Status", "Engine", "Time", "Finished", "")


def layout() -> html.Div:
    return html.Div([region("comparison"), region("run-table")], className="split")


@translates
def name_run(_: Context, id: str, value: str) -> Command:
    return {"do": "rename_run", "id": id, "name": value}


@shows("run-table", tab="runs")
def _table(context: Context) -> list:
    runs = context.state.runs
    if not runs:
        return [html.P("Each time you solve, the run is kept here.", className="empty")]
    shown = int(context.view.inputs.get("run_rows", _PAGE_ROWS))
    more = button(f"Show more of the {len(runs):,}", {"do": "remember", "name": "run_rows", "value": 3 * shown}, "")
    rows = [_row(context, run) for run in runs[:shown]]
    return [table("Runs", _HEADINGS, rows, numbers=(3, 4, 5)), more if len(runs) > shown else None]


def _row(context: Context, run: Run) -> html.Tr:
    result = context.state.result
    is_shown = context.solution is not None and result is not None and result.run_id == run.id
    restore = [{"do": "restore_run", "id": run.id}, show(compared=[])]
    details = run.engine, seconds(run.seconds), f"{datetime.fromtimestamp(run.finished_at):%d %b %H:%M}"
    cells = (
        toggle(f"Compare {run.title}", run.id in context.view.compared, {"do": "compare_run", "id": run.id}, text=""),
        field(f"Name of run {run.number}", run.title, {"do": "name_run", "id": run.id}, text=""),
        clipped(run.network_name),
        run.hop_limit or "∞",
        run.disjoint_paths,
        "–" if run.total is None else money(run.total),
        status_badge(run.status),
        *details,
        row(
            button("Restore", restore, "", title="Put its network, settings and plan back on the canvas"),
            icon_button("trash", f"Delete {run.title}", {"do": "delete_run", "id": run.id}),
        ),
    )
    return table_row(cells, is_current=is_shown, key=run.id, title=" · ".join(details))


@shows("comparison", tab="runs")
def _comparison(context: Context) -> list:
    if context.compared is None:
        return [html.H3("Compare two runs"), muted("Tick any two to see what changed, here and on the canvas.")]
    before, after = context.compared
    actions = row(
        button("Swap", show(is_swapped=not context.view.is_swapped)),
        button("Save as picture", {"do": "download", "name": "picture.png"}),
    )
    changes = compare(before.solution, after.solution).summary().splitlines()[-1]
    return [_costs(context, before, after), muted(changes), actions]


def _costs(context: Context, before: Result, after: Result) -> html.Table:
    total = max(result.solution.cost.total if result.solution.cost else 0.0 for result in (before, after))

    def line(part: str) -> html.Tr:
        old, new = (getattr(result.solution.cost, part, None) for result in (before, after))
        change = "–" if old is None or new is None else _signed(new - old, total)
        return table_row(
            [part.capitalize(), *("–" if cost is None else money(cost, total) for cost in (old, new)), change]
        )

    headings = ["", clipped(context.run_title(before)), clipped(context.run_title(after)), "Change"]
    return table("Changes in cost", headings, [line(part) for part in (*PARTS, "total")], numbers=(1, 2, 3))


def _signed(change: float, scale: float) -> str:
    return "0" if abs(change) <= 1e-12 * scale else f"{'+' if change > 0 else '−'}{money(abs(change), scale)}"
