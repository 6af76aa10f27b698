"""The steps of every run: a first plan, then the chosen engine on costs of a size that LPs handle well."""

from __future__ import annotations

import contextlib
import math

from solver.engines.support.method import Method
from solver.engines.support.search import ScaledSearch, Search
from solver.problem.oracle import Paths, Stopped
from solver.running.first_plan import find_first_plan
from solver.running.quick_bound import quick_bound

PLAN_COST = 1e4


def run_engine(method: Method, search: Search, earlier: dict[int, Paths] | None = None) -> None:
    with contextlib.suppress(Stopped):
        problem = search.problem
        if method.start is None:
            problem = find_first_plan(problem, search, earlier)
        else:
            method.start(problem, search, earlier)
            if not search.should_stop():
                search.offer_bound(quick_bound(problem))
        while not search.should_stop():
            # A power of two scales without rounding.
            factor = 2.0 ** min(1000, round(math.log2(PLAN_COST) - math.log2(search.cost)))
            scaled = ScaledSearch(search, problem.scaled(factor), factor)
            method.run(scaled.problem, scaled)
            if not scaled.is_out_of_scale:
                return
