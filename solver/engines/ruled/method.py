"""The exact method for any combination of an operator's rules, with the heuristic beside it on the second core."""

from __future__ import annotations

import threading
from concurrent.futures import ThreadPoolExecutor

from solver.engines import heuristic
from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.graph.exact_paths import load_kernels
from solver.problem import Problem
from solver.problem.rule_sets import PATH_RULES, SERVICE_RULES

HEAD_START_MOVES_PER_SITE = 100
MAX_COLUMNS = 400_000  # Beyond this, SCIP's first LP would outlast any sensible time limit.


def run(problem: Problem, search: Search) -> None:
    bursts = heuristic.improve(problem, search, search.options.iterations)
    head_start = search.statistics["moves"] + HEAD_START_MOVES_PER_SITE * problem.num_sites
    while search.statistics["moves"] < head_start and next(bursts, False) is None:
        pass
    has_ended = threading.Event()

    def improve() -> None:
        while not has_ended.is_set() and next(bursts, False) is None:
            pass

    with ThreadPoolExecutor(1, "hopplan-helper") as pool:
        helper = pool.submit(improve)
        try:
            branch_and_cut(problem, search)
        finally:
            has_ended.set()
    helper.result()


METHOD = Method(run, PATH_RULES | SERVICE_RULES, kernel_loaders=(load_kernels,))
