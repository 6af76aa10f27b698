"""Anneals the best plan by ruin and recreate, in rounds that grow longer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

from solver.engines.annealing.annealer import Annealer
from solver.engines.support.search import Search
from solver.problem import Problem

# In units of a typical short link. Rounds start from each in turn: the mild polish a plan, and the hot move its hubs.
HOT, COLD = (6.0, 0.7, 15.0, 2.0), 0.05
FIRST_MOVES_PER_SITE, MAX_MOVES_PER_SITE = 30, 1_500
GROWTH = 1.5


class AnnealingRounds:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.searcher = Annealer(problem, seed)
        self._hot = cycle(HOT)
        self._moves_per_site: float = FIRST_MOVES_PER_SITE

    def next_round(self, search: Search, max_moves: float) -> Iterator[None]:
        assert search.plan is not None
        num_moves = int(min(self._moves_per_site * self.searcher.problem.num_sites, max_moves))
        self._moves_per_site = min(GROWTH * self._moves_per_site, MAX_MOVES_PER_SITE)
        return self.searcher.cool(search, search.plan, num_moves, next(self._hot), COLD)
