"""The exact method for any combination of an operator's rules, with the heuristic beside it on the second core."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solver.engines import heuristic
from solver.engines.plain import method as plain
from solver.engines.plain.improver import Improver
from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.engines.ruled.idle_rules import without_idle_rules
from solver.engines.ruled.one_root import run_plain_tree, suits_plain_tree
from solver.engines.ruled.relaxed_bound import offer_relaxed_bound
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.engines.support.threads import alongside
from solver.problem import Problem

HEAD_START_MOVES_PER_SITE = 100
HEAD_START_SECONDS = 1.0
# Beyond these, building the master and solving its first LP would outlast any sensible time limit.
MAX_COLUMNS = 400_000
MAX_FACILITIES_TIMES_LINKS = 100_000_000


def run(problem: Problem, search: Search) -> None:
    problem = without_idle_rules(problem)
    if suits_plain_tree(problem):
        run_plain_tree(problem, search)
        return
    _prove_beside_the_heuristic(problem, search)
    heuristic.run(problem, search)  # Any time that is left means that the master was too large.


def _prove(problem: Problem, search: Search, between_lps: Callable[[], None] | None = None) -> None:
    offer_relaxed_bound(problem, search, between_lps)
    if not (search.should_stop() or _is_too_large(problem)):
        branch_and_cut(problem, search, between_lps)


def _is_too_large(problem: Problem) -> bool:
    num_columns = len(problem.links) + np.isfinite(problem.access_cost).sum()
    return num_columns > MAX_COLUMNS or len(problem.facilities) * len(problem.links) > MAX_FACILITIES_TIMES_LINKS


def _prove_beside_the_heuristic(problem: Problem, search: Search) -> None:
    improver = Improver(problem, search)
    head_start = search.statistics["moves"] + HEAD_START_MOVES_PER_SITE * problem.num_sites
    while search.statistics["moves"] < head_start and improver.seconds < HEAD_START_SECONDS and improver.step():
        pass

    def improve(should_stop: Callable[[], bool]) -> None:
        while not should_stop() and improver.step():
            pass

    if search.options.threads == 1:
        _prove(problem, search, improver.catch_up)
    else:
        with alongside(search, improve):
            _prove(problem, search)


METHOD = Method(run, OPERATOR_RULES, plain.METHOD.kernel_loaders)
