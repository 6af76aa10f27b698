"""The one thing that the rest of the solver knows about a way of solving."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from solver.engines.support.search import Search
from solver.model.rules import Rule
from solver.problem import Problem
from solver.problem.plan import PathsByFacility

STREET_RULES = frozenset({Rule.DIVERSE_STREETS, Rule.TRENCHES})


@dataclass(frozen=True)
class Method:
    """A way of solving, and the rules that it holds under. A network with any other rule never reaches it."""

    # Offers plans and bounds to the search until the work is done or `search.should_stop()`.
    run: Callable[[Problem, Search], None]
    rules: frozenset[Rule] = frozenset()
    # Each runs some compiled loops once on a toy network, so that no run waits for the compiler on its clock.
    # They are top-level functions, because after an install several processes share them out.
    kernel_loaders: tuple[Callable[[], None], ...] = ()
    # Replaces the common first plan. It is given what still holds of a warm start's paths, as link numbers.
    start: Callable[[Problem, Search, PathsByFacility | None], None] | None = None
