"""Edits of the network as a whole."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import Edited
from solver import Network, Pricing
from solver.formats import json_text, network_json
from solver.model import validate

_PRICES = [field.name for field in dataclasses.fields(Pricing)]
_SETTINGS = ["name", "hop_limit", "disjoint_paths", "coordinates", "candidate_links"]


def set_network(network: Network, fields: Mapping[str, Any]) -> Edited:
    """Set the name, H, λ, coordinates, candidate links or any field of the pricing."""
    validate.field_names(json_text.typed(fields, dict, "fields"), _SETTINGS + _PRICES)
    settings = {name: value for name, value in fields.items() if name in _SETTINGS}
    if "name" in settings:
        settings["name"] = checked_name(settings["name"])
    pricing = replace(network.pricing, **{name: value for name, value in fields.items() if name in _PRICES})
    return Edited(replace(network, pricing=pricing, **settings))


def replace_network(_: Network, network: Network | Mapping[str, Any]) -> Edited:
    return Edited(as_network(network))


def as_network(network: object) -> Network:
    return network if isinstance(network, Network) else network_json.from_dict(network)


def checked_name(name: object) -> str:
    return validate.text(validate.text(name, "the name").strip(), "the name")
