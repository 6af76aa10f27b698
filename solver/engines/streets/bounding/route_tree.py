"""The search tree. Each of its subproblems is bounded by pricing routes and adding cuts in turn."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

import numpy as np

from solver.engines.streets.bounding.access_cuts import AccessCutter
from solver.engines.streets.bounding.branching import RouteBranch, Splitter
from solver.engines.streets.bounding.link_cuts import LinkCutter
from solver.engines.streets.bounding.route_pricing import RoutePricer
from solver.engines.streets.bounding.route_program import Inequality, RouteProgram
from solver.engines.streets.bounding.targets import Targets
from solver.engines.streets.bounding.trench_cuts import cable_cuts, passing_cuts, reach_cuts
from solver.engines.streets.bounding.whole_points import judge_whole_point
from solver.engines.streets.sections import Sections
from solver.engines.support.search import Search
from solver.numeric.arrays import Bools, Floats

# A subproblem is split once some rounds of cuts together close less than this share of its gap.
STALL, STALL_ROUNDS, FIRST_STALL_ROUNDS = 0.02, 2, 8
FEW_CUTS = 20
FIRST_LINKS_PER_SITE = 5


class RouteTree:
    def __init__(self, streets: Sections, search: Search, on_point: Callable[[Floats, Floats], None]) -> None:
        """`on_point` hears how far the LP opens each server and builds each link."""
        self._streets, self._search, self._on_point = streets, search, on_point
        program = self._program = RouteProgram(streets, search, Targets(streets, search.plan, self._cutoff))
        self._access, self._cutter = AccessCutter(program, search), LinkCutter(program)
        self._pricer, self._splitter = RoutePricer(program), Splitter(program)
        self._waiting: list[tuple[float, int, RouteBranch]] = [(0.0, 0, RouteBranch(0.0))]
        self._numbers = itertools.count(1)
        self._unsettled = math.inf  # the least bound of the subproblems that could be neither closed nor split
        self._last_judged: object = None
        # The shortest routes of each site's cheapest links spare the first rounds.
        ends, by_cost = streets.problem.links, np.argsort(streets.problem.link_cost, kind="stable")
        own = (by_cost[(ends[by_cost] == site).any(axis=1)] for site in range(streets.problem.num_sites))
        first = [np.flatnonzero(ends[:, 0] == 0), *(links[:FIRST_LINKS_PER_SITE] for links in own)]
        self._pricer.add_shortest(np.unique(np.concatenate(first)), {})

    @property
    def _cutoff(self) -> float:
        return min(self._search.cutoff, 1.01 * self._streets.dearest_plan + 1)

    def steps(self) -> Iterator[None]:
        """Yields after each LP, and ends when no subproblem is left."""
        while self._waiting:
            part = heapq.heappop(self._waiting)[2]
            if part.bound < self._cutoff and (fixed := self._restrict(part)) is not None:
                self._search.statistics["nodes"] += 1
                bound = yield from self._solve(part, *fixed)
                self._splitter.record_gain(part.origin, min(bound, self._cutoff) - part.bound)
                yield
        self._offer_bound(math.inf)

    def _offer_bound(self, own: float) -> None:
        bound = min(own, self._unsettled, self._waiting[0][0] if self._waiting else math.inf)
        self._search.offer_bound(bound if bound < self._cutoff else math.inf)

    def _restrict(self, part: RouteBranch) -> tuple[Bools, Bools] | None:
        """Returns the links that are forced and those that are excluded, or None if the choices contradict."""
        problem, program = self._streets.problem, self._program
        least, most = np.zeros(program.targets.count), np.ones(program.targets.count)
        least[: problem.num_servers], most[: problem.num_servers] = problem.must_open, problem.is_worth_opening
        for target, is_open in part.opened.items():
            if is_open:
                least[target] = 1.0
            else:
                most[target] = most[program.targets.members[target]] = 0.0
        is_built, is_excluded = np.zeros((2, len(problem.links)), bool)
        for link, side in part.built.items():
            (is_built if side else is_excluded)[link] = True
        if (least > most).any() or not self._pricer.add_shortest(np.flatnonzero(is_built), part.bans):
            return None
        is_allowed = [
            not is_excluded[link] and part.bans.get(link, frozenset()).isdisjoint(own) for link, own in program.routes
        ]
        program.restrict(least, most, is_built, np.array(is_allowed, bool))
        return is_built, is_excluded

    def _solve(self, part: RouteBranch, is_built: Bools, is_excluded: Bools) -> Generator[None, None, float]:
        """Close the subproblem or split it. Returns its bound."""
        program, bound, history, self._last_judged = self._program, part.bound, [], None
        patience = STALL_ROUNDS if part.opened or part.built or part.bans else FIRST_STALL_ROUNDS
        while True:
            priced, routes = self._pricer.price(program.solve(), is_built, is_excluded, part.bans)
            self._offer_bound(bound := max(bound, priced))
            if bound >= self._cutoff:
                return bound
            little = STALL * (min(self._cutoff, 2 * program.objective) - priced)
            built, num_new = program.link_value, program.add_routes(routes)
            self._search.statistics.update(rounds=1, routes=num_new)
            # While many routes are missing, the point says little about the cuts that are needed.
            if not num_new or program.objective - priced < little:
                history.append(priced)
                self._on_point(program.point[: self._streets.problem.num_servers], built)
                children = self._splitter.children(replace(part, bound=bound), built)
                is_stalled = len(history) > patience and priced - history[-1 - patience] < little
                cuts = [] if (children and is_stalled) or program.is_short else self._cuts(built)
                if not (cuts or children or num_new or program.is_short):
                    cuts = self._judge()
                if cuts:
                    program.add_cuts(cuts)
                elif children or not num_new:
                    self._leave(bound, children)
                    return bound
            yield

    def _leave(self, bound: float, children: list[RouteBranch]) -> None:
        for child in children:
            heapq.heappush(self._waiting, (bound, -next(self._numbers), child))
        if not children and bound < self._cutoff:
            self._unsettled = min(self._unsettled, bound)

    def _cuts(self, built: Floats) -> list[Inequality]:
        """The dearer families wait until the others find little."""
        program = self._program
        found = {"access_cuts": self._access.cuts(), "jump_cuts": self._cutter.jump_cuts(built)}
        if self._streets.is_diverse.any() and len(found["jump_cuts"]) < FEW_CUTS:
            found["dig_cuts"] = self._cutter.dig_cuts(built)
        if self._streets.trench_cost.any():
            found |= {"reach_cuts": reach_cuts(program, built), "cable_cuts": cable_cuts(program)}
            found["passing_cuts"] = passing_cuts(program) if len(found["reach_cuts"]) < FEW_CUTS else []
        self._search.statistics.update({name: len(cuts) for name, cuts in found.items() if cuts})
        return [cut for cuts in found.values() for cut in cuts]

    def _judge(self) -> list[Inequality]:
        """A point that comes back kept its cuts within the LP's tolerance, so more of them would not help."""
        point = self._program.point.tobytes(), self._program.used_routes()
        is_new, self._last_judged = point != self._last_judged, point
        return judge_whole_point(self._program, self._access, self._search) if is_new else []
