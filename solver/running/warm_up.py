"""Runs every compiled loop once on a toy network, so that no real run waits for the compiler."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
from numba.core import event

from solver.engines.facility_first.forest import facility_first
from solver.engines.support.search import Search
from solver.engines.tree.arcs import undirected
from solver.engines.tree.separation import Separator
from solver.engines.tree.tree import whole_problem
from solver.engines.tree.worker import Worker
from solver.graph.backtrack import adjacency, backtrack
from solver.graph.paths import disjoint_paths
from solver.lp.program import Program
from solver.problem import Plan, Problem
from solver.running.first_plan import find_first_plan

_lock = threading.Lock()
_is_done = threading.Event()


class _FirstCompile(event.Listener):
    def __init__(self, react: Callable[[], None]) -> None:
        self._reactions = [react]

    def on_start(self, _: event.Event) -> None:
        if self._reactions:
            self._reactions.pop()()

    def on_end(self, _: event.Event) -> None:
        pass


def load_kernels(on_compile: Callable[[], None] | None) -> None:
    """Compiling takes one core, so a second process meanwhile puts the tree's half into the cache."""
    with _lock, ExitStack() as stack:
        if _is_done.is_set():
            return
        children: list[subprocess.Popen[bytes]] = []

        def start_child() -> None:
            with suppress(OSError):
                children.append(stack.enter_context(_compile_tree_elsewhere()))

        with event.install_listener("numba:compile", _FirstCompile(on_compile or (lambda: None))):
            with event.install_listener("numba:compile", _FirstCompile(start_child)):
                _run_search_kernels()
            for child in children:
                child.wait()
            _run_tree_kernels()
        _is_done.set()


def _compile_tree_elsewhere() -> subprocess.Popen[bytes]:
    home = Path(__file__).parents[__name__.count(".")]
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-m", __name__]
    return subprocess.Popen(command, cwd=home, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)


def _end_with_parent() -> None:
    """The pipe closes when the parent ends, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _toy_search() -> Search:
    sites = np.arange(6.0)
    link_cost = np.abs(sites[:, None] - sites) + np.diag(np.full(6, np.inf))
    access_cost = 9 * np.abs(sites[:, None] - sites[:5])
    search = Search(Problem(link_cost, sites[:5].copy(), sites[:5] == 0, access_cost, hop_limit=3, disjoint_paths=2))
    search.offer_plan(Plan({}))  # A poor one, so that every method has work to do.
    return search


def _run_search_kernels() -> None:
    search = _toy_search()
    problem = search.problem
    facility_first(problem, search, undirected(problem, search.cost))
    find_first_plan(problem, search)
    disjoint_paths(problem.link_cost, 1, 3, 2)
    backtrack(*adjacency(problem.num_sites, problem.links), 1, 3, 2, 1)


def _run_tree_kernels() -> None:
    search = _toy_search()
    tree = whole_problem(search.problem, search, undirected(search.problem, search.cost), max_groups=2)
    program = Program(tree.pool, tree.model.cost, tree.model.first_link, np.ones(len(tree.model.cost), bool))
    program.restore(program.snapshot())
    Separator(tree.model, tree.families).zero_half(tree.pool.rows, program.rows, program.point)
    Worker(tree).dive()


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _run_tree_kernels()
