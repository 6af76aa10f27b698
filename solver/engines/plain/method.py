"""The heuristic, then the exact method that suits the network, with both cores at work."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from solver.engines import heuristic
from solver.engines.plain.choice import choose_tree
from solver.engines.plain.improver import Improver
from solver.engines.plain.kernels import load_facility_first, load_tree
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.engines.support.threads import alongside
from solver.engines.tree.node_solver import NodeSolver
from solver.engines.tree.search_tree import SearchTree
from solver.problem import Problem

HEAD_START_SECONDS = 0.1
HEAD_START_MOVES_PER_SITE = 20  # Enough to choose a tree by. The heuristic goes on beside it.
MAX_LINKS = 1_500_000  # Beyond this, one LP would outlast any sensible time limit.


def run(problem: Problem, search: Search) -> None:
    if len(problem.links) <= MAX_LINKS:
        _prove(problem, search)
    # Any time that is left means that the LP was too large, and the plan can still improve.
    if not search.should_stop():
        heuristic.run(problem, search)


def _prove(problem: Problem, search: Search) -> None:
    improver = Improver(problem, search)
    head_start = HEAD_START_MOVES_PER_SITE * problem.num_sites
    while improver.seconds < HEAD_START_SECONDS and search.statistics["moves"] < head_start and improver.step():
        pass
    if search.should_stop():
        return
    planted: Future[SearchTree] = Future()
    helpers = [
        partial(_help, planted, improver if number == 0 else None) for number in range(search.options.threads - 1)
    ]
    with alongside(search, *helpers):
        tree = choose_tree(problem, search)
        planted.set_result(tree)
        tree.open_nodes.publish_bound()
        worker = NodeSolver(tree, None if helpers else improver.catch_up)
        while not (search.should_stop() or tree.open_nodes.is_exhausted):
            if not worker.dive():
                time.sleep(0.001)


def _help(planted: Future[SearchTree], improver: Improver | None, should_stop: Callable[[], bool]) -> None:
    """Take waiting nodes, and run the heuristic when there are none or when it is its turn."""
    worker = None
    while not should_stop():
        if worker is None and planted.done() and len(planted.result().open_nodes) > 1:
            worker = NodeSolver(planted.result())
        if improver and worker:
            improver.catch_up()
        if not ((worker and worker.dive()) or (improver and improver.step())):
            time.sleep(0.001)


METHOD = Method(run, kernel_loaders=(load_tree, load_facility_first))
