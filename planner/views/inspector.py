"""The selection's fields, made from their declarations, and what the plan says about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from dash import html

from planner.views import actions
from planner.views.callbacks import Command, shows
from planner.views.context import Context
from planner.views.field_inputs import MIXED, field_input
from planner.views.link_facts import link_facts, link_placeholders, risk_facts, street_facts
from planner.views.node_facts import node_facts
from planner.views.page_text import census, link_title
from planner.views.typed_numbers import typed
from planner.views.widgets import aria, button, clipped, field, focus, icon, icon_button, muted, region, row
from planner.workspace.edits.street_edits import whole_road
from solver import Link, Network, Node, Street
from solver.model.fields import Field, ValueType, declared
from solver.model.link import link_key
from solver.model.network import SETTINGS
from solver.model.phrases import counted

# A node's id and label share the input Name, a link's ends are its title, and lines and lists of costs come from files.
NODE_FIELDS = [
    each for each in declared(Node).values() if each.name not in ("id", "label") and each.holds is not ValueType.COSTS
]
LINK_FIELDS = [each for each in declared(Link).values() if each.name not in ("source", "target")]
STREET_FIELDS = [each for each in declared(Street).values() if each.holds is not ValueType.POINTS]
POSITION = ("x", "y")


def layout() -> Any:
    return region("inspector", role="region", label="Selection")


@shows("inspector")
def _inspector(context: Context) -> list:
    if context.compared:
        return []
    if context.link:
        return _link(context, context.link)
    if context.street:
        return _street(context, context.street)
    if context.risk:
        return [_title(f"Risk: {context.risk}"), risk_facts(context, context.risk)]
    if context.selected:
        return _nodes(context, context.selected)
    if not context.network.nodes:
        return []
    advice = "Select an open facility to see its paths." if context.plan else "Select a node or a link to edit it."
    return [
        muted(context.page.memo("census", context.network.nodes, lambda: census(context.network.nodes))),
        muted(advice),
    ]


def _title(text: str, *buttons: Any) -> html.Div:
    return row(html.H2(clipped(text), className="grow row"), *buttons)


def _delete_button(*, disabled: bool = False) -> html.Button:
    return icon_button("trash", "Delete the selection", actions.DELETE, keys="Delete", disabled=disabled)


def _nodes(context: Context, nodes: list[Node]) -> list:
    network, single = context.network, nodes[0] if len(nodes) == 1 else None
    edit: Command = {"do": "edit_node", "ids": [single.id] if single else "selection"}
    inputs = []
    for each in sorted(NODE_FIELDS, key=lambda each: each.name in POSITION):
        values = {getattr(node, each.name) for node in nodes if node.kind in each.kinds}
        if not values or (each.name in POSITION and not single):
            continue
        value = values.pop() if len(values) == 1 else MIXED
        if _shows_all(context) or (each.name not in POSITION and _is_shown_at_first(context, each, value)):
            inherited = network.setting(each.name) if each.name in SETTINGS else None
            placeholder = "" if inherited is None else f"{typed(inherited)}, as for all"
            inputs.append(field_input(network, each, value, edit, placeholder=placeholder))
    linking = actions.link_them(nodes)
    duplicate = icon_button("copy", "Duplicate the selection", actions.DUPLICATE, keys="Ctrl+D")
    is_mixed = len({node.kind for node in nodes}) > 1
    title = single.name if single else counted(len(nodes), "node") if is_mixed else census(nodes)
    return [
        _title(title, duplicate, _delete_button()),
        node_facts(context, single) if single else muted(census(nodes)) if is_mixed else None,
        field("Name", single.name, edit | {"field": "name"}, key="name") if single else None,
        *inputs,
        _last_row(context, [button("Link them", linking)] if linking else []),
    ]


def _link(context: Context, name: list[str]) -> list:
    network, edit = context.network, {"do": "edit_link", "ends": name}
    listed = network.by_key.get(link_key(*name))
    placeholders = link_placeholders(context, name)
    inputs = []
    for each in LINK_FIELDS:
        value = getattr(listed, each.name) if listed else each.default
        if listed and each.holds is ValueType.POINTS and value and listed.source != name[0]:
            value = value[::-1]  # It reads from the first site of the title.
        if _shows_all(context) or _is_shown_at_first(context, each, value):
            inputs.append(field_input(network, each, value, edit, placeholder=placeholders.get(each.name, "")))
    parallel = [button("Add a parallel link", actions.add_parallel_link(name))] if _shows_all(context) else []
    title = _title(link_title(network, name), _delete_button(disabled=listed is None))
    return [title, link_facts(context, name), *inputs, _last_row(context, parallel)]


def _street(context: Context, piece: list[int]) -> list:
    street, edit = context.network.streets[piece[0]], {"do": "edit_street", "street": piece}
    inputs = [field_input(context.network, each, getattr(street, each.name), edit) for each in STREET_FIELDS]
    title = _title(street.name or "A street without a name")
    return [title, street_facts(context), *inputs, _whole_road_button(context.network, piece[0])]


def _whole_road_button(network: Network, position: int) -> html.Div | None:
    """Maps split a road at every junction, and a duct or a ban seldom ends there."""
    parts, state = whole_road(network, position), network.streets[position].state
    if all(network.streets[part].state == state for part in parts):
        return None
    command = {"do": "update_streets", "streets": parts, "fields": {"state": state}}
    return row(button(f"Do the same for all its {len(parts):,} parts", command))


def _is_shown_at_first(context: Context, each: Field, value: Any) -> bool:
    """The paper's fields always are; later ones only once they are in use."""
    return each.version == 1 or value != each.default or each.rule in context.network.rules


def _shows_all(context: Context) -> bool:
    return bool(context.view.inputs.get("all_fields"))


def _last_row(context: Context, buttons: Sequence[Any]) -> html.Div:
    is_open = _shows_all(context)
    label, look = ("Fewer fields", "up") if is_open else ("More fields", "down")
    command = actions.SHOW_ALL_FIELDS | {"value": ""} if is_open else [actions.SHOW_ALL_FIELDS, focus("Fewer fields")]
    more = button([label, icon(look)], command, "quiet", **aria(label=label, expanded=is_open))
    return html.Div([more, *buttons], className="row spread", key="more")
