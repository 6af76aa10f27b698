"""A network as flat records, for the formats that hold only rows and attributes, and the way back."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from solver.formats import network_json
from solver.formats.importing.table import Table
from solver.model.errors import InputError
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node
from solver.model.prices import Pricing
from solver.model.records import to_record

MARKER = "hopplan_version"
LINK_KIND = "link"

_PRICES = [field.name for field in fields(Pricing)]
_SETTINGS = [MARKER, "network_name", "hop_limit", "disjoint_paths", "coordinates", "candidate_links", *_PRICES]
_TEXTS = ("id", "label", "source", "target")
_FRAGILE = re.compile(r"[\x00-\x1f\x7f-\x9f\ufeff\ufffe\uffff]|^\s|\s$|^$")


def protect(text: str) -> str:
    """Text that trimming or XML would change is written as a JSON string, quotes and all."""
    return json.dumps(text) if _needs_protection(text) else text


def restore(text: str) -> str:
    """The inverse of `protect`. Other text in quotes stays as it is."""
    if text.startswith('"'):
        try:
            inner = json.loads(text)
        except ValueError:
            return text
        if _needs_protection(inner):
            return str(inner)
    return text


def _needs_protection(text: str) -> bool:
    return bool(_FRAGILE.search(text)) or restore(text) != text


def record_of(item: Node | Link) -> dict[str, Any]:
    return {name: protect(value) if name in _TEXTS else value for name, value in to_record(item).items()}


def settings_of(network: Network) -> dict[str, Any]:
    stated = network.settings_record()
    stated |= stated["pricing"] | {MARKER: network_json.version_needed(network), "network_name": protect(network.name)}
    return {name: "none" if stated[name] is None else stated[name] for name in _SETTINGS}


def as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=not str(value).isprintable())


def read_settings(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of Network that are among the attributes, checked as in a network file."""
    stated = {name: _value(value, name) for name, value in attributes.items() if name in _SETTINGS}
    document = {"nodes": [], "version": stated.pop(MARKER, network_json.VERSION)}
    if "network_name" in stated:
        stated["name"] = stated.pop("network_name")
    if pricing := {name: stated.pop(name) for name in _PRICES if name in stated}:
        stated["pricing"] = pricing
    network = network_json.from_dict(document | stated)
    return {name: getattr(network, name) for name in stated}


def _value(cell: Any, name: str) -> Any:
    if name == "network_name":
        return restore(str(cell))
    if not isinstance(cell, str):
        return cell
    word = cell.strip().casefold()
    try:
        return float(word.replace(",", "."))  # We write no thousands separators, but a spreadsheet may localise.
    except ValueError:
        return {"none": None, "true": True, "false": False, "wahr": True, "falsch": False}.get(word, word)


def take_settings(table: Table, notes: list[str]) -> dict[str, Any] | None:
    """Remove the settings from a table that we wrote, and return them. They may be in any one row."""
    names = [heading.casefold().replace(" ", "_") for heading in table.header]
    if MARKER not in names:
        return None
    attributes: dict[str, Any] = {}
    for name, heading in zip(names, table.header, strict=True):
        for row, cell in enumerate(table.column(heading) if name in _SETTINGS else ()):
            if cell is not None and attributes.setdefault(name, cell) != cell:
                raise table.origin(row, heading).error("an earlier row gives this setting another value")
    if not attributes:
        notes.append("The columns for H, λ and prices are blank, so these have their defaults.")
    kept = [index for index, name in enumerate(names) if name not in _SETTINGS]
    rows = {place: [row[index] for index in kept] for place, row in zip(table.places, table.rows, strict=True)}
    rows = {place: row for place, row in rows.items() if any(cell is not None for cell in row)}
    table.header, table.rows, table.places = [table.header[index] for index in kept], [*rows.values()], [*rows]
    try:
        return read_settings(attributes)
    except InputError as error:
        raise error.within(place="settings") from None
