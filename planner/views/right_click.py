"""The right-click menu of nodes, links, streets and the ground. The canvas selects first, and says where it opens."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.views import exports
from planner.views.actions import Action, selection_actions
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.page_text import KINDS
from planner.views.widgets import aria, button, region, show, widget


def layout() -> Any:
    return region("right-click")


@shows("right-click")
def _menu(context: Context) -> list:
    spot = context.view.menu
    if spot is None:
        return []
    groups = selection_actions(context)
    if not groups or context.street:  # In a town, most of the ground is street.
        groups += _ground_actions(context, spot.get("place"))
    items = [item for group in groups for item in (html.Hr(), *map(_item, group))][1:]
    return [widget("PopupMenu", x=spot["x"], y=spot["y"], children=items, key=f"{spot['x']} {spot['y']}")]


def _item(action: Action) -> html.Button:
    keys = html.Span(action.keys, className="muted", **aria(hidden=True)) if action.keys else None
    return button([action.label, keys], action.command, "", role="menuitem")


def _ground_actions(context: Context, place: dict[str, Any] | None) -> list[list[Action]]:
    looking = [
        Action("Fit", {"do": "fit"}, "0"),
        Action("Search", show(dialog="search"), "Ctrl+K"),
        Action("Copy the picture", exports.COPY_PICTURE),
        Action("Export this view", exports.EXPORT_VIEW),
    ]
    if context.compared or place is None:
        return [looking]
    adding = [
        Action(f"Add a {name.lower()} here", {"do": "place_at", "kind": kind, **place}) for kind, name in KINDS.items()
    ]
    editing = [Action("Select all", {"do": "select_all"}, "Ctrl+A")]
    if "clipboard" in context.page.kept:
        editing.append(Action("Paste", {"do": "paste_from_clipboard"}, "Ctrl+V"))
    return [adding] if context.street else [adding, editing, looking]
