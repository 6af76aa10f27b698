"""The heuristic, then the exact method that suits the network, with both cores at work."""

from __future__ import annotations

import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor

from solver.engines import heuristic
from solver.engines.plain.choice import choose_tree
from solver.engines.plain.kernels import load_facility_first, load_tree
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.engines.tree.node_solver import NodeSolver
from solver.engines.tree.search_tree import SearchTree
from solver.problem import Problem

HEAD_START_SECONDS = 0.1
HEAD_START_MOVES_PER_SITE = 100
HEURISTIC_SHARE = 0.3
MAX_LINKS = 1_500_000  # Beyond this, one LP would outlast any sensible time limit.


def run(problem: Problem, search: Search) -> None:
    if len(problem.links) <= MAX_LINKS:
        _prove(problem, search)
    # Any time that is left means that the LP was too large, and the plan can still improve.
    if not search.should_stop():
        heuristic.run(problem, search)


def _prove(problem: Problem, search: Search) -> None:
    improver = _Improver(problem, search)
    head_start = HEAD_START_MOVES_PER_SITE * problem.num_sites
    while improver.seconds < HEAD_START_SECONDS and search.statistics["moves"] < head_start and improver.step():
        pass
    if search.should_stop():
        return
    planted: Future[SearchTree] = Future()
    has_ended = threading.Event()
    num_helpers = search.options.threads - 1
    with ThreadPoolExecutor(max(1, num_helpers), "hopplan-helper") as pool:
        helpers = [
            pool.submit(_help, search, planted, has_ended, improver if number == 0 else None)
            for number in range(num_helpers)
        ]
        try:
            tree = choose_tree(problem, search)
            planted.set_result(tree)
            tree.open_nodes.publish_bound()
            worker = NodeSolver(tree, None if helpers else improver.catch_up)
            while not (search.should_stop() or tree.open_nodes.is_exhausted or any(map(Future.done, helpers))):
                if not worker.dive():
                    time.sleep(0.001)
        except BaseException:
            search.cancel()
            raise
        finally:
            has_ended.set()
    for helper in helpers:
        helper.result()


class _Improver:
    """The heuristic, run in slices between other work."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self._search = search
        self._bursts = heuristic.improve(problem, search, search.options.iterations)
        self._started = time.monotonic()
        self._last_success = 0.0
        self.seconds = 0.0

    def step(self) -> bool:
        """Returns False once the heuristic has ended."""
        before, cost = time.monotonic(), self._search.cost
        has_run = next(self._bursts, False) is None
        self.seconds += time.monotonic() - before
        if self._search.cost < cost:
            self._last_success = self.seconds
        return has_run

    def catch_up(self) -> None:
        """Run until the heuristic has had its share of the time, which doubles while it keeps finding plans."""
        while True:
            share = HEURISTIC_SHARE * (2 if self.seconds < 2 * self._last_success else 1)
            if self.seconds >= share * (time.monotonic() - self._started) or not self.step():
                return


def _help(search: Search, planted: Future[SearchTree], has_ended: threading.Event, improver: _Improver | None) -> None:
    """Take waiting nodes, and run the heuristic when there are none or when it is its turn."""
    worker = None
    while not (search.should_stop() or has_ended.is_set()):
        if worker is None and planted.done() and len(planted.result().open_nodes) > 1:
            worker = NodeSolver(planted.result())
        if improver and worker:
            improver.catch_up()
        if not ((worker and worker.dive()) or (improver and improver.step())):
            time.sleep(0.001)


METHOD = Method(run, kernel_loaders=(load_tree, load_facility_first))
