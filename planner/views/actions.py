"""What can be done with the selection. The right-click menu and the search both offer these."""

from __future__ import annotations

from typing import NamedTuple

from planner.views.context import Context
from planner.views.page_text import KINDS
from planner.views.widgets import Commands, focus, select, show
from solver import Kind, Node
from solver.model.choices import LinkState, StreetState
from solver.model.link import link_key

DELETE = {"do": "delete_selection", "ids": "selection", "link": "selection"}
DUPLICATE = {"do": "duplicate", "ids": "selection"}
FAIL = show(tab="failures", tool="select")
SHOW_ALL_FIELDS = {"do": "remember", "name": "all_fields", "value": "yes"}


class Action(NamedTuple):
    label: str
    command: Commands
    keys: str = ""


def selection_actions(context: Context) -> list[list[Action]]:
    """In groups, none of them empty."""
    if context.compared:
        groups = []
    elif context.link:
        groups = _link_actions(context, context.link)
    elif context.street:
        groups = _street_actions(context, context.street)
    elif context.selected:
        groups = _node_actions(context, context.selected)
    else:
        groups = []
    return [group for group in groups if group]


def link_them(nodes: list[Node]) -> Commands | None:
    """The command that links the two selected sites, if that is what they are."""
    if len(nodes) != 2 or not all(node.is_site for node in nodes):
        return None
    ends = [node.id for node in nodes]
    return [{"do": "set_link", "source": ends[0], "target": ends[1]}, select(link=ends)]


def add_parallel_link(link: list[str]) -> Commands:
    return {"do": "add_parallel_link", "source": link[0], "target": link[1]}


def _node_actions(context: Context, nodes: list[Node]) -> list[list[Action]]:
    def setting(label: str, field: str, value: str) -> Action:
        return Action(label, {"do": "edit_node", "ids": "selection", "field": field, "value": value})

    first, is_single = nodes[0], len(nodes) == 1
    describe = [Action("Rename", {"do": "rename_in_place"}, "F2")] if is_single else []
    describe.append(Action("Edit the note" if first.note else "Add a note", [SHOW_ALL_FIELDS, focus("Note")]))
    if linking := link_them(nodes):
        describe.append(Action("Link them", linking))
    if is_single and context.plan and first.id in context.plan.levels:
        describe.append(Action("What if it fails?", FAIL))
    states = {node.state or "" for node in nodes if node.kind is Kind.FACILITY}
    labels = {"open": "Lock open", "closed": "Lock closed", "": "Let the solver decide"}
    locks = [setting(label, "state", state) for state, label in labels.items() if states - {state}]
    kinds = {node.kind for node in nodes}
    changes = [
        setting(f"Change to {name.lower()}", "kind", kind)
        for kind, name in KINDS.items()
        if kinds != {kind} and (is_single or kind != Kind.ROOT)
    ]
    return [describe, locks, changes, [Action("Duplicate", DUPLICATE, "Ctrl+D"), Action("Delete", DELETE, "Delete")]]


def _link_actions(context: Context, link: list[str]) -> list[list[Action]]:
    listed = context.network.by_key.get(link_key(*link))
    labels = {LinkState.EXISTING: "Mark as existing", LinkState.FORBIDDEN: "Forbid", None: "Make it a candidate"}
    states = [
        Action(label, {"do": "edit_link", "ends": link, "field": "state", "value": state or ""})
        for state, label in labels.items()
        if state != (listed and listed.state)
    ]
    return [
        [Action("What if it fails?", FAIL)] if link_key(*link) in context.built else [],
        states,
        [
            Action("Add a parallel link", add_parallel_link(link)),
            Action("Set its risks", [SHOW_ALL_FIELDS, focus("Risks")]),
        ],
        [Action("Delete", DELETE, "Delete")] if listed else [],
    ]


def _street_actions(context: Context, street: list[int]) -> list[list[Action]]:
    labels = {
        StreetState.DUCT: "Mark as having a duct",
        StreetState.FORBIDDEN: "Forbid",
        None: "Make it a plain street",
    }
    states = [
        Action(label, {"do": "edit_street", "street": street, "field": "state", "value": state or ""})
        for state, label in labels.items()
        if state != context.network.streets[street[0]].state
    ]
    return [[Action("Dig up", FAIL)] if context.plan else [], states]
