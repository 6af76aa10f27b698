"""The annealing loop: ruin part of the plan, route it again, then keep the result or undo it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing import ruin
from solver.engines.annealing.routing import Bias, Router, route
from solver.engines.annealing.state import (
    Core,
    Instance,
    Routes,
    Service,
    access_change,
    below,
    close_server,
    copy_path,
    count_path,
    open_server,
    uniform,
    unlist_unused_links,
)
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine, wide

CURRENT, BEST = 0, 1


class Walk(NamedTuple):
    """One plan on its way through the search."""

    core: Core
    service: Service
    router: Router
    routes: Routes
    undo: Routes
    best: Routes
    ruined: Bools  # facility x path
    order: Ints
    costs: Floats  # CURRENT and BEST


@kernel
def rebuild(instance: Instance, walk: Walk, wanted: Ints) -> None:
    """Derive the walk from its `routes`, and complete the `wanted` facilities in order, where greed can."""
    core, service, routes = walk.core, walk.service, walk.routes
    num_servers, num_paths = routes.hops.shape
    for u in range(len(core.degree)):
        for position in range(core.degree[u]):
            core.uses[u, core.adjacent[u, position]] = 0
        core.degree[u] = 0
    cost = 0.0
    for facility in range(num_servers):
        for path in range(num_paths):
            cost += _count(instance, walk, facility, path, wide(1))
    for facility in wanted:
        for path in range(num_paths):
            if routes.hops[facility, path] > 0:
                continue
            if route(instance, core, routes, walk.router, Bias(0.0, wide(0), 1.0, 1.0), facility, path):
                cost += _count(instance, walk, facility, path, wide(1))
                continue
            for other in range(num_paths):
                cost += _count(instance, walk, facility, other, wide(-1))
                routes.hops[facility, other] = 0
            break
    unlist_unused_links(core)
    service.is_open[:] = False
    service.best[:] = service.second[:] = -1
    service.best_cost[:] = service.second_cost[:] = np.inf
    for server in range(num_servers):
        if server == ROOT or routes.hops[server, 0] > 0:
            open_server(instance.access_cost, service, server)
            cost += instance.opening_cost[server]
    for client_cost in service.best_cost:
        cost += client_cost
    walk.costs[CURRENT] = cost
    _keep_as_best(walk)


@kernel
def anneal(instance: Instance, walk: Walk, num_moves: int, temperature: float, choosing: float) -> None:
    """Make moves at one temperature. The share `choosing` of them opens or closes a facility."""
    seed = walk.router.seed
    for _ in range(num_moves):
        opened = closed = wide(ROOT)
        change = 0.0
        if len(instance.choices) and uniform(seed) < choosing:
            opened, closed = ruin.choose_facilities(instance, walk.service, seed)
            change = access_change(instance.access_cost, walk.service, opened, closed)
            change += instance.opening_cost[opened] - instance.opening_cost[closed]
        allowance = -temperature * np.log(1 - uniform(seed))
        if change < np.inf:
            _move(instance, walk, opened, closed, change, allowance)


@subroutine
def _move(instance: Instance, walk: Walk, opened: int, closed: int, change: float, allowance: float) -> None:
    core = walk.core
    u, v, bias = _choose_ruin(instance, walk, opened, closed)
    num_ruined, freed = _take_out(instance, walk)
    core.is_barred[u, v] = core.is_barred[v, u] = True
    change = _recreate(instance, walk, bias, num_ruined, closed, change + freed, allowance)
    core.is_barred[u, v] = core.is_barred[v, u] = False
    if change > allowance:
        _put_back(instance, walk, num_ruined)
    else:
        if opened:
            open_server(instance.access_cost, walk.service, opened)
        if closed:
            close_server(instance.access_cost, walk.service, closed)
        walk.costs[CURRENT] += change
        if walk.costs[CURRENT] < walk.costs[BEST] * (1 - 1e-12):
            _keep_as_best(walk)
    unlist_unused_links(core)


@subroutine
def _choose_ruin(instance: Instance, walk: Walk, opened: int, closed: int) -> tuple[int, int, Bias]:
    """Mark paths in `walk.ruined`. Returns a link that the move must avoid, and its bias."""
    core, routes, ruined, seed = walk.core, walk.routes, walk.ruined, walk.router.seed
    centre = closed or opened
    for _ in range(8):
        if centre == ROOT:
            facility = below(seed, len(ruined))
            centre = facility if walk.service.is_open[facility] else ROOT
    if opened == closed:
        path = below(seed, ruined.shape[1])
        centre = wide(routes.sites[centre, path, below(seed, routes.hops[centre, path])]) if centre else ROOT
    u = v = centre
    kind = uniform(seed)
    if kind < 0.4:
        ruin.mark_around(instance, walk.service, seed, centre, 1 + below(seed, 6), ruined)
    elif kind < 0.8:
        v = ruin.built_neighbour(core, seed, u)
        ruin.mark_users(routes, u, v, uniform(seed) < 0.5, ruined)
        if uniform(seed) < 0.4:
            other = ruin.nearby(instance, seed, centre)
            ruin.mark_users(routes, other, ruin.built_neighbour(core, seed, other), uniform(seed) < 0.5, ruined)
    else:
        ruin.mark_users(routes, u, u, uniform(seed) < 0.5, ruined)
    if closed and uniform(seed) < 0.5:
        ruin.mark_users(routes, closed, closed, uniform(seed) < 0.5, ruined)
    if opened and closed and uniform(seed) < 0.5:
        ruin.mark_around(instance, walk.service, seed, opened, 1 + below(seed, 3), ruined)
    ruined[opened, :] = ruined[closed, :] = True
    ruined[ROOT, :] = False
    listed = 1.0 if uniform(seed) < 0.35 else uniform(seed)
    if listed < 1:
        for _ in range(below(seed, 3)):
            ruin.offer_link(instance, core, seed, u if uniform(seed) < 0.5 else v)
    waiting = 1.0 if uniform(seed) < 0.4 else 0.3 + 0.7 * uniform(seed)
    return u, v, Bias(uniform(seed) ** 2, below(seed, 1 << 20), listed, waiting)


@subroutine
def _take_out(instance: Instance, walk: Walk) -> tuple[int, float]:
    """Remove the marked paths and list them in `walk.order`, shuffled by facility."""
    order, seed = walk.order, walk.router.seed
    num_servers, num_paths = walk.ruined.shape
    facilities, num_facilities = walk.router.queue, 0
    for facility in range(num_servers):
        for path in range(num_paths):
            walk.router.num_waiting[facility] += walk.ruined[facility, path]
        if walk.router.num_waiting[facility]:
            position = below(seed, num_facilities + 1)
            facilities[num_facilities] = facilities[position]
            facilities[position] = facility
            num_facilities += 1
    num_ruined, change = 0, 0.0
    for facility in facilities[:num_facilities]:
        for path in range(num_paths):
            if walk.ruined[facility, path]:
                copy_path(walk.routes, walk.undo, facility, path)
                change += _count(instance, walk, facility, path, wide(-1))
                walk.routes.hops[facility, path], walk.ruined[facility, path] = 0, False
                order[num_ruined, 0], order[num_ruined, 1] = facility, path
                num_ruined += 1
    return num_ruined, change


@subroutine
def _recreate(
    instance: Instance, walk: Walk, bias: Bias, num_ruined: int, closed: int, change: float, allowance: float
) -> float:
    """Route the removed paths again, giving up once the move has cost more than it is allowed."""
    walk.router.num_waiting[closed] = 0
    for index in range(num_ruined):
        facility, path = walk.order[index, 0], walk.order[index, 1]
        if facility != closed and change <= allowance:
            is_routed = route(instance, walk.core, walk.routes, walk.router, bias, facility, path)
            change += _count(instance, walk, facility, path, wide(1)) if is_routed else np.inf
        walk.router.num_waiting[facility] = 0
    return change


@subroutine
def _put_back(instance: Instance, walk: Walk, num_ruined: int) -> None:
    for index in range(num_ruined):
        facility, path = walk.order[index, 0], walk.order[index, 1]
        _count(instance, walk, facility, path, wide(-1))
        copy_path(walk.undo, walk.routes, facility, path)
        _count(instance, walk, facility, path, wide(1))


@subroutine
def _count(instance: Instance, walk: Walk, facility: int, path: int, change: int) -> float:
    sites, hops = walk.routes.sites[facility, path], walk.routes.hops[facility, path]
    return count_path(instance.link_cost, walk.core, sites, hops, change)


@subroutine
def _keep_as_best(walk: Walk) -> None:
    walk.costs[BEST] = walk.costs[CURRENT]
    for facility in range(len(walk.ruined)):
        for path in range(walk.ruined.shape[1]):
            copy_path(walk.routes, walk.best, facility, path)
