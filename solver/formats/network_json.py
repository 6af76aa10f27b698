"""Hopplan's own network file."""

from __future__ import annotations

from typing import Any

from solver.formats import json_text, limits, solution_json
from solver.formats.registry import Format, InputFile
from solver.model import validate
from solver.model.errors import InputError
from solver.model.fields import declared, fields_in_use
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node
from solver.model.prices import Pricing
from solver.model.records import from_record, to_record
from solver.model.street import Street

NAME = "hopplan-network"
VERSION = 2

_LISTS = {"nodes": (Node, limits.NODES), "links": (Link, limits.LINKS), "streets": (Street, limits.LINKS)}


def from_dict(document: object) -> Network:
    if isinstance(document, dict) and document.get("format") == solution_json.NAME:
        raise InputError("this is a solution file, where a network is needed")
    fields = json_text.body(document, NAME, VERSION)
    validate.field_names(fields, [*_LISTS, *declared(Network), "pricing", "format", "version"], required=["nodes"])
    for name, (record, most) in _LISTS.items():
        items = json_text.typed(fields.get(name, []), list, name)
        limits.check(len(items), most, name)
        fields[name] = [_record(record, item, number) for number, item in enumerate(items, start=1)]
    fields["pricing"] = _record(Pricing, fields.get("pricing", {}))
    return Network(**fields)


def _record(record: type, fields: Any, number: int | None = None) -> Any:
    try:
        return from_record(record, json_text.typed(fields, dict, "it"))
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
        "version": version_needed(network),
        **network.settings_record(),
        "nodes": [to_record(node) for node in network.nodes],
        "links": [to_record(link) for link in network.links],
        **({"streets": [to_record(street) for street in network.streets]} if network.streets else {}),
    }


def version_needed(network: Network) -> int:
    """The oldest version that holds the network, so that an older Hopplan opens all it can and misreads nothing."""
    versions = [2 if len(network.roots) > 1 or network.streets else 1]
    for records in ([network], [network.pricing], network.nodes, network.links):
        later = [field for field in declared(type(records[0])).values() if field.version > 1] if records else []
        versions += [field.version for field in fields_in_use(records, later)]
    return max(versions)


def _recognises(file: InputFile) -> bool:
    return file.json_field("format") is not None or file.json_field("nodes") is not None


FORMAT = Format(
    "Hopplan JSON",
    (".json",),
    read=lambda file: from_dict(file.json),
    recognises=_recognises,
    writers={".json": lambda network: json_text.dump(to_dict(network))},
)
