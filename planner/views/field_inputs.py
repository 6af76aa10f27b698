"""A declared field on the page: its input, the text of its value, and the reading of what is typed into it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from planner.views import widgets
from planner.views.callbacks import Command
from planner.views.page_text import KINDS
from planner.views.typed_numbers import parse_number, typed
from solver import InputError, Kind, Network
from solver.model.choices import CandidateLinks, Coordinates, Disjoint, FacilityState, LinkState, StreetState
from solver.model.fields import Field, ValueType
from solver.model.units import unit_name

MIXED: Any = object()  # the value of a field in which the selected nodes differ
NUMBERS = (ValueType.NUMBER, ValueType.AMOUNT, ValueType.COUNT, ValueType.SHARE)

_ON_A_MAP = {"x": "Longitude", "y": "Latitude"}
_NO_LIMIT = ("none", "∞", "no limit")
# The page's words for the choices of a field. "" stands for none of them.
_OPTIONS: Mapping[type[StrEnum], Mapping[str, str]] = {
    Kind: KINDS,
    FacilityState: {"": "Solver decides", "open": "Locked open", "closed": "Locked closed"},
    LinkState: {"": "Candidate"},
    StreetState: {"": "No duct", "duct": "Has a duct"},
    Coordinates: {"geographic": "Map (lon, lat)"},
    CandidateLinks: {"all": "All pairs", "listed": "Listed links only"},
    Disjoint: {"links": "Link", "sites": "Site"},
}


def options_of(field: Field) -> dict[str, str]:
    """The text of each choice, by its value."""
    assert field.choices is not None
    words = {"": "None"} | dict(_OPTIONS.get(field.choices, {}))
    values = [*([""] if field.default is None else []), *(choice.value for choice in field.choices)]
    return {value: words.get(value, value.capitalize()) for value in values}


def label_of(network: Network, field: Field) -> str:
    return _ON_A_MAP.get(field.name, field.label) if network.coordinates is Coordinates.GEOGRAPHIC else field.label


def unit_of(network: Network, field: Field) -> str:
    return "%" if field.holds is ValueType.SHARE else unit_name(network, field.unit)


def field_input(
    network: Network, field: Field, value: Any, command: Command, *, placeholder: str = "", hint: str | None = None
) -> Any:
    """The input that suits the field. It runs the command with `field` and `value` added."""
    command, is_mixed = command | {"field": field.name}, value is MIXED
    shared: dict[str, Any] = {"hint": field.help if hint is None else hint or None, "key": field.name}
    if field.holds is ValueType.FLAG:
        return widgets.toggle(field.label, value is True, command, **shared)
    if field.choices is not None:
        options = ({"mixed": "Mixed"} if is_mixed else {}) | options_of(field)
        return widgets.choice(field.label, "mixed" if is_mixed else value or "", options, command, **shared)
    text = "" if is_mixed else field_text(field, value)
    shared["is_long"] = field.name == "note" or None
    placeholder = "Mixed" if is_mixed else placeholder or _placeholder(field)
    label, unit = label_of(network, field), unit_of(network, field)
    return widgets.field(label, text, command, placeholder=placeholder, unit=unit, **shared)


def _placeholder(field: Field) -> str:
    if field.holds in NUMBERS:
        return "None" if field.default is None else ""
    return {ValueType.NAMES: "bridge, duct, …", ValueType.POINTS: "x y, x y, …"}.get(field.holds, "")


def field_text(field: Field, value: Any) -> str:
    """The value as `parse_field` reads it."""
    if value is None:
        return ""
    if field.holds is ValueType.SHARE:
        return typed(100 * value) + "%" * (0 < value < 0.01)
    if field.holds in NUMBERS:
        return typed(value)
    if field.holds is ValueType.NAMES:
        return "".join(f"{name}; " for name in value).rstrip() if "," in "".join(value) else ", ".join(value)
    if field.holds is ValueType.POINTS:
        return ", ".join(f"{typed(x)} {typed(y)}" for x, y in value)
    return str(value)


def parse_field(field: Field, text: Any) -> Any:
    """The checked value of what was typed or chosen. Errors call the field by its label."""
    if not isinstance(text, str):
        return field.checked(text, field.label)
    text = text.strip()
    may_be_none = field.may_be_none or field.default is None
    if field.holds in NUMBERS:
        number = None if may_be_none and text.lower() in _NO_LIMIT else _number(field, text)
        if number is None and not may_be_none:
            if field.version == 1:
                raise InputError(f"{field.label} needs a number")
            return field.default  # Emptying a rule switches it off.
        return field.checked(number, field.label)
    if field.holds is ValueType.FLAG:
        return field.checked({"yes": True, "no": False}.get(text, text), field.label)
    if field.holds is ValueType.NAMES:
        names = (name.strip() for name in text.split(";" if ";" in text else ","))
        return field.checked([name for name in names if name], field.label)
    if not text and may_be_none:
        return None
    return field.checked(_points(field, text) if field.holds is ValueType.POINTS else text, field.label)


def _number(field: Field, text: str) -> float | None:
    if field.holds is not ValueType.SHARE:
        return parse_number(text, field.label)
    number = parse_number(text.removesuffix("%"), field.label)
    if number is None or (0 < number < 1 and not text.endswith("%")):  # 0.95 is the files' way to write 95%.
        return number
    if not 0 <= number <= 100:
        raise InputError(f"{field.label} must be from 0 to 100%, not {number:g}%")
    return round(number / 100, 12)


def _points(field: Field, text: str) -> list[list[float]]:
    inner = re.sub(r"(?is)^linestring\s*\((.*)\)$", r"\1", text)
    try:
        points = [[float(number) for number in point.split()] for point in re.split("[,;]", inner)]
    except ValueError:
        points = []
    if len(points) < 2 or any(len(point) != 2 for point in points):
        raise InputError(f"{field.label} needs two or more points, such as 10 20, 15 30.5, 40 32")
    return points
