"""Edits of the selection, from the inspector, the tables or the keyboard."""

from __future__ import annotations

from typing import Any

from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.scenes import scene_of
from planner.views.wording import parse_number, require_number
from planner.workspace import clipboard
from solver import InputError, Node

LOCKS = {"": "Solver decides", "open": "Locked open", "closed": "Locked closed"}
LINK_STATES = {"": "Candidate", "existing": "Existing", "forbidden": "Forbidden"}

_KIND_WITH = {"opening_cost": "facility", "state": "facility", "demand": "client"}


@translates
def edit_node(context: Context, ids: list[str], field: str, value: Any) -> Command:
    nodes = (context.network.by_id[node] for node in context.present(ids))
    ids = [node.id for node in nodes if _KIND_WITH.get(field, node.kind) == node.kind]
    if not ids:
        raise InputError("that node has been deleted")
    return {"do": "update", "ids": ids, "fields": _node_fields(context.network.by_id[ids[0]], field, value)}


def _node_fields(node: Node, field: str, value: Any) -> dict[str, Any]:
    if field == "name":
        if not value.strip():
            raise InputError("a node needs a name")
        return {"label" if node.label else "id": value.strip()}
    if field in ("x", "y"):
        return {"x": node.x or 0.0, "y": node.y or 0.0, field: require_number(value, field)}
    if field in ("opening_cost", "demand"):
        return {field: require_number(value, f"the {field.replace('_', ' ')}")}
    return {field: value or None if field == "state" else value}


@translates
def edit_link(context: Context, ends: list[str], field: str, value: Any) -> Command:
    value = parse_number(value, "the cost") if field == "cost" else value or None
    return {"do": "set_link", "source": ends[0], "target": ends[1], "fields": {field: value}}


@translates
def select_all(context: Context) -> None:
    context.suggested |= {"selection": list(context.network.by_id), "link": None}


@translates
def delete_selection(context: Context, ids: list[str], link: list[str] | None = None) -> Command | None:
    if context.compared:
        return None
    context.suggested |= {"selection": [], "link": None}
    if link and frozenset(link) not in context.network.by_ends:
        raise InputError("every pair of sites is a candidate here; to rule this link out, set its state to Forbidden")
    return {"do": "delete", "ids": context.present(ids), "links": [link] if link else []}


@translates
def duplicate(context: Context, ids: list[str]) -> Command | None:
    return {"do": "copy", "ids": context.present(ids), **_shift(context)} if ids else None


@translates
def copy_to_clipboard(context: Context, ids: list[str]) -> None:
    context.page.kept["clipboard"] = clipboard(context.network, context.present(ids))


@translates
def paste_from_clipboard(context: Context) -> Command:
    if "clipboard" not in context.page.kept:
        raise InputError("there is nothing to paste; copy some nodes, or cells of a spreadsheet")
    return {"do": "paste", **context.page.kept["clipboard"], **_shift(context)}


def _shift(context: Context) -> dict[str, float]:
    """A round step that sets a copy visibly apart, whatever the network's scale."""
    scene = scene_of(context)
    left, bottom, right, top = scene["bounds"]
    side = max(right - left, top - bottom) / (1 if scene["projection"]["kind"] == "grid" else 111)  # km to degrees
    step = float(f"{side / 20:.0e}")
    return {"dx": step, "dy": -step}
