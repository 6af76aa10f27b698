"""Runs the annealing beside the search for bounds, on two cores or in turns on one."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress

from solver.engines.streets.bounding.route_tree import RouteTree
from solver.engines.streets.moves.street_annealer import StreetAnnealer
from solver.engines.streets.relaxation import ShortestRouteSearch
from solver.engines.streets.sections import Sections
from solver.engines.support.threads import alongside
from solver.numeric.stopped import Stopped

MAX_TREE_LINKS, MAX_TREE_PASSINGS = 20_000, 30_000_000  # Beyond these the LP is too large to be of use.
RELAXATION_SHARE, MAX_RELAXATION_SECONDS = 0.2, 30.0  # before the tree starts
MOVES_PER_SITE = 2_000  # where nothing else ends the annealing


def fits_tree(streets: Sections) -> bool:
    num_links = len(streets.problem.links)
    return num_links <= MAX_TREE_LINKS and num_links * streets.count <= MAX_TREE_PASSINGS


def anneal_and_prove(annealer: StreetAnnealer, has_tree: bool) -> None:
    search = annealer.search
    moves, bounds = annealer.improve(search.options.iterations), _bounds(annealer, has_tree)

    def anneal(has_ended: Callable[[], bool]) -> None:
        while not has_ended() and next(moves, False) is None:
            pass

    if search.options.threads == 1:
        _take_turns(moves, bounds)
    else:
        with alongside(search, anneal):
            deque(bounds, maxlen=0)
    # The bounds have ended short of a proof. Any time that is left can still improve the plan.
    enough = MOVES_PER_SITE * search.problem.num_sites if search.deadline == math.inf else math.inf
    anneal(lambda: annealer.num_moves >= enough)
    annealer.offer()


def _bounds(annealer: StreetAnnealer, has_tree: bool) -> Iterator[None]:
    search, streets = annealer.search, annealer.streets
    with suppress(Stopped):
        # The relaxation's method is the quicker one, but it knows little of trenches.
        if search.plan is not None and not (has_tree and streets.trench_cost.any()):
            seconds = min(RELAXATION_SHARE * search.seconds_left, MAX_RELAXATION_SECONDS)
            if not has_tree:
                seconds = math.inf if search.options.threads > 1 else 2 * seconds
            annealer.relaxation = ShortestRouteSearch(streets, search, seconds)
            annealer.relaxation.solve()
    with suppress(Stopped):
        if has_tree and not search.should_stop():
            yield from RouteTree(streets, search, annealer.follow).steps()


def _take_turns(moves: Iterator[None], bounds: Iterator[None]) -> None:
    """Each gets half of the time, until the bounds end."""
    lead = -0.2  # the seconds by which the annealing is ahead
    while True:
        started, is_annealing = time.monotonic(), lead < 0
        has_run = next(moves if is_annealing else bounds, False) is None
        if not (has_run or is_annealing):
            return
        lead += (time.monotonic() - started) * (1 if is_annealing else -1) if has_run else math.inf
