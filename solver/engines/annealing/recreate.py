"""Takes the marked paths out of the plan and routes them again. Then the move is kept or undone."""

from __future__ import annotations

import numpy as np

from solver.engines.annealing.link_uses import CoreLinks, unlist_unused_links
from solver.engines.annealing.path_store import Routes, count_path
from solver.engines.annealing.record_arrays import NONE
from solver.engines.annealing.routing import Router, route
from solver.numeric.compiled import subroutine, wide

MAX_MOVE_WORK = 5_000_000  # A longer move is given up, so that a time limit is kept.


@subroutine
def take_out_paths(core: CoreLinks, routes: Routes) -> float:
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
def route_again(core: CoreLinks, routes: Routes, router: Router, closed: int, avoided: int, budget: float) -> float:
    """Complete each ruined facility but the closed one, without the avoided link.

    Returns the cost of the new links, or anything above the budget once it must exceed that.
    """
    cost, last_work = 0.0, core.counts.work + MAX_MOVE_WORK
    core.sites[closed].is_waiting = False
    if avoided != NONE:
        core.links[avoided].bars += 1
    for index in range(routes.tops.num_ruined):
        facility = routes.ruined[index]
        if core.counts.work > last_work:
            cost = np.inf
        if facility != closed and cost <= budget:
            cost += complete(core, routes, router, facility, budget - cost)
        core.sites[facility].is_waiting = False
    if avoided != NONE:
        core.links[avoided].bars -= 1
    return cost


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
def end_move(core: CoreLinks, routes: Routes, is_accepted: bool) -> None:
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
