"""The Layers menu on the canvas: what is shown, what is locked, and the map tiles."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.drawing.basemap.tile_sources import OFFERED, TileSource, tile_source
from planner.drawing.elements import LAYERS
from planner.views.callbacks import Command, shows, translates
from planner.views.context import Context
from planner.views.widgets import choice, field, menu, muted, region, stack, toggle
from solver import InputError
from solver.model.choices import Coordinates

_LOCKABLE = ("sites", "clients")
_OWN_ADDRESS = "own"


def layout() -> Any:
    return region("layers")


def layer_commands(context: Context) -> list[tuple[str, Command]]:
    """What the menu can do now, for the search."""
    view, commands = context.view, []
    for name in _layers_of(context):
        is_hidden, is_locked, noun = name in view.hidden, name in view.locked, LAYERS[name].lower()
        commands.append((f"{'Show' if is_hidden else 'Hide'} {noun}", _layer(name, "shown") | {"value": is_hidden}))
        if name in _LOCKABLE:
            label = f"{'Unlock' if is_locked else 'Lock'} {noun}"
            commands.append((label, _layer(name, "locked") | {"value": not is_locked}))
    if _is_map(context):
        options = OFFERED | ({"": "Off"} if view.tiles else {})
        commands += ((f"Map tiles: {label}", {"do": "set_tiles", "value": name}) for name, label in options.items())
    return commands


def tiles_of(context: Context) -> TileSource | None:
    """The tiles that the user has switched on, if the network is on a map."""
    view = context.view
    try:
        return tile_source(view.tiles, view.tile_credit) if view.tiles and _is_map(context) else None
    except InputError:  # The browser kept a provider that xyzservices has since dropped.
        return None


@translates
def set_tiles(context: Context, value: str) -> None:
    if value == _OWN_ADDRESS:  # An empty address fetches nothing, and has the menu ask for one.
        context.suggested |= {"tiles": "", "tile_credit": ""}
        return
    if value.strip():
        tile_source(value)
    context.suggested |= {"tiles": value.strip() or None} | ({"tile_credit": ""} if value in OFFERED else {})


@translates
def set_tile_credit(context: Context, value: str) -> None:
    context.suggested["tile_credit"] = value


@shows("layers")
def _menu(context: Context) -> list:
    view, names = context.view, _layers_of(context)

    def line(name: str) -> html.Div:
        label = LAYERS[name]
        shown = toggle(f"Show {label.lower()}", name not in view.hidden, _layer(name, "shown"), text=label)
        hint = f"Locked {label.lower()} cannot be dragged"
        lock = toggle(f"Lock {label.lower()}", name in view.locked, _layer(name, "locked"), text="Lock", hint=hint)
        return html.Div([shown, lock if name in _LOCKABLE else None], className="layer")

    items = [html.H3("Layers"), *map(line, names), *([html.Hr(), _tile_fields(context)] if _is_map(context) else [])]
    is_changed = any(name in view.hidden or name in view.locked for name in names)
    return [menu("Layers", items, icon="layers", look="floating changed" if is_changed else "floating")]


def _tile_fields(context: Context) -> html.Div:
    tiles, command = context.view.tiles, {"do": "set_tiles"}
    is_own = tiles is not None and tiles not in OFFERED
    options = {"": "Off", **OFFERED, _OWN_ADDRESS: "Another address…"}
    own = [
        field("Tile address", tiles or "", command, text="Address", placeholder="https://…/{z}/{x}/{y}.png"),
        field("Tile attribution", context.view.tile_credit, {"do": "set_tile_credit"}, text="Attribution"),
    ]
    return stack(
        choice("Map tiles", _OWN_ADDRESS if is_own else tiles or "", options, command),
        *(own if is_own else []),
        muted("Tiles come from the internet, and tell their provider where you look."),
    )


def _layer(name: str, part: str) -> Command:
    return {"do": "layer", "name": name, "part": part}


def _is_map(context: Context) -> bool:
    return context.network.coordinates is Coordinates.GEOGRAPHIC


def _layers_of(context: Context) -> list[str]:
    network = context.network
    is_there = {"candidates": bool(network.links), "streets": bool(network.streets), "map": _is_map(context)}
    return [name for name in LAYERS if is_there.get(name, True)]
