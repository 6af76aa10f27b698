"""The list of open facilities and of those that cannot open; or, during a comparison, of what changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import html

from planner.drawing.theme import hop_colour
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.loads import Load
from planner.views.widgets import aria, button, clipped, muted, region, select
from planner.workspace import Result
from solver import Node, Solution
from solver.analysis import compare
from solver.model.phrases import counted
from solver.model.units import format_number

_MOST_ROWS = 200


def layout() -> Any:
    return region("facilities", role="region", label="Open facilities")


@shows("facilities")
def _facilities(context: Context) -> list:
    plan = context.plan
    if context.view.shows_rules:  # The rules take its place.
        return []
    if context.compared:
        return _changes(*context.compared)
    if plan is None:
        return []
    key = context.state.result, context.network, context.selected_id, context.theme, context.state.cannot_open
    return context.page.memo("facilities", key, lambda: _lists(context, plan))


def _lists(context: Context, plan: Solution) -> list:
    network, loads = context.network, context.loads
    deepest = max(plan.levels.values())

    def item(node: str, colour: str, detail: str, hint: str | None = None, *more: Any) -> html.Li:
        content = [
            html.I(style={"background": colour}),
            clipped(network.by_id[node].name, "grow"),
            muted(detail),
            *more,
        ]
        is_selected = node == context.selected_id
        return html.Li(button(content, select(node), "", title=hint, **aria(pressed=is_selected)), key=node)

    def opened(facility: str) -> html.Li:
        hops = ", ".join(str(len(path) - 1) for path in plan.paths[facility])
        detail = f"{_load_text(network.by_id[facility], loads[facility])} · {hops} {'hop' if hops == '1' else 'hops'}"
        colour, capacity = hop_colour(plan.levels[facility], deepest), network.by_id[facility].capacity
        if not capacity:
            return item(facility, colour, detail)
        share = loads[facility].demand / capacity
        meter = html.Span(className="meter", style={"--share": round(share, 3)})
        return item(facility, colour, detail, f"Its load is {share:.0%} of its capacity", meter)

    def left_out(client: str) -> html.Li:
        return item(client, context.theme.faint, f"demand {format_number(network.by_id[client].demand)}")

    by_load = sorted(plan.open, key=lambda facility: (-loads[facility].demand, -loads[facility].clients))
    parts: list[Any] = [_heading("Open facilities", f"{len(plan.open):,} of {len(network.facilities):,}")]
    parts += _first_rows(by_load, opened)
    for root in network.roots:
        if (load := loads[root.id]).clients:
            who = "The root" if len(network.roots) == 1 else f"The root {root.name}"
            limit = "" if root.capacity is None else f": {_load_text(root, load)}"
            parts.append(muted(f"{who} serves {counted(load.clients, 'client')} itself{limit}."))
    if barred := context.state.cannot_open:
        parts.append(_heading("Cannot open", f"{len(barred):,}"))
        parts += _first_rows(list(barred), lambda site: item(site, context.theme.faint, "why?", barred[site]))
    if plan.unserved:
        parts.append(_heading("Unserved clients", f"{len(plan.unserved):,} of {len(network.clients):,}"))
        parts += _first_rows(sorted(plan.unserved, key=lambda client: -network.by_id[client].demand), left_out)
    return parts


def _first_rows(ids: list[str], item: Callable[[str], html.Li]) -> list:
    rest = muted(f"The table of nodes has the other {len(ids) - _MOST_ROWS:,}.") if len(ids) > _MOST_ROWS else None
    return [html.Ul([item(node) for node in ids[:_MOST_ROWS]], className="picks"), rest]


def _load_text(server: Node, load: Load) -> str:
    if server.capacity is None:
        return counted(load.clients, "client")
    return f"load {format_number(load.demand)} of {format_number(server.capacity)}"


def _changes(before: Result, after: Result) -> list:
    change = compare(before.solution, after.solution)
    nodes = {**before.network.by_id, **after.network.by_id}

    def names(*ids: str) -> str:
        return " – ".join(nodes[node].name for node in ids)

    def link_names(links: Iterable[Sequence[str]]) -> list[str]:
        return [names(*link[:2]) + "".join(f" ({link_id})" for link_id in link[2:]) for link in links]

    def server_names(servers: Iterable[str | None]) -> str:
        return " → ".join("unserved" if server is None else names(server) for server in servers)

    lists = {
        "Links added": link_names(change.links_added),
        "Links dropped": link_names(change.links_dropped),
        "Facilities opened": [names(facility) for facility in change.opened],
        "Facilities closed": [names(facility) for facility in change.closed],
        "Clients moved": [f"{names(client)}: {server_names(servers)}" for client, servers in change.moved.items()],
    }
    return [
        html.Div([_heading(title, f"{len(lines):,}"), html.Ul([html.Li(clipped(line)) for line in lines[:_MOST_ROWS]])])
        for title, lines in lists.items()
        if lines
    ]


def _heading(title: str, count: str) -> html.H2:
    return html.H2([title, html.Span(count, className="muted")])
