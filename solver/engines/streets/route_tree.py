"""Branch, cut and price over openings, links and routes. It is exact under every rule."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.engines.streets.access_cuts import AccessCutter
from solver.engines.streets.diverse_paths import diverse_paths
from solver.engines.streets.link_cuts import LinkCutter
from solver.engines.streets.route_pricing import Bans, RoutePricer
from solver.engines.streets.route_program import Inequality, RouteProgram, inequality
from solver.engines.streets.sections import Sections
from solver.engines.streets.trench_cuts import passing_cuts, reach_cuts
from solver.engines.support.search import Search
from solver.numeric.arrays import Bools, Floats
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment

WHOLE = 1e-6
# A branch is split once some rounds of cuts together close less than this share of its gap.
STALL, STALL_ROUNDS, FIRST_STALL_ROUNDS = 0.02, 2, 8


@dataclass(frozen=True)
class Branch:
    """A part of the search."""

    bound: float
    opened: Mapping[int, bool] = field(default_factory=dict)
    built: Mapping[int, bool] = field(default_factory=dict)
    bans: Bans = field(default_factory=dict)
    # What made it: the column or link's feature, the side, and how far its value had to move.
    origin: tuple[int, bool, float] | None = None


class RouteTree:
    def __init__(self, streets: Sections, search: Search, on_links: Callable[[Floats], None]) -> None:
        """`on_links` hears how much of each link the LP builds."""
        self._streets, self._search, self._on_links = streets, search, on_links
        problem = self._problem = streets.problem
        self._access = AccessCutter(problem, search)
        program = self._program = RouteProgram(streets, search, self._access.limit)
        self._pricer, self._cutter = RoutePricer(program), LinkCutter(program)
        self._oracle = PathOracle(problem, search.should_stop)
        self._waiting: list[tuple[float, int, Branch]] = [(0.0, 0, Branch(0.0))]
        self._numbers = itertools.count(1)
        self._unsettled = math.inf  # the least bound of the branches that could be neither closed nor split
        self._gains: defaultdict[tuple[int, bool], list[float]] = defaultdict(list)
        self._last_judged: object = None
        # The shortest routes of each site's cheapest links spare the first rounds.
        by_cost = np.argsort(problem.link_cost, kind="stable")
        near = [by_cost[(problem.links[by_cost] == site).any(axis=1)][:5] for site in range(problem.num_sites)]
        self._add_shortest(np.unique(np.concatenate([*near, np.flatnonzero(problem.links[:, 0] == 0)])), {})

    @property
    def _cutoff(self) -> float:
        return min(self._search.cutoff, 1.01 * self._streets.dearest_plan + 1)

    def steps(self) -> Iterator[None]:
        """Yields after each LP, and ends when no branch is left."""
        while self._waiting:
            branch = heapq.heappop(self._waiting)[2]
            if branch.bound < self._cutoff:
                self._search.statistics["nodes"] += 1
                yield from self._solve(branch)
        self._offer_bound(math.inf)

    def _offer_bound(self, own: float) -> None:
        bound = min(own, self._unsettled, self._waiting[0][0] if self._waiting else math.inf)
        self._search.offer_bound(bound if bound < self._cutoff else math.inf)

    def _solve(self, branch: Branch) -> Iterator[None]:
        program, bound, history = self._program, branch.bound, []
        if (restricted := self._restrict(branch)) is None:
            return
        self._last_judged = None
        patience = STALL_ROUNDS if branch.opened or branch.built or branch.bans else FIRST_STALL_ROUNDS
        while True:
            prices = program.solve()
            program.drop_idle_cuts()
            self._search.statistics["rounds"] += 1
            priced, routes = self._pricer.price(prices, *restricted, branch.bans)
            bound = max(bound, priced)
            self._offer_bound(bound)
            if bound >= self._cutoff:
                break
            gap = min(self._cutoff, 2 * program.objective) - priced
            # While many routes are missing, the point says little about the cuts that are needed.
            is_priced, built = program.objective - priced < STALL * gap, program.link_value
            added = program.add_routes(routes)
            self._search.statistics["routes"] += added
            if is_priced or not added:
                history.append(priced)
                children = self._split(replace(branch, bound=bound), built)
                is_stalled = len(history) > patience and priced - history[-1 - patience] < STALL * gap
                cuts = [] if (children and is_stalled) or program.is_short else self._cuts(built)
                if not (cuts or children or added or program.is_short):
                    cuts = self._judge_whole_point()
                if cuts:
                    program.add_cuts(cuts)
                elif children or not added:
                    self._on_links(built)
                    for child in children:
                        heapq.heappush(self._waiting, (bound, -next(self._numbers), child))
                    if not children and bound < self._cutoff:
                        self._unsettled = min(self._unsettled, bound)
                    break
            yield
        if branch.origin is not None:
            feature, side, distance = branch.origin
            self._gains[feature, side].append((min(bound, self._cutoff) - branch.bound) / distance)
        yield

    def _restrict(self, branch: Branch) -> tuple[Bools, Bools] | None:
        """Returns the links that are forced and those that are excluded, or None if a forced one has no route."""
        problem, program = self._problem, self._program
        least, most = problem.must_open.astype(float), problem.is_worth_opening.astype(float)
        for facility, is_open in branch.opened.items():
            least[facility] = most[facility] = is_open
        is_built, is_excluded = np.zeros((2, len(problem.links)), bool)
        for link, side in branch.built.items():
            (is_built if side else is_excluded)[link] = True
        if not self._add_shortest(np.flatnonzero(is_built), branch.bans):
            return None
        nothing: frozenset[int] = frozenset()
        is_allowed = [
            not is_excluded[link] and branch.bans.get(link, nothing).isdisjoint(own) for link, own in program.routes
        ]
        program.restrict(least, most, is_built, np.array(is_allowed, bool))
        return is_built, is_excluded

    def _add_shortest(self, links: np.ndarray, bans: Bans) -> bool:
        found = self._pricer.cheapest(links, None, bans) if len(links) else []
        if any(math.isinf(cost) for _, cost, _ in found):
            return False
        self._program.add_routes([(link, route) for link, (_, _, route) in zip(links.tolist(), found, strict=True)])
        return True

    def _cuts(self, built: Floats) -> list[Inequality]:
        """The dearer families wait until the others find little."""
        program = self._program
        found = {"access_cuts": self._access.cuts(program), "jump_cuts": self._cutter.jump_cuts(built)}
        if program.num_directions:
            found["trench_cuts"] = reach_cuts(program, built)
        if len(found["jump_cuts"]) < 20:
            found["dig_cuts"] = self._cutter.dig_cuts(built)
            if program.num_directions and len(found["trench_cuts"]) < 20:
                found["trench_cuts"] += passing_cuts(program)
        self._search.statistics.update({name: len(cuts) for name, cuts in found.items() if cuts})
        return [cut for cuts in found.values() for cut in cuts]

    def _split(self, branch: Branch, built: Floats) -> list[Branch]:
        """On an opening, else on a link, else on a route. There is nothing to split if all are whole."""
        problem, program = self._problem, self._program
        for name, first, values in (
            ("opened", 0, program.point[: problem.num_servers]),
            ("built", program.first_link, built),
        ):
            if split := np.flatnonzero(np.abs(values - values.round()) > WHOLE).tolist():
                chosen = max(split, key=lambda each: self._promise(first + each, values[each]))
                return [
                    replace(
                        branch,
                        origin=(first + chosen, side, abs(side - values[chosen])),
                        **{name: {**getattr(branch, name), chosen: side}},
                    )
                    for side in (False, True)
                ]
        routes = defaultdict(list)
        for (link, route), value in sorted(program.used_routes(), key=lambda each: -each[1]):
            routes[link] += [route] if value > WHOLE else []
        for link, (first_route, second_route, *_) in ((link, own) for link, own in routes.items() if len(own) > 1):
            # Where two routes part, three sections meet, or two at the start. No route passes all of them.
            step = next(k for k, pair in enumerate(zip(first_route, second_route, strict=False)) if pair[0] != pair[1])
            before = branch.bans.get(link, frozenset())
            meeting = (*first_route[max(0, step - 1) : step + 1], second_route[step])
            return [replace(branch, origin=None, bans={**branch.bans, link: before | {each}}) for each in meeting]
        return []

    def _promise(self, feature: int, value: float) -> float:
        """The product of what both sides are expected to add to the bound, by what they added before."""
        program, promise = self._program, 1.0
        if feature < program.first_access:
            guess = min(self._streets.cost_from_roots[feature], program.objective)
        else:
            guess = self._problem.link_cost[feature - program.first_link]
        for side in (False, True):
            gains = self._gains.get((feature, side))
            promise *= max(1e-6, sum(gains) / len(gains) if gains else guess) * abs(side - value)
        return promise

    def _judge_whole_point(self) -> list[Inequality]:
        """Offer the LP's point as a plan, or return cuts that say why it is none, or why it costs more."""
        problem, program, search = self._problem, self._program, self._search
        routes = {link: route for (link, route), value in program.used_routes() if value > 0.5}
        opened = [facility for facility in problem.facilities if program.point[facility] > 0.5]
        if (point := (program.objective, opened, routes)) == self._last_judged:  # Its cuts were within tolerance.
            return []
        self._last_judged = point
        paths = {facility: diverse_paths(self._streets, routes, facility, search.should_stop) for facility in opened}
        if failed := [facility for facility in opened if paths[facility] is None]:
            return [self._change_cut(facility, routes) for facility in failed]
        assignment = exact_assignment(problem, opened, search.should_stop)
        if assignment is None:
            return [self._access.whole_cut(program, opened, None)]
        search.offer_plan(
            plan := self._streets.plan({key: own for key, own in paths.items() if own}, routes, assignment)
        )
        parts = problem.cost_parts(plan)
        cost, paid = (
            parts["access"] + parts["penalty"],
            program.point[program.first_access : program.first_trench].sum(),
        )
        is_short = self._access.can_fill_up and cost > paid + 1e-4 and not search.should_stop()
        return [self._access.whole_cut(program, opened, cost)] if is_short else []

    def _change_cut(self, facility: int, routes: Mapping[int, tuple[int, ...]]) -> Inequality:
        """The facility has no paths over these routed links. So it needs another link, or one must leave its route."""
        program, links = self._program, list(routes)
        if self._oracle.paths(facility, links) is None:
            order = np.argsort(self._problem.link_cost, kind="stable")
            return inequality((program.first_link + self._oracle.cut(facility, links, order), 1), (facility, -1))
        weights = np.ones(program.num_links)
        weights[links] = [0 if link in self._streets.fixed_routes else len(routes[link]) for link in links]
        passing = [(program.passing(link, routes[link]), -1) for link in links if weights[link]]
        return inequality((program.first_link + np.arange(len(weights)), weights), *passing, (facility, -1))
