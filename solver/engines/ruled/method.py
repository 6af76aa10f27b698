"""The exact method for any combination of an operator's rules, with the heuristic beside it on the second core."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.engines import heuristic
from solver.engines.plain import method as plain
from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.engines.ruled.idle_rules import without_idle_rules
from solver.engines.ruled.one_root import OneRootSearch, suits_plain_tree
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.problem import Problem

HEAD_START_MOVES_PER_SITE = 100
HEAD_START_SECONDS = 1.0
HEURISTIC_SHARE = 0.3  # of the time, where there is only one core
# Beyond these, building the master and solving its first LP would outlast any sensible time limit.
MAX_COLUMNS = 400_000
MAX_FACILITIES_TIMES_LINKS = 100_000_000


def run(problem: Problem, search: Search) -> None:
    problem = without_idle_rules(problem)
    if suits_plain_tree(problem):
        restated = OneRootSearch(search, problem)
        plain.run(restated.problem, restated)
    elif _is_too_large(problem):
        heuristic.run(problem, search)
    else:
        _prove(problem, search)


def _is_too_large(problem: Problem) -> bool:
    num_columns = len(problem.links) + np.isfinite(problem.access_cost).sum()
    return num_columns > MAX_COLUMNS or len(problem.facilities) * len(problem.links) > MAX_FACILITIES_TIMES_LINKS


def _prove(problem: Problem, search: Search) -> None:
    improver = _Improver(heuristic.improve(problem, search, search.options.iterations))
    head_start = search.statistics["moves"] + HEAD_START_MOVES_PER_SITE * problem.num_sites
    while search.statistics["moves"] < head_start and improver.seconds < HEAD_START_SECONDS and improver.step():
        pass
    if search.should_stop():
        return
    if search.options.threads == 1:
        branch_and_cut(problem, search, improver.catch_up)
        return
    has_ended = threading.Event()

    def improve() -> None:
        while not has_ended.is_set() and improver.step():
            pass

    with ThreadPoolExecutor(1, "hopplan-helper") as pool:
        helper = pool.submit(improve)
        try:
            branch_and_cut(problem, search)
        finally:
            has_ended.set()
    helper.result()


class _Improver:
    """The heuristic, run in slices."""

    def __init__(self, slices: Iterator[None]) -> None:
        self._slices, self._started, self.seconds = slices, time.monotonic(), 0.0

    def step(self) -> bool:
        """Returns False once the heuristic has ended."""
        before = time.monotonic()
        has_run = next(self._slices, False) is None
        self.seconds += time.monotonic() - before
        return has_run

    def catch_up(self) -> None:
        while self.seconds < HEURISTIC_SHARE * (time.monotonic() - self._started) and self.step():
            pass


METHOD = Method(run, OPERATOR_RULES, plain.METHOD.kernel_loaders)
