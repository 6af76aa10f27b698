"""The same network without its street rules.

Its links cost what their shortest routes do, and each facility pays only for the trenches that it must dig by itself.
So a bound for it is a bound for the network.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace

from solver.engines.ruled.method import METHOD as RULED
from solver.engines.streets.bounding.own_trenches import own_trenches
from solver.engines.streets.sections import Sections
from solver.engines.support.method import STREET_RULES
from solver.engines.support.search import ScaledSearch, Search
from solver.problem import Problem


class InnerSearch(Search):
    """A search on one core that ends with the outer one, and passes on its bounds, divided by `factor`."""

    def __init__(self, outer: Search, problem: Problem, seconds: float = math.inf, factor: float = 1.0) -> None:
        super().__init__(problem, replace(outer.options, threads=1), min(outer.deadline, time.monotonic() + seconds))
        self._outer, self._factor = outer, factor

    def offer_bound(self, bound: float) -> None:
        super().offer_bound(bound)
        self._outer.offer_bound(self.bound / self._factor)

    def should_stop(self) -> bool:
        return super().should_stop() or self._outer.should_stop()


class ShortestRouteSearch(InnerSearch):
    def __init__(self, streets: Sections, outer: Search, seconds: float) -> None:
        """The outer search must have a plan."""
        problem, plan = outer.problem, outer.plan
        assert plan is not None
        opening_cost, rules = problem.opening_cost + own_trenches(streets), problem.rules - STREET_RULES
        super().__init__(outer, replace(problem, opening_cost=opening_cost, rules=rules, street_rule=None), seconds)
        self.offer_plan(replace(plan, routes=None))
        self._outer_cost = outer.cost

    def solve(self) -> None:
        while not self.should_stop():
            # Trenches may be most of the cost, and the LPs' tolerances suit plans of the outer one's size.
            factor = 2.0 ** round(math.log2(self._outer_cost / self.cost))
            scaled = ScaledSearch(self, self.problem.scaled(factor), factor)
            RULED.run(scaled.problem, scaled)
            if not scaled.is_out_of_scale:
                return
