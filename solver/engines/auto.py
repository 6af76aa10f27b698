"""The default engine: the heuristic, then the exact method that suits the network, with both cores at work."""

from __future__ import annotations

import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor

from solver.engines import heuristic
from solver.engines.facility_first.forest import facility_first
from solver.engines.search import Search
from solver.engines.tree import arcs
from solver.engines.tree.tree import Tree, whole_problem
from solver.engines.tree.worker import Worker
from solver.problem import Problem

HEAD_START_SECONDS = 0.1
HEAD_START_MOVES_PER_SITE = 100
HEURISTIC_SHARE = 0.3
FEW_FACILITIES = 4
GROUPS_PER_SERVER = 6
MAX_LAYERS = 8  # With more, cuts in the layered graph converge too slowly to repay their strength.
MAX_LAYERED_ARCS = 1_000_000
MAX_LINKS = 1_500_000


def run(problem: Problem, search: Search) -> None:
    improver = _Improver(problem, search)
    if len(problem.links) > MAX_LINKS:
        # One LP would outlast any sensible time limit, so the quick bound has to do.
        while improver.step():
            pass
        return
    head_start = HEAD_START_MOVES_PER_SITE * problem.num_sites
    while improver.seconds < HEAD_START_SECONDS and search.statistics["moves"] < head_start and improver.step():
        pass
    if search.should_stop():
        return
    planted: Future[Tree] = Future()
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
            tree.frontier.publish_bound()
            worker = Worker(tree, None if helpers else improver.catch_up)
            while not (search.should_stop() or tree.frontier.is_exhausted or any(map(Future.done, helpers))):
                if not worker.dive():
                    time.sleep(0.001)
        except BaseException:
            search.cancel()
            raise
        finally:
            has_ended.set()
    for helper in helpers:
        helper.result()


def choose_tree(problem: Problem, search: Search) -> Tree:
    """Choose by the network's structure and by the plan that the heuristic has found."""
    assert search.plan is not None
    if not problem.link_cost[tuple(problem.links.T)].any():
        return whole_problem(problem, search, arcs.no_arcs(problem), max_groups=0)
    longest = max((len(path) - 1 for paths in search.plan.paths.values() for path in paths), default=0)
    if problem.disjoint_paths > 1:
        graph = arcs.undirected(problem, search.cost)
    elif problem.has_hop_limit and longest == problem.hop_limit <= min(
        MAX_LAYERS, MAX_LAYERED_ARCS / len(problem.links)
    ):
        graph = arcs.layered(problem, search.cost)
    else:
        graph = arcs.directed(problem, search.cost)
    num_chosen = sum(not problem.must_open[facility] for facility in search.plan.paths)
    has_choice = problem.may_pay.sum() > problem.must_open.sum()
    is_sparse = has_choice and len(search.plan.paths) <= 2 * FEW_FACILITIES and num_chosen <= FEW_FACILITIES
    tree = facility_first(problem, search, graph) if is_sparse else None
    return tree or whole_problem(problem, search, graph, GROUPS_PER_SERVER * problem.num_servers)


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


def _help(search: Search, planted: Future[Tree], has_ended: threading.Event, improver: _Improver | None) -> None:
    """Take waiting nodes, and run the heuristic when there are none or when it is its turn."""
    worker = None
    while not (search.should_stop() or has_ended.is_set()):
        if worker is None and planted.done() and len(planted.result().frontier) > 1:
            worker = Worker(planted.result())
        if improver and worker:
            improver.catch_up()
        if not ((worker and worker.dive()) or (improver and improver.step())):
            time.sleep(0.001)
