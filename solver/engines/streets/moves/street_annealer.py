"""Drives the compiled moves: loads a plan, cools it, and offers what it finds."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from solver.engines.annealing.chance import new_stream
from solver.engines.annealing.record_arrays import NONE
from solver.engines.streets.moves.link_search import new_link_search
from solver.engines.streets.moves.serving import assign, new_serving, remember
from solver.engines.streets.moves.street_moves import add_facility, evaluate, make_moves
from solver.engines.streets.moves.taking_out import Mover
from solver.engines.streets.moves.trial import new_saved, new_trial
from solver.engines.streets.sections import Sections
from solver.engines.support.search import Search
from solver.numeric.arrays import Floats, Ints
from solver.numeric.stopped import Stopped
from solver.problem import Plan
from solver.problem.oracle_assignment import exact_assignment
from solver.problem.plan import PathsByFacility
from solver.problem.service_rule import UNSERVED

BURST_WORK = 6_000_000  # about twenty milliseconds
TRIES_PER_FACILITY = 12
EARLY_OFFERS = (4, 8, 16, 32, 64)  # A first plan is shown at these many facilities, in case routing them all is slow.
# Temperatures, in units of a typical short link. Rounds take the hot ones in turn.
HOT, COLD = (0.5, 1.5, 0.8, 3.0), 0.04
MAX_MOVES_PER_SITE = 2_000  # in one round
MAX_EXACT_PAIRS = 20_000  # of clients and open servers, for an exact assignment under capacities
EXACT_GAP, EXACT_SECONDS = 1e-3, 1.0


class StreetAnnealer:
    def __init__(self, streets: Sections, search: Search) -> None:
        self.streets, self.search, self.problem = streets, search, streets.problem
        problem = self.problem
        self._trial = trial = new_trial(streets)
        self._current, self._best = new_saved(trial), new_saved(trial)
        self._unit = trial.totals["unit"] = _typical_link_cost(streets)
        # Where length is free it still breaks ties, and guides the search.
        least_price = 1e-6 * self._unit / (streets.length.sum() or 1.0)
        trial.streets.tariff["per_length"] = streets.rule.link_price or least_price
        trial.links["surcharge"] = np.where(trial.links["fixed_start"] == NONE, 0.5 * self._unit, 0.0)
        self._mover = Mover(
            search=new_link_search(problem),
            serving=new_serving(problem, fine=100 * streets.dearest_plan + 1),
            choices=np.flatnonzero(problem.is_worth_opening)[problem.num_roots :],
            order=np.zeros(max(len(trial.cables), problem.num_servers) + 1, np.int64),
            stream=new_stream(search.options.seed),
        )
        self._assignments: dict[frozenset[int], Ints] = {}  # by open facilities, where they beat the quick one
        self._solved_exactly: set[frozenset[int]] = set()
        self._next_offer = 0.0
        self.num_moves = 0
        self.relaxation: Search | None = None  # Its plans are worth routing, and annealing from.
        self._borrowed: Plan | None = None
        self._lp_opened: Floats | None = None
        self._random = np.random.default_rng(search.options.seed)

    @property
    def best_cost(self) -> float:
        """Of the best plan since `build` or `load`."""
        return float(self._best.summary["cost"])

    def build(self, paths: PathsByFacility, routes: Mapping[int, Sequence[int]] | None = None) -> None:
        """Start from nothing, and open each of these facilities that can be routed, over its paths where they hold.

        `routes` has the stretches to try first for some of the links.
        """
        self._set({}, {})
        is_first = self.search.plan is None and routes is None
        for count, (facility, own) in enumerate(sorted(paths.items(), key=lambda item: sum(map(len, item[1]))), 1):
            if self.search.should_stop():
                break
            self._suggest({link: routes[link] for path in own for link in path if routes and link in routes})
            rows = np.full((len(own), self.problem.hop_limit), NONE)
            for row, path in zip(rows, own, strict=True):
                row[: len(path)] = path[::-1]
            add_facility(self._trial, self._mover, self._current, facility, rows, TRIES_PER_FACILITY)
            if is_first and count in EARLY_OFFERS:
                evaluate(self._trial, self._mover, self._current, self._best)
                self.offer()
        evaluate(self._trial, self._mover, self._current, self._current)
        evaluate(self._trial, self._mover, self._current, self._best)
        self.offer()

    def load(self, plan: Plan) -> None:
        """Continue from a plan that holds."""
        assert plan.routes is not None
        self.remember(plan)
        self._set(plan.path_links, plan.routes)

    def remember(self, plan: Plan) -> None:
        """Use this plan's assignment whenever its facilities are open, if it is the best known."""
        if not self._mover.serving.can_fill_up:
            return
        key = frozenset(plan.paths)
        self._assignments[key] = best = min(plan.assignment, self._assignment(key), key=self._access_cost)
        remember(self._mover.serving, [*range(self.problem.num_roots), *key], self._access_cost(best))

    def follow(self, opened: Floats, built: Floats) -> None:
        """Let some rounds start from the facilities that an LP opens, and some moves prefer its links."""
        self._lp_opened = opened
        self._trial.links["appeal"] = 1.05 - np.clip(built, 0.0, 1.0) ** 0.5

    def improve(self, max_moves: int | None = None) -> Iterator[None]:
        """Anneal the best plan again and again, for longer each time. Yields every few milliseconds."""
        for number in itertools.count():
            if self.search.should_stop() or self.num_moves == max_moves or not len(self._mover.choices):
                return
            count = int(self.problem.num_sites * min(MAX_MOVES_PER_SITE, 30 * 1.5 ** min(number, 20)))
            hot = HOT[number % len(HOT)] if number else 2 * COLD
            if number % 2 and self._start_afresh():
                hot = min(HOT)
            elif (plan := self.search.plan) is not None:
                self.load(plan)
            left = count if max_moves is None else min(count, max_moves - self.num_moves)
            yield from self.cool(left, hot)
            self._assign_exactly()

    def _start_afresh(self) -> bool:
        """From what the bounds suggest, if anything. Moves seldom open a whole ring of distant facilities at once."""
        if self.relaxation and (relaxed := self.relaxation.plan) and relaxed is not self._borrowed:
            self._borrowed = relaxed
            self.remember(relaxed)
            self.build(relaxed.path_links)
            return True
        if (opened := self._lp_opened) is not None:
            choices = self._random.permutation(self._mover.choices)
            self.build({each: [] for each in choices[opened[choices] > self._random.uniform(0.1, 0.6)].tolist()})
        return opened is not None

    def cool(self, num_moves: int, hot: float) -> Iterator[None]:
        num_stages = 1 + min(40, num_moves // 100)
        for stage, heat in enumerate(np.geomspace(hot, COLD, num_stages) * self._unit):
            left = (num_moves + stage) // num_stages if len(self._mover.choices) else 0
            while left and not self.search.should_stop():
                made = make_moves(self._trial, self._mover, self._current, self._best, left, BURST_WORK, heat)
                left, self.num_moves = left - made, self.num_moves + made
                self.search.statistics["moves"] += made
                if time.perf_counter() > self._next_offer:
                    self.offer()
                yield
        self.offer()

    def offer(self) -> None:
        """Writing out a large plan takes longer than a burst, so `cool` gives this a tenth of its time at most."""
        started, best = time.perf_counter(), self._best
        if self.best_cost < min(self.search.cost * (1 - 1e-11), self._mover.serving.fine):
            paths = {
                facility: [path[:count][::-1].tolist() for path, count in zip(own, hops, strict=True) if count]
                for facility, (own, hops) in enumerate(zip(best.paths, best.hops, strict=True))
                if hops[0]
            }
            cables = best.cables[: best.summary["num_cables"]][["link", "start", "num_sections"]].tolist()
            routes = {link: best.routes[start : start + size].tolist() for link, start, size in cables}
            self.search.offer_plan(self.streets.plan(paths, routes, self._assignment(frozenset(paths))))
        self._next_offer = started + 10 * (time.perf_counter() - started)

    def _assignment(self, facilities: frozenset[int]) -> Ints:
        if facilities in self._assignments:
            return self._assignments[facilities]
        serving, servers = self._mover.serving, [*range(self.problem.num_roots), *sorted(facilities)]
        serving.open[: len(servers)] = servers
        assign(serving, len(servers))
        return np.where(serving.assignment == self.problem.num_servers, UNSERVED, serving.assignment)

    def _access_cost(self, assignment: Ints) -> float:
        if not self.problem.service_rule.allows(assignment):
            return np.inf
        return float(self._mover.serving.access_cost[assignment, np.arange(len(assignment))].sum())

    def _assign_exactly(self) -> None:
        """Where servers fill up, the quick assignment of the best plan can often be improved."""
        plan, problem = self.search.plan, self.problem
        if plan is None or not self._mover.serving.can_fill_up or frozenset(plan.paths) in self._solved_exactly:
            return
        self._solved_exactly.add(frozenset(plan.paths))
        if problem.num_clients * len(plan.paths) <= MAX_EXACT_PAIRS and self.search.options.iterations is None:
            until = time.monotonic() + EXACT_SECONDS

            def is_late() -> bool:
                return time.monotonic() > until or self.search.should_stop()

            with suppress(Stopped):
                if (assignment := exact_assignment(problem, plan.paths, is_late, EXACT_GAP)) is not None:
                    self.search.offer_plan(Plan(plan.paths, plan.path_links, assignment, routes=plan.routes))

    def _set(self, paths: PathsByFacility, routes: Mapping[int, Sequence[int]]) -> None:
        current = self._current
        current.hops[:] = current.summary["num_cables"] = 0
        for facility, own in paths.items():
            for number, path in enumerate(own):
                current.hops[facility, number], current.paths[facility, number, : len(path)] = len(path), path[::-1]
        self._suggest(routes)
        evaluate(self._trial, self._mover, current, current)
        evaluate(self._trial, self._mover, current, self._best)

    def _suggest(self, routes: Mapping[int, Sequence[int]]) -> None:
        """Add cables on these stretches to the current plan, for the links that it lacks."""
        saved, count = self._current, int(self._current.summary["num_cables"])
        known, end = set(saved.cables["link"][:count].tolist()), int(saved.cables["num_sections"][:count].sum())
        for link in sorted(routes.keys() - known):
            sections, cable = self.streets.holding(routes[link]), saved.cables[count]
            cable["link"], cable["start"], cable["num_sections"] = link, end, len(sections)
            saved.routes[end : end + len(sections)] = sections
            count, end = count + 1, end + len(sections)
        saved.summary["num_cables"] = count


def _typical_link_cost(streets: Sections) -> float:
    """The median cost of a site's cheapest link, with half of the trench that such a link might need."""
    problem, rule = streets.problem, streets.rule
    cheapest, cost = np.full(problem.num_sites, np.inf), np.where(problem.link_cost > 0, problem.link_cost, np.inf)
    for ends in problem.links.T:
        np.minimum.at(cheapest, ends, cost)
    cable = float(np.median(cheapest[np.isfinite(cheapest)])) if np.isfinite(cheapest).any() else 0.0
    if rule.link_price:
        length = max(0.0, cable - rule.link_fixed) / rule.link_price
    else:
        length = streets.length.sum() / (problem.num_sites * streets.num_junctions) ** 0.5
    trench_price = streets.trench_cost.sum() / (streets.length.sum() or 1.0)
    return float(cable + 0.5 * length * trench_price or 0.1 * problem.opening_cost.mean() or 1.0)
