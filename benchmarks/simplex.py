"""Why the tree has a simplex of its own: the same tree, on one core, with that simplex and with HiGHS."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from statistics import geometric_mean

import solver
from benchmarks.cases import Case
from benchmarks.highs_lp import HighsLp
from benchmarks.release import provable_cases
from benchmarks.report import Row, Section
from benchmarks.settings import Settings
from solver.engines import heuristic
from solver.engines.plain.choice import choose_tree
from solver.engines.support.search import ScaledSearch, Search
from solver.engines.tree.node_solver import NodeSolver
from solver.lp.working_lp import WorkingLp
from solver.problem.conversion import to_problem
from solver.running.first_plan import find_first_plan
from solver.running.pipeline import PLAN_COST

MOVES_PER_SITE = 100


def measure(settings: Settings) -> Iterator[Row]:
    for case in settings.select(provable_cases(settings)):
        solver.warm_up()
        start = _first_plan(case)
        ours, our_seconds, _ = _grow(start, WorkingLp, settings.baseline_limit)
        theirs, their_seconds, lp = _grow(start, HighsLp, settings.baseline_limit)
        assert isinstance(lp, HighsLp)
        is_contradicted = max(ours.bound, theirs.bound) > min(ours.cost, theirs.cost) * (1 + 2e-6)
        yield {
            **case.cells(),
            "Own s": our_seconds,
            "With HiGHS s": their_seconds,
            "Inside HiGHS s": lp.seconds_in_highs,
            "Ratio": their_seconds / our_seconds,
            "Proved by": {0: "neither", 1: "own", 2: "HiGHS", 3: "both"}[ours.is_proved + 2 * theirs.is_proved],
            "Agree": "NO" if is_contradicted else "yes",
        }


def _first_plan(case: Case) -> Search:
    search = Search(to_problem(case.network())[0])
    problem = find_first_plan(search.problem, search)
    for _ in heuristic.improve(problem, search, MOVES_PER_SITE * problem.num_sites):
        pass
    return search


def _grow(start: Search, lp_class: type[WorkingLp], limit: float) -> tuple[Search, float, WorkingLp]:
    assert start.plan is not None
    outcome, began = Search(start.problem, deadline=time.monotonic() + limit), time.perf_counter()
    outcome.offer_plan(start.plan)
    factor = 2.0 ** round(math.log2(PLAN_COST / start.cost))
    search = ScaledSearch(outcome, start.problem.scaled(factor), factor)
    worker = NodeSolver(choose_tree(search.problem, search), lp_class=lp_class)
    while not search.should_stop() and worker.dive():
        pass
    return outcome, time.perf_counter() - began, worker.lp


def summarise(rows: Sequence[Row]) -> str:
    own, whole, inside = (sum(float(row[key] or 0) for row in rows) for key in _TIMES)
    return (
        f"With HiGHS the tree takes {geometric_mean(float(row['Ratio'] or math.nan) for row in rows):.1f} times as "
        f"long as a geometric mean, and {whole / own:.1f} times in total. The time inside HiGHS alone is "
        f"{inside / own:.1f} times that of the whole tree on our simplex."
    )


_TIMES = "Own s", "With HiGHS s", "Inside HiGHS s"
SECTION = Section(
    "The tree's own simplex beside HiGHS",
    'Both trees start from one plan and have one core. "Inside HiGHS" leaves out the cost of handing it the LPs.',
    measure,
    summarise,
)
