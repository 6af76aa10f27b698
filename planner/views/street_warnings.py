"""Warnings where there are streets: nodes that lie off them, and facilities that one dig would cut off."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dash import html

from planner.views.context import Context
from planner.views.widgets import Commands, button, muted, note, row, stack
from solver.model.phrases import listed

if TYPE_CHECKING:
    from solver.streets.cabling import Cabling

_KEEP_APART: Commands = [{"do": "set_network", "fields": {"diverse_streets": True}}, {"do": "solve_if_unsolved"}]


def street_warning(context: Context) -> Any:
    """The nodes that lie far from any street, or that no street connects to a root."""
    network = context.network
    if not network.streets:
        return None
    from solver.streets.fit import street_notes  # It loads the geometry library.

    sentences = context.page.memo("street notes", network, lambda: street_notes(network))
    paragraphs = [html.P(text.replace("--snap", "“Snap” as you add them")) for text in sentences]
    return note(stack(*paragraphs), "warn") if paragraphs else None


def cabling(context: Context) -> Cabling | None:
    """What the plan lays in the streets, if there are both."""
    if context.plan is None or not context.network.streets:
        return None
    from solver.streets.cabling import cabling_of

    return cabling_of(context.network, context.plan)


def exposed_facilities(context: Context) -> list[str]:
    laid = cabling(context)
    return list(laid.exposed | laid.unavoidable) if laid else []


def dig_warning(context: Context) -> Any:
    laid, network = cabling(context), context.network
    if laid is None:
        return None
    if laid.exposed:
        text = html.P(
            f"The paths of {listed(network, list(laid.exposed), most=3)} share streets that they could avoid."
        )
        switch = button("Keep the paths apart", _KEEP_APART, title="Turn on the rule Diverse streets, and solve")
        return note(stack(text, row(switch)), "warn")
    if laid.unavoidable:
        return muted(f"The streets offer {listed(network, list(laid.unavoidable), most=3)} no way around that.")
    return None


def shared_streets(context: Context, facility: str) -> Any:
    """The streets that carry all the paths of one facility."""
    laid = cabling(context)
    if laid is None:
        return None
    sentences = [
        f"All its paths share {_names(laid, stretches[facility])}{ending}"
        for stretches, ending in (
            (laid.exposed, ", which they could avoid."),
            (laid.unavoidable, ": no way leads around."),
        )
        if facility in stretches
    ]
    return note(" ".join(sentences), "warn") if sentences else None


def _names(laid: Cabling, stretches: list[int]) -> str:
    names = list(dict.fromkeys(filter(None, map(laid.street_name, stretches))))
    return " and ".join(names[:2]) + (" and more" if names[2:] else "") if names else "a street"
