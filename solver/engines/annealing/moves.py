"""The annealing loop: ruin part of the plan, route it again, then keep the result or undo it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing import ruin
from solver.engines.annealing.chance import below, exponential, uniform
from solver.engines.annealing.link_uses import CoreLinks, other_end, unlist_unused_links
from solver.engines.annealing.open_servers import NO_FACILITY, OpenServers, access_change, close_server, open_server
from solver.engines.annealing.path_store import Routes, count_path, has_room
from solver.engines.annealing.reassigning import ServerLoads, reassign
from solver.engines.annealing.record_arrays import NONE, Record, record_type
from solver.engines.annealing.routing import Router, route
from solver.numeric.arrays import Ints
from solver.numeric.compiled import kernel, subroutine, wide

REASSIGNING = 0.15  # Where servers can fill up: the share of moves that only move clients.
MAX_MOVE_WORK = 10_000_000  # A longer move is given up, so that a time limit is kept.

COSTS = record_type(
    current=float,
    best=float,
    surcharge=float,  # the part of `current` that clients pay for not being at their cheapest open server
)


class Walk(NamedTuple):
    """One plan on its way through the search."""

    core: CoreLinks
    routes: Routes
    router: Router
    service: OpenServers
    loads: ServerLoads
    choices: Ints  # the facilities that the search may open and close
    costs: Record


@kernel
def anneal(walk: Walk, num_moves: int, max_work: int, temperature: float, choosing: float) -> int:
    """Make moves at one temperature, of which the share `choosing` opens or closes a facility.

    Returns how many it made. It stops early once the work is spent, or the routes need more room.
    """
    core, routes, service, stream = walk.core, walk.routes, walk.service, walk.router.stream
    core.counts.work = 0
    for number in range(num_moves):
        if core.counts.work > max_work or not has_room(routes):
            return number
        core.counts.work += 50
        opened = closed = wide(NO_FACILITY)
        kind, allowance, access = uniform(stream), temperature * exponential(stream), 0.0
        if len(walk.choices) and kind < choosing:
            opened, closed = ruin.choose_facilities(core, routes, service, stream, walk.choices)
            access = access_change(service, opened, closed)
            core.counts.work += len(service.best) // 4
        is_reassigning = walk.loads.ledger.is_needed and (opened != closed or kind > 1 - REASSIGNING)
        # The least that the move can cost before links. Reassigning may save the whole surcharge.
        change = access + routes.servers[opened].opening_cost - routes.servers[closed].opening_cost
        change -= walk.costs.surcharge if is_reassigning else 0.0
        if change == np.inf:
            continue
        num_steps = routes.tops.num_steps
        if opened != closed or not is_reassigning:
            change += _reroute(core, routes, walk.router, service, opened, closed, allowance - change)
        is_accepted = change <= allowance
        if is_accepted and is_reassigning:
            cheapest = walk.loads.ledger.cost - walk.costs.surcharge + access
            is_accepted = reassign(walk.loads, stream, opened, closed, cheapest + allowance - change)
            core.counts.work += walk.loads.ledger.work
            if is_accepted:
                walk.costs.surcharge = walk.loads.ledger.cost - cheapest
                change += walk.costs.surcharge
        _end_move(core, routes, is_accepted)
        if is_accepted:
            _accept(walk, opened, closed, change)
        else:
            routes.tops.num_steps = num_steps
    return num_moves


@subroutine
def _reroute(
    core: CoreLinks, routes: Routes, router: Router, service: OpenServers, opened: int, closed: int, budget: float
) -> float:
    """Ruin and recreate. Returns the change in the cost of links, or infinity once it must exceed the budget."""
    stream, last_work = router.stream, core.counts.work + MAX_MOVE_WORK
    centre = closed or opened or ruin.choose_centre(core, routes, service, stream)
    avoided = ruin.mark_paths(core, routes, service, stream, centre, opened, closed)
    _choose_bias(core, router.bias, stream, centre, avoided)
    change = _take_out(core, routes)
    core.sites[closed].is_waiting = False
    if avoided != NONE:
        core.links[avoided].bars += 1
    for index in range(routes.tops.num_ruined):
        facility = routes.ruined[index]
        if core.counts.work > last_work:
            change = np.inf
        if facility != closed and change <= budget:
            change += complete(core, routes, router, facility, budget - change)
        core.sites[facility].is_waiting = False
    if avoided != NONE:
        core.links[avoided].bars -= 1
    return change


@subroutine
def _choose_bias(core: CoreLinks, bias: Record, stream: Record, centre: int, avoided: int) -> None:
    bias.noise, bias.salt = uniform(stream) ** 2, below(stream, wide(1 << 20))
    bias.loose = 1.0 if uniform(stream) < 0.35 else uniform(stream)
    bias.waiting = 1.0 if uniform(stream) < 0.4 else 0.3 + 0.7 * uniform(stream)
    for _ in range(below(stream, wide(3)) if bias.loose < 1 else 0):
        is_far_end = avoided != NONE and uniform(stream) < 0.5
        ruin.offer_link(core, stream, other_end(core.links[avoided], centre) if is_far_end else centre)


@subroutine
def _take_out(core: CoreLinks, routes: Routes) -> float:
    """Remove the marked paths, and return the change in cost."""
    change = 0.0
    for index in range(routes.tops.num_ruined):
        facility = routes.ruined[index]
        core.sites[facility].is_waiting = True
        for number in range(routes.servers[facility].first_path, routes.servers[facility].end_path):
            path = routes.paths[number]
            if path.is_ruined:
                change += count_path(core, routes.steps, path, wide(-1))
                path.old_start, path.old_hops, path.hops = path.start, path.hops, 0
    return change


@subroutine
def complete(core: CoreLinks, routes: Routes, router: Router, facility: int, budget: float) -> float:
    """Route the paths that a facility lacks. Returns the cost of their new links, or infinity if that fails."""
    cost = 0.0
    for number in range(routes.servers[facility].first_path, routes.servers[facility].end_path):
        path = routes.paths[number]
        if path.hops == 0:
            if cost > budget or not route(core, routes, router, facility, path, budget - cost):
                return np.inf
            cost += count_path(core, routes.steps, path, wide(1))
    return cost


@subroutine
def _end_move(core: CoreLinks, routes: Routes, is_accepted: bool) -> None:
    """Clear the marks, and put the old paths back unless the move is accepted."""
    for index in range(routes.tops.num_ruined):
        server = routes.servers[routes.ruined[index]]
        for number in range(server.first_path, server.end_path):
            path = routes.paths[number]
            if path.is_ruined and not is_accepted:
                count_path(core, routes.steps, path, wide(-1))
                path.start, path.hops = path.old_start, path.old_hops
                count_path(core, routes.steps, path, wide(1))
            path.is_ruined = False
        server.is_ruined = False
    routes.tops.num_ruined = 0
    unlist_unused_links(core)


@subroutine
def _accept(walk: Walk, opened: int, closed: int, change: float) -> None:
    if opened != NO_FACILITY:
        open_server(walk.service, opened)
    if closed != NO_FACILITY:
        close_server(walk.service, closed)
    walk.core.counts.work += 4 * len(walk.service.best) * (opened != closed)
    walk.costs.current += change
    if walk.costs.current < walk.costs.best * (1 - 1e-12):
        walk.costs.best = walk.costs.current
        walk.core.counts.work += len(walk.routes.paths)
        for path in walk.routes.paths:
            path.best_start, path.best_hops = path.start, path.hops
        for number in range(len(walk.loads.clients) if walk.loads.ledger.is_needed else 0):
            walk.loads.clients[number].best_server = walk.loads.clients[number].server
