"""The list of open facilities and of those that cannot open; or, during a comparison, of what changed."""

from __future__ import annotations

from collections import Counter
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

_MOST_ROWS = 200


def layout() -> Any:
    return region("facilities", role="region", label="Open facilities")


@shows("facilities")
def _facilities(context: Context) -> list:
    plan = context.plan
    if context.compared:
        return _changes(*context.compared)
    if plan is None:
        return []
    key = context.state.result, context.selected_id, context.theme, context.state.cannot_open
    return context.page.memo("facilities", key, lambda: _lists(context, plan))


def _lists(context: Context, plan: Solution) -> list:
    network, served = context.network, Counter(plan.assignment.values())
    deepest = max(plan.levels.values())

    def item(site: str, colour: str, detail: str, hint: str | None = None) -> html.Li:
        content = [html.I(style={"background": colour}), clipped(network.by_id[site].name, "grow"), muted(detail)]
        is_selected = site == context.selected_id
        return html.Li(button(content, select(site), "", title=hint, **aria(pressed=is_selected)), key=site)

    def opened(facility: str) -> html.Li:
        hops = ", ".join(str(len(path) - 1) for path in plan.paths[facility])
        detail = f"{counted(served[facility], 'client')} · {hops} {'hop' if hops == '1' else 'hops'}"
        return item(facility, hop_colour(plan.levels[facility], deepest), detail)

    by_clients = sorted(plan.open, key=lambda facility: -served[facility])
    parts: list[Any] = [_heading("Open facilities", f"{len(plan.open):,} of {len(network.facilities):,}")]
    parts.append(html.Ul([opened(facility) for facility in by_clients[:_MOST_ROWS]]))
    if len(plan.open) > _MOST_ROWS:
        parts.append(muted(f"The table of nodes has the other {len(plan.open) - _MOST_ROWS:,}."))
    if network.root and served[network.root.id]:
        parts.append(muted(f"The root serves {counted(served[network.root.id], 'client')} itself."))
    if barred := context.state.cannot_open:
        items = [item(site, context.theme.faint, "why?", why) for site, why in list(barred.items())[:_MOST_ROWS]]
        parts += [_heading("Cannot open", f"{len(barred):,}"), html.Ul(items)]
    return parts


def _changes(before: Result, after: Result) -> list:
    change = compare(before.solution, after.solution)
    nodes = {**before.network.by_id, **after.network.by_id}

    def names(*ids: str, joint: str = " – ") -> str:
        return joint.join(nodes[node].name for node in ids)

    lists = {
        "Links added": [names(*link) for link in change.links_added],
        "Links dropped": [names(*link) for link in change.links_dropped],
        "Facilities opened": [names(facility) for facility in change.opened],
        "Facilities closed": [names(facility) for facility in change.closed],
        "Clients moved": [
            f"{names(client)}: {names(*servers, joint=' → ')}" for client, servers in change.moved.items()
        ],
    }
    return [
        html.Div([_heading(title, f"{len(lines):,}"), html.Ul([html.Li(clipped(line)) for line in lines[:_MOST_ROWS]])])
        for title, lines in lists.items()
        if lines
    ]


def _heading(title: str, count: str) -> html.H2:
    return html.H2([title, html.Span(count, className="muted")])
