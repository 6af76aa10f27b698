"""Listing a link, and setting its cost and state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import Edited, find
from solver import Link, Network
from solver.formats import json_text
from solver.model import validate


def set_link(network: Network, source: str, target: str, fields: Mapping[str, Any] | None = None) -> Edited:
    """List the link if it is not listed yet, and set its `cost` and `state`. None restores a default."""
    fields = json_text.typed(fields or {}, dict, "fields")
    validate.field_names(fields, ["cost", "state"])
    link = Link(find(network, source).id, find(network, target).id)
    listed = network.by_ends.get(link.ends)
    if listed is None:
        return Edited(replace(network, links=(*network.links, replace(link, **fields))))
    links = tuple(replace(listed, **fields) if other is listed else other for other in network.links)
    return Edited(replace(network, links=links))
