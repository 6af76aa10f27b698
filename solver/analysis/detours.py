"""The routes that are left in a plan's built links once some of them are broken."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Set
from typing import NamedTuple

from solver.model.network import Network
from solver.model.node import Node
from solver.model.solution import Solution
from solver.pricing.costs import link_length

_LENGTH_TOLERANCE = 1e-9


class Detour(NamedTuple):
    sites: list[str]  # from a root
    links: list[int]  # positions in the solution's links
    length: float = 0.0


class BuiltLinks:
    """A route starts at any root. It is the one with the fewest hops among those that keep the facility's limits."""

    def __init__(self, network: Network, solution: Solution) -> None:
        self._network, self._solution = network, solution
        self._neighbours: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for position, (source, target, *_) in enumerate(solution.links):
            self._neighbours[source].append((target, position))
            self._neighbours[target].append((source, position))
        # Without a longest path no length is needed, and sites may have no position to measure from.
        has_reach = any(self.longest_path(network.by_id[name]) < math.inf for name in solution.open)
        self._lengths = [self._length(position) if has_reach else 0.0 for position in range(len(solution.links))]

    def _length(self, position: int) -> float:
        return link_length(self._network, *self._solution.links[position])

    def hop_limit(self, facility: Node) -> float:
        return facility.hop_limit or self._solution.hop_limit or math.inf

    def longest_path(self, facility: Node) -> float:
        longest = self._network.max_path_length if facility.max_path_length is None else facility.max_path_length
        return math.inf if longest is None else longest + max(_LENGTH_TOLERANCE, 1e-14 * longest)

    def touching(self, site: str) -> list[int]:
        return [position for _, position in self._neighbours.get(site, ())]

    def routes(self, broken: Set[int]) -> dict[str, Detour]:
        """The best route of each open facility that can still be reached."""
        found, routes = self._shortest_by_hops(broken), {}
        for name in self._solution.open:
            if name in found:
                longest = self.longest_path(self._network.by_id[name])
                routes[name] = next((route for route in found[name] if route.length <= longest), found[name][0])
        return routes

    def _shortest_by_hops(self, broken: Set[int]) -> dict[str, list[Detour]]:
        """For each site, by rising hops, each route that is shorter than all with fewer hops (Bellman-Ford)."""
        latest = {root.id: Detour([root.id], []) for root in self._network.roots}
        found = {site: [route] for site, route in latest.items()}
        while latest:
            reached: dict[str, Detour] = {}
            for site, route in latest.items():
                for neighbour, link in self._neighbours.get(site, ()):
                    length = route.length + self._lengths[link]
                    best = reached.get(neighbour) or (found[neighbour][-1] if neighbour in found else None)
                    if link not in broken and (best is None or length < best.length):
                        reached[neighbour] = Detour([*route.sites, neighbour], [*route.links, link], length)
            for site, route in reached.items():
                found.setdefault(site, []).append(route)
            latest = reached
        return found
