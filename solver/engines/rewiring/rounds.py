"""Chooses where each round of rewiring starts: from a new greedy core, or from two good ones merged."""

from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

from solver.engines.annealing.annealer import Annealer
from solver.engines.rewiring.pool import POOL_SIZE, FoundCore, with_core
from solver.engines.rewiring.rewirer import Rewirer
from solver.engines.support.search import Search
from solver.problem import Plan

FRESH_SHARE = 0.3  # of the rounds, once the pool is full
DISORDER = 2.0  # in a new greedy core: the most that a facility falls behind in the order, as a share of them all
RECOMBINING_WORK = 5_000_000  # between two tries at set covering: about a twentieth of a second
MOVES_PER_FACILITY = 70  # from a temperature of 1. Milder rounds are shorter.
GROWTH = 1.03  # of a round's length over the last one's
FACILITIES_PER_GROWTH = 15  # A core with n times as many gets rounds up to n times as long.
# Temperatures, in units of a typical short link.
HOT, MERGING, COLD = 0.75, (0.35, 0.65), 0.22


class RewiringRounds:
    """Many short rounds find more than a few long ones, since each settles on its hubs early."""

    def __init__(self, builder: Annealer, seed: int) -> None:
        self.searcher = Rewirer(builder.problem, seed)
        self._builder = builder
        self._random = random.Random(seed)
        self._pool: list[FoundCore] = []
        self._count = 0
        self._next_recombining = RECOMBINING_WORK
        self._stretch = 1.0

    def next_round(self, search: Search, max_moves: float) -> Iterator[None]:
        rewirer, plan = self.searcher, search.plan
        assert plan is not None
        self._pool = with_core(self._pool, rewirer.core_of(plan))  # Another search may have found it.
        size, self._count = len(plan.paths) + 2, self._count + 1
        self._stretch = min(self._stretch * GROWTH, max(1.0, size / FACILITIES_PER_GROWTH))
        if self._count <= POOL_SIZE or len(self._pool) < 2 or self._random.random() < FRESH_SHARE:
            start, hot = rewirer.core_of(self._routed_anew(plan, search)), HOT
        else:
            first, second = self._random.sample(self._pool, 2)
            start, hot = first.merged(second, rewirer.problem.link_cost), self._random.uniform(*MERGING)
        num_moves = int(min(MOVES_PER_FACILITY * size * self._stretch * hot, max_moves))
        yield from rewirer.cool(search, start, num_moves, hot, COLD)
        if found := rewirer.best_core():
            self._pool = with_core(self._pool, found)
        if rewirer.work >= self._next_recombining and not search.should_stop():
            self._next_recombining = rewirer.work + RECOMBINING_WORK
            rewirer.recombine(search, self._pool[0])

    def _routed_anew(self, plan: Plan, search: Search) -> Plan:
        """Those routed early become the hubs, so the order is shuffled in part. The plan stays if greed fails."""
        nearest = self._builder.nearest_first(np.array(sorted(plan.paths)))
        spread = DISORDER * len(nearest) * self._random.random()
        order = np.argsort([rank + spread * self._random.random() for rank in range(len(nearest))])
        sites, links = self._builder.route({}, nearest[order], search.should_stop)
        return Plan(sites, links, plan.assignment) if len(sites) == len(plan.paths) else plan
