"""Settles whether any plan exists, and finds one at once.

Facilities do not compete for links, and one more open facility never makes clients harder to assign. So a plan exists
exactly when the facilities that can be routed by themselves include every locked one, and can serve the clients.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from solver.engines.annealing.annealer import Annealer, is_too_large
from solver.engines.rewiring.rewirer import load_rewiring_kernels
from solver.engines.support.search import Search
from solver.engines.support.toy import toy_search
from solver.graph import exact_paths
from solver.problem import Plan, Problem
from solver.problem.oracle import PathOracle, Paths
from solver.problem.oracle_assignment import exact_assignment
from solver.problem.path_choices import may_go_together
from solver.problem.plan import PathsByFacility
from solver.running.quick_bound import quick_bound

DESCENT_MOVES_PER_SERVER = 30
MAX_DESCENT_MOVES = 3_000
MAX_DESCENT_WORK = 100_000_000  # about a second


def find_first_plan(problem: Problem, search: Search, earlier: PathsByFacility | None = None) -> Problem:
    """Offer a plan, repaired from the `earlier` paths if there are any, or prove that there is none.

    Returns the problem with no client offered to a facility that cannot open.
    """
    annealer = Annealer(problem, search.options.seed)
    candidates = np.flatnonzero(problem.is_worth_opening)[problem.num_roots :]
    reusable = {
        facility: _still_valid(problem, facility, paths)
        for facility, paths in (earlier or {}).items()
        if problem.is_worth_opening[facility]
    }
    paths, links = annealer.route(reusable, annealer.nearest_first(candidates), search.should_stop)
    has_plan = _offer(annealer, search, paths, links)

    # Greed can block its own second path, or fill the wrong server, so only the exact searches may rule anything out.
    unroutable = []
    if missed := [facility for facility in candidates.tolist() if facility not in paths]:
        oracle = PathOracle(problem, search.should_stop)
        for facility in missed:
            if search.should_stop():
                return problem
            if exact := oracle.paths(facility):
                paths[facility], links[facility] = [problem.sites_on(path) for path in exact], exact
            elif problem.must_open[facility]:
                search.offer_bound(math.inf)
                return problem
            else:
                unroutable.append(facility)
        has_plan |= len(unroutable) < len(missed) and _offer(annealer, search, paths, links)
    if not has_plan:
        if (assignment := exact_assignment(problem, paths, search.should_stop, gap=1)) is None:
            search.offer_bound(math.inf)
            return problem
        search.offer_plan(Plan(paths, links, assignment))

    if earlier is not None:
        _offer(annealer, search, _as_before(problem, paths, set(earlier)), links)
    if unroutable:
        access_cost = problem.access_cost.copy()
        access_cost[:, unroutable] = np.inf
        problem = replace(problem, access_cost=access_cost)
    search.offer_bound(quick_bound(problem))
    _descend(annealer, search)
    return problem


def _offer(annealer: Annealer, search: Search, paths: PathsByFacility, links: PathsByFacility) -> bool:
    """Offer the plan that opens just the facilities in `paths`, if the heuristic can assign its clients."""
    problem = annealer.problem
    if problem.must_open[list(paths)].sum() + problem.num_roots < problem.must_open.sum():
        return False
    if (assignment := annealer.assign(list(paths), search.should_stop)) is None:
        return False
    search.offer_plan(Plan(dict(paths), {facility: links[facility] for facility in paths}, assignment))
    return True


def _descend(annealer: Annealer, search: Search) -> None:
    """Mostly closes facilities, since the first plan opens them all."""
    assert search.plan is not None
    if search.should_stop() or is_too_large(search.plan):
        return
    num_moves = min(DESCENT_MOVES_PER_SERVER * annealer.problem.num_servers, MAX_DESCENT_MOVES)
    last_work = annealer.work + MAX_DESCENT_WORK
    for _ in annealer.cool(search, search.plan, num_moves, 0.01, 0.01, choosing=0.8):
        if annealer.work > last_work:
            annealer.offer(search)
            return


def _as_before(problem: Problem, paths: PathsByFacility, opened_before: set[int]) -> PathsByFacility:
    """Of all routed facilities keep those that were open, the locked ones, and those that stranded clients need."""
    kept = [facility for facility in paths if facility in opened_before or problem.must_open[facility]]
    is_stranded = np.isinf(problem.access_cost[:, [*range(problem.num_roots), *kept]]).all(axis=1)
    chosen = {*kept, *problem.cheapest_assignment(list(paths))[is_stranded].tolist()}
    return {facility: own for facility, own in paths.items() if facility in chosen}


def _still_valid(problem: Problem, facility: int, paths: Paths) -> Paths:
    """Of a facility's earlier paths, those that obey the path rule together."""
    kept: Paths = []
    for path in paths:
        if may_go_together(problem, facility, [*kept, path], problem.path_rule.num_paths[facility]):
            kept.append(path)
    return kept


def load_first_plan_kernels() -> None:
    search = toy_search()
    find_first_plan(search.problem, search)
    exact_paths.load_kernels()
    load_rewiring_kernels()
