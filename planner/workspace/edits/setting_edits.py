"""Edits of the network as a whole."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import Edited, checked_fields, find, pair
from planner.workspace.edits.link_edits import with_links
from planner.workspace.edits.node_edits import with_nodes
from solver import Network, Node
from solver.formats import json_text, network_json
from solver.model import validate
from solver.model.fields import declared
from solver.model.network import SETTINGS


def set_network(network: Network, fields: Mapping[str, Any]) -> Edited:
    """Set any of `SETTINGS`: the name, H, λ, a price or a network-wide rule."""
    settings = checked_fields(fields, SETTINGS)
    if "name" in settings:
        settings["name"] = checked_name(settings["name"])
    return Edited(network.with_settings(**settings))


def apply_changes(network: Network, settings: Any = None, nodes: Any = None, links: Any = None) -> Edited:
    """Several changes as one step, such as a remedy's: settings, fields by node id, and [link, fields] pairs."""
    if nodes:
        changed = {
            node_id: replace(find(network, node_id), **checked_fields(fields, declared(Node)))
            for node_id, fields in json_text.typed(nodes, dict, "nodes").items()
        }
        network = with_nodes(network, changed).network
    if links:
        changes = (pair(change, "a link's change") for change in json_text.typed(links, list, "links"))
        network = with_links(network, ((name, fields) for name, fields in changes))
    return set_network(network, settings) if settings else Edited(network)


def replace_network(_: Network, network: Network | Mapping[str, Any]) -> Edited:
    return Edited(as_network(network))


def as_network(network: object) -> Network:
    return network if isinstance(network, Network) else network_json.from_dict(network)


def checked_name(name: object) -> str:
    return validate.text(validate.text(name, "the name").strip(), "the name")
