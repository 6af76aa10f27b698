"""The street graph without what no route needs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem import Plan, Problem
from solver.problem.plan import PathsByFacility


class Sections:
    """A section is a chain of stretches with no site and no turning on it. Dead ends without a site are left out.

    No cheapest route visits a junction twice, so it enters no such dead end, and passes a section whole or not at all.
    That holds under every rule. Inside the engine, a route is a collection of sections in any order.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.street_rule is not None
        self.problem, self.rule = problem, problem.street_rule
        rule = self.rule
        fixed = sorted({stretch for route in rule.fixed_routes.values() for stretch in route})
        is_pinned = np.zeros(rule.num_junctions, bool)
        is_pinned[rule.junction[rule.junction >= 0]] = is_pinned[rule.ends[fixed]] = True
        is_kept = ~rule.is_forbidden & (rule.ends[:, 0] != rule.ends[:, 1])
        is_kept[fixed] = True
        kept = _without_dead_ends(rule.ends, np.flatnonzero(is_kept), is_pinned)
        is_passed = (np.bincount(rule.ends[kept].ravel(), minlength=rule.num_junctions) == 2) & ~is_pinned
        self.of_stretch: Ints = np.full(len(rule.ends), -1)
        self.of_stretch[kept], ends = _chains(rule.ends[kept], is_passed)
        self.count = len(ends)
        # A site without a position gets a junction of its own, which no street reaches.
        at = np.where(rule.junction >= 0, rule.junction, rule.num_junctions + np.arange(problem.num_sites))
        junctions, numbers = np.unique(np.concatenate((at, ends.ravel())), return_inverse=True)
        self.num_junctions = len(junctions)
        self.junction: Ints = numbers[: len(at)]
        self.ends: Ints = numbers[len(at) :].reshape(-1, 2)

        kept = kept[self.of_stretch[kept] >= 0]
        section = self.of_stretch[kept]
        self.length, self.trench_cost, num_forbidden = (
            np.bincount(section, values[kept], self.count).astype(float)
            for values in (rule.length, rule.trench_cost, rule.is_forbidden)
        )
        self.is_allowed: Bools = num_forbidden == 0
        self._stretches = kept[np.argsort(section, kind="stable")]
        self._first_stretch = np.concatenate(([0], np.cumsum(np.bincount(section, minlength=self.count))))
        self.fixed_routes = {link: self.holding(route) for link, route in rule.fixed_routes.items()}

        # The facilities that diversity applies to, and for each server the sections that its paths may all share.
        has_way = np.array([own is not None for own in rule.unavoidable])
        self.is_diverse: Bools = has_way & (problem.path_rule.num_paths > 1) & rule.is_diverse
        self.may_share: Bools = np.zeros((problem.num_servers, self.count), bool)
        for server, own in enumerate(rule.unavoidable):
            self.may_share[server, self.holding(own or [])] = True

    @cached_property
    def cost_from_roots(self) -> Floats:
        """For each site, its cheapest link from a root, or infinity."""
        problem = self.problem
        cost, at_root = np.full(problem.num_sites, np.inf), problem.links[:, 0] < problem.num_roots
        np.minimum.at(cost, problem.links[at_root, 1], problem.link_cost[at_root])
        return cost

    @cached_property
    def dearest_plan(self) -> float:
        """If the problem has a plan, it has one that costs no more than this."""
        problem, rule = self.problem, self.rule
        service = np.column_stack((problem.access_cost, problem.service_rule.penalty))
        longest = rule.link_fixed + rule.link_price * (self.length.sum() + 2 * rule.drop.max() + 1)
        num_links = min(len(problem.links), int(problem.path_rule.num_paths @ problem.path_rule.hop_limit))
        core = num_links * max(longest, problem.link_cost.max(initial=0.0)) + self.trench_cost.sum()
        return float(core + problem.opening_cost.sum() + service.max(axis=1, where=service < np.inf, initial=0).sum())

    def holding(self, stretches: Sequence[int]) -> list[int]:
        """The sections that hold any of these stretches."""
        return sorted(set(self.of_stretch[list(stretches)].tolist()) - {-1})

    def route_length(self, link: int, route: Sequence[int]) -> float:
        if link in self.fixed_routes:
            return float(self.problem.path_rule.link_length[link])
        return self.rule.with_drops(self.problem.links[link].tolist(), self.length[list(route)].sum())

    def route_cost(self, link: int, route: Sequence[int]) -> float:
        """Without trenches."""
        if link in self.fixed_routes:
            return float(self.problem.link_cost[link])
        return self.rule.link_fixed + self.rule.link_price * self.route_length(link, route)

    def stretches_of(self, link: int, route: Iterable[int]) -> list[int]:
        """The route of a link as stretches, in order from its first site."""
        if link in self.fixed_routes:
            return self.rule.fixed_routes[link]
        spans = (self._first_stretch[section : section + 2].tolist() for section in route)
        stretches = [stretch for first, last in spans for stretch in self._stretches[first:last].tolist()]
        ordered = self.rule.in_order(self.problem.links[link].tolist(), stretches)
        assert ordered is not None
        return ordered

    def plan(self, paths: PathsByFacility, routes: Mapping[int, Iterable[int]], assignment: Ints) -> Plan:
        plan = self.problem.plan_over_links(paths, assignment)
        chosen = {link: self.stretches_of(link, routes[link]) for link in plan.links}
        return Plan(plan.paths, plan.path_links, assignment, routes=chosen)


def _without_dead_ends(ends: Ints, stretches: Ints, is_pinned: Bools) -> Ints:
    while True:
        is_dead = (np.bincount(ends[stretches].ravel(), minlength=len(is_pinned)) == 1) & ~is_pinned
        if not is_dead.any():
            return stretches
        stretches = stretches[~is_dead[ends[stretches]].any(axis=1)]


def _chains(ends: Ints, is_passed: Bools) -> tuple[Ints, Ints]:
    """Each stretch's chain, and each chain's two ends. A chain that closes on itself is of no use, and gets -1."""
    if not len(ends):
        return np.zeros(0, np.int64), ends
    slots = np.argsort(ends.ravel(), kind="stable")
    is_inner = is_passed[ends.ravel()[slots]]
    pairs = (slots[is_inner] // 2).reshape(-1, 2)
    count, chain = connected_components(csr_array((np.ones(len(pairs)), tuple(pairs.T)), (len(ends),) * 2), False)
    outer = slots[~is_inner]
    outer = outer[np.argsort(chain[outer // 2], kind="stable")].reshape(-1, 2)
    outer = outer[ends.ravel()[outer[:, 0]] != ends.ravel()[outer[:, 1]]]
    number = np.full(count, -1)
    number[chain[outer[:, 0] // 2]] = np.arange(len(outer))
    return number[chain], ends.ravel()[outer]
