"""Adding many clients at random."""

from __future__ import annotations

import random
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import Edited, NewIds, cell_at, occupants, positions
from solver import InputError, Kind, Network, Node
from solver.formats import json_text, limits
from solver.model import validate

_EMPTY_BOX = (0, 0, 100, 100)


def scatter(
    network: Network, count: int, box: Any = None, step: float = 0, demand: float = 1, seed: int | None = None
) -> Edited:
    """Add clients at random in the box [x0, y0, x1, y1], by default the network's own, on multiples of `step`."""
    count, step = validate.count(count, "the number of clients"), validate.amount(step, "step")
    limits.check(len(network.nodes) + count, limits.NODES, "nodes", "the network")
    taken = set(occupants(network.nodes))
    if box is not None and len(json_text.typed(box, list, "box")) != 4:
        raise InputError("box must be [x0, y0, x1, y1]")
    x0, y0, x1, y1 = (validate.number(edge, "box") for edge in box or _bounding_box(network))
    chance = random.Random(len(network.nodes) if seed is None else validate.count(seed, "seed", least=0))
    ids = NewIds(network.by_id)
    clients: list[Node] = []
    for _ in range(100 + 10 * count):
        x, y = chance.uniform(x0, x1), chance.uniform(y0, y1)
        spot = _snapped(x, step), _snapped(y, step)
        if cell_at(*spot) in taken:  # The grid is getting full: go between its lines.
            spot = _snapped(x, 0), _snapped(y, 0)
        if cell_at(*spot) not in taken:
            taken.add(cell_at(*spot))
            clients.append(Node(ids.for_kind(Kind.CLIENT), Kind.CLIENT, *spot, demand=demand))
        if len(clients) == count:
            return Edited(replace(network, nodes=(*network.nodes, *clients)), tuple(node.id for node in clients))
    raise InputError(f"there is no room for {count:,} clients there; choose a larger area")


def _snapped(value: float, step: float) -> float:
    return round(round(value / step) * step, 9) if step > 1e-9 else round(value, 5)


def _bounding_box(network: Network) -> tuple[float, ...]:
    points = positions(network.nodes)
    xs, ys = {x for x, _ in points}, {y for _, y in points}
    return (min(xs), min(ys), max(xs), max(ys)) if len(xs) > 1 and len(ys) > 1 else _EMPTY_BOX
