"""Keyboard shortcuts, and the help sheet that lists them."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.views import actions, canvas, exports, requirement
from planner.views.actions import Action
from planner.views.context import Context
from planner.views.toolbox import TOOLS
from planner.views.widgets import Commands, dialog, select, show

# What each does, its keys, and its command. The browser and the canvas handle those that have none.
_GROUPS: dict[str, list[tuple[str, list[str], Commands | None]]] = {
    "Tools": [(tool.label, [tool.key], show(tool=name, compared=[])) for name, tool in TOOLS.items()],
    "On the canvas": [
        ("Aim and place a node", ["Arrows", "Enter"], None),
        *((action, keys, None) for action, keys in canvas.KEYS),
    ],
    "Editing": [
        ("Undo", ["Ctrl+Z"], {"do": "undo"}),
        ("Redo", ["Ctrl+Shift+Z", "Ctrl+Y"], {"do": "redo"}),
        ("Select all", ["Ctrl+A"], {"do": "select_all"}),
        ("Add to the selection", ["Shift+click", "Shift+drag"], None),
        ("Deselect", ["Escape"], [select(), show(compared=[])]),
        ("Move the selection", ["Drag", "Arrows"], None),
        ("Duplicate", ["Ctrl+D"], actions.DUPLICATE),
        ("Copy, paste", ["Ctrl+C", "Ctrl+V"], None),
        ("Delete", ["Delete", "Backspace"], actions.DELETE),
        ("Rename", ["F2", "Double-click"], None),
        ("Menu of the selection", ["Right-click", "Shift+F10"], None),
    ],
    "Planner": [
        ("Search", ["Ctrl+K"], show(dialog="search")),
        ("Solve", ["Ctrl+Enter"], {"do": "solve"}),
        ("Stop", ["Ctrl+."], {"do": "stop"}),
        ("Open files", ["Ctrl+O"], {"do": "choose_files", "purpose": "open_files"}),
        ("Save the network file", ["Ctrl+S"], {"do": "download", "name": "network.json"}),
        ("Copy the picture", ["Ctrl+Shift+X"], exports.COPY_PICTURE),
        ("Next part of the page", ["F6"], {"do": "next_region"}),
        ("Zoom in", ["+", "="], {"do": "zoom", "factor": 1.4}),
        ("Zoom out", ["-"], {"do": "zoom", "factor": 1 / 1.4}),
        ("Fit", ["0"], {"do": "fit"}),
        ("Help and shortcuts", ["?"], show(dialog="help")),
    ],
}
COMMANDS = {key: command for group in _GROUPS.values() for _, keys, command in group if command for key in keys}

_INTRODUCTION = (
    "Hopplan opens facilities, assigns each client to one or to the root, and builds links, at the least total cost. "
    "Drag the canvas to pan it and scroll to zoom. Drop files on the page, or paste cells from a spreadsheet, to open "
    "them. On a Mac, ⌘ stands for Ctrl."
)


def general_actions() -> list[Action]:
    """The shortcuts that need no selection, for the search to offer."""
    left_out = ("Search", "Next part of the page", "Deselect", "Duplicate", "Delete", "Copy the picture")
    return [
        Action(f"{label} tool" if title == "Tools" else label, command, keys[0])
        for title, group in reversed(_GROUPS.items())
        for label, keys, command in group
        if command and label not in left_out
    ]


def help_dialog(context: Context) -> Any:
    def line(action: str, keys: list[str]) -> html.Div:
        return html.Div([html.Dt(action), html.Dd([html.Kbd(key) for key in keys])])

    columns = [
        html.Section([html.H3(title), html.Dl([line(action, keys) for action, keys, _ in group])])
        for title, group in _GROUPS.items()
    ]
    cards = [html.Div(card(context.network)) for card in (requirement.hop_limit_card, requirement.paths_card)]
    introduction = html.Div([html.P(_INTRODUCTION, className="muted"), *cards], className="introduction")
    body = [introduction, html.Div(columns, className="shortcuts", tabIndex=0)]
    return dialog("Help and shortcuts", body, [], look="wide")
