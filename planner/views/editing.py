"""Edits of the selection, from the inspector, the tables or the keyboard."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.field_inputs import parse_field
from planner.views.open_pages import NOTHING_SELECTED
from planner.views.page_text import KINDS
from planner.views.scenes import scene_of
from planner.views.typed_numbers import require_number
from planner.workspace import clipboard
from planner.workspace.edits.link_edits import free_link_id
from solver import InputError, Link, Node, Street
from solver.model import validate
from solver.model.fields import Field, declared


def _parsed(known: Mapping[str, Field], name: str, value: Any) -> dict[str, Any]:
    validate.field_names([name], known)
    return {name: parse_field(known[name], value)}


@translates
def edit_node(context: Context, ids: list[str], field: str, value: Any) -> Command:
    """Set a field, or the "name", on those of the nodes that have it."""
    nodes = [context.network.by_id[node] for node in context.present(ids)]
    if not nodes:
        raise InputError("that node has been deleted")
    if field == "name":
        fields = _new_name(nodes[0], value)
    elif field in ("x", "y"):
        position = {field: require_number(value, field)}
        changes = {node.id: {"x": node.x or 0.0, "y": node.y or 0.0} | position for node in nodes}
        if len(nodes) > 1:
            return {"do": "move", "positions": {node: [to["x"], to["y"]] for node, to in changes.items()}}
        fields = changes[nodes[0].id]
    else:
        fields = _parsed(declared(Node), field, value)
        nodes = [node for node in nodes if node.kind in declared(Node)[field].kinds]
        if not nodes:
            raise InputError(f"{declared(Node)[field].label} is no field of this kind of node")
    return {"do": "update", "ids": [node.id for node in nodes], "fields": fields, "keep_roots": True}


def _new_name(node: Node, name: str) -> dict[str, Any]:
    """A node that is known by its id gets a new id, so that files and the command line call it the same."""
    if not name.strip():
        raise InputError("a node needs a name")
    return {"label" if node.label else "id": name.strip()}


@translates
def edit_link(context: Context, ends: list[str], field: str, value: Any) -> Command:
    """`ends` is [source, target] or [source, target, id]."""
    fields = _parsed(declared(Link), field, value)
    if field == "id" and context.view.link:
        context.suggested["link"] = [*ends[:2], *filter(None, fields.values())]
    return {"do": "update_links", "links": [ends], "fields": fields}


@translates
def add_parallel_link(context: Context, source: str, target: str) -> Command:
    link_id = free_link_id(context.network)
    context.suggested |= NOTHING_SELECTED | {"link": [source, target, link_id]}
    return {"do": "add_parallel_link", "source": source, "target": target, "id": link_id}


@translates
def edit_street(_: Context, street: int | list[int], field: str, value: Any) -> Command:
    """`street` is its position in the network's list, or the view's [position, step]."""
    position = street if isinstance(street, int) else street[0]
    return {"do": "update_streets", "streets": [position], "fields": _parsed(declared(Street), field, value)}


@translates
def apply_remedy(context: Context, index: int) -> Command:
    diagnosis = context.state.diagnosis
    if diagnosis is None or index not in range(len(diagnosis.remedies)):
        raise InputError("the network has changed since this was offered; solve it again")
    remedy = diagnosis.remedies[index]
    settings = {"hop_limit": remedy.hop_limit, "disjoint_paths": remedy.disjoint_paths, **remedy.settings}
    return {"do": "apply_changes", "settings": settings, "nodes": dict(remedy.nodes)}


@translates
def select_all(context: Context, kind: str | None = None) -> None:
    ids = [node.id for node in context.network.nodes if kind in (None, node.kind)]
    if kind is not None and not ids:
        raise InputError(f"there is no {KINDS[kind].lower()} yet")
    context.suggested |= NOTHING_SELECTED | {"selection": ids, "tool": "select"}


@translates
def delete_selection(context: Context, ids: list[str], link: list[str] | None = None) -> Command | None:
    if context.compared:
        return None
    context.suggested |= NOTHING_SELECTED
    if link and frozenset(link[:2]) not in context.network.by_ends:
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
