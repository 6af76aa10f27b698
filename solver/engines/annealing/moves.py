"""The annealing loop: propose a move, reroute paths, reassign clients, then keep the result or undo it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing import ruin
from solver.engines.annealing.bias import draw_bias
from solver.engines.annealing.chance import exponential, uniform
from solver.engines.annealing.link_uses import CoreLinks
from solver.engines.annealing.open_servers import NO_FACILITY, OpenServers, access_change, close_server, open_server
from solver.engines.annealing.path_store import Routes, has_room
from solver.engines.annealing.reassigning import ServerLoads, reassign
from solver.engines.annealing.record_arrays import Record, record_type
from solver.engines.annealing.recreate import end_move, route_again, take_out_paths
from solver.engines.annealing.routing import Router
from solver.numeric.arrays import Ints
from solver.numeric.compiled import kernel, subroutine

REASSIGNING = 0.15  # Where servers can fill up: the share of moves that only move clients.

COSTS = record_type(
    current=float,
    best=float,
    surcharge=float,  # the part of `current` that clients pay for not being at their cheapest open server
)
MOVE = record_type(
    opened=int,  # a facility, or NO_FACILITY
    closed=int,
    is_rerouting=bool,
    is_reassigning=bool,
    allowance=float,  # the rise in cost that is accepted. Drawing it first lets a poor move be given up early.
    access=float,  # the change in access cost, if no server were full
    change=float,  # in the plan's cost, by the steps so far
)


class AnnealingState(NamedTuple):
    """The current plan, the best one, and working space."""

    core: CoreLinks
    routes: Routes
    router: Router
    service: OpenServers
    loads: ServerLoads
    choices: Ints  # the facilities that the search may open and close
    costs: Record
    move: Record


@kernel
def anneal(state: AnnealingState, num_moves: int, max_work: int, temperature: float, choosing: float) -> int:
    """Make moves at one temperature, of which the share `choosing` opens or closes a facility.

    Returns how many it made. It stops early once the work is spent, or the routes need more room.
    """
    core, routes, move, stream = state.core, state.routes, state.move, state.router.stream
    core.counts.work = 0
    for number in range(num_moves):
        if core.counts.work > max_work or not has_room(routes):
            return number
        num_steps = routes.tops.num_steps
        _propose(state, temperature, choosing)
        if move.is_rerouting and move.change < np.inf:
            _reroute(core, routes, state.router, state.service, move)
        if move.is_reassigning and move.change <= move.allowance:
            _reassign(state.loads, stream, state.costs, move)
            core.counts.work += state.loads.ledger.work
        end_move(core, routes, move.change <= move.allowance)
        if move.change <= move.allowance:
            _accept(state)
        else:
            routes.tops.num_steps = num_steps
    return num_moves


@subroutine
def _propose(state: AnnealingState, temperature: float, choosing: float) -> None:
    """Draw a move, and price it at the least that it can cost before links."""
    core, service, servers, move = state.core, state.service, state.routes.servers, state.move
    stream = state.router.stream
    kind, move.allowance = uniform(stream), temperature * exponential(stream)
    move.opened, move.closed, move.access = NO_FACILITY, NO_FACILITY, 0.0
    core.counts.work += 50
    if len(state.choices) and kind < choosing:
        move.opened, move.closed = ruin.choose_facilities(core, state.routes, service, stream, state.choices)
        move.access = access_change(service, move.opened, move.closed)
        core.counts.work += len(service.best) // 4
    changes_facilities = move.opened != move.closed
    move.is_reassigning = state.loads.ledger.is_needed and (changes_facilities or kind > 1 - REASSIGNING)
    move.is_rerouting = changes_facilities or not move.is_reassigning
    move.change = move.access + servers[move.opened].opening_cost - servers[move.closed].opening_cost
    if move.is_reassigning:
        move.change -= state.costs.surcharge  # All of it may be saved.


@subroutine
def _reroute(core: CoreLinks, routes: Routes, router: Router, service: OpenServers, move: Record) -> None:
    """Ruin and recreate, around the facility that closes or opens, or else around any site of the core."""
    stream = router.stream
    centre = move.closed or move.opened or ruin.choose_centre(core, routes, service, stream)
    avoided = ruin.mark_paths(core, routes, service, stream, centre, move.opened, move.closed)
    draw_bias(router.bias, stream)
    if router.bias.loose < 1:
        ruin.offer_links(core, stream, centre, avoided)
    move.change += take_out_paths(core, routes)
    cost = route_again(core, routes, router, move.closed, avoided, move.allowance - move.change)
    move.change = move.change + cost if cost <= move.allowance - move.change else np.inf


@subroutine
def _reassign(loads: ServerLoads, stream: Record, costs: Record, move: Record) -> None:
    """Fit the clients to the servers, within what is left of the allowance. If that succeeds, the move must stand."""
    cheapest = loads.ledger.cost - costs.surcharge + move.access
    if reassign(loads, stream, move.opened, move.closed, cheapest + move.allowance - move.change):
        costs.surcharge = loads.ledger.cost - cheapest
        move.change += costs.surcharge
        move.allowance = max(move.allowance, move.change)  # Rounding must not reject it now.
    else:
        move.change = np.inf


@subroutine
def _accept(state: AnnealingState) -> None:
    move, costs = state.move, state.costs
    if move.opened != NO_FACILITY:
        open_server(state.service, move.opened)
    if move.closed != NO_FACILITY:
        close_server(state.service, move.closed)
    state.core.counts.work += 4 * len(state.service.best) * (move.opened != move.closed)
    costs.current += move.change
    if costs.current < costs.best * (1 - 1e-12):
        costs.best = costs.current
        _keep_as_best(state.core, state.routes, state.loads)


@subroutine
def _keep_as_best(core: CoreLinks, routes: Routes, loads: ServerLoads) -> None:
    core.counts.work += len(routes.paths)
    for path in routes.paths:
        path.best_start, path.best_hops = path.start, path.hops
    if loads.ledger.is_needed:
        for client in loads.clients:
            client.best_server = client.server
