"""The first plan on streets, or a proof that there is none."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

import numpy as np

from solver.engines.streets.diverse_paths import diverse_paths
from solver.engines.streets.moves.street_annealer import COLD, StreetAnnealer
from solver.engines.streets.relaxation import InnerSearch
from solver.engines.streets.sections import Sections
from solver.engines.streets.teamwork import anneal_and_prove, fits_tree
from solver.engines.support.search import Search
from solver.problem import Problem
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment
from solver.problem.plan import EarlierPaths, PathsByFacility

DESCENT_MOVES_PER_SERVER = 10
MAX_DESCENT_MOVES = 500


def find_first_routes(problem: Problem, search: Search, earlier: PathsByFacility | None) -> None:
    """It returns only with a plan, or with a search that should stop."""
    streets, oracle = Sections(problem), PathOracle(problem, search.should_stop)
    annealer = StreetAnnealer(streets, search)
    worth = np.flatnonzero(problem.is_worth_opening)[problem.num_roots :]
    candidates = worth[np.argsort(streets.cost_from_roots[worth], kind="stable")].tolist()
    if earlier:
        routes = earlier.routes if isinstance(earlier, EarlierPaths) else {}
        kept = [each for each in candidates if each in earlier or problem.must_open[each]]
        annealer.build(
            {each: _still_valid(streets, oracle, search, each, earlier.get(each, []), routes) for each in kept}, routes
        )
    if search.plan is None:
        annealer.build({facility: [] for facility in candidates})
    if search.plan is None and not search.should_stop():
        _decide_exactly(annealer, {facility: own for facility in candidates if (own := oracle.paths(facility))})
    if search.plan is not None:
        # It starts from all that were opened, since closing a facility is a far easier move than opening a distant one.
        deque(annealer.cool(min(DESCENT_MOVES_PER_SERVER * problem.num_servers, MAX_DESCENT_MOVES), COLD), maxlen=0)


def _decide_exactly(annealer: StreetAnnealer, paths: PathsByFacility) -> None:
    """Greed can block a second path or fill the wrong server, so only exact searches may rule anything out.

    `paths` has every facility that can open if the street rules are left aside.
    """
    problem, search = annealer.problem, annealer.search
    has_locked = problem.must_open[list(paths)].sum() + problem.num_roots == problem.must_open.sum()
    if not has_locked or (assignment := exact_assignment(problem, paths, search.should_stop, gap=1)) is None:
        search.offer_bound(math.inf)
        return
    annealer.remember(problem.plan_over_links(paths, assignment))
    annealer.build(paths)
    if search.plan is None and not search.should_stop():
        _search_until_first_plan(annealer.streets, search, paths)
        if search.plan is not None:
            annealer.load(search.plan)


def _still_valid(
    streets: Sections,
    oracle: PathOracle,
    search: Search,
    facility: int,
    paths: list[list[int]],
    routes: dict[int, list[int]],
) -> list[list[int]]:
    """Paths over a facility's earlier links that obey the path rule, if there are any."""
    links = sorted({link for path in paths for link in path})
    routed = {link: streets.holding(routes[link]) for link in links if link in routes}
    return diverse_paths(streets, routed, facility, search.should_stop) or oracle.paths(facility, links) or []


class _FirstPlanSearch(InnerSearch):
    def should_stop(self) -> bool:
        return self.plan is not None or super().should_stop()


def _search_until_first_plan(streets: Sections, search: Search, paths: PathsByFacility) -> None:
    """With no plan to take the size of costs from, the LP takes that of the dearest plan."""
    factor = 2.0 ** round(math.log2(1e4 / (streets.dearest_plan or 1.0)))
    inner = _FirstPlanSearch(search, problem := streets.problem.scaled(factor), factor=factor)
    inner.options, inner.statistics = replace(inner.options, threads=search.options.threads), search.statistics
    annealer = StreetAnnealer(Sections(problem), inner)
    annealer.build(paths)
    anneal_and_prove(annealer, fits_tree(streets))
    if inner.plan is not None:
        search.offer_plan(inner.plan)
    else:
        search.cancel()
