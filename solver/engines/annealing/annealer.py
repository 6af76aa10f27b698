"""Drives the compiled search in short bursts, and translates between its arrays and plans."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

import numpy as np

from solver.engines.annealing.building import count_paths, route_facilities
from solver.engines.annealing.chance import new_stream
from solver.engines.annealing.link_uses import new_core
from solver.engines.annealing.moves import COSTS, MOVE, AnnealingState, anneal
from solver.engines.annealing.open_servers import NO_FACILITY, new_service, set_open
from solver.engines.annealing.path_store import best_paths, is_full, keep_as_best, new_routes, with_room
from solver.engines.annealing.reassigning import coverage_price, new_loads, reassign, set_assignment
from solver.engines.annealing.record_arrays import new_record
from solver.engines.annealing.routing import new_router
from solver.engines.support.search import Search
from solver.numeric.arrays import Ints
from solver.problem import Plan, Problem
from solver.problem.plan import PathsByFacility
from solver.problem.service_rule import UNSERVED

# About a hundredth of a second. During a cold start the kernels run as plain Python, and are far slower.
BURST_WORK = 1_000_000 if hasattr(anneal, "py_func") else 10_000
ASSIGNMENT_TRIES = 5
MAX_HOPS = 2_000_000  # in all paths together. A larger plan takes seconds and hundreds of megabytes just to load.


class Annealer:
    """One search over one problem. It counts moves and work, never time, so a seed decides all that it finds."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.num_moves = 0
        self.work = 0
        self._unit = typical_link_cost(problem)
        self._next_offer = 0.0
        self._has_target = problem.service_rule.least_served > 0
        routes, service = new_routes(problem, {}), new_service(problem)
        self._state = AnnealingState(
            core=new_core(problem),
            routes=routes,
            router=new_router(problem, new_stream(seed), self._unit or 1.0),
            service=service,
            loads=new_loads(problem, service.access_cost.copy() if self._has_target else service.access_cost),
            choices=np.flatnonzero(routes.servers["is_optional"]),
            costs=new_record(COSTS),
            move=new_record(MOVE),
        )

    def nearest_first(self, facilities: Ints) -> Ints:
        """A good order to route them in, since later paths can join earlier ones."""
        sites = self._state.core.sites[facilities]
        return facilities[np.lexsort((sites["root_cost"], sites["min_hops"]))]

    def route(
        self, given: PathsByFacility, wanted: Ints, should_stop: Callable[[], bool]
    ) -> tuple[PathsByFacility, PathsByFacility]:
        """Keep the given paths of links, and greedily route what the wanted facilities lack, in their order.

        Returns the paths as sites and as links. A facility that greed cannot complete is left out.
        """
        self._set_paths(given)
        waiting = wanted[np.argsort(~np.isin(wanted, list(given)), kind="stable")]
        while len(waiting) and not should_stop():
            state = self._with_room()
            waiting = waiting[route_facilities(state.core, state.routes, state.router, waiting, BURST_WORK) :]
            self.work += int(state.core.counts["work"])
        keep_as_best(self._state.routes)
        return best_paths(self._state.routes)

    def assign(self, open_facilities: list[int], should_stop: Callable[[], bool]) -> Ints | None:
        """An assignment that obeys the service rule, if the search finds one. None proves nothing."""
        cheapest, loads = self.problem.cheapest_assignment(open_facilities), self._state.loads
        if not np.isfinite(loads.access_cost[cheapest, np.arange(len(cheapest))]).all():
            return None
        if self.problem.service_rule.allows(cheapest):
            return cheapest
        for _ in range(ASSIGNMENT_TRIES if loads.ledger["is_needed"] else 0):
            if should_stop():
                break
            set_assignment(loads, self._servers(open_facilities), cheapest)
            if reassign(loads, self._state.router.stream, NO_FACILITY, NO_FACILITY, np.inf):
                return self._as_assignment(loads.clients["server"])
        return None

    def _load(self, plan: Plan) -> None:
        self._set_paths(plan.path_links)
        state, servers = self._state, self._servers(list(plan.paths))
        keep_as_best(state.routes)
        refund = self._price_coverage(servers) if self._has_target and state.loads.ledger["is_needed"] else 0.0
        set_open(state.service, servers)
        cheapest = state.service.best_cost.sum() - refund
        if state.loads.ledger["is_needed"]:
            set_assignment(state.loads, servers, plan.assignment)
            state.loads.clients["best_server"] = state.loads.clients["server"]
            state.costs["surcharge"] = state.loads.ledger["cost"] - cheapest
        fixed = self.problem.opening_cost[list(plan.paths)].sum() + self.problem.link_cost[plan.links].sum()
        state.costs["current"] = state.costs["best"] = fixed + cheapest + state.costs["surcharge"]

    def _price_coverage(self, servers: Ints) -> float:
        """Charge for each unit of demand left out, and return the refund for all that the target allows (Lagrange).

        That makes no plan dearer, so cheapest servers still bound a move's cost. Without it they would bound nothing,
        since every client's cheapest choice is to be left out.
        """
        loads = self._state.loads
        price = loads.servers["least_fine"][-1] = coverage_price(loads, servers)
        self._state.service.access_cost[-1] = loads.access_cost[-1] + price * loads.clients["demand"]
        return float(price * loads.servers["capacity"][-1])

    def _best_plan(self) -> Plan:
        sites, links = best_paths(self._state.routes)
        if self._state.loads.ledger["is_needed"]:
            return Plan(sites, links, self._as_assignment(self._state.loads.clients["best_server"]))
        return Plan(sites, links, self.problem.cheapest_assignment(list(sites)))

    def cool(
        self, search: Search, plan: Plan, num_moves: int, hot: float, cold: float, choosing: float = 0.3
    ) -> Iterator[None]:
        """Anneal a plan, offering what it finds, and yield after each burst.

        Temperatures are in units of a typical short link. The share `choosing` of moves opens or closes a facility.
        """
        self._load(plan)
        num_stages = 1 + min(40, num_moves // 100)
        for stage, temperature in enumerate(np.geomspace(hot, cold, num_stages) * self._unit):
            left = (num_moves + stage) // num_stages
            while left and not search.should_stop():
                made = anneal(self._with_room(), left, BURST_WORK, temperature, choosing)
                left -= made
                self.num_moves += made
                self.work += int(self._state.core.counts["work"])
                search.statistics["moves"] += made
                if time.perf_counter() > self._next_offer:
                    self.offer(search)
                yield
        self.offer(search)

    def offer(self, search: Search) -> None:
        """Writing out a large plan takes longer than a burst, so `cool` gives this a tenth of its time at most."""
        started = time.perf_counter()
        if self._state.costs["best"] < search.cost * (1 - 1e-11):
            search.offer_plan(self._best_plan())
        self._next_offer = started + 10 * (time.perf_counter() - started)

    def _set_paths(self, paths: PathsByFacility) -> None:
        count_paths(self._state.core, self._state.routes, -1)
        self._state = self._state._replace(routes=new_routes(self.problem, paths))
        count_paths(self._state.core, self._state.routes, 1)

    def _with_room(self) -> AnnealingState:
        if is_full(self._state.routes):
            self._state = self._state._replace(routes=with_room(self._state.routes))
        return self._state

    def _servers(self, open_facilities: list[int]) -> Ints:
        """With the roots and "left out"."""
        return np.array([*range(self.problem.num_roots), self.problem.num_servers, *sorted(open_facilities)])

    def _as_assignment(self, servers: Ints) -> Ints:
        return np.where(servers == self.problem.num_servers, UNSERVED, servers)


def is_too_large(plan: Plan) -> bool:
    return sum(len(path) for own in plan.path_links.values() for path in own) > MAX_HOPS


def typical_link_cost(problem: Problem) -> float:
    """The median cost of a site's cheapest link that is not free, or else a small share of an opening cost."""
    cheapest, cost = np.full(problem.num_sites, np.inf), np.where(problem.link_cost > 0, problem.link_cost, np.inf)
    for ends in problem.links.T:
        np.minimum.at(cheapest, ends, cost)
    cheapest = cheapest[np.isfinite(cheapest)]
    return float(np.median(cheapest) if len(cheapest) else 0.1 * problem.opening_cost.mean())
