"""The routes that are left in a plan's built links once some of them are broken."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Set
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from solver.model.choices import CandidateLinks
from solver.model.link import Link, link_key
from solver.model.network import Network
from solver.model.rules import Rule
from solver.model.solution import Solution
from solver.pricing.built import built_length

if TYPE_CHECKING:
    from solver.problem.oracle import PathOracle


class Detour(NamedTuple):
    sites: list[str]  # from a root
    links: list[int]  # positions in the solution's links


class BuiltLinks:
    def __init__(self, network: Network, solution: Solution) -> None:
        self._network, self._solution = network, solution
        self._neighbours: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for position, (source, target, *_) in enumerate(solution.links):
            self._neighbours[source].append((target, position))
            self._neighbours[target].append((source, position))

    def touching(self, site: str) -> list[int]:
        return [position for _, position in self._neighbours.get(site, ())]

    def fewest_hops(self, broken: Set[int]) -> dict[str, Detour]:
        """A route from the nearest root to each site that can still be reached, whatever its limits."""
        routes = {root.id: Detour([root.id], []) for root in self._network.roots}
        queue = list(routes)
        for site in queue:
            for neighbour, link in self._neighbours.get(site, ()):
                if neighbour not in routes and link not in broken:
                    routes[neighbour] = Detour([*routes[site].sites, neighbour], [*routes[site].links, link])
                    queue.append(neighbour)
        return routes

    def allowed(self, facility: str, broken: Set[int], nearest: Detour) -> Detour | None:
        """A route that keeps the facility's limits, or None if there is none. `nearest` has the fewest hops."""
        if Rule.PATH_LENGTH not in self._network.rules:  # Hops are then the only limit on a single path.
            return None if self.exceeds_hop_limit(facility, nearest) else nearest
        oracle, sites, positions = self._oracle
        paths = oracle.paths(
            sites[facility], [row for row, link in enumerate(positions) if link not in broken], count=1
        )
        if paths is None:
            return None
        links, route = [positions[row] for row in paths[0]], [facility]
        for source, target, *_ in (self._solution.links[link] for link in reversed(links)):
            route.append(source if route[-1] == target else target)
        return Detour(route[::-1], links)

    def exceeds_hop_limit(self, facility: str, route: Detour) -> bool:
        return len(route.links) > (self._network.by_id[facility].hop_limit or self._solution.hop_limit or math.inf)

    def exceeds_path_length(self, facility: str, route: Detour) -> bool:
        own = self._network.by_id[facility].max_path_length
        longest = self._network.max_path_length if own is None else own
        lengths = (built_length(self._network, self._solution, link) for link in route.links)
        return longest is not None and math.fsum(lengths) > longest

    @cached_property
    def _oracle(self) -> tuple[PathOracle, dict[str, int], list[int]]:
        """The oracle of the built links alone, its number for each site, and the position of each of its links."""
        from solver.problem.conversion import to_problem
        from solver.problem.oracle import PathOracle

        network, solution = self._network, self._solution
        has_reach = network.max_path_length is not None or any(
            network.by_id[name].max_path_length is not None for name in solution.open
        )
        links = []
        for position, name in enumerate(solution.links):
            listed = network.by_key.get(link_key(*name)) or Link(name[0], name[1])
            length = built_length(network, solution, position) if has_reach else 0.0
            links.append(replace(listed, cost=0.0, state=None, route=None, length=length))
        built = replace(
            network, nodes=network.sites, links=tuple(links), streets=(), candidate_links=CandidateLinks.LISTED
        )
        problem, numbering = to_problem(built.with_settings(hop_limit=solution.hop_limit))
        return (
            PathOracle(problem),
            {site: number for number, site in enumerate(numbering.site_ids)},
            numbering.listed.tolist(),
        )
