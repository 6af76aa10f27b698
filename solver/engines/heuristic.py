"""Good plans quickly, and only a quick bound. Two searches take turns at the best plan, in rounds that grow longer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module

from solver.engines.annealing.annealer import Annealer
from solver.engines.rewiring.rewirer import SHARED_ROOM, Rewirer, suits
from solver.engines.support.method import STREET_RULES, Method
from solver.engines.support.search import Search
from solver.model.rules import Rule
from solver.problem import Problem

MOVES_PER_SITE = 4_000


@dataclass
class _Rounds:
    """The schedule of one search. Temperatures are in units of a typical short link."""

    searcher: Annealer | Rewirer
    share: float  # of the work, relative to the other search
    hot: tuple[float, ...]  # Rounds start from each in turn. The mild polish a plan, and the hot let hubs change.
    cold: float
    num_moves: float  # in the next round
    most_moves: float
    count: int = 0

    def next_round(self, search: Search, max_moves: float) -> Iterator[None]:
        assert search.plan is not None
        num_moves, hot = int(min(self.num_moves, max_moves)), self.hot[self.count % len(self.hot)]
        self.count, self.num_moves = self.count + 1, min(1.5 * self.num_moves, self.most_moves)
        return self.searcher.cool(search, search.plan, num_moves, hot, self.cold)


def method_for(problem: Problem) -> Method:
    if problem.rules & STREET_RULES:
        return import_module("solver.engines.streets.method").HEURISTIC
    return Method(run, rules=frozenset(Rule) - STREET_RULES)


def run(problem: Problem, search: Search) -> None:
    """Improve `search.plan` for `iterations` moves, or for a number that suits the network."""
    for _ in improve(problem, search, search.options.iterations or MOVES_PER_SITE * problem.num_sites):
        pass


def improve(problem: Problem, search: Search, max_moves: int | None = None) -> Iterator[None]:
    """Anneal the best plan again and again. Yields every few milliseconds."""
    if search.plan is None or search.should_stop() or max_moves == 0:
        return
    schedules, moves_left = _schedules(problem, search), float("inf") if max_moves is None else max_moves
    while moves_left and not search.should_stop():
        able = schedules if search.plan.paths else schedules[:1]  # With no core there is nothing to rewire.
        rounds = min(able, key=lambda each: each.searcher.work / each.share)
        before = rounds.searcher.num_moves
        yield from rounds.next_round(search, moves_left)
        moves_left -= rounds.searcher.num_moves - before


def _schedules(problem: Problem, search: Search) -> list[_Rounds]:
    assert search.plan is not None
    sites, seed = problem.num_sites, search.options.seed
    schedules = [_Rounds(Annealer(problem, seed), 1, (0.7, 6.0, 2.0, 15.0), 0.05, 30 * sites, 1500 * sites)]
    if suits(problem):
        # Where facilities and clients leave nothing to choose, ruin and recreate seldom finds what rewiring misses.
        has_choice = problem.is_worth_opening.sum() > problem.must_open.sum() or problem.rules & SHARED_ROOM
        size = len(search.plan.paths) + 2
        share = 1 if has_choice else 10
        schedules.append(_Rounds(Rewirer(problem, seed), share, (1.0,), 0.22, 60 * size, 400 * size))
    return schedules
