"""The selection's properties, and what the plan says about it."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.views.callbacks import Command, shows
from planner.views.context import Context
from planner.views.editing import LINK_STATES, LOCKS
from planner.views.node_facts import fail_button, node_facts
from planner.views.widgets import (
    button,
    choice,
    clipped,
    field,
    icon_button,
    muted,
    region,
    row,
    select,
    toggle,
)
from planner.views.wording import KINDS, census, money, typed
from solver import InputError, Kind, Network, Node
from solver.model.choices import CandidateLinks, Coordinates, LinkState
from solver.model.phrases import counted
from solver.pricing.costs import distance

_DELETE = {"do": "delete_selection", "ids": "selection", "link": "selection"}


def layout() -> Any:
    return region("inspector", role="region", label="Selection")


@shows("inspector")
def _inspector(context: Context) -> list:
    if context.compared:
        return []
    if context.link:
        return _link(context, context.link)
    if context.selected:
        return _nodes(context, context.selected)
    if not context.network.nodes:
        return []
    advice = "Select an open facility to see its paths." if context.plan else "Select a node or a link to edit it."
    return [muted(census(context.network.nodes)), muted(advice)]


def _nodes(context: Context, nodes: list[Node]) -> list:
    single = nodes[0] if len(nodes) == 1 else None

    def edit(name: str) -> Command:
        return {"do": "edit_node", "ids": [single.id] if single else "selection", "field": name}

    def shared(name: str, among: list[Node]) -> Any:
        values = {getattr(node, name) for node in among}
        return values.pop() if len(values) == 1 else ...

    def number(label: str, name: str, among: list[Node]) -> Any:
        value = shared(name, among)
        return field(label, "" if value is ... else typed(value), edit(name), placeholder="Mixed")

    def option(label: str, name: str, options: dict[str, str], among: list[Node]) -> Any:
        value = shared(name, among)
        mixed = {"mixed": "Mixed"} if value is ... else {}
        return choice(label, "mixed" if mixed else value or "", mixed | options, edit(name))

    facilities, clients = ([node for node in nodes if node.kind is kind] for kind in (Kind.FACILITY, Kind.CLIENT))
    is_pair = len(nodes) == 2 and not clients
    ends = [node.id for node in nodes[:2]]
    return [
        row(
            html.H2(clipped(single.name if single else counted(len(nodes), "node")), className="grow row"),
            icon_button("copy", "Duplicate the selection", {"do": "duplicate", "ids": "selection"}, keys="Ctrl+D"),
            icon_button("trash", "Delete the selection", _DELETE, keys="Delete"),
        ),
        node_facts(context, single) if single else muted(census(nodes)),
        field("Name", single.name, edit("name")) if single else None,
        option("Kind", "kind", {kind: name for kind, name in KINDS.items() if single or kind != "root"}, nodes),
        number("Opening cost", "opening_cost", facilities) if facilities else None,
        option("Lock", "state", LOCKS, facilities) if facilities else None,
        number("Demand", "demand", clients) if clients else None,
        toggle("Serves clients", single.serves_clients, edit("serves_clients"))
        if single and single.kind is Kind.ROOT
        else None,
        row(button("Link them", [{"do": "set_link", "source": ends[0], "target": ends[1]}, select(link=ends)]))
        if is_pair
        else None,
    ]


def _link(context: Context, ends: list[str]) -> list:
    network, plan = context.network, context.plan
    listed = network.by_ends.get(frozenset(ends))
    length = _length(network, ends)
    price = "" if length is None else f"{money(length * network.pricing.link_per_distance)}, by its length"
    facts = []
    if length is not None:
        facts.append(f"Length {money(length)}{' km' if network.coordinates is Coordinates.GEOGRAPHIC else ''}.")
    is_built = plan is not None and any(set(link) == set(ends) for link in plan.links)
    if plan:
        facts.append("The plan uses it." if is_built else "The plan does not use it.")
    if listed and listed.state is LinkState.EXISTING:
        facts.append("It exists, so it is free to use.")
    if listed is None and network.candidate_links is CandidateLinks.LISTED:
        facts.append("It is not listed, so it is no candidate.")
    edit = {"do": "edit_link", "ends": ends}
    return [
        row(
            html.H2(clipped(" – ".join(network.by_id[end].name for end in ends)), className="grow row"),
            icon_button("trash", "Delete the selection", _DELETE, keys="Delete", disabled=listed is None),
        ),
        muted(" ".join(facts)),
        fail_button(context) if is_built else None,
        field("Cost", typed(listed.cost if listed else None), edit | {"field": "cost"}, placeholder=price),
        choice("State", (listed and listed.state) or "", LINK_STATES, edit | {"field": "state"}),
    ]


def _length(network: Network, ends: list[str]) -> float | None:
    try:
        return distance(network, *(network.by_id[end] for end in ends))
    except InputError:  # An end has no coordinates.
        return None
