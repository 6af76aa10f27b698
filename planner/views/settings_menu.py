"""The Settings menu: prices, units, the network's shape, the engine, and the page's own look."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.field_inputs import field_input, parse_field
from planner.views.rules_panel import is_rule
from planner.views.typed_numbers import parse_number, typed
from planner.views.widgets import button, choice, field, menu, show, stack
from solver import ENGINES, Network, Pricing
from solver.model import validate
from solver.model.choices import Coordinates
from solver.model.fields import Field, declared
from solver.model.network import SETTINGS

_IN_THE_TOP_BAR = ("name", "hop_limit", "disjoint_paths")


def settings_groups(network: Network) -> dict[str, list[Field]]:
    """The network's settings that are neither rules nor in the top bar, under their headings."""
    hidden = {*_IN_THE_TOP_BAR, *(["length_unit"] if network.coordinates is Coordinates.GEOGRAPHIC else [])}
    return {
        title: [each for each in declared(record).values() if each.name not in hidden and not is_rule(each)]
        for title, record in (("Prices", Pricing), ("Network", Network))
    }


def settings_menu(context: Context) -> Any:
    network, settings = context.network, context.state.settings
    items: list[Any] = []
    for title, fields in settings_groups(network).items():
        inputs = (field_input(network, each, network.setting(each.name), {"do": "edit_network"}) for each in fields)
        items += [html.H3(title), stack(*inputs)]
    edit = {"do": "edit_settings"}
    solver = stack(
        choice("Engine", settings.engine, {name: name for name in ENGINES}, edit | {"field": "engine"}),
        field("Time limit (s)", typed(settings.time_limit), edit | {"field": "time_limit"}, placeholder="No limit"),
    )
    items += [html.H3("Solver"), solver, html.Hr()]
    items.append(button("Load a backdrop outline…", {"do": "choose_files", "purpose": "open_backdrop"}, ""))
    if context.state.backdrop:
        items.append(button("Remove the backdrop", {"do": "set_backdrop", "outline": None}, ""))
    items += [
        button("Light or dark", {"do": "toggle_theme"}, ""),
        button("Help and shortcuts", show(dialog="help"), ""),
    ]
    return menu("Settings", items, icon="settings", look="right settings")


@translates
def edit_network(_: Context, field: str, value: Any) -> Command:
    validate.field_names([field], SETTINGS)
    return {"do": "set_network", "fields": {field: parse_field(SETTINGS[field], value)}}


@translates
def edit_settings(_: Context, field: str, value: Any) -> Command:
    value = parse_number(value, "the time limit") if field == "time_limit" else value
    return {"do": "set_settings", "fields": {field: value}}
