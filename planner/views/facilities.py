"""The list of open facilities and of those that cannot open; or, during a comparison, of what changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import html

from planner.drawing.theme import hop_colour
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.widgets import aria, button, clipped, muted, region, select
from planner.workspace import Result
from solver import Solution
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

    def item(node: str, colour: str, detail: str, hint: str | None = None, meter: Any = None) -> html.Li:
        name = clipped(network.by_id[node].name, "grow")
        content = [html.I(style={"background": colour}), name, meter, muted(detail)]
        is_selected = node == context.selected_id
        return html.Li(button(content, select(node), "", title=hint, **aria(pressed=is_selected)), key=node)

    def server(site: str) -> html.Li:
        load, capacity = loads[site], network.by_id[site].capacity
        colour = hop_colour(plan.levels[site], deepest) if site in plan.paths else "var(--text)"
        hops = f" · {_hops(plan.paths[site])}" if site in plan.paths else ""
        if capacity is None:
            return item(site, colour, counted(load.clients, "client") + hops)
        filled = f"{format_number(load.demand)} of {format_number(capacity)}"
        meter = html.Span(className="meter", style={"--share": round(load.demand / capacity, 3) if capacity else 0})
        return item(site, colour, filled + hops, f"{counted(load.clients, 'client')}, a load of {filled}", meter)

    def left_out(client: str) -> html.Li:
        return item(client, context.theme.faint, f"demand {format_number(network.by_id[client].demand)}")

    by_load = sorted(plan.open, key=lambda facility: (-loads[facility].demand, -loads[facility].clients))
    parts: list[Any] = [_heading("Open facilities", f"{len(plan.open):,} of {len(network.facilities):,}")]
    parts += _first_rows(by_load, server)
    if len(network.roots) > 1 or any(root.capacity is not None for root in network.roots):
        parts += [
            _heading("Roots", f"{len(network.roots):,}"),
            *_first_rows([root.id for root in network.roots], server),
        ]
    elif network.root and (served := loads[network.root.id].clients):
        parts.append(muted(f"The root serves {counted(served, 'client')} itself."))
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


def _hops(paths: list[list[str]]) -> str:
    """Such as "2, 3 hops"; or, of more paths than there is room for, "2 to 5 hops"."""
    counts = [len(path) - 1 for path in paths]
    text = (
        ", ".join(map(str, counts)) if len(counts) <= 3 else " to ".join(map(str, sorted({min(counts), max(counts)})))
    )
    return f"{text} {'hop' if text == '1' else 'hops'}"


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
