"""Ruin and recreate: good plans quickly, and only a quick bound."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from importlib import import_module

from solver.engines.annealing.annealer import Annealer
from solver.engines.support.method import STREET_RULES, Method
from solver.engines.support.search import Search
from solver.model.rules import Rule
from solver.problem import Problem

# Temperatures, in units of a typical short link. Rounds take the hot ones in turn: the milder polish a plan,
# and the hottest let a far cluster change its hub.
HOT, COLD = (0.7, 6.0, 2.0, 15.0), 0.05
MOVES_PER_SITE = 4_000


def method_for(problem: Problem) -> Method:
    if problem.rules & STREET_RULES:
        return import_module("solver.engines.streets.method").HEURISTIC
    return Method(run, rules=frozenset(Rule) - STREET_RULES)


def run(problem: Problem, search: Search) -> None:
    """Improve `search.plan` for `iterations` moves, or for a number that suits the network."""
    for _ in improve(problem, search, search.options.iterations or MOVES_PER_SITE * problem.num_sites):
        pass


def improve(problem: Problem, search: Search, max_moves: int | None = None) -> Iterator[None]:
    """Anneal the best plan again and again, for longer each time. Yields every few milliseconds."""
    annealer = Annealer(problem, search.options.seed)
    for round_number in itertools.count():
        if search.plan is None or search.should_stop() or annealer.num_moves == max_moves:
            return
        num_moves = int(problem.num_sites * min(1500, 30 * 1.5 ** min(round_number, 20)))
        if max_moves is not None:
            num_moves = min(num_moves, max_moves - annealer.num_moves)
        annealer.load(search.plan)
        yield from annealer.cool(search, num_moves, HOT[round_number % len(HOT)], COLD)
