"""The arrays that the compiled search works on, and the steps that keep them consistent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import subroutine, wide

Shorts = NDArray[np.int16]


class Instance(NamedTuple):
    """What never changes."""

    link_cost: Floats
    neighbours: Shorts  # each site's cheapest candidate links, cheapest first
    num_neighbours: Ints
    opening_cost: Floats
    must_open: Bools
    choices: Ints  # the facilities that the search may open and close
    access_cost: Floats  # servers x clients
    hop_limit: int


class Routes(NamedTuple):
    """Paths run from the facility to the root. A facility is open when it has paths."""

    sites: Shorts  # facility x path x position
    hops: Ints  # facility x path; 0 where there is no path


class Core(NamedTuple):
    """The links in use. During a move, `adjacent` also lists unused links that are offered at a discount."""

    uses: NDArray[np.int32]
    is_barred: Bools
    adjacent: Shorts
    degree: Ints


class Service(NamedTuple):
    """Each client's best and second-best open server."""

    is_open: Bools
    best: Ints
    second: Ints
    best_cost: Floats
    second_cost: Floats


@subroutine
def uniform(seed: NDArray[np.uint64]) -> float:
    """The next number in [0, 1) of a linear congruential generator, so that each search has its own stream."""
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return wide(seed[0] >> np.uint64(11)) / 2.0**53


@subroutine
def below(seed: NDArray[np.uint64], limit: int) -> int:
    return int(uniform(seed) * limit)


@subroutine
def list_link(core: Core, u: int, v: int) -> None:
    for position in range(core.degree[u]):
        if core.adjacent[u, position] == v:
            return
    core.adjacent[u, core.degree[u]], core.adjacent[v, core.degree[v]] = v, u
    core.degree[u] += 1
    core.degree[v] += 1


@subroutine
def unlist_unused_links(core: Core) -> None:
    for u in range(len(core.degree)):
        kept = 0
        for position in range(core.degree[u]):
            v = core.adjacent[u, position]
            if core.uses[u, v] > 0:
                core.adjacent[u, kept] = v
                kept += 1
        core.degree[u] = kept


@subroutine
def count_path(link_cost: Floats, core: Core, path: Shorts, hops: int, change: int) -> float:
    """Add 1 or -1 to the use of a path's links, and return the change in core cost."""
    difference = 0.0
    for step in range(hops):
        u, v = wide(path[step]), wide(path[step + 1])
        if core.uses[u, v] == 0:
            difference += link_cost[u, v]
            list_link(core, u, v)
        core.uses[u, v] += change
        core.uses[v, u] += change
        if core.uses[u, v] == 0:
            difference -= link_cost[u, v]
    return difference


@subroutine
def copy_path(source: Routes, target: Routes, facility: int, path: int) -> None:
    target.hops[facility, path] = source.hops[facility, path]
    for position in range(source.hops[facility, path] + 1):
        target.sites[facility, path, position] = source.sites[facility, path, position]


@subroutine
def access_change(access_cost: Floats, service: Service, opened: int, closed: int) -> float:
    """What opening one facility and closing another adds to the access cost. The root stands for "none"."""
    offer, best, best_cost, second_cost = access_cost[opened], service.best, service.best_cost, service.second_cost
    lost = closed if closed else -1
    change = 0.0
    for client in range(len(offer)):
        fallback = second_cost[client] if best[client] == lost else best_cost[client]
        change += min(fallback, offer[client]) - best_cost[client]
    return change


@subroutine
def offer_server(access_cost: Floats, service: Service, server: int, client: int) -> None:
    cost = access_cost[server, client]
    if cost < service.best_cost[client]:
        service.second[client], service.second_cost[client] = service.best[client], service.best_cost[client]
        service.best[client], service.best_cost[client] = server, cost
    elif cost < service.second_cost[client]:
        service.second[client], service.second_cost[client] = server, cost


@subroutine
def open_server(access_cost: Floats, service: Service, server: int) -> None:
    service.is_open[server] = True
    for client in range(len(service.best)):
        offer_server(access_cost, service, server, client)


@subroutine
def close_server(access_cost: Floats, service: Service, server: int) -> None:
    service.is_open[server] = False
    for client in range(len(service.best)):
        if service.best[client] == server or service.second[client] == server:
            service.best[client] = service.second[client] = -1
            service.best_cost[client] = service.second_cost[client] = np.inf
            for other in range(len(service.is_open)):
                if service.is_open[other]:
                    offer_server(access_cost, service, other, client)
