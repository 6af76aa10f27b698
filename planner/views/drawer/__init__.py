"""The drawer under the canvas. Each module here is a panel, with a `TITLE`, a `POSITION` and a `layout()`.

A panel is built when its tab opens, so the page starts without loading the chart and grid libraries. Its callbacks
name it as their `tab`: by its `NAME` if it has one, or else by its module's. It may have an `add_callbacks(app)` for
the events of Dash components, and an `is_offered(context)` that hides its tab while it has nothing to show.
"""

from __future__ import annotations

import importlib
import pkgutil

from dash import Dash, html

from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.widgets import aria, button, icon_button, region, show, widget

_MODULES = {found.name: importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)}
_PANELS = {
    getattr(module, "NAME", name): module
    for name, module in sorted(_MODULES.items(), key=lambda item: item[1].POSITION)
}


def layout() -> html.Section:
    body = html.Div(id="drawer-body", role="tabpanel", hidden=True, disable_n_clicks=True, **aria(label="Panel"))
    return html.Section(
        [widget("DrawerHandle"), region("drawer-bar"), body], id="drawer", disable_n_clicks=True, **aria(label="Drawer")
    )


def titles() -> dict[str, str]:
    """The title of each panel, by its name."""
    return {name: panel.TITLE for name, panel in _PANELS.items()}


def add_callbacks(app: Dash) -> None:
    for panel in _PANELS.values():
        if hasattr(panel, "add_callbacks"):
            panel.add_callbacks(app)


@shows("drawer-bar")
def _tabs(context: Context) -> list:
    def tab(name: str, title: str) -> html.Button:
        is_open = name == context.view.tab
        command = show(tab=None) if is_open else show(tab=name, tool="select")
        return button(title, command, "", role="tab", key=name, **aria(selected=is_open))

    offered = [
        tab(name, panel.TITLE)
        for name, panel in _PANELS.items()
        if name == context.view.tab or not hasattr(panel, "is_offered") or panel.is_offered(context)
    ]
    tabs = html.Div(offered, role="tablist", className="row grow")
    return [tabs, icon_button("down", "Close the drawer", show(tab=None)) if context.view.tab else None]


@shows("drawer-body", "hidden")
def _is_closed(context: Context) -> bool:
    return context.view.tab not in _PANELS


@shows("drawer-body", "children")
def _panel(context: Context) -> object:
    return _PANELS[context.view.tab].layout() if context.view.tab in _PANELS else None
