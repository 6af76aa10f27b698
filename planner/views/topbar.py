"""The bar along the top: the network and its files on the left, the question and Solve on the right."""

from __future__ import annotations

from dash import html

from planner.views import exports, networks, requirement
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.rules_panel import rules_button
from planner.views.settings_menu import settings_menu
from planner.views.widgets import button, icon, icon_button, region, show, toggle


def layout() -> html.Header:
    brand = html.H1([html.Img(src="assets/logo.svg", alt=""), html.Span("Hopplan")])
    return html.Header([brand, region("file-bar"), region("solve-bar")], id="topbar", disable_n_clicks=True)


@shows("file-bar")
def _file_bar(context: Context) -> list:
    state = context.state
    return [
        networks.switcher(context),
        html.Span("Not saved", className="badge bad") if state.save_error else html.Span("Saved", className="saved"),
        html.Span(className="divider"),
        button("New", {"do": "new_network"}, ""),
        button(
            "Open", {"do": "choose_files", "purpose": "open_files"}, "", title="Open files (Ctrl+O), or drop them here"
        ),
        networks.samples_menu(),
        exports.export_menu(context),
        html.Span(className="divider"),
        icon_button("undo", "Undo", {"do": "undo"}, keys="Ctrl+Z", disabled=not state.can_undo),
        icon_button("redo", "Redo", {"do": "redo"}, keys="Ctrl+Shift+Z", disabled=not state.can_redo),
    ]


@shows("solve-bar")
def _solve_bar(context: Context) -> list:
    state = context.state
    return [
        *requirement.steppers(context),
        rules_button(context),
        button([icon("play"), "Solve"], {"do": "solve"}, "primary", title="Find the cheapest plan (Ctrl+Enter)"),
        button("Stop", {"do": "stop"}, disabled=state.solving is None, title="End the run and keep its best plan"),
        toggle(
            "Auto-solve",
            state.settings.auto_solve,
            {"do": "edit_settings", "field": "auto_solve"},
            hint="Find a new plan after every edit",
        ),
        html.Span(className="divider"),
        icon_button("search", "Search", show(dialog="search"), keys="Ctrl+K"),
        settings_menu(context),
    ]
