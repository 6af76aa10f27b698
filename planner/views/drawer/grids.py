"""Sortable, editable tables of nodes and links. assets/js/tables.js ties them to the selection."""

from __future__ import annotations

import json
from typing import Any

from dash import html
from dash_ag_grid import AgGrid

from planner.views.callbacks import Rows, sends_rows, shows
from planner.views.context import Context
from planner.views.editing import LINK_STATES, LOCKS
from planner.views.widgets import aria, button, muted, region, show
from planner.views.wording import KINDS
from solver import InputError, Kind, Network, Node, Solution
from solver.pricing.costs import link_cost

NAME = "tables"
TITLE = "Tables"
POSITION = 4

_DELETES_THE_ROW = {"function": "!params.editing && ['Delete', 'Backspace'].includes(params.event.key)"}


def _number(name: str, heading: str, editable: object = True) -> dict[str, Any]:
    shown = {"function": "params.value == null ? '' : d3.format(',.9~r')(params.value)"}
    return {"field": name, "headerName": heading, "type": "rightAligned", "editable": editable, "valueFormatter": shown}


def _choice(name: str, heading: str, options: dict[str, str], editable: object = True) -> dict[str, Any]:
    editor = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": list(options)}, "refData": options}
    return {"field": name, "headerName": heading, "editable": editable, **editor}


def _only(kind: Kind) -> dict[str, str]:
    return {"function": f"params.data.kind === '{kind}'"}


_NODE_COLUMNS = [
    {"field": "name", "headerName": "Name", "editable": True, "flex": 1.5, "filter": True},
    _choice("kind", "Kind", KINDS),
    _number("x", "x"),
    _number("y", "y"),
    _number("opening_cost", "Opening cost", _only(Kind.FACILITY)),
    _number("demand", "Demand", _only(Kind.CLIENT)),
    _choice("state", "Lock", LOCKS, _only(Kind.FACILITY)) | {"flex": 1.2},
    {"field": "plan", "headerName": "In the plan", "flex": 1.6},
]
_LINK_COLUMNS = [
    {"field": "source", "headerName": "From", "filter": True},
    {"field": "target", "headerName": "To", "filter": True},
    _number("cost", "Cost"),
    _choice("state", "State", LINK_STATES),
    {"field": "plan", "headerName": "In the plan"},
]


def layout() -> html.Div:
    no_links = "No link is listed or built. Add one with the Link tool."
    grids = [
        _grid("node", _NODE_COLUMNS, "multiRow", "No nodes yet."),
        _grid("link", _LINK_COLUMNS, "singleRow", no_links),
    ]
    return html.Div([region("table-switch"), *grids], className="tables")


def _grid(name: str, columns: list[Any], selection: str, when_empty: str) -> html.Div:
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
        columnDefs=columns,
        defaultColDef={"flex": 1, "minWidth": 70, "cellDataType": False, "suppressKeyboardEvent": _DELETES_THE_ROW},
        getRowId="'row:' + params.data.key",
        dashGridOptions=options,
        style={"height": "100%"},
    )
    return html.Div(grid, id=f"{name}-pane", className="grow", hidden=name == "link")


@shows("table-switch", tab="tables")
def _switch(context: Context) -> list:
    def pick(name: str) -> html.Button:
        return button(name.capitalize(), show(table=name), "", **aria(pressed=context.view.table == name))

    return [pick("nodes"), pick("links"), muted("Double-click to edit")]


@shows("node-pane", "hidden", tab="tables")
def _hides_nodes(context: Context) -> bool:
    return context.view.table != "nodes"


@shows("link-pane", "hidden", tab="tables")
def _hides_links(context: Context) -> bool:
    return context.view.table != "links"


@sends_rows("node-table", tab="tables")
def _nodes(context: Context) -> Rows:
    network, plan = context.network, context.plan
    return context.page.memo(
        "node rows", (network, plan), lambda: {node.id: _node_row(network, plan, node) for node in network.nodes}
    )


def _node_row(network: Network, plan: Solution | None, node: Node) -> dict[str, Any]:
    row: dict[str, Any] = {"key": node.id, "name": node.name, "kind": node.kind, "x": node.x, "y": node.y}
    if node.kind is Kind.FACILITY:
        row |= {"opening_cost": node.opening_cost, "state": node.state or ""}
    elif node.kind is Kind.CLIENT:
        row["demand"] = node.demand
    if plan and node.kind is Kind.CLIENT:
        row["plan"] = f"Served by {network.by_id[plan.assignment[node.id]].name}"
    elif plan and node.kind is not Kind.ROOT:
        role = "Open" if node.id in plan.paths else "Closed" if node.kind is Kind.FACILITY else None
        level = f"hop level {plan.levels[node.id]}" if node.id in plan.levels else None
        row["plan"] = ", ".join(filter(None, [role or ("Relays" if level else "Unused"), level]))
    return row


@sends_rows("link-table", tab="tables")
def _links(context: Context) -> Rows:
    network, plan = context.network, context.plan
    return context.page.memo("link rows", (network, plan), lambda: _link_rows(network, plan))


def _link_rows(network: Network, plan: Solution | None) -> Rows:
    built = {frozenset(link) for link in plan.links} if plan else set()
    rows = {}
    for ends in dict.fromkeys([*network.by_ends, *sorted(built, key=sorted)]):
        (source, target), listed = sorted(ends), network.by_ends.get(ends)
        key = json.dumps([source, target], separators=(",", ":"), ensure_ascii=False)
        rows[key] = {
            "key": key,
            "source": network.by_id[source].name,
            "target": network.by_id[target].name,
            "cost": listed.cost if listed and listed.cost is not None else _price(network, source, target),
            "state": (listed and listed.state) or "",
            "plan": "Used" if ends in built else "",
        }
    return rows


def _price(network: Network, source: str, target: str) -> float | None:
    try:
        return link_cost(network, source, target)
    except InputError:  # An end has no coordinates.
        return None
