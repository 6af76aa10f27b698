"""Cheapest link-disjoint paths when hops do not count, by successive shortest paths."""

from __future__ import annotations

import numpy as np

from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import kernel


@kernel
def cheapest_flow(num_sites: int, links: Ints, cost: Floats, target: int, count: int) -> tuple[float, Ints]:
    """The least cost of `count` disjoint paths from the root, infinite if there are fewer.

    Also each link's flow: 1 from its first end to its second, -1 the other way, or 0.
    """
    flow = np.zeros(len(links), np.int64)
    distance, via = np.zeros(num_sites), np.zeros(num_sites, np.int64)
    total = 0.0
    for _ in range(count):
        distance[:] = np.inf
        distance[ROOT] = 0.0
        noise = 1e-11 * total  # Rounding must not pass for a cycle of negative cost.
        has_changed = True
        while has_changed:
            has_changed = False
            for link in range(len(links)):
                for end in range(2):
                    u, v, direction = links[link, end], links[link, 1 - end], 1 - 2 * end
                    reached = distance[u] + (cost[link] if flow[link] == 0 else -cost[link])
                    if flow[link] != direction and reached + noise < distance[v]:
                        distance[v], via[v], has_changed = reached, link, True
        if distance[target] == np.inf:
            return np.inf, flow
        total += distance[target]
        site = target
        while site != ROOT:
            link = via[site]
            flow[link] += 1 if links[link, 1] == site else -1
            site = links[link, 0] + links[link, 1] - site
    return total, flow
