"""This network's runs: name, annotate, restore, delete, and compare any two."""

from __future__ import annotations

from datetime import datetime

from dash import html

from planner.views.callbacks import Command, shows, translates
from planner.views.context import Context
from planner.views.page_text import seconds, sentence
from planner.views.summary import status_badge
from planner.views.widgets import (
    badge,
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
from planner.workspace import Result, Run
from solver import Network, Status
from solver.analysis import compare
from solver.model.fields import Unit
from solver.model.phrases import counted
from solver.model.units import format_bare, format_money

NAME = "runs"
TITLE = "Runs"
POSITION = 1

_PAGE_ROWS = 50
_HEADINGS = ("Compare", "Name", "Finished", "H", "λ", "Cost", "Status", "What changed", "Note", "")


def layout() -> html.Div:
    return html.Div([region("comparison"), region("run-table")], className="split")


@translates
def name_run(_: Context, id: str, value: str) -> Command:
    return {"do": "rename_run", "id": id, "name": value}


@translates
def annotate_run(_: Context, id: str, value: str) -> Command:
    return {"do": "set_run_note", "id": id, "note": value}


def _remember(name: str, value: object) -> Command:
    return {"do": "remember", "name": name, "value": value}


@shows("run-table", tab="runs")
def _table(context: Context) -> list:
    state, shows_all = context.state, context.view.inputs.get("runs_of") == "all"
    own = [run for run in state.runs if run.network_id == state.network_id]
    others = [run for run in state.runs if run.network_id != state.network_id]
    runs, shown = own + others * shows_all, int(context.view.inputs.get("run_rows", _PAGE_ROWS))
    earlier = dict(zip((run.id for run in own), own[1:], strict=False))
    rows = [_row(context, run, earlier.get(run.id)) for run in runs[:shown]]
    hint = "Tick two runs to compare them." if len(runs) > 1 and not context.compared else ""
    footer = row(
        html.Span(hint if runs else "Each time you solve this network, the run is kept here.", className="muted grow"),
        button(f"Show more of the {len(runs):,}", _remember("run_rows", 3 * shown), "") if len(runs) > shown else None,
        _scope_button(len(others), shows_all) if others else None,
        look="footer",
    )
    return [table("Runs", _HEADINGS, rows, numbers=(3, 4, 5)) if rows else None, footer]


def _scope_button(num_others: int, shows_all: bool) -> html.Button:
    text = "Show only this network's runs" if shows_all else f"Show {counted(num_others, 'run')} of other networks"
    return button(text, _remember("runs_of", "this" if shows_all else "all"), "")


def _row(context: Context, run: Run, earlier: Run | None) -> html.Tr:
    result, is_own = context.state.result, run.network_id == context.state.network_id
    is_shown = context.solution is not None and result is not None and result.run_id == run.id
    restore = [{"do": "restore_run", "id": run.id}, show(compared=[])]
    finished = datetime.fromtimestamp(run.finished_at)
    year = "" if finished.year == datetime.now().year else f" {finished:%Y}"
    cells = (
        toggle(f"Compare {run.title}", run.id in context.view.compared, {"do": "compare_run", "id": run.id}, text=""),
        field(f"Name of run {run.number}", run.title, {"do": "name_run", "id": run.id}, text=""),
        html.Time(f"{finished.day} {finished:%b}{year}, {finished:%H:%M}", dateTime=finished.isoformat("T", "minutes")),
        run.hop_limit or "∞",
        run.disjoint_paths,
        "–" if run.total is None else format_money(context.network if is_own else _units(run), run.total),
        _status(run),
        clipped(_what_changed(run, earlier) if is_own else f"In {run.network_name}", "muted"),
        field(
            f"Note on run {run.number}",
            run.note,
            {"do": "annotate_run", "id": run.id},
            text="",
            placeholder="Add a note",
        ),
        row(
            button("Restore", restore, "", title="Put its network, settings and plan back on the canvas"),
            icon_button("trash", f"Delete {run.title}", {"do": "delete_run", "id": run.id}),
        ),
    )
    return table_row(cells, is_current=is_shown, key=run.id, title=f"{run.engine} · {seconds(run.seconds)}")


def _units(run: Run) -> Network:
    return Network(currency=run.currency)


def _status(run: Run) -> html.Span:
    if run.status is Status.FEASIBLE and run.total and run.lower_bound:
        return badge(
            f"Gap {1 - run.lower_bound / run.total:.2%}", "warn", "Feasible: a better plan could save this much"
        )
    return status_badge(run.status)


def _what_changed(run: Run, earlier: Run | None) -> str:
    """A run stores what changed since the run before it, which may have been deleted since."""
    changes = list(run.changes)
    if earlier is not None:
        # Runs from before changes were stored can still be told apart by their own lines.
        compared = [("engine", "engine")] + [("H", "hop_limit"), ("λ", "disjoint_paths")] * (run.changes_since is None)
        values = ((label, getattr(earlier, name), getattr(run, name)) for label, name in compared)
        changes += [f"{label} {old or 'none'} → {new or 'none'}" for label, old, new in values if old != new]
    if run.changes_since is None and not changes:
        return "First run" if earlier is None else ""
    is_next = run.changes_since is None or (earlier is not None and earlier.number == run.changes_since)
    text = ", ".join(changes) or "Nothing"
    return text if is_next else f"{text} (since run {run.changes_since})"


@shows("comparison", tab="runs")
def _comparison(context: Context) -> list:
    if context.compared is None:
        return []
    before, after = context.compared
    actions = row(
        button("Swap", show(is_swapped=not context.view.is_swapped)),
        button("Save as picture", {"do": "download", "name": "picture.png"}),
    )
    changes = compare(before.solution, after.solution).summary().splitlines()[-1]
    return [_costs(context, before, after), muted(sentence(changes)), actions]


def _costs(context: Context, before: Result, after: Result) -> html.Table:
    costs = [result.solution.cost for result in (before, after)]
    parts = dict.fromkeys(part for cost in costs if cost for part in cost.parts)
    total = max(cost.total if cost else 0.0 for cost in costs)

    def line(part: str) -> html.Tr:
        old, new = (getattr(cost, part, None) for cost in costs)
        change = "–" if old is None or new is None else _signed(after.network, new - old, total)
        amounts = ("–" if cost is None else _amount(after.network, cost) for cost in (old, new))
        return table_row([part.capitalize(), *amounts, change])

    headings = [
        after.network.currency or "",
        clipped(context.run_title(before)),
        clipped(context.run_title(after)),
        "Change",
    ]
    return table("Changes in cost", headings, [line(part) for part in (*parts, "total")], numbers=(1, 2, 3))


def _amount(network: Network, value: float) -> str:
    """The currency stands once, in the table's corner."""
    return format_bare(network, value, Unit.MONEY)


def _signed(network: Network, change: float, scale: float) -> str:
    return "0" if abs(change) <= 1e-12 * scale else f"{'+' if change > 0 else '−'}{_amount(network, abs(change))}"
