"""H, λ, prices and rules, as the attributes or the columns of a file state them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from solver.formats import json_text
from solver.formats.importing.importable import TEXT_TYPES
from solver.formats.importing.table import Table
from solver.formats.protected_text import restore
from solver.model.errors import InputError
from solver.model.fields import Field, declared
from solver.model.network import SETTINGS
from solver.model.prices import Pricing

MARKER = "hopplan_version"  # Marks a file that we wrote, in which nothing is left to guess.
SETTING_COLUMNS = {"network_name" if name == "name" else name: field for name, field in SETTINGS.items()}

_NEWEST = max(field.version for field in SETTINGS.values())
_WORDS = {"none": None, "true": True, "false": False, "wahr": True, "falsch": False}


def read_settings(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of Network that are among the attributes, checked as in a network file."""
    if MARKER in attributes:
        json_text.body({"version": _typed(attributes[MARKER])}, "hopplan-network", _NEWEST)
    stated = {
        field.name: _value(attributes[column], field)
        for column, field in SETTING_COLUMNS.items()
        if column in attributes
    }
    if prices := {name: stated.pop(name) for name in declared(Pricing) if name in stated}:
        stated["pricing"] = Pricing(**prices)
    return stated


def _value(cell: Any, field: Field) -> Any:
    return field.checked(restore(str(cell)) if field.holds in TEXT_TYPES else _typed(cell))


def _typed(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    word = cell.strip().casefold()
    try:  # We write no thousands separators, but a spreadsheet may change the decimal mark.
        return float(word.removesuffix("%").replace(",", ".")) / (100 if word.endswith("%") else 1)
    except ValueError:
        return _WORDS.get(word, word)


def take_settings(table: Table, notes: list[str]) -> dict[str, Any] | None:
    """Remove the settings from a table that we wrote, and return them. They may be in any one row."""
    names = [heading.casefold().replace(" ", "_") for heading in table.header]
    if MARKER not in names:
        return None
    settings = (MARKER, *SETTING_COLUMNS)
    attributes: dict[str, Any] = {}
    for name, heading in zip(names, table.header, strict=True):
        for row, cell in enumerate(table.column(heading) if name in settings else ()):
            if cell is not None and attributes.setdefault(name, cell) != cell:
                raise table.origin(row, heading).error("an earlier row gives this setting another value")
    if not attributes:
        notes.append("The columns for H, λ and prices are blank, so these have their defaults.")
    kept = [index for index, name in enumerate(names) if name not in settings]
    rows = {place: [row[index] for index in kept] for place, row in zip(table.places, table.rows, strict=True)}
    rows = {place: row for place, row in rows.items() if any(cell is not None for cell in row)}
    table.header, table.rows, table.places = [table.header[index] for index in kept], [*rows.values()], [*rows]
    try:
        return read_settings(attributes)
    except InputError as error:
        raise error.within(place="settings") from None
