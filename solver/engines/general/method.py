"""Slow, and right under any rule that the oracle knows: every path comes from the oracle, and no heuristic runs."""

from __future__ import annotations

import math

from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.problem import Problem
from solver.problem.conditions import CONDITIONS
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment
from solver.problem.plan import PathsByFacility
from solver.problem.rule_sets import PATH_RULES, SERVICE_RULES


def start(problem: Problem, search: Search, _earlier: PathsByFacility | None) -> None:
    """Open every facility that has its paths. If that is no plan, there is none."""
    oracle = PathOracle(problem, search.should_stop)
    paths = {facility: found for facility in problem.facilities if (found := oracle.paths(facility))}
    has_locked = all(facility in paths for facility in problem.facilities if problem.must_open[facility])
    assignment = exact_assignment(problem, paths, search.should_stop, gap=1) if has_locked else None
    if assignment is None:
        search.offer_bound(math.inf)
    else:
        search.offer_plan(problem.plan_over_links(paths, assignment))


METHOD = Method(branch_and_cut, PATH_RULES | SERVICE_RULES | set(CONDITIONS), start=start)
