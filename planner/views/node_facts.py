"""What the plan says about one node: its paths, its server, or why it stays closed."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.drawing.overlays import lane_look
from planner.views.context import Context
from planner.views.widgets import Commands, aria, button, muted, note, row, show, stack, swatch
from planner.views.wording import money, sentence
from solver import Kind, Node, Solution
from solver.model.choices import FacilityState
from solver.model.phrases import counted, route
from solver.pricing.costs import access_cost


def node_facts(context: Context, node: Node) -> Any:
    plan = context.plan
    if plan is None:
        return None if node.is_placed else muted("It has no coordinates, and is drawn here for display only.")
    if node.kind is Kind.CLIENT:
        server = plan.assignment[node.id]
        cost = money(access_cost(context.network, node.id, server) or 0.0)
        return muted(f"Served by {context.network.by_id[server].name}, at an access cost of {cost}.")
    if node.id in plan.paths:
        return stack(_paths(context, plan, node), fail_button(context))
    if node.kind is Kind.FACILITY:
        return _closed(context, plan, node)
    if node.kind is Kind.ROOT:
        return muted(f"Serves {counted(list(plan.assignment.values()).count(node.id), 'client')}.")
    if node.id in plan.levels:
        return stack(muted(f"Relays at hop level {plan.levels[node.id]}."), fail_button(context))
    return muted("The plan does not use it.")


def _paths(context: Context, plan: Solution, facility: Node) -> html.Ol:
    def item(number: int, path: list[str]) -> html.Li:
        sites, _, hops = route(context.network, path).rpartition(" (")
        text = html.Span([sites, " ", html.Span(f"({hops}", className="muted unbroken")])
        return html.Li([swatch(lane_look(number, context.theme).style()), text])

    items = [item(number, path) for number, path in enumerate(plan.paths[facility.id])]
    return html.Ol(items, className="paths", **aria(label="Paths"))


def fail_button(context: Context) -> Any:
    return None if context.failure else row(button("What if it fails?", show(tab="failures", tool="select")))


def _closed(context: Context, plan: Solution, facility: Node) -> Any:
    if reason := context.state.cannot_open.get(facility.id):
        return note([html.Strong("It cannot open. "), reason], "warn")
    question = context.state.what_if
    if question is None or question.facility != facility.id:
        status = "Locked closed" if facility.state is FacilityState.CLOSED else "Closed"
        relay = f", and relays at hop level {plan.levels[facility.id]}" if facility.id in plan.levels else ""
        ask = button("What if it were open?", {"do": "what_if_open", "facility": facility.id})
        return stack(muted(f"{status} in this plan{relay}."), row(ask))
    if question.is_running:
        return row(
            html.Span("Solving with it open…", className="muted grow"), button("Cancel", {"do": "clear_what_if"})
        )
    if question.answer is None:
        return note(sentence(question.error), "bad")
    lock: Commands = [{"do": "update", "ids": [facility.id], "fields": {"state": "open"}}, {"do": "solve_if_unsolved"}]
    has_plan = question.answer.solution.has_plan
    return stack(
        note(question.answer.summary, "" if has_plan else "warn"),
        row(button("Lock it open", lock)) if has_plan else None,
    )
