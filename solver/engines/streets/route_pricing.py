"""Finds the routes that the LP lacks, and with them a bound that holds over all routes."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array

from solver.engines.annealing.record_arrays import NONE
from solver.engines.streets.route_program import Prices, Route, RouteProgram
from solver.engines.streets.route_search import StreetMap, find_route, new_street_map
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel

MAX_ROUNDED_SECTIONS = 40  # Up to here, routes whose lengths are rounded are priced exactly, by trying them all.
MAX_NEW_ROUTES = 120

Bans = Mapping[int, frozenset[int]]  # for some links, the sections that they may not pass


class RoutePricer:
    def __init__(self, program: RouteProgram) -> None:
        self._program, self._streets = program, program.streets
        self._map = new_street_map(self._streets)
        self._map.tariff["per_length"] = self._streets.rule.link_price

    def price(self, prices: Prices, is_built: Bools, is_excluded: Bools, bans: Bans) -> tuple[float, list[Route]]:
        """The Lagrangian bound of these prices, and the routes that would lower the LP's cost, best first."""
        program, problem = self._program, self._streets.problem
        reduced = prices.reduced_cost
        bound = prices.constant + float(reduced @ np.where(reduced < 0, program.upper, program.lower))
        links = np.flatnonzero(is_built | (~is_excluded & (problem.link_cost < prices.link_worth)))
        found = []
        for link, (least, cost, route) in zip(links.tolist(), self.cheapest(links, prices.tolls, bans), strict=True):
            worth = prices.link_worth[link]
            bound += least - worth if is_built[link] else min(0.0, least - worth)
            if (gain := cost - worth - prices.link_dual[link]) < -1e-7:
                found.append((gain, (link, route)))
        return bound, [route for _, route in sorted(found)[:MAX_NEW_ROUTES]]

    def cheapest(self, links: Ints, tolls: csr_array | None, bans: Bans) -> list[tuple[float, float, tuple[int, ...]]]:
        """For each link: a bound on its cost with tolls, and the cost and sections of a route. They may be infinite."""
        streets, problem, rule = self._streets, self._streets.problem, self._streets.rule
        shape = len(problem.links), streets.count
        tolls = csr_array(shape) if tolls is None else tolls
        if banned := [(link, section) for link, own in bans.items() for section in own]:
            tolls = tolls + csr_array((np.full(len(banned), np.inf), tuple(np.array(banned).T)), shape)
        tolls, is_free = tolls[links], ~np.isin(links, list(streets.fixed_routes))
        start, sections = tolls.indptr.astype(np.int64), tolls.indices.astype(np.int64)
        values, ends, routes = cheapest_routes(self._map, problem.links[links], is_free, start, sections, tolls.data)
        values += rule.link_fixed + rule.link_price * rule.drop[problem.links[links]].sum(axis=1)
        found = []
        for index, (link, value) in enumerate(zip(links.tolist(), values.tolist(), strict=True)):
            least, route = value, tuple(routes[ends[index] : ends[index + 1]].tolist())
            if not is_free[index] or (rule.is_rounded and value < math.inf):
                own = slice(*start[index : index + 2])
                toll = dict(zip(sections[own].tolist(), tolls.data[own].tolist(), strict=True))
                if is_free[index] and streets.count > MAX_ROUNDED_SECTIONS:
                    least = max(problem.link_cost[link], value - 0.5 * rule.link_price)
                    value = self._with_tolls(link, route, toll)
                else:
                    route = self._rounded(link, route, toll) if is_free[index] else tuple(streets.fixed_routes[link])
                    least = value = self._with_tolls(link, route, toll)
            found.append((least, value, route))
        return found

    def _with_tolls(self, link: int, route: tuple[int, ...], toll: dict[int, float]) -> float:
        return self._streets.route_cost(link, route) + sum(toll.get(section, 0.0) for section in route)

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
                further = cost + rule.link_price * streets.length[section] + toll.get(section, 0.0)
                if head not in passed and further + rule.link_price * ahead[head] < least:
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
