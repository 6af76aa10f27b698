"""Runs every compiled loop once on a toy network, so that no real run waits for the compiler."""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np
from numba.core import event

from solver.engines.facility_first.forest import facility_first
from solver.engines.support.first_plan import find_first_plan
from solver.engines.support.search import Search
from solver.engines.tree.arcs import undirected
from solver.engines.tree.separation import Separator
from solver.engines.tree.tree import whole_problem
from solver.engines.tree.worker import Worker
from solver.graph.backtrack import adjacency, backtrack
from solver.graph.paths import disjoint_paths
from solver.lp.program import Program
from solver.problem import Problem

_lock = threading.Lock()
_is_done = threading.Event()


class _FirstCompile(event.Listener):
    def __init__(self, announce: Callable[[], None] | None) -> None:
        self._announce = announce

    def on_start(self, _: event.Event) -> None:
        announce, self._announce = self._announce, None
        if announce:
            announce()

    def on_end(self, _: event.Event) -> None:
        pass


def rehearse(on_compile: Callable[[], None] | None) -> None:
    with _lock:
        if not _is_done.is_set():
            with event.install_listener("numba:compile", _FirstCompile(on_compile)):
                _run_kernels(_toy_problem())
            _is_done.set()


def _toy_problem() -> Problem:
    sites = np.arange(6.0)
    link_cost = np.abs(sites[:, None] - sites) + np.diag(np.full(6, np.inf))
    access_cost = 9 * np.abs(sites[:, None] - sites[:5])
    return Problem(link_cost, sites[:5].copy(), sites[:5] == 0, access_cost, hop_limit=3, disjoint_paths=2)


def _run_kernels(problem: Problem) -> None:
    search = Search(problem)
    find_first_plan(problem, search)
    disjoint_paths(problem.link_cost, 1, 3, 2)
    backtrack(*adjacency(problem.num_sites, problem.links), 1, 3, 2, 1)
    search.cost = 1e3  # No plan costs that much, so the methods below have work to do.
    facility_first(problem, search, undirected(problem, search.cost))
    tree = whole_problem(problem, search, undirected(problem, search.cost), max_groups=2)
    Worker(tree).dive()
    program = Program(tree.pool, tree.model.cost, tree.model.first_link, np.ones(len(tree.model.cost), bool))
    program.restore(program.snapshot())
    Separator(tree.model, tree.families).zero_half(tree.pool.rows, program.rows, program.point)
