"""Sortable, editable tables of nodes and links, with a column for each declared field.

assets/js/tables.js ties them to the selection.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from dash import html
from dash_ag_grid import AgGrid

from planner.views.callbacks import Rows, sends_rows, shows
from planner.views.context import Context
from planner.views.field_inputs import NUMBERS, field_text, label_of, options_of, unit_of
from planner.views.inspector import LINK_FIELDS, NODE_FIELDS
from planner.views.inspector import POSITION as COORDINATES
from planner.views.link_facts import length_and_cost, name_of
from planner.views.widgets import aria, button, muted, region, show
from solver import Kind, Link, Network, Node, Solution
from solver.model.fields import Field, ValueType, fields_in_use
from solver.model.units import format_bare

NAME = "tables"
TITLE = "Tables"
POSITION = 4

_DELETES_THE_ROW = {"function": "!params.editing && ['Delete', 'Backspace'].includes(params.event.key)"}
_YES_OR_NO = {"yes": "Yes", "no": "No"}


def layout() -> html.Div:
    no_links = "No link is listed or built. Add one with the Link tool."
    grids = [_grid("node", "multiRow", "No nodes yet."), _grid("link", "singleRow", no_links)]
    return html.Div([region("table-switch"), *grids], className="tables")


def _grid(name: str, selection: str, when_empty: str) -> html.Div:
    options: Any = {
        "readOnlyEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
        "animateRows": False,
        "rowHeight": 28,
        "headerHeight": 30,
        "rowSelection": {"mode": selection, "checkboxes": False, "headerCheckbox": False, "enableClickSelection": True},
        "localeText": {"noRowsToShow": when_empty},
    }
    grid = AgGrid(
        id=f"{name}-table",
        columnDefs=[],
        defaultColDef={"flex": 1, "minWidth": 80, "cellDataType": False, "suppressKeyboardEvent": _DELETES_THE_ROW},
        getRowId="'row:' + params.data.key",
        dashGridOptions=options,
        style={"height": "100%"},
    )
    return html.Div(grid, id=f"{name}-pane", className="grow", hidden=name == "link")


@shows("table-switch", tab="tables")
def _switch(context: Context) -> list:
    def pick(name: str) -> html.Button:
        return button(name.capitalize(), show(table=name), "", **aria(pressed=context.view.table == name))

    shows_all = _shows_all(context)
    command = {"do": "remember", "name": "all_columns", "value": "" if shows_all else "yes"}
    more = button("All columns", command, "", title="Also the rules that are not in use", **aria(pressed=shows_all))
    return [pick("nodes"), pick("links"), html.Hr(), more, muted("Double-click to edit")]


def _shows_all(context: Context) -> bool:
    return bool(context.view.inputs.get("all_columns"))


@shows("node-pane", "hidden", tab="tables")
def _hides_nodes(context: Context) -> bool:
    return context.view.table != "nodes"


@shows("link-pane", "hidden", tab="tables")
def _hides_links(context: Context) -> bool:
    return context.view.table != "links"


def _columns(context: Context, records: Iterable[Node | Link], fields: list[Field]) -> list[dict[str, Any]]:
    """Those of the paper's fields, and of the others that are in use. Few set a flag, and every link has a length."""
    rare = [each for each in fields if (each.version > 1 and each.name != "length") or each.holds is ValueType.FLAG]
    unused = set() if _shows_all(context) else set(rare) - set(fields_in_use(records, rare))
    return [_column(context.network, each) for each in fields if each not in unused]


def _column(network: Network, field: Field) -> dict[str, Any]:
    label, unit = label_of(network, field), unit_of(network, field)
    heading = f"{label} ({unit})" if unit else label
    column: dict[str, Any] = {"field": field.name, "headerName": heading, "headerTooltip": field.help, "editable": True}
    column["minWidth"] = max(96 if field.name in COORDINATES else 80, 7 * len(heading) + 26)
    if len(field.kinds) < len(Kind):
        column["editable"] = {"function": f"{json.dumps(field.kinds)}.includes(params.data.kind)"}
    if field.holds in NUMBERS:
        text = "d3.format(',.9~r')(params.value)" if field.name in COORDINATES else f"params.data.{field.name}_shown"
        shown = f"params.value == null ? '' : {text}"
        return column | {"type": "rightAligned", "valueFormatter": {"function": shown}}
    if field.choices is None and field.holds is not ValueType.FLAG:
        return column | {"filter": True}
    options = options_of(field) if field.choices else _YES_OR_NO
    editor = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": list(options)}, "refData": options}
    return column | editor | {"minWidth": 120}


def _cells(network: Network, field: Field, value: Any) -> dict[str, Any]:
    """A number stays one, to be sorted and edited. What is shown for it comes beside it."""
    if field.holds is ValueType.FLAG:
        return {field.name: "yes" if value else "no"}
    if field.holds not in NUMBERS:
        return {field.name: field_text(field, value)}
    if value is None or field.name in COORDINATES:
        return {field.name: value}
    return {field.name: value, f"{field.name}_shown": format_bare(network, value, field.unit)}


@shows("node-table", "columnDefs", tab="tables")
def _node_columns(context: Context) -> list[dict[str, Any]]:
    def columns() -> list[dict[str, Any]]:
        name = {"field": "name", "headerName": "Name", "editable": True, "flex": 1.5, "minWidth": 120, "filter": True}
        plan = {"field": "plan", "headerName": "In the plan", "flex": 1.6, "minWidth": 170, "filter": True}
        return [name, *_columns(context, context.network.nodes, NODE_FIELDS), plan]

    return context.page.memo("node columns", (context.network, _shows_all(context)), columns)


@shows("link-table", "columnDefs", tab="tables")
def _link_columns(context: Context) -> list[dict[str, Any]]:
    ends = [{"field": end, "headerName": name, "filter": True} for end, name in (("source", "From"), ("target", "To"))]
    plan = {"field": "plan", "headerName": "In the plan", "minWidth": 100}
    return [*ends, *_columns(context, context.network.links, LINK_FIELDS), plan]


@sends_rows("node-table", tab="tables")
def _nodes(context: Context) -> Rows:
    network, plan = context.network, context.plan
    return context.page.memo(
        "node rows", (network, plan), lambda: {node.id: _node_row(network, plan, node) for node in network.nodes}
    )


def _node_row(network: Network, plan: Solution | None, node: Node) -> dict[str, Any]:
    row = {"key": node.id, "name": node.name, "plan": _role(network, plan, node) if plan else ""}
    for each in NODE_FIELDS:
        if node.kind in each.kinds and ((value := getattr(node, each.name)) is not None or each.choices):
            row |= _cells(network, each, value)
    return row


def _role(network: Network, plan: Solution, node: Node) -> str:
    if node.kind is Kind.CLIENT:
        server = plan.assignment.get(node.id)
        return "Unserved" if server is None else f"Served by {network.by_id[server].name}"
    if node.kind is Kind.ROOT:
        return ""
    role = "Open" if node.id in plan.paths else "Closed" if node.kind is Kind.FACILITY else None
    level = f"hop level {plan.levels[node.id]}" if node.id in plan.levels else None
    return ", ".join(filter(None, [role or ("Relays" if level else "Unused"), level]))


@sends_rows("link-table", tab="tables")
def _links(context: Context) -> Rows:
    network, plan = context.network, context.plan
    return context.page.memo("link rows", (network, plan), lambda: _link_rows(context))


def _link_rows(context: Context) -> Rows:
    network, built = context.network, context.built
    unlisted = [Link(min(ends), max(ends)) for ends, link_id in built if (ends, link_id) not in network.by_key]
    rows = {}
    for link in (*network.links, *unlisted):
        name = name_of(link)
        key = json.dumps(name, separators=(",", ":"), ensure_ascii=False)
        priced = dict(zip(("length", "cost"), length_and_cost(context, name), strict=True))
        row: dict[str, Any] = {}
        for each in LINK_FIELDS:
            stated = getattr(link, each.name)
            row |= _cells(network, each, priced.get(each.name) if stated is None else stated)
        ends = {"source": network.by_id[link.source].name, "target": network.by_id[link.target].name}
        rows[key] = row | ends | {"key": key, "plan": "Used" if link.key in built else ""}
    return rows
