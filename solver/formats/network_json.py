"""Hopplan's own network file."""

from __future__ import annotations

import dataclasses
from enum import StrEnum
from typing import Any

from solver.formats import json_text, limits, solution_json
from solver.formats.registry import Format, InputFile
from solver.model.errors import InputError
from solver.model.network import Link, Network, Node, Pricing

NAME = "hopplan-network"
VERSION = 1

_DEFAULTS: dict[type, dict[str, Any]] = {
    record: {field.name: field.default for field in dataclasses.fields(record)}
    for record in (Network, Pricing, Node, Link)
}


def from_dict(document: object) -> Network:
    if isinstance(document, dict) and document.get("format") == solution_json.NAME:
        raise InputError("this is a solution file, where a network is needed")
    fields = json_text.body(document, NAME, VERSION)
    json_text.check_fields(fields, [*_DEFAULTS[Network], "format", "version"], required=["nodes"])
    nodes = json_text.typed(fields["nodes"], list, "nodes")
    links = json_text.typed(fields.get("links", []), list, "links")
    limits.check(len(nodes), limits.NODES, "nodes")
    limits.check(len(links), limits.LINKS, "links")
    fields["nodes"] = [_record(Node, node, number) for number, node in enumerate(nodes, start=1)]
    fields["links"] = [_record(Link, link, number) for number, link in enumerate(links, start=1)]
    fields["pricing"] = _record(Pricing, fields.get("pricing", {}))
    return Network(**fields)


def _record(record: type, fields: Any, number: int | None = None) -> Any:
    known = _DEFAULTS[record]
    try:
        json_text.typed(fields, dict, "it")
        json_text.check_fields(fields, known, [name for name in known if known[name] is dataclasses.MISSING])
        return record(**fields)
    except InputError as error:
        if error.place:
            raise
        noun = record.__name__.lower()
        if record is Node and isinstance(fields, dict) and fields.get("id") and isinstance(fields["id"], str):
            raise error.within(place=f"node {fields['id']!r}") from None
        raise error.within(place=f"{noun} number {number}" if number else noun) from None


def to_dict(network: Network) -> dict[str, Any]:
    return {
        "format": NAME,
        "version": VERSION,
        **settings_of(network),
        "nodes": [fields_of(node) for node in network.nodes],
        "links": [fields_of(link) for link in network.links],
    }


def settings_of(network: Network) -> dict[str, Any]:
    """Everything but the nodes and links."""
    return {
        "name": network.name,
        "hop_limit": network.hop_limit,
        "disjoint_paths": network.disjoint_paths,
        "coordinates": network.coordinates.value,
        "pricing": {name: _plain(getattr(network.pricing, name)) for name in _DEFAULTS[Pricing]},
        "candidate_links": network.candidate_links.value,
    }


def fields_of(record: Node | Link) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    defaults = _DEFAULTS[type(record)]
    return {name: _plain(value) for name, default in defaults.items() if (value := getattr(record, name)) != default}


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, StrEnum):
        return value.value
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return value


def _recognises(file: InputFile) -> bool:
    return file.json_field("format") is not None or file.json_field("nodes") is not None


FORMAT = Format(
    "Hopplan JSON",
    (".json",),
    read=lambda file: from_dict(file.json),
    recognises=_recognises,
    writers={".json": lambda network: json_text.dump(to_dict(network))},
)
