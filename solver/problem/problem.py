"""A network as arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.model.rules import Rule
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem.path_rule import PathRule
from solver.problem.plan import PathsByFacility, Plan
from solver.problem.service_rule import UNSERVED, ServiceRule
from solver.problem.street_rule import StreetRule


@dataclass(frozen=True, eq=False)
class Problem:
    """The sites are numbered: first the roots, then the facilities that may open, then those that only relay.

    Roots and those facilities are the servers. A root is always open, at no cost.
    """

    num_sites: int
    links: Ints  # the candidate links: a row (u, v) each, with u < v, in sorted order. A link's number is its row.
    link_cost: Floats  # for each link
    opening_cost: Floats  # for each server
    must_open: Bools  # for each server
    access_cost: Floats  # clients x servers; infinite where the server may not serve the client
    path_rule: PathRule
    service_rule: ServiceRule
    rules: frozenset[Rule] = frozenset()
    street_rule: StreetRule | None = None  # with diverse streets or a trench price

    @property
    def num_roots(self) -> int:
        return self.path_rule.num_roots

    @property
    def num_servers(self) -> int:
        return len(self.opening_cost)

    @property
    def num_clients(self) -> int:
        return len(self.access_cost)

    @property
    def facilities(self) -> range:
        return range(self.num_roots, self.num_servers)

    @cached_property
    def hop_limit(self) -> int:
        """H. Where facilities have their own, the largest."""
        return int(self.path_rule.hop_limit.max())

    @cached_property
    def disjoint_paths(self) -> int:
        """λ. Where facilities have their own, the largest."""
        return int(self.path_rule.num_paths.max())

    @property
    def has_hop_limit(self) -> bool:
        return bool(self.path_rule.hop_limit.min() < self.num_sites - 1)

    @cached_property
    def is_worth_opening(self) -> Bools:
        """The servers that must open, or that could save more than they cost. Some best plan opens no other.

        Closing any other facility and moving its clients to a server that must open costs nothing more, and needs no
        new link. That holds under every rule but capacities, where that server may be full.
        """
        if Rule.CAPACITY in self.rules:
            return np.ones(self.num_servers, bool)
        fallback = self.access_cost[:, self.must_open].min(axis=1, keepdims=True)
        if Rule.PENALTY in self.rules and Rule.COVERAGE not in self.rules:  # A target may forbid leaving one out.
            fallback = np.minimum(fallback, self.service_rule.penalty[:, None])
        savings = np.subtract(
            fallback, self.access_cost, where=self.access_cost < fallback, out=np.zeros_like(self.access_cost)
        )
        return self.must_open | (savings.sum(axis=0) > self.opening_cost)

    def scaled(self, factor: float) -> Problem:
        """The same problem with every cost multiplied."""
        return replace(
            self,
            link_cost=self.link_cost * factor,
            opening_cost=self.opening_cost * factor,
            access_cost=self.access_cost * factor,
            service_rule=replace(self.service_rule, penalty=self.service_rule.penalty * factor),
            street_rule=self.street_rule and self.street_rule.scaled(factor),
        )

    @cached_property
    def _pair_codes(self) -> Ints:
        return self.links[:, 0] * self.num_sites + self.links[:, 1]

    def link_numbers(self, first: Ints, second: Ints) -> Ints:
        """The link between each pair of sites, or -1. Of parallel links it is the first, which is the cheapest."""
        codes = np.minimum(first, second) * self.num_sites + np.maximum(first, second)
        if not len(self.links):
            return np.full_like(codes, -1)
        found = np.minimum(np.searchsorted(self._pair_codes, codes), len(self.links) - 1)
        return np.where(self._pair_codes[found] == codes, found, -1)

    def plan_over_sites(self, paths: PathsByFacility, assignment: Ints | None = None) -> Plan:
        """A plan from paths of sites, where no links are parallel. Without an assignment it gets the cheapest."""
        every = [path for own in paths.values() for path in own]
        first = np.array([site for path in every for site in path[:-1]], np.int64)
        second = np.array([site for path in every for site in path[1:]], np.int64)
        numbers = iter(self.link_numbers(first, second).tolist())
        links = {facility: [[next(numbers) for _ in path[1:]] for path in own] for facility, own in paths.items()}
        return Plan(dict(paths), links, self.cheapest_assignment(list(paths)) if assignment is None else assignment)

    def plan_over_links(self, path_links: PathsByFacility, assignment: Ints | None = None) -> Plan:
        """A plan from paths of link numbers, each from its root. Without an assignment it gets the cheapest."""
        paths = {facility: [self.sites_on(path) for path in own] for facility, own in path_links.items()}
        return Plan(
            paths, dict(path_links), self.cheapest_assignment(list(paths)) if assignment is None else assignment
        )

    def sites_on(self, path: list[int]) -> list[int]:
        """The sites of a path of links that starts at a root."""
        ends = self.links[path].tolist()
        sites = [ends[0][0]]  # A root's number is below every other site's.
        for u, v in ends:
            sites.append(u + v - sites[-1])
        return sites

    def cheapest_assignment(self, open_facilities: list[int]) -> Ints:
        """Each client's cheapest open server, or UNSERVED if that costs less. It ignores capacities and coverage."""
        servers = np.array([*range(self.num_roots), *sorted(open_facilities)])
        costs = self.access_cost[:, servers]
        best = costs.argmin(axis=1)
        return np.where(self.service_rule.penalty < costs[np.arange(len(best)), best], UNSERVED, servers[best])

    def cost_parts(self, plan: Plan) -> dict[str, float]:
        """By the names of `Cost`."""
        served = np.flatnonzero(plan.assignment != UNSERVED)
        parts = {
            "opening": float(self.opening_cost[list(plan.paths)].sum()),
            "access": float(self.access_cost[served, plan.assignment[served]].sum()),
            "core": float(self.link_cost[plan.links].sum()),
            "penalty": float(self.service_rule.penalty[plan.assignment == UNSERVED].sum()),
        }
        if self.street_rule is not None and plan.routes is not None:
            parts["core"] = sum((self.routed_cost(link, plan.routes[link]) for link in plan.links), 0.0)
            parts["trench"] = self.street_rule.cost_of_trenches(plan.links, plan.routes)
        return parts

    def routed_cost(self, link: int, route: list[int]) -> float:
        """The cost of a link over these stretches, without trenches."""
        streets = self.street_rule
        if streets is None or link in streets.fixed_routes:
            return float(self.link_cost[link])
        length = streets.with_drops(self.links[link].tolist(), streets.length[route].sum())
        return streets.link_fixed + streets.link_price * length

    def cost(self, plan: Plan) -> float:
        return sum(self.cost_parts(plan).values())
