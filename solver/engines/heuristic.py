"""Good plans quickly, and only a quick bound. Two searches take turns, and share the best plan."""

from __future__ import annotations

import math
from collections.abc import Iterator
from importlib import import_module

from solver.engines.annealing.annealer import is_too_large
from solver.engines.annealing.rounds import AnnealingRounds
from solver.engines.rewiring.rewirer import SHARED_ROOM, suits
from solver.engines.rewiring.rounds import RewiringRounds
from solver.engines.support.method import STREET_RULES, Method
from solver.engines.support.search import Search
from solver.problem import Problem
from solver.problem.rule_sets import PATH_RULES, SERVICE_RULES

MOVES_PER_SITE = 4_000


def method_for(problem: Problem) -> Method:
    if problem.rules & STREET_RULES:
        return import_module("solver.engines.streets.method").HEURISTIC
    return Method(run, rules=PATH_RULES | SERVICE_RULES)


def run(problem: Problem, search: Search) -> None:
    """Improve `search.plan` for `iterations` moves, or for a number that suits the network."""
    for _ in improve(problem, search, search.options.iterations or MOVES_PER_SITE * problem.num_sites):
        pass


def improve(problem: Problem, search: Search, max_moves: int | None = None) -> Iterator[None]:
    """Offer better plans to the search, round after round. Yields every few milliseconds."""
    if search.plan is None or search.should_stop() or max_moves == 0 or is_too_large(search.plan):
        return
    annealing = AnnealingRounds(problem, search.options.seed)
    rewiring = RewiringRounds(annealing.searcher, search.options.seed) if suits(problem) else None
    share, moves_left = _rewiring_share(problem), math.inf if max_moves is None else max_moves
    while moves_left and not search.should_stop():
        rounds: AnnealingRounds | RewiringRounds = annealing
        if rewiring and search.plan.paths and rewiring.searcher.work < share * annealing.searcher.work:
            rounds = rewiring
        before = rounds.searcher.num_moves
        yield from rounds.next_round(search, moves_left)
        moves_left -= rounds.searcher.num_moves - before


def _rewiring_share(problem: Problem) -> float:
    """Its work over that of ruin and recreate, which seldom finds more unless facilities or clients have a choice."""
    has_choice = problem.is_worth_opening.sum() > problem.must_open.sum() or problem.rules & SHARED_ROOM
    return 1 if has_choice else 10
