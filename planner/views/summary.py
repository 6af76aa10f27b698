"""The answer: the cost and its parts, how far it is proved, or why there is no plan."""

from __future__ import annotations

import math
import time
from typing import Any

from dash import html

from planner.views.callbacks import Command, shows, translates
from planner.views.compiling import compiling_note
from planner.views.context import Context
from planner.views.explanations import why_infeasible, why_nothing_opens
from planner.views.page_text import plain_sentence, seconds
from planner.views.promise import promise
from planner.views.street_warnings import dig_warning, exposed_facilities, street_warning
from planner.views.widgets import badge, muted, note, region, row
from solver import Network, Solution, Status, StopReason
from solver.model.phrases import counted
from solver.model.solution import OPTIMALITY_TOLERANCE, Cost
from solver.model.units import format_money, format_number

PARTS = ("opening", "access", "core")
_ENDINGS = {StopReason.INTERRUPTED: "stopped", StopReason.TIME_LIMIT: "time limit"}
_UNPROVED = "The run ended before it had a proof. Settings has the time limit."
_WIDEST_IN_A_COLUMN = 10  # characters, where three costs stand side by side


def layout() -> Any:
    return region("summary", role="region", label="Result")


@shows("summary")
def _summary(context: Context) -> list:
    return [*_result(context), None if context.compared else street_warning(context)]


def _result(context: Context) -> list:
    state, network = context.state, context.network
    if context.compared:
        after = context.compared[1]
        return _finished(context, after.network, after.solution, context.run_title(after))
    if state.solving:
        return _solving(context)
    error = note(plain_sentence(state.solve_error, network), "bad") if state.solve_error else None
    if context.solution:
        return [*_finished(context, network, context.solution, "Total cost"), *_meaning(context), error]
    if stale := _stale_figures(context):
        advice = muted("The network has changed. Solve again for its plan.")
        return [_heading("Total cost", badge("Out of date", "warn")), stale, error or advice]
    return [_heading("No plan yet"), error or muted(_next_step(network))]


def _stale_figures(context: Context) -> html.Div | None:
    result = context.state.result
    if result is None or result.solution.cost is None or not context.network.nodes:
        return None
    return html.Div(_figures(context.network, result.solution.cost), className="stack stale")


def _heading(title: str, status: Any = None) -> html.Div:
    return row(html.H2(title, className="grow clipped"), html.Div(status, id="status", role="status"))


def _solving(context: Context) -> list:
    solving, plan, network = context.state.solving, context.plan, context.network
    assert solving is not None
    bound = solving.points[-1].lower_bound if solving.points else 0.0
    elapsed = time.monotonic() - solving.started_at
    status, compiling = badge("Solving", "busy"), compiling_note(context, "Better plans and the proof follow.")
    if plan and plan.cost:
        proof = _proof(network, plan.cost.total, bound, elapsed)
        return [
            _heading("Best so far", status),
            *_figures(network, plan.cost),
            proof,
            compiling or _promise(context, plan),
        ]
    stale = _stale_figures(context)  # They keep the panel from jumping at every edit under auto-solve.
    heading = _heading("Earlier plan, out of date" if stale else "No plan yet", status)
    return [heading, stale or muted("Looking for a first plan…"), _proof(network, None, bound, elapsed), compiling]


def _finished(context: Context, network: Network, solution: Solution, title: str) -> list:
    heading = _heading(title if solution.cost else "No plan", status_badge(solution.status, solution.stop_reason))
    if solution.cost:
        proof = _proof(network, solution.cost.total, solution.lower_bound, solution.seconds)
        return [heading, *_figures(network, solution.cost), proof]
    if solution.status is not Status.INFEASIBLE:
        return [heading, muted("The run ended before it found a plan. Raise the time limit, or use the auto engine.")]
    return [heading, why_infeasible(context, network, solution)]


def _meaning(context: Context) -> list:
    """What the plan promises, and whom it leaves out."""
    network, plan = context.network, context.plan
    if plan is None:
        return []
    return [why_nothing_opens(context) or _promise(context, plan), _coverage(network, plan), dig_warning(context)]


def _promise(context: Context, plan: Solution) -> html.P:
    return html.P(promise(context.network, plan, exposed_facilities(context)), id="promise")


def _coverage(network: Network, plan: Solution) -> html.P | None:
    if not plan.unserved:
        return None
    demand = sum(client.demand for client in network.clients)
    lost = sum(network.by_id[client].demand for client in plan.unserved)
    # Rounded down, so that it never reads 100% while someone is left out.
    share = f"; it serves {format_number(int(1000 * (1 - lost / demand) + 1e-6) / 10)}% of the demand" if lost else ""
    return muted(f"It leaves {counted(len(plan.unserved), 'client')} unserved{share}.")


@translates
def solve_if_unsolved(context: Context) -> Command | None:
    return None if context.solution or context.state.solving else {"do": "solve"}


def status_badge(status: Status, stop_reason: StopReason | None = None) -> html.Span:
    if status is Status.OPTIMAL or status is Status.INFEASIBLE:
        return badge(status.capitalize(), "good" if status is Status.OPTIMAL else "bad")
    text = "Feasible" if status is Status.FEASIBLE else "Unknown"
    return badge(f"{text} · {_ENDINGS[stop_reason]}" if stop_reason in _ENDINGS else text, "warn", _UNPROVED)


def _figures(network: Network, cost: Cost) -> list:
    shares = [
        html.Span(className=part, style={"flexGrow": value / cost.total}) for part, value in cost.parts.items() if value
    ]
    texts = {part: format_money(network, value) for part, value in cost.parts.items()}
    parts = [html.Div([html.Dt(part.capitalize(), className=part), html.Dd(text)]) for part, text in texts.items()]
    fit_side_by_side = len(texts) == len(PARTS) and max(map(len, texts.values())) <= _WIDEST_IN_A_COLUMN
    number, space, currency = format_money(network, cost.total).partition(" ")
    return [
        html.P([number, html.Small(space + currency) if currency else None], id="total-cost"),
        html.Div(shares, className="cost-bar"),
        html.Dl(parts, className=f"parts {'figures' if fit_side_by_side else 'pairs'}"),
    ]


def _proof(network: Network, total: float | None, bound: float, elapsed: float) -> html.Dl:
    gap = "–" if total is None or bound == 0 < total else f"{max(0.0, 1 - bound / total) if total else 0:.2%}"
    is_open = total is None or bound < total * (1 - OPTIMALITY_TOLERANCE)
    shown = math.floor(bound) if is_open and bound >= 1000 else bound  # Its decimals would only flicker.
    figures = (
        ("Bound", format_money(network, shown), "Proved: no plan costs less"),
        ("Gap", gap, "The most that a better plan could save"),
        ("Time", seconds(elapsed), "Time spent solving"),
    )
    items = [html.Div([html.Dt(name), html.Dd(value)], title=hint) for name, value, hint in figures]
    return html.Dl(items, className="proof")


def _next_step(network: Network) -> str:
    if network.root is None:
        return "Place the root first: choose Root and click the canvas, or select a node and change its kind."
    if not network.facilities:
        return "Next, choose Facility and click where one could open."
    if not network.clients:
        return "Next, place some clients, or lock a facility open. Then press Solve."
    return "Set the hops and the paths, then press Solve."
