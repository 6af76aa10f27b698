"""Every single failure, worst first. While this panel is open, the selected link or site is the one that failed."""

from __future__ import annotations

from dash import html

from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.widgets import badge, button, clipped, muted, note, region, row, select, table, table_row
from planner.views.wording import money
from solver.analysis import Failure, rank_failures
from solver.model.phrases import counted, listed, route

TITLE = "Failures"
POSITION = 3

_PAGE_ROWS = 100
_HEADINGS = ("If this fails", "", "Demand lost", "Cut off", "Rerouted", "Hops added")


def layout() -> html.Div:
    return html.Div([region("failure-detail"), region("failure-table")], className="split")


def _ranked(context: Context) -> list[Failure]:
    plan = context.plan
    return (
        context.page.memo("failures", context.state.result, lambda: rank_failures(context.network, plan))
        if plan
        else []
    )


@shows("failure-table", tab="failures")
def _table(context: Context) -> list:
    failures = _ranked(context)
    if not failures:
        text = (
            "This plan builds no link, so nothing can fail."
            if context.plan
            else "Solve first, then fail its links and sites."
        )
        return [html.P(text, className="empty")]
    failed = set(context.failure.part) if context.failure else None

    def line(failure: Failure) -> html.Tr:
        kind = "link" if failure.is_link else "site"
        cells = (
            clipped(failure.name),
            badge("Single point of failure", "bad") if failure.is_single_point_of_failure else muted(kind),
            money(failure.demand_lost),
            len(failure.cut_off),
            len(failure.rerouted),
            failure.hops_added,
        )
        command = select(link=failure.part) if failure.is_link else select(*failure.part)
        return table_row(cells, command, is_current=set(failure.part) == failed)

    shown = int(context.view.inputs.get("failure_rows", _PAGE_ROWS))
    more = button(
        f"Show more of the {len(failures):,}", {"do": "remember", "name": "failure_rows", "value": 3 * shown}, ""
    )
    rows = [line(failure) for failure in failures[:shown]]
    return [table("Single failures", _HEADINGS, rows, numbers=(2, 3, 4, 5)), more if len(failures) > shown else None]


@shows("failure-detail", tab="failures")
def _detail(context: Context) -> list:
    failure, network = context.failure, context.network
    if failure is not None:
        routes = [html.Li(route(network, reroute.path)) for reroute in failure.rerouted]
        return [
            note(failure.summary, "bad" if failure.cut_off or failure.lost_clients else ""),
            html.Ul(routes, className="stack muted wrapping"),
            row(button("Repair it", select())),
        ]
    if not _ranked(context):
        return []
    weak = [failure.part[0] for failure in _ranked(context) if failure.is_single_point_of_failure]
    if weak:
        verdict = note(f"{counted(len(weak), 'single point')} of failure: {listed(network, weak)}.", "warn")
    else:
        verdict = note("No site but the root is a single point of failure for another.", "good")
    return [verdict, muted("Paths share no link, but may share a site. Click a row, a link or a site to fail it.")]
