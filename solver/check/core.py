"""Checks the built links and the hop levels that they give."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

from solver.model.errors import CheckError
from solver.model.link import LinkKey, LinkName, describe_link, link_key
from solver.model.network import Network
from solver.model.solution import Solution
from solver.pricing.costs import link_cost


def core_cost(network: Network, solution: Solution) -> float:
    costs: dict[LinkKey, float] = {}
    for link in solution.links:
        is_known = link[0] in network.by_id and link[1] in network.by_id
        cost = link_cost(network, *link) if is_known else None
        if cost is None:
            raise CheckError(f"the {describe_link(*link)} is not a candidate")
        if link_key(*link) in costs:
            raise CheckError(f"the {describe_link(*link)} is listed twice")
        costs[link_key(*link)] = cost
    return math.fsum(costs.values())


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
