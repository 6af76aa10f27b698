"""What the network and the plan say about one link, one risk or one street."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

from dash import html

from planner.views import actions
from planner.views.context import Context
from planner.views.node_facts import fail_button
from planner.views.page_text import link_title
from planner.views.widgets import aria, button, clipped, muted, row, select, stack
from solver import InputError, Link
from solver.model.choices import CandidateLinks, LinkState
from solver.model.fields import Unit
from solver.model.link import link_key
from solver.model.phrases import counted
from solver.model.units import format_bare, format_length, format_number
from solver.pricing.built import built_cost, built_length
from solver.pricing.costs import link_cost, link_length

_MOST_LINKS = 50


def name_of(link: Link) -> list[str]:
    """How the page's selection names a listed link."""
    return [link.source, link.target, *filter(None, [link.id])]


def length_and_cost(context: Context, link: list[str]) -> tuple[float | None, float | None]:
    """Along the plan's route if it is built. None if an end has no place, and for the cost of what is no candidate."""
    network, plan, position = context.network, context.plan, context.built.get(link_key(*link))
    length = cost = None
    with suppress(InputError):
        length = built_length(network, plan, position) if plan and position is not None else link_length(network, *link)
    with suppress(InputError):
        cost = built_cost(network, plan, position) if plan and position is not None else link_cost(network, *link)
    return None if length == math.inf else length, cost


def link_placeholders(context: Context, link: list[str]) -> dict[str, str]:
    """What stands in the inputs that are left empty."""
    listed, (length, cost) = context.network.by_key.get(link_key(*link)), length_and_cost(context, link)
    placeholders = {} if length is None else {"length": format_number(length)}
    if listed and listed.state is LinkState.EXISTING:
        placeholders["cost"] = "Free"
    elif cost is not None:
        placeholders["cost"] = f"{format_bare(context.network, cost, Unit.MONEY)}, by its length"
    return placeholders


def link_facts(context: Context, link: list[str]) -> html.Div:
    network = context.network
    listed, (length, cost) = network.by_key.get(link_key(*link)), length_and_cost(context, link)
    is_built = link_key(*link) in context.built
    facts = [] if length is None else [f"Length {format_length(network, length)}."]
    if context.plan:
        facts.append("The plan uses it." if is_built else "The plan does not use it.")
    if listed and listed.state is LinkState.EXISTING:
        facts.append("It exists, so it is free to use.")
    if listed is None and network.candidate_links is CandidateLinks.LISTED:
        facts.append("It is not listed, so it is no candidate.")
    elif listed is None and cost is None and (length or 0) > (network.pricing.max_link_length or math.inf):
        facts.append("It is longer than the longest link, so it is no candidate.")
    risks = [_chip(risk, select(risk=risk), f"Show the links of {risk}") for risk in (listed.risks if listed else ())]
    others = [
        _chip(str(other.id), select(link=name_of(other)), f"Select {other.id}")
        for other in network.links_between.get(frozenset(link[:2]), ())
        if other is not listed
    ]
    return stack(
        muted(" ".join(facts)),
        row(muted("At risk:"), *risks, look="wrap chips") if risks else None,
        row(muted("Beside it:"), *others, look="wrap chips") if others else None,
        fail_button(context) if is_built else None,
    )


def _chip(text: str, command: Any, label: str) -> html.Button:
    return button(clipped(text), command, **aria(label=label))


def risk_facts(context: Context, risk: str) -> html.Div:
    network, plan = context.network, context.plan
    links = [link for link in network.links if risk in link.risks]
    built = context.built
    used = f", of which the plan uses {sum(link.key in built for link in links):,}" if plan else ""

    def item(link: Link) -> html.Li:
        content = [clipped(link_title(network, name_of(link)), "grow"), muted("used" if link.key in built else "")]
        return html.Li(button(content, select(link=name_of(link)), ""))

    return stack(
        muted(f"It is shared by {counted(len(links), 'link')}{used}. No two paths of one facility both meet it."),
        html.Ul([item(link) for link in links[:_MOST_LINKS]], className="picks", **aria(label="Links of the risk")),
        fail_button(context) if plan else None,
    )


def street_facts(context: Context) -> Any:
    if context.plan is None:
        return muted("Solve to see what a dig here would cut off.")
    return None if context.failure else row(button("Dig up", actions.FAIL))
