"""The import preview: what was understood, and the means to correct it before anything changes."""

from __future__ import annotations

import re
from typing import Any

from dash import html

from planner.views.context import Context
from planner.views.opening import Preview
from planner.views.widgets import button, choice, clipped, dialog, field, muted, note, table, table_row, toggle
from planner.views.wording import census, typed
from solver.formats import LINK_FIELDS, NODE_FIELDS, TablePreview
from solver.model.phrases import counted

_MOST_LISTED_ROOTS = 3000
_SHOWN_ROWS = 4
_CHOICES = {
    "links": {"": "Candidates", "existing": "Existing already"},
    "candidate_links": {"": "Automatic", "all": "All pairs", "listed": "Listed links only"},
    "coordinates": {"": "Automatic", "grid": "Grid", "geographic": "Geographic"},
    "decimal": {"": "Automatic", "point": "Point (1.5)", "comma": "Comma (1,5)"},
}
_PLACEHOLDERS = {
    "facilities": "How many, largest first",
    "opening_cost": "0",
    "treat": "town=client, pop=facility",
    "sheets": "All",
}
_MAIN = ("facilities", "opening_cost", "links", "link_price", "access_price")
_MORE = ("candidate_links", "coordinates", "decimal", "encoding", "sheets", "treat", "snap")
_SWITCHES = ("swap_coordinates", "drop_unplaced")


def import_dialog(context: Context) -> Any:
    preview: Preview | None = context.page.kept.get("import")
    return preview and context.page.memo("import dialog", preview, lambda: _dialog(preview))


def _dialog(preview: Preview) -> Any:
    more = html.Div([_option(preview, name) for name in (*_MORE, *_SWITCHES)], className="options")
    is_needed = any(_title(name) in _in_page_words(str(preview.error)) for name in (*_MORE, *_SWITCHES))
    body = [
        *(_table(number, shown) for number, shown in enumerate(preview.tables)),
        html.Div([_root(preview), *(_option(preview, name) for name in _MAIN)], className="options"),
        html.Details([html.Summary("More options"), more], open=is_needed or None, key="more"),
        _verdict(preview),
    ]
    cancel = {"do": "cancel_import"}
    confirm = button("Import", {"do": "confirm_import"}, "primary", disabled=preview.imported is None)
    title = f"Import {', '.join(name for name, _ in preview.files)}"
    return dialog(title, body, [button("Cancel", cancel), confirm], dismiss=cancel, look="wide")


def _title(name: str) -> str:
    return name.replace("_", " ").replace("-", " ").capitalize()


def _in_page_words(text: str) -> str:
    """The importer names options by their flags, and each control here is called after its flag."""
    text = re.sub(r"(?<![\w-])--column (\w+)=(\w+)", r"\1 = \2 above the columns", text)
    text = re.sub(r"(?<![\w-])--([a-z][a-z-]+)", lambda flag: f"“{_title(flag[1])}”", text)
    return text.replace("pass “", "set “")


def _table(number: int, shown: TablePreview) -> html.Div:
    fields = LINK_FIELDS if shown.holds == "links" else NODE_FIELDS
    options = {"": "Not used"} | {name: name if len(name) == 1 else _title(name) for name in fields}

    def heading(position: int, text: str) -> list:
        column = text if text and shown.header.count(text) == 1 else str(position)
        taken = next((name for name, chosen in shown.columns.items() if chosen == column), "")
        command = {"do": "set_import_column", "table": number, "heading": column}
        own = {"": "Key of the links"} if text == "(id)" else {}  # as graph files have it
        picker = choice(f"Column {text or position}", taken, options | own, command, text="")
        return [html.Div(picker, className="taken" if taken else ""), clipped(text or f"(column {position})")]

    headings = [heading(position, text) for position, text in enumerate(shown.header, 1)]
    rows = [table_row(map(clipped, cells)) for cells in shown.rows[:_SHOWN_ROWS]]
    caption = html.H3(
        [shown.title, html.Span(f" · {counted(shown.num_rows, 'row')} of {shown.holds}", className="muted")]
    )
    return html.Div([caption, html.Div(table(shown.title, headings, rows), className="preview")], className="stack")


def _root(preview: Preview) -> Any:
    root, command = preview.options.root or "", {"do": "set_import_option", "name": "root"}
    if not 0 < len(preview.roots) <= _MOST_LISTED_ROOTS:
        return field("Root node", root, command, text="Root", placeholder="A name or an id")
    by_name = dict(sorted(preview.roots.items(), key=lambda item: item[1].casefold()))
    return choice("Root node", root, {"": "As in the file"} | by_name, command, text="Root")


def _option(preview: Preview, name: str) -> Any:
    value, command = getattr(preview.options, name), {"do": "set_import_option", "name": name}
    if name in _SWITCHES:
        return toggle(_title(name), value, command)
    if name in _CHOICES:
        return choice(_title(name), value or "", _CHOICES[name], command)
    if name in ("sheets", "treat"):
        value = ", ".join(map("=".join, value.items()) if name == "treat" else value)
    text = value if isinstance(value, str) else typed(value)
    return field(_title(name), text, command, placeholder=_PLACEHOLDERS.get(name, "Automatic"))


def _verdict(preview: Preview) -> Any:
    if preview.imported is None:
        return html.Div(note(_in_page_words(str(preview.error)), "bad"), role="alert", className="verdict")
    network, notes = preview.imported.network, preview.imported.notes
    if preview.is_root_guessed and network.root:
        notes = [f"The file names no root, so {network.root.name} is suggested; choose another above.", *notes]
    space = "on a map" if network.coordinates == "geographic" else "on a grid"
    found = html.Strong(f"{census(network.nodes)} and {counted(len(network.links), 'listed link')}, {space}.")
    items = html.Ul([html.Li(_in_page_words(text)) for text in notes], className="notes")
    return html.Div(
        [found, items, muted("It opens as a new network; yours stay as they are.")], className="note verdict"
    )
