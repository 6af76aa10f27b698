"""The import preview: what was understood, and the means to correct it before anything changes."""

from __future__ import annotations

import re
from typing import Any

from dash import html

from planner.views.context import Context
from planner.views.import_preview import Preview, Target
from planner.views.opening import WAITING
from planner.views.page_text import census
from planner.views.typed_numbers import typed
from planner.views.widgets import button, choice, clipped, dialog, field, muted, note, table, table_row, toggle
from solver.formats import LINK_FIELDS, NODE_FIELDS, TablePreview
from solver.formats.importing.importable import COLUMNS
from solver.model.phrases import counted

_MOST_LISTED_ROOTS = 3000
_MOST_LISTED_LAYERS = 200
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
    "treat": "Such as town=client",
    "sheets": "All",
    "crs": "Such as EPSG:25832",
    "street_classes": "Such as default, track, path",
}
_TITLES = {"crs": "Coordinate system", "layer": "Layers", "sheet": "Sheets"}
_MAIN = ("facilities", "opening_cost", "links", "link_price", "access_price")
_MORE = ("candidate_links", "crs", "coordinates", "decimal", "encoding", "sheets", "treat", "snap")
_OF_STREETS = ("street_classes", "crs", "snap")
_SWITCHES = ("swap_coordinates", "drop_unplaced")
_ON_COLUMNS = re.compile(r", (?:nodes|links): (?:took|did not use) ")  # The tables show that themselves.
_CONFIRMATIONS = {Target.NEW: "Import", Target.ADDITION: "Add", Target.STREETS: "Add streets"}


def import_dialog(context: Context) -> Any:
    preview: Preview | None = context.page.kept.get(WAITING)
    return preview and context.page.memo("import dialog", preview, lambda: _dialog(preview))


def _dialog(preview: Preview) -> Any:
    is_for_streets = preview.target is Target.STREETS
    has_streets = bool(preview.survey and preview.survey.has_streets)
    others = ("coordinates", "encoding", "swap_coordinates") if is_for_streets else (*_MORE, *_SWITCHES)
    is_needed = any(_title(name) in _in_page_words(str(preview.error)) for name in others)
    main = [_option(preview, name) for name in (_OF_STREETS if is_for_streets else _MAIN)]
    if not is_for_streets:
        main = [_root(preview), *main, _streets(preview), _option(preview, "street_classes") if has_streets else None]
    more = html.Div([_option(preview, name) for name in others], className="options")
    body = [
        _target(preview),
        *(_layers(preview, file) for file in preview.layers),
        html.Div(main, className="options"),
        html.Details([html.Summary("More options"), more], open=is_needed or None, key="more"),
        _verdict(preview),
        *(_table(number, shown) for number, shown in enumerate(preview.tables)),
    ]
    cancel, is_spoilt = {"do": "cancel_import"}, preview.imported is None
    confirm = button(_CONFIRMATIONS[preview.target], {"do": "confirm_import"}, "primary", disabled=is_spoilt)
    names = list(preview.survey.layers) if preview.survey else [name for name, _ in preview.files]
    return dialog(f"Import {', '.join(names)}", body, [button("Cancel", cancel), confirm], dismiss=cancel, look="wide")


def _target(preview: Preview) -> Any:
    """With an empty network open, there is nothing to add to."""
    network, survey = preview.open_network, preview.survey
    if not (network.nodes or network.streets) and preview.target is Target.NEW:
        return None
    targets = {Target.NEW.value: "A new network", Target.ADDITION.value: f"An addition to {network.name}"}
    if preview.target is Target.STREETS or (survey and (survey.has_streets or survey.line_layers)):
        targets[Target.STREETS.value] = f"The streets of {network.name}"
    return html.Div(choice("Open as", preview.target.value, targets, {"do": "set_import_target"}), className="target")


def _layers(preview: Preview, file: str) -> html.Fieldset:
    chosen = preview.chosen_layers(file)
    switches = [
        toggle(layer, layer in chosen, {"do": "set_import_layer", "file": file, "layer": layer})
        for layer in preview.layers[file][:_MOST_LISTED_LAYERS]
    ]
    return html.Fieldset([html.Legend(f"Layers of {file}"), *switches], className="import-layers")


def _streets(preview: Preview) -> Any:
    layers = preview.survey.line_layers if preview.survey else list(filter(None, [preview.options.streets]))
    names = {"": "None: lines are links"} | {name: name for name in layers}
    command = {"do": "set_import_option", "name": "streets"}
    return choice("Streets", preview.options.streets or "", names, command) if layers else None


def _title(name: str) -> str:
    return _TITLES.get(name) or name.replace("_", " ").replace("-", " ").capitalize()


def _in_page_words(text: str) -> str:
    """The importer names options by their flags, and each control here is called after its flag."""
    text = re.sub(r"(?<![\w-])--column (\w+)=(\w+)", r"\1 = \2 above the columns", text)
    text = re.sub(r"(?<![\w-])--([a-z][a-z-]+)", lambda flag: f"“{_title(flag[1])}”", text)
    return text.replace("pass “", "set “")


def _table(number: int, shown: TablePreview) -> html.Div:
    fields = LINK_FIELDS if shown.holds == "links" else NODE_FIELDS
    options = {"": "Not used"} | {name: COLUMNS[name].label if name in COLUMNS else _title(name) for name in fields}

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
    cells = html.Div(table(shown.title, headings, rows), className="preview") if headings else None
    return html.Div([caption, cells], className="stack")


def _root(preview: Preview) -> Any:
    root, command = "".join(preview.options.roots), {"do": "set_import_option", "name": "root"}
    if not 0 < len(preview.roots) <= _MOST_LISTED_ROOTS:
        return field("Root node", root, command, text="Root", placeholder="A name or an id")
    has_own = preview.imported is None or (preview.imported.network.root and not root)
    unchosen = "As it is" if has_own else "None yet"
    by_name = dict(sorted(preview.roots.items(), key=lambda item: item[1].casefold()))
    return choice("Root node", root, {"": unchosen} | by_name, command, text="Root")


def _option(preview: Preview, name: str) -> Any:
    value, command = getattr(preview.options, name), {"do": "set_import_option", "name": name}
    if name in _SWITCHES:
        return toggle(_title(name), value, command)
    if name in _CHOICES:
        return choice(_title(name), value or "", _CHOICES[name], command)
    if name in ("sheets", "street_classes", "treat"):
        value = ", ".join(map("=".join, value.items()) if name == "treat" else value)
    text = value if isinstance(value, str) else typed(value)
    is_proposing = name == "facilities" and preview.survey and preview.survey.has_streets
    placeholder = "How many to propose" if is_proposing else _PLACEHOLDERS.get(name, "Automatic")
    return field(_title(name), text, command, placeholder=placeholder)


def _verdict(preview: Preview) -> Any:
    if preview.imported is None:
        return html.Div(note(_in_page_words(str(preview.error)), "bad"), role="alert", className="verdict")
    network = preview.imported.network
    notes = [text for text in preview.imported.notes if not _ON_COLUMNS.search(text)]
    if preview.is_root_guessed and network.root:
        notes = [f"The file names no root, so {network.root.name} is suggested; choose another above.", *notes]
    elif network.nodes and not network.root:
        notes = [text for text in notes if not text.startswith("There is no root yet")]
        notes.insert(0, "There is no root yet. Choose one above, or place one on the map afterwards.")
    parts = census(network.nodes).split(", ")
    parts += [counted(len(each), noun) for noun, each in (("link", network.links), ("street", network.streets)) if each]
    space = "on a map" if network.coordinates == "geographic" else "on a grid"
    lead = "" if preview.base is None else "Together: "
    found = html.Strong(f"{lead}{' and '.join(filter(None, (', '.join(parts[:-1]), parts[-1])))}, {space}.")
    items = html.Ul([html.Li(_in_page_words(text)) for text in notes], className="notes")
    ending = "It opens as a new network; yours stay as they are."
    ending = ending if preview.base is None else f"It changes {preview.base.name}, in one step that Undo takes back."
    return html.Div([found, items, muted(ending)], className="note verdict")
