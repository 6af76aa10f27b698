"""Hop levels: w, a, and constraints (9)-(19), which force w to be each site's distance from the root."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.design import Design
from solver.engines.formulations.program import Values
from solver.graph.distances import adjacency, distances
from solver.numeric.arrays import ROOT
from solver.problem import Plan, Problem

Edge = tuple[int, int]


class Levels:
    """w[u][l] puts site u at level l, where H + 1 means unconnected. a[p, q] builds the level copy of a link between
    the nodes p < q, which are numbered as in `layers`. `copies` lists each link's keys in a.
    """

    def __init__(self, design: Design) -> None:
        self.design, self.program, self.problem = design, design.program, design.problem
        self.last = last = self.problem.hop_limit
        sites = range(1, self.problem.num_sites)
        self.w = {u: {level: self.program.variable() for level in range(1, last + 2)} for u in sites}
        self.z = {(u, v): z for (u, v), z in zip(self.problem.links.tolist(), design.z, strict=True)}
        self.copies = {link: self._level_copies(*link) for link in self.z}
        self.a = {edge: self.program.variable() for edges in self.copies.values() for edge in edges}
        self._give_each_site_one_level()
        self._connect_open_facilities()
        self._put_root_neighbours_first()
        self._split_links_into_levels()
        self._match_copies_to_their_ends()
        self._reach_each_level_from_the_one_before()

    @staticmethod
    def num_copies(problem: Problem) -> int:
        """The size of a, at most."""
        return len(problem.links) * max(1, 3 * (problem.hop_limit - 1))

    @staticmethod
    def size(problem: Problem) -> int:
        return problem.num_sites * (problem.hop_limit + 1) + Levels.num_copies(problem)

    def node(self, site: int, level: int) -> int:
        return level * self.problem.num_sites + site

    def _level_copies(self, u: int, v: int) -> list[Edge]:
        """No short path uses a link within level H, so there is no such copy."""
        if u == ROOT:
            return [(ROOT, self.node(v, 1))]
        return [
            (self.node(near, level), self.node(far, level + step))
            for level in range(1, self.last)
            for near, far, step in ((u, v, 0), (u, v, 1), (v, u, 1))
        ]

    def _give_each_site_one_level(self) -> None:
        """(9)"""
        for w in self.w.values():
            self.program.require(quicksum(w.values()) == 1)

    def _connect_open_facilities(self) -> None:
        """(10)"""
        for i, y in self.design.y.items():
            self.program.require(self.w[i][self.last + 1] <= 1 - y)

    def _put_root_neighbours_first(self) -> None:
        """(11), extended: a site with no candidate link to the root is not at level 1."""
        for v, w in self.w.items():
            self.program.require(w[1] == self.z.get((ROOT, v), 0))

    def _split_links_into_levels(self) -> None:
        """(12), and a = z of (11)"""
        for link, edges in self.copies.items():
            self.program.require(quicksum(self.a[edge] for edge in edges) == self.z[link], is_lazy=ROOT not in link)

    def _match_copies_to_their_ends(self) -> None:
        """(13)-(18), as one rule: a link's copies that have u at level l sum to at most w[u][l].

        In (16) that takes the copy that arrives at v, where the paper prints the one that leaves it.
        """
        for (u, _), edges in self.copies.items():
            if u == ROOT:
                continue
            meeting = defaultdict(list)
            for edge in edges:
                for node in edge:
                    meeting[node].append(self.a[edge])
            for node, copies in meeting.items():
                level, site = divmod(node, self.problem.num_sites)
                self.program.require(quicksum(copies) <= self.w[site][level], is_lazy=True)

    def _reach_each_level_from_the_one_before(self) -> None:
        """(19)"""
        arriving = defaultdict(list)
        for (p, q), a in self.a.items():
            if p // self.problem.num_sites < q // self.problem.num_sites:
                arriving[q].append(a)
        for v, w in self.w.items():
            for level in range(2, self.last + 1):
                self.program.require(w[level] <= quicksum(arriving[self.node(v, level)]))

    def nodes_of(self, plan: Plan) -> dict[int, int]:
        """The node of each site that the plan's links reach."""
        links = self.problem.links[plan.links]
        levels = distances(*adjacency(self.problem.num_sites, links), np.ones(len(links)), ROOT, -1).tolist()
        return {site: self.node(site, int(level)) for site, level in enumerate(levels) if level <= self.last}

    def ones(self, plan: Plan) -> Iterator[Variable]:
        nodes = self.nodes_of(plan)
        for u, w in self.w.items():
            yield w[nodes[u] // self.problem.num_sites if u in nodes else self.last + 1]
        for u, v in self.problem.links[plan.links].tolist():
            yield self.a[min(nodes[u], nodes[v]), max(nodes[u], nodes[v])]

    def with_solved_levels(self, plan: Plan, value: Values) -> Plan:
        """Add w to the plan, unless it also counts links that no path uses, and which the plan therefore drops."""
        if (self.design.link_values(value) > 0.5).sum() > len(plan.links):
            return plan
        solved = {u: level for u, w in self.w.items() for level in range(1, self.last + 1) if value(w[level]) > 0.5}
        return replace(plan, levels={ROOT: 0} | solved)
