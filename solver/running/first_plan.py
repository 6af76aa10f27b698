"""Settles whether any plan exists, and finds one at once.

Facilities do not compete for links, so a plan exists exactly when the facilities that can be routed by
themselves include every locked one and can serve every client.
"""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

import numpy as np

from solver.engines.annealing.annealer import Annealer
from solver.engines.support.search import Search
from solver.engines.support.toy import toy_search
from solver.graph.backtrack import adjacency, backtrack
from solver.graph.paths import Paths, paths_over
from solver.numeric.arrays import ROOT
from solver.problem import Plan, Problem
from solver.running.quick_bound import quick_bound

DESCENT_MOVES_PER_SERVER = 30
MAX_DESCENT_MOVES = 3_000


def find_first_plan(problem: Problem, search: Search, earlier: dict[int, Paths] | None = None) -> Problem:
    """Offer a plan, repaired from the `earlier` paths if there are any, or prove that there is none.

    Returns the problem with no client offered to a facility that cannot open.
    """
    annealer = Annealer(problem, search.options.seed)
    candidates = [int(site) for site in np.argsort(problem.cost_matrix[ROOT, : problem.num_servers], kind="stable")]
    candidates = [facility for facility in candidates if facility != ROOT and problem.is_worth_opening[facility]]
    reusable = {
        facility: _still_valid(problem, paths)
        for facility, paths in (earlier or {}).items()
        if problem.is_worth_opening[facility]
    }
    paths = dict(annealer.load(reusable, candidates).paths)
    unroutable = []
    for facility in candidates:
        if facility in paths:
            continue
        # Greed can block its own second path, so only the exact search may rule a facility out.
        if _is_complete(problem, paths):
            search.offer_plan(problem.plan_over_sites(paths))
        if search.should_stop():
            return problem
        exact = paths_over(
            problem.num_sites, problem.links, facility, problem.hop_limit, problem.disjoint_paths, search.should_stop
        )
        if exact is None:
            unroutable.append(facility)
        else:
            paths[facility] = exact
    if not _is_complete(problem, paths):
        search.offer_bound(math.inf)
        return problem

    search.offer_plan(problem.plan_over_sites(paths))
    if earlier is not None:
        search.offer_plan(_repaired(problem, paths, set(earlier)))
    search.offer_bound(quick_bound(problem))
    assert search.plan is not None
    annealer.load(search.plan.paths)
    num_moves = min(DESCENT_MOVES_PER_SERVER * problem.num_servers, MAX_DESCENT_MOVES)
    deque(annealer.cool(search, num_moves, 0.01, 0.01, choosing=0.8), maxlen=0)
    if not unroutable:
        return problem
    access_cost = problem.access_cost.copy()
    access_cost[:, unroutable] = np.inf
    return replace(problem, access_cost=access_cost)


def _is_complete(problem: Problem, paths: dict[int, Paths]) -> bool:
    servers = [ROOT, *paths]
    has_locked = problem.must_open[servers].sum() == problem.must_open.sum()
    return bool(has_locked and np.isfinite(problem.access_cost[:, servers]).any(axis=1).all())


def _repaired(problem: Problem, paths: dict[int, Paths], opened_before: set[int]) -> Plan:
    """Of all routed facilities keep those that were open, the locked ones, and those that stranded clients need."""
    kept = [ROOT, *(facility for facility in paths if facility in opened_before or problem.must_open[facility])]
    is_stranded = np.isinf(problem.access_cost[:, kept]).all(axis=1)
    needed = problem.cheapest_assignment(list(paths))[is_stranded].tolist()
    return problem.plan_over_sites({facility: paths[facility] for facility in {*kept, *needed} - {ROOT}})


def _still_valid(problem: Problem, paths: Paths) -> Paths:
    """Of earlier paths, given as links, those that obey H and λ and share no link, as sites."""
    kept: Paths = []
    taken: set[int] = set()
    for path in paths:
        if len(path) <= problem.hop_limit and taken.isdisjoint(path) and len(kept) < problem.disjoint_paths:
            kept.append(problem.sites_on(path))
            taken.update(path)
    return kept


def load_first_plan_kernels() -> None:
    search = toy_search()
    problem = search.problem
    find_first_plan(problem, search)
    paths_over(problem.num_sites, problem.links, 1, 3, 2)
    backtrack(*adjacency(problem.num_sites, problem.links), 1, 3, 2, 1)
