"""What moving a site does to the routes of its links."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from solver import Link, Network, Node
from solver.model.geometry import Point

_SAME_SHIFT = 1e-9


def following(network: Network, changed: Mapping[str, Node]) -> tuple[Link, ...]:
    """The network's links, once the `changed` nodes have moved.

    A route moves whole if both of its sites move alike. Otherwise its ends move to the sites, and the rest stays.
    """
    moves = {}
    for node_id, new in changed.items():
        old = network.by_id[node_id]
        if new.x is not None and new.y is not None and (old.x, old.y) != (new.x, new.y):
            shift = None if old.x is None or old.y is None else (new.x - old.x, new.y - old.y)
            moves[node_id] = (new.x, new.y), shift

    def follow(link: Link) -> Link:
        if link.route is None or (link.source not in moves and link.target not in moves):
            return link
        start, first_shift = moves.get(link.source, (link.route[0], None))
        end, second_shift = moves.get(link.target, (link.route[-1], None))
        between = link.route[1:-1]
        if first_shift and second_shift and _is_same(first_shift, second_shift):
            between = tuple((round(x + first_shift[0], 9), round(y + first_shift[1], 9)) for x, y in between)
        return replace(link, route=(start, *between, end))

    return tuple(map(follow, network.links)) if moves else network.links


def _is_same(first: Point, second: Point) -> bool:
    return abs(first[0] - second[0]) + abs(first[1] - second[1]) <= _SAME_SHIFT
