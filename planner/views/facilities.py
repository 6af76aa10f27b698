"""The list of open facilities and of those that cannot open; or, during a comparison, of what changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import html

from planner.drawing.theme import hop_colour
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.page_text import plain_sentence
from planner.views.street_warnings import exposed_facilities
from planner.views.widgets import aria, button, clipped, icon, muted, region, select
from planner.workspace import Result
from solver import Solution
from solver.analysis import compare
from solver.model.phrases import counted
from solver.model.units import format_number

_MOST_ROWS = 200
_CHARACTER_PX = 6.3  # on average, among digits and spaces


def layout() -> Any:
    return region("facilities", role="region", label="Open facilities")


@shows("facilities")
def _facilities(context: Context) -> list:
    plan = context.plan
    if context.compared:
        return _changes(*context.compared)
    if plan is None:
        return []
    key = context.state.result, context.network, context.selected_id, context.theme, context.state.cannot_open
    return context.page.memo("facilities", key, lambda: _lists(context, plan))


def _lists(context: Context, plan: Solution) -> list:
    network, loads, faint = context.network, context.loads, context.theme.faint
    by_load = sorted(plan.open, key=lambda facility: (-loads[facility].demand, -loads[facility].clients))
    has_root_list = len(network.roots) > 1 or any(root.capacity is not None for root in network.roots)
    roots = [root.id for root in network.roots if has_root_list and root.serves_clients]
    servers = _ServerRows(context, plan, [*by_load[:_MOST_ROWS], *roots[:_MOST_ROWS]])

    def cannot_open(site: str) -> html.Li:
        return _item(context, site, faint, [muted("why?")], plain_sentence(barred[site], network))

    def left_out(client: str) -> html.Li:
        return _item(context, client, faint, [muted(f"demand {format_number(network.by_id[client].demand)}")])

    parts: list[Any] = [_heading("Open facilities", f"{len(plan.open):,} of {len(network.facilities):,}")]
    parts += [servers.headings() if plan.open else None, *_first_rows(by_load, servers.item)]
    if roots:
        parts += [_heading("Roots that serve", f"{len(roots):,}"), *_first_rows(roots, servers.item)]
    elif network.root and (served := loads[network.root.id].clients):
        parts.append(muted(f"The root serves {counted(served, 'client')} itself."))
    if barred := context.state.cannot_open:
        parts += [_heading("Cannot open", f"{len(barred):,}"), *_first_rows(list(barred), cannot_open)]
    if plan.unserved:
        parts.append(_heading("Unserved clients", f"{len(plan.unserved):,} of {len(network.clients):,}"))
        parts += _first_rows(sorted(plan.unserved, key=lambda client: -network.by_id[client].demand), left_out)
    return parts


class _ServerRows:
    """Facilities and roots with their clients, load and hops, in columns that are as wide as their longest text."""

    def __init__(self, context: Context, plan: Solution, sites: list[str]) -> None:
        self._context, self._plan, self._exposed = context, plan, set(exposed_facilities(context))
        self._texts = {site: self._figures(site) for site in sites}
        titles = ["clients", "load", "hops"]
        if any(context.network.by_id[site].capacity is not None for site in sites):
            titles.remove("clients")  # "42 of 48" takes its room.
        elif all(texts["load"] == texts["clients"] for texts in self._texts.values()):
            titles.remove("load")
        lengths = {
            title: [0.8 * len(title), *(len(texts[title]) for texts in self._texts.values())] for title in titles
        }
        self._widths = {title: {"--width": f"{_CHARACTER_PX * max(each) + 3:.0f}px"} for title, each in lengths.items()}

    def _figures(self, site: str) -> dict[str, str]:
        load, capacity = self._context.loads[site], self._context.network.by_id[site].capacity
        limit = "" if capacity is None else f" of {format_number(capacity)}"
        hops = _hops(self._plan.paths.get(site, []))
        return {"clients": f"{load.clients:,}", "load": format_number(load.demand) + limit, "hops": hops}

    def headings(self) -> html.Div:
        cells = [html.Span(title, className="cell", style=width) for title, width in self._widths.items()]
        return html.Div(cells, className="columns", **aria(hidden=True))

    def item(self, site: str) -> html.Li:
        context, plan, texts = self._context, self._plan, self._texts[site]
        load, capacity = context.loads[site], context.network.by_id[site].capacity
        cells = {title: html.Span(texts[title], className="cell", style=width) for title, width in self._widths.items()}
        if capacity:
            style = self._widths["load"] | {"--share": round(load.demand / capacity, 3)}
            cells["load"] = html.Span(texts["load"], className="cell meter", style=style)
        facts = [counted(load.clients, "client"), f"load {texts['load']}", texts["hops"] and f"hops {texts['hops']}"]
        warning = None
        if site in self._exposed:
            facts.append("one dig can cut it off")
            warning = html.Span(icon("warning"), className="exposed")
        colour = hop_colour(plan.levels[site], max(plan.levels.values())) if site in plan.paths else "var(--text)"
        return _item(context, site, colour, [warning, *cells.values()], "; ".join(filter(None, facts)))


def _item(context: Context, node: str, colour: str, details: list, hint: str | None = None) -> html.Li:
    name = context.network.by_id[node].name
    content = [html.I(style={"background": colour}), clipped(name, "grow"), *details]
    spoken = aria(label=hint and f"{name}: {hint}", pressed=node == context.selected_id)
    return html.Li(button(content, select(node), "", title=hint, **spoken), key=node)


def _first_rows(ids: list[str], item: Callable[[str], html.Li]) -> list:
    rest = muted(f"The table of nodes has the other {len(ids) - _MOST_ROWS:,}.") if len(ids) > _MOST_ROWS else None
    return [html.Ul([item(node) for node in ids[:_MOST_ROWS]], className="picks"), rest]


def _hops(paths: list[list[str]]) -> str:
    """Such as "2, 3"; or, of more paths than there is room for, "2 to 5"."""
    counts = [len(path) - 1 for path in paths]
    if len(counts) <= 3:
        return ", ".join(map(str, counts))
    return " to ".join(map(str, sorted({min(counts), max(counts)})))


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
        "Links rerouted": link_names(change.links_rerouted),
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
