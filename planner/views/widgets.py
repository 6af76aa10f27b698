"""The small components that panels are built from. assets/js/widgets draws them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from planner.views.callbacks import Command

Commands = Command | list[Command]


class _Widget(Component):
    _namespace = "hopplan"
    _children_props: list[str] = []  # noqa: RUF012
    _base_nodes = ["children"]  # noqa: RUF012

    def __init__(self, kind: str, **props: Any) -> None:
        self._type = kind
        self._prop_names = self.available_properties = list(props)
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        # For each prop, Dash's constructor would search the disk for a package named after the namespace.
        vars(self).update({name: value for name, value in props.items() if value is not None})


def data(**values: object) -> dict[str, Any]:
    return {f"data-{name}": json.dumps(value) for name, value in values.items()}


def aria(**values: str | bool | None) -> dict[str, Any]:
    texts = {name: str(value).lower() if isinstance(value, bool) else value for name, value in values.items()}
    return {f"aria-{name}": text for name, text in texts.items() if text is not None}


def show(**changes: object) -> Command:
    """The command that changes the page's view."""
    return {"do": "show", "changes": changes}


def select(*ids: str, link: Sequence[str] | None = None, street: Any = None, risk: str | None = None) -> Command:
    """The command that selects these nodes, or one link, street or risk, and nothing else."""
    return show(selection=ids, link=link, street=street, risk=risk, tool="select")


def focus(label: str) -> Command:
    """The command that puts the cursor in the input with this label, once it is on the screen."""
    return {"do": "focus", "label": label}


def region(component_id: str, content: object = None, *, role: str | None = None, label: str | None = None) -> Any:
    """A part of the page whose `content` a callback gives, as html components and widgets."""
    return _Widget("Region", id=component_id, content=content, role=role, label=label)


def icon(name: str) -> Any:
    return _Widget("Icon", name=name)


def swatch(style: Mapping[str, Any]) -> Any:
    return _Widget("Swatch", look=style)


def tool(name: str, label: str, hint: str) -> Any:
    return _Widget("Tool", name=name, label=label, hint=hint)


def button(content: Any, command: Commands, look: str = "outlined", **props: Any) -> html.Button:
    return html.Button(content, className=look, **data(command=command), **props)


def icon_button(name: str, label: str, command: Commands, *, keys: str = "", **props: Any) -> html.Button:
    title = f"{label} ({keys})" if keys else label
    return button(icon(name), command, "icon-only", title=title, **aria(label=label), **props)


def field(label: str, value: str, command: Command, *, text: str | None = None, **more: Any) -> Any:
    """Like the other inputs, it runs its command with `value` added.

    `text` is shown in place of the label. It may also have a `placeholder`, a `unit`, a `hint` and a React `key`, and
    it wraps if it `is_long`.
    """
    return _Widget("Field", label=label, value=value, command=command, text=text, **more)


def remembered(label: str, name: str, inputs: Mapping[str, str], default: str) -> Any:
    """A field whose text waits in the view's `inputs` for a later command."""
    return field(label, inputs.get(name, default), {"do": "remember", "name": name})


def stepper(label: str, value: str, command: Command, *, name: str, letter: str, card: list, **more: Any) -> Any:
    """A whole number with − and +. The `card` explains it. Left empty it is unlimited, and − goes to `most`."""
    return _Widget(
        "Stepper", label=label, value=value, command=command, name=name, letter=letter, children=card, **more
    )


def choice(label: str, value: str, options: Mapping[str, str], command: Command, **more: str | None) -> Any:
    return _Widget("Choice", label=label, value=value, options=list(options.items()), command=command, **more)


def toggle(label: str, value: bool, command: Command, **more: str | None) -> Any:
    return _Widget("Toggle", label=label, value=value, command=command, **more)


def widget(kind: str, **props: Any) -> Any:
    """One that a single panel uses, by the name that main.mjs gives it."""
    return _Widget(kind, **props)


def menu(label: str, items: list, *, text: str | None = None, icon: str | None = None, look: str = "") -> Any:
    return _Widget("Menu", label=label, children=items, text=text, icon=icon, className=look)


def dialog(title: str, body: list, buttons: list, *, dismiss: Command | None = None, look: str = "") -> Any:
    children = [html.Div(stack(*body), className="body"), html.Footer(buttons) if buttons else None]
    return _Widget("Dialog", label=title, children=children, dismiss=dismiss or show(dialog=None), className=look)


def row(*children: Any, look: str = "") -> html.Div:
    return html.Div(list(children), className=f"row {look}".strip())


def stack(*children: Any) -> html.Div:
    return html.Div(list(children), className="stack")


def muted(text: str) -> html.P:
    return html.P(text, className="muted")


def note(content: Any, tone: str = "") -> html.Div:
    return html.Div(content, className=f"note {tone}".strip())


def badge(text: str, tone: str = "", hint: str | None = None) -> html.Span:
    return html.Span(text, className=f"badge {tone}".strip(), title=hint)


def clipped(text: str, look: str = "") -> html.Span:
    return html.Span(text, title=text, className=f"clipped {look}".strip())


def table(label: str, headings: Iterable[Any], rows: list[html.Tr], *, numbers: Sequence[int] = ()) -> html.Table:
    """The columns at the positions `numbers` are set to the right."""
    head = html.Tr([html.Td() if heading == "" else html.Th(heading, scope="col") for heading in headings])
    for line in (head, *rows):
        for position in numbers:
            line.children[position].className = "number"
    return html.Table([html.Thead(head), html.Tbody(rows)], **aria(label=label))


def table_row(
    cells: Iterable[Any], command: Commands | None = None, *, is_current: bool = False, **props: Any
) -> html.Tr:
    if command is not None:
        props |= {"tabIndex": 0, **data(command=command)}
    return html.Tr([html.Td(cell) for cell in cells], **aria(current=is_current), **props)
