"""What several edits need."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from solver import InputError, Kind, Network, Node
from solver.formats import json_text
from solver.model import validate
from solver.model.fields import Field

Position = tuple[float, float]
Cell = tuple[int, int]

_CELLS_PER_UNIT = 1e9  # Positions that differ only by floating-point noise share a cell.


class Edited(NamedTuple):
    network: Network
    created: tuple[str, ...] = ()  # the ids that the page should select


def checked_fields(fields: object, known: Mapping[str, Field]) -> dict[str, Any]:
    """The values in their normal form. An error calls a field by its label, as the page does."""
    stated = json_text.typed(fields, dict, "fields")
    validate.field_names(stated, known)
    return {name: known[name].checked(value, known[name].label) for name, value in stated.items()}


def find(network: Network, node_id: object) -> Node:
    node = network.by_id.get(node_id) if isinstance(node_id, str) else None
    if node is None:
        raise InputError(f"there is no node {reprlib.repr(node_id)}")
    return node


def find_all(network: Network, ids: object) -> list[Node]:
    nodes = [find(network, node_id) for node_id in json_text.typed(ids, list, "ids")]
    return list({node.id: node for node in nodes}.values())


def pair(value: object, field: str) -> list:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"{field} must be a pair, not {reprlib.repr(value)}")
    return list(value)


def cell_at(x: float, y: float) -> Cell:
    return round(x * _CELLS_PER_UNIT), round(y * _CELLS_PER_UNIT)


def positions(nodes: Iterable[Node]) -> list[Position]:
    return [(node.x, node.y) for node in nodes if node.x is not None and node.y is not None]


def occupants(nodes: Iterable[Node]) -> dict[Cell, Node]:
    return {cell_at(node.x, node.y): node for node in nodes if node.x is not None and node.y is not None}


class NewIds:
    """Hands out ids that are not taken yet."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._last_numbers: dict[str, int] = {}

    def for_kind(self, kind: Kind) -> str:
        return self.like("root" if kind is Kind.ROOT else f"{kind}-1")

    def like(self, wanted: str) -> str:
        """The id itself if it is free, or else the next of its series: north-2, client-8."""
        stem = re.sub(r"-\d+$", "", wanted)
        while wanted in self._taken:
            self._last_numbers[stem] = self._last_numbers.get(stem, 1) + 1
            wanted = f"{stem}-{self._last_numbers[stem]}"
        self._taken.add(wanted)
        return wanted
