"""The heuristic, run in slices between the steps of a proof."""

from __future__ import annotations

import time

from solver.engines import heuristic
from solver.engines.support.search import Search
from solver.problem import Problem

# Shares of one core's time: while better plans are likely, and from then on.
EARLY_SHARE, LATE_SHARE = 0.6, 0.1
# They count as likely for this long times the square of the open facilities, or for thrice what the last one took.
PATIENCE_SECONDS = 0.004
NARROW_GAP = 0.01  # Below this, a better plan could gain little and the proof is near, so patience shrinks.


class Improver:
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
        """Run until the heuristic has had its share of the time."""
        while self.seconds < self._due_seconds() and self.step():
            pass

    def _due_seconds(self) -> float:
        plan, elapsed = self._search.plan, time.monotonic() - self._started
        gap = 1 - self._search.bound / self._search.cost if self._search.cost else 0.0
        by_size = PATIENCE_SECONDS * (len(plan.paths if plan else ()) * min(1.0, gap / NARROW_GAP)) ** 2
        patience = max(3 * self._last_success, by_size)
        return min(EARLY_SHARE * elapsed, patience + LATE_SHARE * elapsed)
