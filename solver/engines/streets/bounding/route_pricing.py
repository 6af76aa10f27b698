"""Finds the routes that the LP lacks, and with them a bound that holds over all routes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solver.engines.annealing.record_arrays import NONE
from solver.engines.streets.bounding.route_program import Prices, Route, RouteProgram
from solver.engines.streets.route_search import StreetMap, find_route, new_street_map
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel

MAX_ROUNDED_SECTIONS = 40  # Up to here, routes whose lengths are rounded are priced exactly, by trying them all.
MAX_NEW_ROUTES = 120

Bans = Mapping[int, frozenset[int]]  # for some links, the sections that they may not pass


class _Offer(NamedTuple):
    """For one link, with tolls and rebates. The costs are infinite if it has no route."""

    least: float  # No route costs less.
    cost: float
    route: tuple[int, ...]


class RoutePricer:
    def __init__(self, program: RouteProgram) -> None:
        self._program, self._streets = program, program.streets
        self._map = new_street_map(self._streets)
        self._map.tariff["per_length"] = 1.0
        self._set_rebates(np.zeros(self._streets.count))

    def _set_rebates(self, rebates: Floats) -> float:
        """The map's lengths become prices. Returns the rebates beyond those prices, which only rounding causes."""
        full_price = self._streets.rule.link_price * self._streets.length
        self._rebates = np.minimum(rebates, full_price)
        self._map.sections["length"], self._map.is_measured[:] = full_price - self._rebates, False
        return float((rebates - self._rebates).sum())

    def price(self, prices: Prices, is_built: Bools, is_excluded: Bools, bans: Bans) -> tuple[float, list[Route]]:
        """The Lagrangian bound of these prices, and the routes that would lower the LP's cost, best first."""
        program, problem = self._program, self._streets.problem
        reduced = prices.reduced_cost
        bound = prices.constant + float(reduced @ np.where(reduced < 0, program.upper, program.lower))
        excess = self._set_rebates(prices.rebates)
        may_pay = problem.link_cost < prices.link_worth + prices.rebates.sum()
        links = np.flatnonzero(is_built | (may_pay & ~is_excluded))
        found = []
        for link, (least, cost, route) in zip(links.tolist(), self._cheapest(links, prices.tolls, bans), strict=True):
            worth = prices.link_worth[link]
            bound += least - excess - worth if is_built[link] else min(0.0, least - excess - worth)
            if (gain := cost - worth - prices.link_dual[link]) < -1e-7:
                found.append((gain, (link, route)))
        return bound, [route for _, route in sorted(found)[:MAX_NEW_ROUTES]]

    def add_shortest(self, links: Ints, bans: Bans) -> bool:
        """Give the LP a route for each of these links. False if the bans leave one without any."""
        offers = self._cheapest(links, csr_array((self._program.num_links, self._streets.count)), bans)
        if any(math.isinf(offer.cost) for offer in offers):
            return False
        self._program.add_routes([(link, offer.route) for link, offer in zip(links.tolist(), offers, strict=True)])
        return True

    def _cheapest(self, links: Ints, tolls: csr_array, bans: Bans) -> list[_Offer]:
        streets, ends, rule = self._streets, self._streets.problem.links[links], self._streets.rule
        if banned := [(link, section) for link, own in bans.items() for section in own]:
            tolls = tolls + csr_array((np.full(len(banned), np.inf), tuple(np.array(banned).T)), tolls.shape)
        tolls, is_free = tolls[links], ~np.isin(links, list(streets.fixed_routes))
        start, sections = tolls.indptr.astype(np.int64), tolls.indices.astype(np.int64)
        costs, route_start, routes = cheapest_routes(self._map, ends, is_free, start, sections, tolls.data)
        costs += rule.link_fixed + rule.link_price * rule.drop[ends].sum(axis=1)
        offers = []
        for index, (link, cost) in enumerate(zip(links.tolist(), costs.tolist(), strict=True)):
            offer = _Offer(cost, cost, tuple(routes[route_start[index] : route_start[index + 1]].tolist()))
            if not is_free[index] or (rule.is_rounded and cost < math.inf):
                own = slice(*start[index : index + 2])
                toll = dict(zip(sections[own].tolist(), tolls.data[own].tolist(), strict=True))
                offer = self._corrected(link, offer, toll)
            offers.append(offer)
        return offers

    def _corrected(self, link: int, found: _Offer, toll: dict[int, float]) -> _Offer:
        """For a link whose cost is not the sum of its sections': its route is fixed, or its length is rounded."""
        streets = self._streets
        if link not in streets.fixed_routes and streets.count > MAX_ROUNDED_SECTIONS:
            shortest = streets.problem.link_cost[link] - self._rebates.sum()
            least = max(shortest, found.cost - 0.5 * streets.rule.link_price)
            return _Offer(least, self._with_tolls(link, found.route, toll), found.route)
        is_fixed = link in streets.fixed_routes
        route = tuple(streets.fixed_routes[link]) if is_fixed else self._rounded(link, found.route, toll)
        return _Offer(cost := self._with_tolls(link, route, toll), cost, route)

    def _with_tolls(self, link: int, route: tuple[int, ...], toll: dict[int, float]) -> float:
        rebate = 0.0 if link in self._streets.fixed_routes else self._rebates[list(route)].sum()
        return self._streets.route_cost(link, route) - rebate + sum(toll.get(section, 0.0) for section in route)

    def _rounded(self, link: int, best: tuple[int, ...], toll: dict[int, float]) -> tuple[int, ...]:
        """Rounding takes half a unit off a length at most, so only routes that near to the best are tried."""
        streets, rule, (source, target) = self._streets, self._streets.rule, self._streets.problem.links[link]
        first_arc, arcs, ahead = self._map.junctions["first_arc"], self._map.arcs.tolist(), self._map.distance[target]
        least = self._with_tolls(link, best, toll)
        fixed = rule.link_fixed + rule.link_price * (rule.drop[source] + rule.drop[target] - 0.5)
        ways: list[tuple[tuple[int, ...], tuple[int, ...], float]] = [((streets.junction[source],), (), fixed)]
        while ways:
            passed, route, cost = ways.pop()
            if passed[-1] == streets.junction[target]:
                least, best = min((least, best), (self._with_tolls(link, route, toll), route))
                continue
            for head, section in arcs[first_arc[passed[-1]] : first_arc[passed[-1] + 1]]:
                further = cost + self._map.sections["length"][section] + toll.get(section, 0.0)
                if head not in passed and further + ahead[head] < least:
                    ways.append(((*passed, head), (section, *route), further))
        return best


@kernel
def cheapest_routes(
    streets: StreetMap, links: Ints, is_free: Bools, start: Ints, sections: Ints, tolls: Floats
) -> tuple[Floats, Ints, Ints]:
    """Link k pays `tolls[start[k] : start[k + 1]]`. Returns the costs, where each route starts, and their sections."""
    costs, ends = np.full(len(links), np.inf), np.zeros(len(links) + 1, np.int64)
    routes = np.empty(len(links) * len(streets.junctions), np.int64)
    for link in range(len(links)):
        for entry in range(start[link], start[link + 1]):
            streets.sections[sections[entry]].toll = tolls[entry]
        source, target = links[link]
        size = find_route(streets, source, target, 1e300, routes[ends[link] :]) if is_free[link] else NONE
        ends[link + 1] = ends[link] + max(size, 0)
        if size != NONE:
            costs[link] = streets.junctions[streets.junction_of[target]].cost
        for entry in range(start[link], start[link + 1]):
            streets.sections[sections[entry]].toll = 0.0
    return costs, ends, routes
