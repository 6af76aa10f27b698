"""What the plan says about one node: its paths, its server, or why it stays closed."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.drawing.paths import path_look
from planner.views.compiling import compiling_note
from planner.views.context import Context
from planner.views.page_text import plain_sentence
from planner.views.street_warnings import shared_streets
from planner.views.widgets import Commands, aria, button, muted, note, row, show, stack, swatch
from solver import Kind, Network, Node, Solution
from solver.model.choices import FacilityState
from solver.model.phrases import counted, route
from solver.model.units import format_money, format_number
from solver.pricing.costs import access_cost


def node_facts(context: Context, node: Node) -> Any:
    facts = [_in_the_plan(context, context.plan, node) if context.plan else None]
    if not node.is_placed:
        facts.append(muted("It has no coordinates, and is drawn here for display only."))
    if node.kind is Kind.CLIENT and node.access_costs is not None:
        facts.append(muted(f"Its file lists its access costs, for {counted(len(node.access_costs), 'server')}."))
    return stack(*facts) if any(fact is not None for fact in facts) else None


def _in_the_plan(context: Context, plan: Solution, node: Node) -> Any:
    if node.kind is Kind.CLIENT:
        return muted(_service(context.network, plan, node))
    if node.id in plan.paths:
        return stack(
            _paths(context, plan, node), shared_streets(context, node.id), _load(context, node), fail_button(context)
        )
    if node.kind is Kind.FACILITY:
        return _closed(context, plan, node)
    if node.kind is Kind.ROOT:
        return stack(_load(context, node), fail_button(context) if len(context.network.roots) > 1 else None)
    if node.id in plan.levels:
        return stack(muted(f"Relays at hop level {plan.levels[node.id]}."), fail_button(context))
    return muted("The plan does not use it.")


def _service(network: Network, plan: Solution, client: Node) -> str:
    server = plan.assignment.get(client.id)
    if server is None:
        penalty = f", at a penalty of {format_money(network, client.penalty)}" if client.penalty else ""
        return f"The plan leaves it unserved{penalty}."
    cost = format_money(network, access_cost(network, client.id, server) or 0.0)
    return f"Served by {network.by_id[server].name}, at an access cost of {cost}."


def _load(context: Context, server: Node) -> html.P:
    load = context.loads[server.id]
    limit = "" if server.capacity is None else f" against a capacity of {format_number(server.capacity)}"
    demand = f", a demand of {format_number(load.demand)}{limit}" if limit or load.demand != load.clients else ""
    return muted(f"Serves {counted(load.clients, 'client')}{demand}.")


def _paths(context: Context, plan: Solution, facility: Node) -> html.Ol:
    def item(number: int, path: list[str]) -> html.Li:
        sites, _, hops = route(context.network, path).rpartition(" (")
        text = html.Span([sites, " ", html.Span(f"({hops}", className="muted unbroken")])
        return html.Li([swatch(path_look(number, context.theme).style()), text])

    items = [item(number, path) for number, path in enumerate(plan.paths[facility.id])]
    return html.Ol(items, className="paths", **aria(label="Paths"))


def fail_button(context: Context) -> Any:
    return None if context.failure else row(button("What if it fails?", show(tab="failures", tool="select")))


def _closed(context: Context, plan: Solution, facility: Node) -> Any:
    if reason := context.state.cannot_open.get(facility.id):
        return note([html.Strong("It cannot open. "), plain_sentence(reason, context.network)], "warn")
    question = context.state.what_if
    if question is None or question.facility != facility.id:
        status = "Locked closed" if facility.state is FacilityState.CLOSED else "Closed"
        relay = f", and relays at hop level {plan.levels[facility.id]}" if facility.id in plan.levels else ""
        ask = button("What if it were open?", {"do": "what_if_open", "facility": facility.id})
        return stack(muted(f"{status} in this plan{relay}."), row(ask))
    if question.is_running:
        waiting = row(
            html.Span("Solving with it open…", className="muted grow"), button("Cancel", {"do": "clear_what_if"})
        )
        return stack(waiting, compiling_note(context, "The answer follows."))
    if question.answer is None:
        return note(plain_sentence(question.error, context.network), "bad")
    lock: Commands = [{"do": "update", "ids": [facility.id], "fields": {"state": "open"}}, {"do": "solve_if_unsolved"}]
    has_plan = question.answer.solution.has_plan
    return stack(
        note(question.answer.summary, "" if has_plan else "warn"),
        row(button("Lock it open", lock)) if has_plan else None,
    )
