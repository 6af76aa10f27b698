"""The cheapest hop-limited path from one facility, where links that are already built cost nothing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engines.annealing.state import Core, Instance, Routes, below
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import subroutine, wide

SITE, PARENT = 0, 1


class Router(NamedTuple):
    """Working space of the path search. A label is a way to a site: the site, and the label before it."""

    seed: NDArray[np.uint64]
    num_waiting: Ints  # for each site, how many of its own paths are still to be routed in this move
    free_hops: Ints  # hops to the root over built links
    free_step: Ints
    queue: Ints
    distance: Floats
    label_of: Ints
    labels: Ints
    label_cost: Floats


class Bias(NamedTuple):
    """How one move distorts the price of unbuilt links, so that it finds what a greedy router would not."""

    noise: float
    salt: int
    listed: float  # factor on links that the move has just freed or was offered
    waiting: float  # factor on links into a facility that will need a link anyway


@subroutine
def route(instance: Instance, core: Core, routes: Routes, router: Router, bias: Bias, facility: int, path: int) -> bool:
    """Fill in one path of a facility, disjoint from its others."""
    _bar_paths(core, routes, facility, True)
    _find_free_ways(core, router, instance.hop_limit)
    label = _search(instance, core, router, bias, facility)
    _bar_paths(core, routes, facility, False)
    if label < 0:
        return False
    hops, earlier = 0, label
    while earlier > 0:
        hops, earlier = hops + 1, router.labels[earlier, PARENT]
    site = router.labels[label, SITE]
    for position in range(hops, -1, -1):
        routes.sites[facility, path, position] = router.labels[label, SITE]
        label = router.labels[label, PARENT]
    while site != ROOT:
        site, hops = router.free_step[site], hops + 1
        routes.sites[facility, path, hops] = site
    routes.hops[facility, path] = hops
    return True


@subroutine
def _bar_paths(core: Core, routes: Routes, facility: int, is_barred: bool) -> None:
    for path in range(routes.hops.shape[1]):
        for step in range(routes.hops[facility, path]):
            u, v = routes.sites[facility, path, step], routes.sites[facility, path, step + 1]
            core.is_barred[u, v] = core.is_barred[v, u] = is_barred


@subroutine
def _find_free_ways(core: Core, router: Router, hop_limit: int) -> None:
    """Breadth-first from the root over built links, with ties broken at random."""
    free_hops, queue = router.free_hops, router.queue
    free_hops[:] = hop_limit + 1
    free_hops[ROOT], queue[0] = 0, ROOT
    is_reversed = below(router.seed, 2) == 1
    done, size = 0, 1
    while done < size and free_hops[queue[done]] < hop_limit:
        u = queue[done]
        done += 1
        for position in range(core.degree[u]):
            v = core.adjacent[u, core.degree[u] - 1 - position if is_reversed else position]
            if free_hops[v] > hop_limit and core.uses[u, v] > 0 and not core.is_barred[u, v]:
                free_hops[v], router.free_step[v], queue[size] = free_hops[u] + 1, u, v
                size += 1


@subroutine
def _search(instance: Instance, core: Core, router: Router, bias: Bias, facility: int) -> int:
    """Bellman-Ford by hops. Returns the cheapest label from which the rest of the way is free, or -1."""
    labels, label_cost, distance, hop_limit = router.labels, router.label_cost, router.distance, instance.hop_limit
    labels[0, SITE], labels[0, PARENT], label_cost[0] = facility, -1, 0.0
    if router.free_hops[facility] <= hop_limit:
        return 0
    distance[:] = np.inf
    router.label_of[:] = -1
    distance[facility] = 0.0
    finish, least = len(labels) - 1, np.inf
    first, size = 0, 1
    for hops in range(1, hop_limit + 1):
        last = size
        if first == last or size + len(distance) >= finish:
            break
        for label in range(first, last):
            u, so_far = labels[label, SITE], label_cost[label]
            if so_far >= least:
                continue
            # The root comes first, then listed links, then the others by rising cost until none can pay.
            num_listed = core.degree[u]
            for position in range(-1, num_listed + instance.num_neighbours[u] if hops < hop_limit else 0):
                if position < num_listed:
                    v = ROOT if position < 0 else wide(core.adjacent[u, position])
                else:
                    v = wide(instance.neighbours[u, position - num_listed])
                price = instance.link_cost[u, v]
                if position >= num_listed and so_far + price * bias.waiting >= least:
                    break
                if core.uses[u, v] > 0:
                    price = 0.0
                else:
                    price *= 1 + bias.noise * (((u + bias.salt) * (v + bias.salt) * 40503 >> 7) & 255) / 255
                    if 0 <= position < num_listed or (position < 0 and _is_listed(core, u, v)):
                        price *= bias.listed
                    elif router.num_waiting[v] > 0:
                        price *= bias.waiting
                cost = so_far + price
                if cost >= least or cost >= distance[v] or core.is_barred[u, v]:
                    continue
                if hops + router.free_hops[v] <= hop_limit:
                    labels[finish, SITE], labels[finish, PARENT], least = v, label, cost
                    continue
                if router.label_of[v] < last:
                    router.label_of[v] = size
                    size += 1
                own = router.label_of[v]
                labels[own, SITE], labels[own, PARENT], label_cost[own], distance[v] = v, label, cost, cost
        first = last
    return finish if least < np.inf else -1


@subroutine
def _is_listed(core: Core, u: int, v: int) -> bool:
    is_listed = False
    for position in range(core.degree[u]):
        is_listed |= core.adjacent[u, position] == v
    return is_listed
