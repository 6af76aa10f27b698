"""What an engine reports to and takes its orders from."""

from __future__ import annotations

import math
import threading
import time
from collections import Counter
from dataclasses import dataclass

from solver.problem import Plan, Problem

# Tighter than the published tolerance, so that rounding on the way out cannot undo a proof.
PROOF_TOLERANCE = 2e-7


@dataclass(frozen=True)
class Options:
    seed: int = 0
    gap: float = 0.0
    iterations: int | None = None
    threads: int = 2
    connectivity_cuts: bool = True


class Search:
    """The best plan and bound of one run. Any thread may use it."""

    def __init__(self, problem: Problem, options: Options | None = None, deadline: float = math.inf) -> None:
        self.problem = problem
        self.options = options or Options()
        self.deadline = deadline  # on the `time.monotonic` clock
        self.plan: Plan | None = None
        self.cost = math.inf
        self.bound = 0.0
        self.statistics: Counter[str] = Counter()
        self._is_cancelled = False
        self._lock = threading.Lock()

    def offer_plan(self, plan: Plan) -> bool:
        """Keep the plan if it is the best so far, or as good and with solved levels."""
        cost = self.problem.cost(plan)
        with self._lock:
            margin = 1e-12 * cost if plan.levels is None else -1e-12 * cost
            if not cost + margin < self.cost:
                return False
            self.plan, self.cost = plan, cost
            return True

    def offer_bound(self, bound: float) -> None:
        """Record a proof that no plan costs less than `bound`, or than the best plan if that is less.

        So infinity says "the search is exhausted": the best plan is optimal, or there is none.
        """
        with self._lock:
            self.bound = max(self.bound, min(bound, self.cost))

    @property
    def cutoff(self) -> float:
        """A part of the search whose bound reaches this value holds no plan worth finding."""
        return self.cost * (1 - PROOF_TOLERANCE)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def is_within_gap(self) -> bool:
        return self.plan is not None and self.bound >= self.cost * (1 - self.options.gap)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def cancel(self) -> None:
        self._is_cancelled = True

    def should_stop(self) -> bool:
        return self._is_cancelled or self.is_proved or self.is_within_gap or time.monotonic() >= self.deadline


class ScaledSearch(Search):
    """A search over scaled costs that passes what it finds to the search over the user's own."""

    def __init__(self, outer: Search, problem: Problem, factor: float) -> None:
        super().__init__(problem, outer.options, outer.deadline)
        self.plan, self.cost, self.bound = outer.plan, outer.cost * factor, outer.bound * factor
        self.statistics = outer.statistics
        self._outer, self._factor, self._first_cost = outer, factor, self.cost

    @property
    def is_out_of_scale(self) -> bool:
        """Whether the plan has become so cheap that an LP's absolute tolerances could fake a proof."""
        return self.cost < self._first_cost / 100

    def offer_plan(self, plan: Plan) -> bool:
        return super().offer_plan(plan) and self._outer.offer_plan(plan)

    def offer_bound(self, bound: float) -> None:
        if not self.is_out_of_scale and bound > self._first_cost / 100:
            super().offer_bound(bound)
            self._outer.offer_bound(self.bound / self._factor)

    def should_stop(self) -> bool:
        return super().should_stop() or self.is_out_of_scale or self._outer.should_stop()
