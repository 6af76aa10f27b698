"""The default engine: the heuristic, then an exact method that starts from its plan."""

from __future__ import annotations

from solver.engines import heuristic, load
from solver.engines.search import Search
from solver.problem import Problem


def run(problem: Problem, search: Search) -> None:
    for _ in heuristic.improve(problem, search, 500 * problem.num_sites):
        pass
    if not search.should_stop():
        load("mcf" if problem.num_sites < 30 else "heuristic")(problem, search)
