"""Named networks and samples: the menus, and the dialogs to rename and delete."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.samples import SAMPLES
from planner.views.context import Context
from planner.views.widgets import aria, button, clipped, dialog, field, icon, menu, show

_CLOSE = show(dialog=None)


def switcher(context: Context) -> Any:
    state = context.state
    items: list[Any] = [
        button("Rename…", show(dialog="rename"), ""),
        button("Duplicate", {"do": "duplicate_network"}, ""),
        button("Add a file to this network…", {"do": "choose_files", "purpose": "add_files"}, ""),
        button("Add streets…", {"do": "choose_files", "purpose": "open_streets"}, ""),
        *([button("Remove the streets", {"do": "set_streets", "streets": []}, "")] if state.network.streets else []),
        button("Delete…", show(dialog="delete"), "danger"),
        html.Hr(),
        html.H3("Your networks"),
    ]
    for network_id, name in state.networks:
        is_open = network_id == state.network_id
        content = [clipped(name, "grow"), icon("check") if is_open else None]
        items.append(button(content, {"do": "switch_network", "id": network_id}, "", **aria(current=is_open)))
    return menu("Networks", items, text=context.network.name, look="networks")


def samples_menu() -> Any:
    def item(title: str, description: str, name: str) -> html.Button:
        content = [html.Span(title), html.Span(description, className="muted")]
        return button(content, [{"do": "open_sample", "name": name}, {"do": "solve_if_unsolved"}], "described")

    return menu("Samples", [item(sample.title, sample.description, sample.name) for sample in SAMPLES])


def rename_dialog(context: Context) -> Any:
    name = field("Network name", context.network.name, {"do": "edit_network", "field": "name"})
    return dialog("Rename the network", [name], [button("Done", _CLOSE, "primary")])


def delete_dialog(context: Context) -> Any:
    warning = html.P(
        ["Delete ", html.Strong(context.network.name), "? This cannot be undone, but its runs are kept."],
        className="wrapping",
    )
    confirm = button("Delete", [{"do": "delete_network", "id": context.state.network_id}, _CLOSE], "outlined danger")
    return dialog("Delete the network", [warning], [button("Cancel", _CLOSE), confirm])
