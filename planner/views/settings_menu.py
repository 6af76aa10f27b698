"""The Settings menu: prices, candidate links, the map, the engine and its time limit."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.widgets import button, choice, field, menu, stack, toggle
from planner.views.wording import parse_hop_limit, parse_number, require_number, typed
from solver import ENGINES
from solver.model.choices import Coordinates

_REQUIRED = {"disjoint_paths": "λ", "link_per_distance": "the link price", "access_per_distance": "the access price"}


def settings_menu(context: Context) -> Any:
    network, settings, pricing = context.network, context.state.settings, context.network.pricing
    unit = "km" if network.coordinates is Coordinates.GEOGRAPHIC else "unit"

    def of_network(name: str) -> Command:
        return {"do": "edit_network", "field": name}

    prices = stack(
        field(f"Link price per {unit}", typed(pricing.link_per_distance), of_network("link_per_distance")),
        field(f"Access price per {unit}", typed(pricing.access_per_distance), of_network("access_per_distance")),
        field(
            "Max access distance",
            typed(pricing.max_access_distance),
            of_network("max_access_distance"),
            placeholder="No limit",
        ),
        toggle("Round distances", pricing.round_distances, of_network("round_distances")),
    )
    links = {"all": "All pairs", "listed": "Listed links only"}
    spaces = {"grid": "Grid", "geographic": "Map (lon, lat)"}
    shape = stack(
        choice("Candidate links", network.candidate_links, links, of_network("candidate_links")),
        choice("Coordinates", network.coordinates, spaces, of_network("coordinates")),
    )
    solver = stack(
        choice("Engine", settings.engine, {name: name for name in ENGINES}, {"do": "edit_settings", "field": "engine"}),
        field(
            "Time limit (s)",
            typed(settings.time_limit),
            {"do": "edit_settings", "field": "time_limit"},
            placeholder="No limit",
        ),
    )
    backdrop = [button("Load a backdrop outline…", {"do": "choose_files", "purpose": "open_backdrop"}, "")]
    if context.state.backdrop:
        backdrop.append(button("Remove the backdrop", {"do": "set_backdrop", "outline": None}, ""))
    items = [html.H3("Prices"), prices, html.H3("Network"), shape, html.H3("Solver"), solver, html.Hr(), *backdrop]
    return menu("Settings", items, icon="settings", look="right settings")


@translates
def edit_network(_: Context, field: str, value: Any) -> Command:
    if field == "hop_limit":
        value = parse_hop_limit(value)
    elif field == "max_access_distance":
        value = parse_number(value, "the access distance")
    elif field in _REQUIRED:
        value = require_number(value, _REQUIRED[field])
    return {"do": "set_network", "fields": {field: value}}


@translates
def edit_settings(_: Context, field: str, value: Any) -> Command:
    value = parse_number(value, "the time limit") if field == "time_limit" else value
    return {"do": "set_settings", "fields": {field: value}}
