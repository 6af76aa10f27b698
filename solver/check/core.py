"""Checks the built links and the hop levels that they give."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from solver.model.errors import CheckError
from solver.model.link import LinkKey, LinkName, describe_link, link_key
from solver.model.network import Network
from solver.model.solution import Solution
from solver.pricing.costs import link_cost


def check_candidates(network: Network, solution: Solution) -> None:
    seen: set[LinkKey] = set()
    for link in solution.links:
        if link[0] not in network.by_id or link[1] not in network.by_id or link_cost(network, *link) is None:
            raise CheckError(f"the {describe_link(*link)} is not a candidate")
        if link_key(*link) in seen:
            raise CheckError(f"the {describe_link(*link)} is listed twice")
        seen.add(link_key(*link))


def core_cost(network: Network, solution: Solution, routed: Sequence[float | None]) -> float:
    """`routed` has the length of each link's own way along the streets, where it has one."""
    links = zip(solution.links, routed, strict=True)
    return math.fsum(link_cost(network, *link, routed=length) or 0.0 for link, length in links)


def hop_levels(roots: Iterable[str], links: Iterable[LinkName]) -> dict[str, int]:
    """Each reached site's distance from the nearest root, in links."""
    neighbours = defaultdict(list)
    for source, target, *_ in links:
        neighbours[source].append(target)
        neighbours[target].append(source)
    levels = dict.fromkeys(roots, 0)
    queue = list(levels)
    for site in queue:
        for neighbour in neighbours[site]:
            if neighbour not in levels:
                levels[neighbour] = levels[site] + 1
                queue.append(neighbour)
    return levels


def check_levels(network: Network, solution: Solution) -> None:
    levels = hop_levels((root.id for root in network.roots), solution.links)
    for site in sorted(levels.keys() | solution.levels.keys()):
        if solution.levels.get(site) != levels.get(site):
            stated, true = solution.levels.get(site, "none"), levels.get(site, "none")
            raise CheckError(f"the hop level of {site!r} is given as {stated}, but is {true}")
