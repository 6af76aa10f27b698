"""Why the tree has a simplex of its own: the same tree, on one core, with that simplex and with HiGHS."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from statistics import geometric_mean
from typing import NamedTuple

import solver
from benchmarks.cases import Case, folder_cases
from benchmarks.highs_lp import HighsLp
from benchmarks.release import generated_cases
from benchmarks.report import Row, Section
from benchmarks.rings import ring_cases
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
OWN_SECONDS = 1.5


class TreeRun(NamedTuple):
    search: Search
    seconds: float
    lp: WorkingLp


def measure(settings: Settings) -> Iterator[Row]:
    cases = folder_cases(settings.folder) if settings.folder else generated_cases(settings) + ring_cases(settings)
    for case in settings.select(cases):
        solver.warm_up()
        start = _first_plan(case)
        ours = _grow(start, WorkingLp, settings.baseline_limit if settings.quick else OWN_SECONDS, math.inf)
        target = math.inf if ours.search.is_proved else ours.search.bound
        theirs = _grow(start, HighsLp, settings.baseline_limit, target)
        assert isinstance(theirs.lp, HighsLp)
        bound, cost = max(ours.search.bound, theirs.search.bound), min(ours.search.cost, theirs.search.cost)
        yield {
            **case.cells(),
            "Gap %": 0.0 if ours.search.is_proved else 100 * (1 - target / ours.search.cost),
            "Own s": ours.seconds,
            "With HiGHS s": theirs.seconds,
            "Inside HiGHS s": theirs.lp.seconds_in_highs,
            "Ratio": theirs.seconds / ours.seconds,
            "HiGHS ended": "there" if theirs.search.is_proved or theirs.search.bound >= target else "limit",
            "Agree": "NO" if bound > cost * (1 + 2e-6) else "yes",
        }


def _first_plan(case: Case) -> Search:
    search = Search(to_problem(case.network())[0])
    problem = find_first_plan(search.problem, search)
    for _ in heuristic.improve(problem, search, MOVES_PER_SITE * problem.num_sites):
        pass
    return search


def _grow(start: Search, lp_class: type[WorkingLp], limit: float, target: float) -> TreeRun:
    """Until the proof, the time limit, or the `target` bound."""
    assert start.plan is not None
    outcome, began = Search(start.problem, deadline=time.monotonic() + limit), time.perf_counter()
    outcome.offer_plan(start.plan)
    factor = 2.0 ** round(math.log2(PLAN_COST / start.cost))
    search = ScaledSearch(outcome, start.problem.scaled(factor), factor)

    def stop_at_target() -> None:
        if outcome.bound >= target:
            outcome.cancel()

    tree = choose_tree(search.problem, search)
    tree.open_nodes.publish_bound()
    worker = NodeSolver(tree, stop_at_target, lp_class)
    while not search.should_stop() and worker.dive():
        pass
    return TreeRun(outcome, time.perf_counter() - began, worker.lp)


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
    f"Both trees start from one plan, on one core. Ours runs to a proof or for {OWN_SECONDS} s, and the other until it "
    'has the same bound. "Inside HiGHS" leaves out the cost of handing it the LPs.',
    measure,
    summarise,
)
