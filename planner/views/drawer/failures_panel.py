"""Every single failure, worst first. While this panel is open, the selected site, link, risk or street has failed."""

from __future__ import annotations

from collections.abc import Sequence

from dash import html

from planner.views.callbacks import Command, shows
from planner.views.context import Context
from planner.views.widgets import badge, button, choice, clipped, muted, note, region, row, select, table, table_row
from solver import Disjoint
from solver.analysis import Failure
from solver.analysis.failure import FailureKind
from solver.model.phrases import counted, route
from solver.model.units import format_number

NAME = "failures"
TITLE = "Failures"
POSITION = 3

_PAGE_ROWS = 100
_HEADINGS = ("If this fails", "", "Demand lost", "Cut off", "Rerouted", "Hops added")


def layout() -> html.Div:
    return html.Div([region("failure-detail"), region("failure-table")], className="split")


def _ranked(context: Context) -> list[Failure]:
    failures = context.failures
    return context.page.memo("failures", failures, failures.ranked) if failures else []


def _chosen_kind(context: Context) -> str:
    """The kind of part that the table is narrowed to, or "" for all."""
    kind = context.view.inputs.get("failure_kind", "")
    return kind if any(failure.kind == kind for failure in _ranked(context)) else ""


def _selecting(failure: Failure) -> Command:
    match failure.kind:
        case FailureKind.LINK:
            return select(link=failure.part)
        case FailureKind.RISK:
            return select(risk=failure.part[0])
        case FailureKind.STREET:
            return select(street=failure.street)
    return select(*failure.part)


def _is_same_part(first: Failure, second: Failure | None) -> bool:
    if second is None or first.kind is not second.kind or first.links != second.links:
        return False
    return first.is_link or first.part == second.part


@shows("failure-table", tab="failures")
def _table(context: Context) -> list:
    kind = _chosen_kind(context)
    failures = [failure for failure in _ranked(context) if kind in ("", failure.kind)]
    if not failures:
        solved = "This plan builds no link, so nothing can fail."
        return [html.P(solved if context.plan else "Solve first, then fail its links and sites.", className="empty")]

    def line(failure: Failure) -> html.Tr:
        warning = badge("Single point of failure", "bad") if failure.is_single_point_of_failure else None
        cells = (
            clipped(failure.name),
            row(muted(failure.kind), badge("No way around", "warn") if failure.is_unavoidable else warning),
            format_number(failure.demand_lost),
            len(failure.cut_off),
            len(failure.rerouted),
            failure.hops_added,
        )
        return table_row(cells, _selecting(failure), is_current=_is_same_part(failure, context.failure))

    shown = int(context.view.inputs.get("failure_rows", _PAGE_ROWS))
    remember = {"do": "remember", "name": "failure_rows", "value": 3 * shown}
    more = button(f"Show more of the {len(failures):,}", remember, "") if len(failures) > shown else None
    return [table("Single failures", _HEADINGS, list(map(line, failures[:shown])), numbers=(2, 3, 4, 5)), more]


@shows("failure-detail", tab="failures")
def _detail(context: Context) -> list:
    failure, network = context.failure, context.network
    if failure is not None:
        routes = [html.Li(route(network, reroute.path)) for reroute in failure.rerouted]
        return [
            note(failure.summary, "bad" if failure.cut_off or failure.lost_clients else ""),
            row(button("Repair it", select())),
            html.Ul(routes, className="stack muted wrapping") if routes else None,
        ]
    if not _ranked(context):
        return []
    parts = "a street, a link or a site" if network.streets else "a link or a site"
    sharing = "Paths share no link, but may share a site. " if network.disjoint is Disjoint.LINKS else ""
    return [_verdict(context), _kind_choice(context), muted(f"{sharing}Click a row, {parts} to fail it.")]


def _verdict(context: Context) -> html.Div:
    failures = _ranked(context)
    weak = [failure.name for failure in failures if failure.is_single_point_of_failure]
    if weak:
        names = list(dict.fromkeys(weak))[:3]
        names += [f"{len(weak) - len(names):,} more"] if len(weak) > len(names) else []
        return note(f"{counted(len(weak), 'single point')} of failure: {_joined(names, 'and')}.", "warn")
    if any(failure.cut_off for failure in failures):
        return note("One broken link can cut a facility off.", "warn")
    kinds = [kind for kind in FailureKind if any(failure.kind is kind for failure in failures)]
    exception = "" if len(context.network.roots) > 1 else ", the root apart,"
    return note(f"No single {_joined(kinds, 'or')}{exception} cuts off another facility.", "good")


def _kind_choice(context: Context) -> object:
    kinds = {failure.kind for failure in _ranked(context)}
    options = {"": "Everything"} | {kind.value: f"{kind.capitalize()}s" for kind in FailureKind if kind in kinds}
    return choice("Rank", _chosen_kind(context), options, {"do": "remember", "name": "failure_kind"})


def _joined(words: Sequence[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
