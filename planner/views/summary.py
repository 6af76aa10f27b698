"""The answer: the cost and its parts, how far it is proved, or why there is no plan."""

from __future__ import annotations

import time
from typing import Any

from dash import html

from planner.views.callbacks import Command, shows, translates
from planner.views.context import Context
from planner.views.widgets import badge, button, muted, note, region, row, stack
from planner.views.wording import money, seconds, sentence
from solver import Network, Solution, Status, StopReason
from solver.model.phrases import requirement
from solver.model.solution import Cost
from solver.model.units import format_number

PARTS = ("opening", "access", "core")
_ENDINGS = {StopReason.INTERRUPTED: "Stopped", StopReason.TIME_LIMIT: "Time limit"}


def layout() -> Any:
    return region("summary", role="region", label="Result")


@shows("summary")
def _summary(context: Context) -> list:
    state = context.state
    if context.compared:
        after = context.compared[1]
        return _finished(context, after.solution, context.run_title(after))
    error = note(sentence(state.solve_error), "bad") if state.solve_error else None
    if state.solving:
        return _solving(context)
    if context.solution:
        return [*_finished(context, context.solution, "Total cost"), error or _why_nothing_opens(context)]
    if stale := _stale_figures(context):
        advice = muted("The network has changed. Solve again for its plan.")
        return [_heading("Total cost", badge("Out of date", "warn")), stale, error or advice]
    return [_heading("No plan yet"), error or muted(_next_step(context.network))]


def _stale_figures(context: Context) -> html.Div | None:
    result = context.state.result
    if result is None or result.solution.cost is None or not context.network.nodes:
        return None
    return html.Div(_figures(result.solution.cost), className="stack stale")


def _heading(title: str, status: Any = None) -> html.Div:
    return row(html.H2(title, className="grow clipped"), html.Div(status, id="status", role="status"))


def _solving(context: Context) -> list:
    solving, plan = context.state.solving, context.plan
    assert solving is not None
    bound = solving.points[-1].lower_bound if solving.points else 0.0
    elapsed = time.monotonic() - solving.started_at
    status = badge("Solving", "busy")
    if plan and plan.cost:
        return [_heading("Best so far", status), *_figures(plan.cost), _proof(plan.cost.total, bound, elapsed)]
    if context.state.is_compiling:
        return [_heading("No plan yet", status), muted("Compiling the solver. This is done once, and takes a minute.")]
    stale = _stale_figures(context)  # They keep the panel from jumping at every edit under auto-solve.
    heading = _heading("Earlier plan, out of date" if stale else "No plan yet", status)
    return [heading, stale or muted("Looking for a first plan…"), _proof(None, bound, elapsed)]


def _finished(context: Context, solution: Solution, title: str) -> list:
    heading = _heading(title if solution.cost else "No plan", status_badge(solution.status, solution.stop_reason))
    if solution.cost:
        return [heading, *_figures(solution.cost), _proof(solution.cost.total, solution.lower_bound, solution.seconds)]
    if solution.status is not Status.INFEASIBLE:
        return [heading, muted("The run ended before it found a plan. Raise the time limit, or use the auto engine.")]
    diagnosis = None if context.compared else context.state.diagnosis
    fixes = [
        button(remedy.label, [_set_requirement(remedy), {"do": "solve_if_unsolved"}], "primary")
        for remedy in (diagnosis.remedies if diagnosis else ())
    ]
    verdict = html.Strong(f"No plan can meet {requirement(solution.hop_limit, solution.disjoint_paths)}.")
    return [heading, note(stack(verdict, *map(html.P, solution.reasons)), "bad"), row(*fixes, look="wrap")]


def _why_nothing_opens(context: Context) -> html.Div | None:
    """A λ that no facility can meet still has a plan, in which the root serves everyone."""
    network, barred = context.network, context.state.cannot_open
    if not barred or any(site.id not in barred and site.state != "closed" for site in network.facilities):
        return None
    advice = "Lower λ, raise H, or add core nodes or links."
    verdict = f"No facility can meet {requirement(network.hop_limit, network.disjoint_paths)}, so none opens."
    return note(stack(html.Strong(verdict), html.P(next(iter(barred.values()))), html.P(advice)), "warn")


def _set_requirement(remedy: Any) -> Command:
    return {"do": "set_network", "fields": {"hop_limit": remedy.hop_limit, "disjoint_paths": remedy.disjoint_paths}}


@translates
def solve_if_unsolved(context: Context) -> Command | None:
    return None if context.solution or context.state.solving else {"do": "solve"}


def status_badge(status: Status, stop_reason: StopReason | None = None) -> html.Span:
    if status is Status.OPTIMAL or status is Status.INFEASIBLE:
        return badge(status.capitalize(), "good" if status is Status.OPTIMAL else "bad")
    text = "Feasible" if status is Status.FEASIBLE else "Unknown"
    return badge(f"{text} · {_ENDINGS[stop_reason].lower()}" if stop_reason in _ENDINGS else text, "warn")


def _figures(cost: Cost) -> list:
    values = {part: getattr(cost, part) for part in PARTS}
    shares = [
        html.Span(className=part, style={"flexGrow": value / cost.total}) for part, value in values.items() if value
    ]
    parts = [
        html.Div([html.Dt(part.capitalize(), className=part), html.Dd(money(values[part], cost.total))])
        for part in PARTS
    ]
    return [
        html.P(money(cost.total), id="total-cost", title=format_number(cost.total)),
        html.Div(shares, className="cost-bar"),
        html.Dl(parts, className="figures parts"),
    ]


def _proof(total: float | None, bound: float, elapsed: float) -> html.Dl:
    gap = "–" if total is None else f"{max(0.0, 1 - bound / total) if total else 0:.2%}"
    figures = (
        ("Bound", money(bound, total), "Proved: no plan costs less"),
        ("Gap", gap, "The most that a better plan could save"),
        ("Time", seconds(elapsed), "Time spent solving"),
    )
    items = [html.Div([html.Dt(name), html.Dd(value)], title=hint) for name, value, hint in figures]
    return html.Dl(items, className="figures proof")


def _next_step(network: Network) -> str:
    if network.root is None:
        return "Place the root first: choose Root and click the canvas, or select a node and change its kind."
    if not network.facilities:
        return "Next, choose Facility and click where one could open."
    if not network.clients:
        return "Next, place some clients, or lock a facility open. Then press Solve."
    return "Set H and λ, then press Solve."
