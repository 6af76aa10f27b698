"""Drives the exchange of links in short bursts, and translates between its arrays and plans."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.engines.annealing.annealer import BURST_WORK, typical_link_cost
from solver.engines.annealing.chance import new_stream
from solver.engines.annealing.link_uses import new_core, set_built_links
from solver.engines.annealing.open_servers import new_service, set_open
from solver.engines.annealing.path_store import new_servers
from solver.engines.annealing.record_arrays import new_record
from solver.engines.rewiring.covering import recombined
from solver.engines.rewiring.pool import FoundCore
from solver.engines.rewiring.reach import MAX_PATHS, WITNESS, new_reach
from solver.engines.rewiring.refusals import new_refusals, set_current
from solver.engines.rewiring.sectors import new_sectors
from solver.engines.rewiring.trials import TOTALS, Trials, rewire
from solver.engines.rewiring.wiring import new_wiring
from solver.engines.support.search import Search
from solver.engines.support.toy import toy_search
from solver.model.rules import Rule
from solver.numeric.arrays import Ints
from solver.problem import Plan, Problem
from solver.problem.oracle import PathOracle

TRIALS_PER_MOVE = 40  # They take about as long as one move of ruin and recreate, and count as one.
MAX_SITES = 1_000
MIN_LINKS_PER_SITE = 2.5
SHARED_ROOM = frozenset({Rule.CAPACITY, Rule.COVERAGE})  # Under these, clients compete.


def suits(problem: Problem) -> bool:
    """Exchanges need links to choose from, and each takes time that grows with the network."""
    is_dense = len(problem.links) >= MIN_LINKS_PER_SITE * problem.num_sites and problem.link_cost.any()
    return bool(is_dense and problem.num_sites <= MAX_SITES and problem.disjoint_paths <= MAX_PATHS)


class Rewirer:
    """One search over one problem. Where servers can fill up, it keeps the plan's facilities and assignment."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.num_moves = 0
        self.work = 0
        self._unit = typical_link_cost(problem)
        self._oracle = PathOracle(problem)
        self._keeps_service = bool(problem.rules & SHARED_ROOM)
        self._assignment: Ints | None = None
        self._next_offer = 0.0
        servers = new_servers(problem)
        servers["is_optional"] &= not self._keeps_service
        self._trials = Trials(
            wiring=new_wiring(problem, new_core(problem)),
            reach=new_reach(problem),
            refusals=new_refusals(problem),
            sectors=new_sectors(problem),
            service=new_service(problem),
            servers=servers,
            witnesses=np.zeros((problem.num_servers, 2), WITNESS),
            removed=new_record(WITNESS),
            checked=np.zeros(problem.num_servers, np.int64),
            best_links=np.zeros(len(problem.links), np.int64),
            best_open=np.zeros(problem.num_servers + 1, np.int64),
            totals=new_record(TOTALS),
            stream=new_stream(seed),
        )
        self._trials.totals["fine"], self._trials.totals["least_fine"] = self._unit, self._unit / 10

    def core_of(self, plan: Plan) -> FoundCore:
        """For a plan that opens a facility."""
        if not self._keeps_service:
            plan = replace(plan, assignment=self.problem.cheapest_assignment(list(plan.paths)))
        assignment = plan.assignment if self._keeps_service else None
        return FoundCore(self.problem.cost(plan), frozenset(plan.links), sorted(plan.paths), assignment)

    def cool(self, search: Search, start: FoundCore, num_moves: int, hot: float, cold: float) -> Iterator[None]:
        """Anneal a core, offering what it finds, and yield after each burst."""
        self._load(start)
        rewire(self._trials, 0, 0, hot)  # This notes its sectors.
        num_stages = 1 + min(20, num_moves // 40)
        for stage, temperature in enumerate(np.geomspace(hot, cold, num_stages) * self._unit):
            moves = (num_moves + stage) // num_stages
            left = moves * TRIALS_PER_MOVE
            while left and not search.should_stop():
                left -= rewire(self._trials, left, BURST_WORK, temperature)
                self.work += int(self._trials.wiring.core.counts["work"])
                if time.perf_counter() > self._next_offer:
                    self._offer(search)
                yield
            self.num_moves += moves
            search.statistics["moves"] += moves - left // TRIALS_PER_MOVE
        self._offer(search)

    def best_core(self) -> FoundCore | None:
        """The cheapest that obeyed every rule during the last `cool`."""
        trials, totals = self._trials, self._trials.totals
        if totals["best_cost"] == np.inf:
            return None
        links = frozenset(trials.best_links[: totals["num_best_links"]].tolist())
        facilities = sorted(trials.best_open[self.problem.num_roots + 1 : totals["num_best_open"]].tolist())
        return FoundCore(float(totals["best_cost"]), links, facilities, self._assignment)

    def recombine(self, search: Search, core: FoundCore) -> None:
        """Offer a cheaper core for the same facilities, if the sectors seen so far make one."""
        if better := recombined(self._trials.sectors, core, self.problem.link_cost, search.should_stop):
            self._offer_core(search, better)

    def _load(self, core: FoundCore) -> None:
        problem, trials, junctions = self.problem, self._trials, self._trials.wiring.junctions
        set_built_links(trials.wiring.core, np.array(sorted(core.links)))
        junctions["degree"], junctions["num_needed"] = trials.wiring.core.sites["num_listed"], 0
        junctions["num_needed"][core.facilities] = problem.path_rule.num_paths[core.facilities]
        set_open(trials.service, np.array([*range(problem.num_roots), problem.num_servers, *core.facilities]))
        set_current(trials.refusals, core)
        trials.witnesses[:] = -1, -1, 0, 0  # A full filter: any link may be on the facility's paths.
        trials.totals["cost"], trials.totals["excess"], self._assignment = core.cost, 0, core.assignment
        trials.totals["best_cost"] = np.inf

    def _offer(self, search: Search) -> None:
        """The search keeps only links, so the oracle finds the paths. That gets a tenth of the time at most."""
        started = time.perf_counter()
        if self._trials.totals["best_cost"] < search.cost * (1 - 1e-11) and (core := self.best_core()):
            self._offer_core(search, core)
        self._next_offer = started + 10 * (time.perf_counter() - started)

    def _offer_core(self, search: Search, core: FoundCore) -> None:
        links = np.array(sorted(core.links))
        paths = {facility: self._oracle.paths(facility, links) or [] for facility in core.facilities}
        if all(paths.values()):
            search.offer_plan(self.problem.plan_over_links(paths, core.assignment))


def load_rewiring_kernels() -> None:
    problem = toy_search().problem
    rewire(Rewirer(problem, 0)._trials, 0, 0, 1.0)
