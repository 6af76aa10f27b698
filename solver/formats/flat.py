"""A network as flat records, for the formats that hold only rows and attributes."""

from __future__ import annotations

import json
from typing import Any

from solver.formats import network_json
from solver.formats.importing.importable import TEXT_TYPES
from solver.formats.importing.stated_settings import MARKER, SETTING_COLUMNS
from solver.formats.protected_text import protect
from solver.model.fields import declared
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node
from solver.model.records import to_record
from solver.model.street import Street


def record_of(item: Node | Link | Street) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    fields = declared(type(item))
    return {
        name: protect(value) if fields[name].holds in TEXT_TYPES else value for name, value in to_record(item).items()
    }


def settings_of(network: Network) -> dict[str, Any]:
    """The settings that a network file would state, after the marker of a file that we wrote."""
    stated = network.settings_record()
    stated |= stated["pricing"]
    settings: dict[str, Any] = {MARKER: network_json.version_needed(network)}
    for column, field in SETTING_COLUMNS.items():
        if field.name in stated:
            value = stated[field.name]
            settings[column] = "none" if value is None else protect(value) if field.holds in TEXT_TYPES else value
    return settings


def as_text(value: object) -> str:
    """Text as it is, and anything else as JSON that XML can hold."""
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")
