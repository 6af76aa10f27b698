"""The tree's LP. Its columns are, in order: servers, groups, clusters of clients, limits on sums, and links."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.engines.tree.demands import Demands
from solver.engines.tree.link_columns import LinkColumns
from solver.engines.tree.root_sums import RootSums, no_sums, root_sums
from solver.lp.bit_rows import BitRows, make_rows
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.problem import Plan, Problem

CLUSTER_UNIT = 100.0  # The cost of one unit of a cluster's column, which keeps its cuts' terms near 1.
START_LINKS_PER_NODE = 4


def ceiling_above(cost: float) -> float:
    """What stands in for any larger cost. As a power of two it is a multiple of every `granularity`."""
    return 2.0 ** math.ceil(math.log2(1.01 * cost))


@dataclass(frozen=True)
class Relaxation:
    problem: Problem
    links: LinkColumns
    demands: Demands
    ceiling: float  # No plan that costs more is of interest.

    @cached_property
    def num_demands(self) -> int:
        return len(self.demands.members)

    @cached_property
    def first_limit(self) -> int:
        return self.num_demands + int(self.demands.cluster.max(initial=-1)) + 1

    @cached_property
    def has_clusters(self) -> bool:
        return self.first_limit > self.num_demands

    @cached_property
    def first_link(self) -> int:
        return self.first_limit + self.num_limits

    @cached_property
    def sums(self) -> RootSums:
        return root_sums(self.links) if self.problem.has_hop_limit and not self.links.is_directed else no_sums()

    @cached_property
    def num_limits(self) -> int:
        return 2 * len(self.sums.has_link)

    def sum_limit(self, number: int, is_lower: bool, limit: int) -> tuple[int, int]:
        """The column and its value that hold a sum to this limit.

        The first rows are `sum - column ≥ 0` and `-sum - column ≥ -size` for each sum, each with a column of its own.
        A node fixes those columns, at 0 unless it has a limit. So the rows hold everywhere, and nodes share one pool.
        """
        value = limit if is_lower else int(self.sums.has_link[number].sum()) - limit
        return self.first_limit + 2 * number + (not is_lower), value

    @cached_property
    def cost(self) -> Floats:
        problem = self.problem
        clusters = np.full(self.first_limit - self.num_demands, CLUSTER_UNIT)
        cost = np.concatenate([-self.demands.saving, clusters, np.zeros(self.num_limits), self.links.cost])
        cost[: problem.num_servers] += np.minimum(problem.opening_cost, self.ceiling)
        return cost

    @cached_property
    def largest(self) -> Floats:
        """Each column's upper bound when nothing is fixed."""
        largest = np.ones(len(self.cost))
        largest[self.num_demands : self.first_limit] = math.ceil(self.ceiling / CLUSTER_UNIT)
        largest[self.first_limit : self.first_link] = 0
        return largest

    @cached_property
    def is_decision(self) -> Bools:
        """The columns that must be whole. The others then follow."""
        is_decision = np.ones(len(self.cost), bool)
        is_decision[self.problem.num_servers : self.first_link] = False
        return is_decision

    @cached_property
    def members(self) -> tuple[Ints, Ints]:
        """Where each demand's sites start, and those sites."""
        members = self.demands.members
        return np.cumsum([0, *map(len, members)], dtype=np.int64), np.concatenate(members, dtype=np.int64)

    def fixings(self, must_open: Bools, may_open: Bools) -> tuple[Bools, Bools]:
        """Which columns must be 1, and which may be above 0."""
        must, may = np.zeros(len(self.cost), bool), np.ones(len(self.cost), bool)
        must[: len(must_open)], may[: len(may_open)] = must_open, may_open
        if not self.links.is_directed:
            must[self.first_link :] = self.links.cost == 0
        return must, may

    def first_rows(self) -> BitRows:
        """The limits on sums; a group is open only if a member is; an open facility has λ links."""
        problem, links = self.problem, self.links
        groups = range(problem.num_servers, self.num_demands)
        facilities = np.flatnonzero(problem.is_worth_opening)[1:] if len(links.cost) else np.zeros(0, np.int64)
        terms = [{group: -1.0} | dict.fromkeys(self.demands.members[group], 1.0) for group in groups]
        terms += [{facility: -float(problem.path_rule.num_paths[facility])} for facility in facilities.tolist()]
        row_of = np.full(problem.num_sites, -1)
        row_of[facilities] = len(groups) + np.arange(len(facilities))
        bits = np.zeros((len(terms), -(-len(links.cost) // 64)), np.uint64)
        for end in (1,) if links.is_directed else (0, 1):
            row = row_of[links.sites[:, end]]
            link = np.flatnonzero(row >= 0)
            np.bitwise_or.at(bits, (row[link], link >> 6), np.uint64(1) << (link & 63).astype(np.uint64))
        limit_terms, limit_rhs = self._limit_rows()
        bits = np.concatenate([np.zeros((self.num_limits, bits.shape[1]), np.uint64), bits])
        return make_rows(bits, limit_terms + terms, limit_rhs + [0.0] * len(terms))

    def _limit_rows(self) -> tuple[list[dict[int, float]], list[float]]:
        terms, rhs = [], []
        for number, has_link in enumerate(self.sums.has_link):
            columns, lower = (self.first_link + self.sums.links[has_link]).tolist(), self.first_limit + 2 * number
            terms += [dict.fromkeys(columns, 1.0) | {lower: -1.0}, dict.fromkeys(columns, -1.0) | {lower + 1: -1.0}]
            rhs += [0.0, -float(len(columns))]
        return terms, rhs

    def first_columns(self, plan: Plan) -> Bools:
        """Each node's cheapest links and those of a good plan. Pricing adds the rest as they are needed."""
        links, is_active = self.links, np.ones(len(self.cost), bool)
        is_chosen = links.columns_of(plan.links)
        by_cost = np.argsort(links.cost, kind="stable")
        ends = links.ends[by_cost, 1:] if links.is_directed else links.ends[by_cost]
        order = np.argsort(ends.ravel(), kind="stable")
        nodes = ends.ravel()[order]
        rank = np.arange(len(nodes)) - np.searchsorted(nodes, nodes)
        count = START_LINKS_PER_NODE + self.problem.disjoint_paths
        is_chosen[by_cost[order[rank < np.where(nodes == ROOT, 3 * count, count)] // ends.shape[1]]] = True
        is_active[self.first_link :] = is_chosen
        return is_active

    @cached_property
    def granularity(self) -> float:
        """A power of two of which every plan's cost is a multiple, or 0. Bounds round up to it."""
        costs = np.concatenate([self.links.cost, self.problem.opening_cost, self.problem.access_cost.ravel()])
        mantissas, exponents = np.frexp(costs[(costs > 0) & (costs <= self.ceiling)])
        digits = (mantissas * 2.0**53).astype(np.int64)
        unit = float(np.ldexp((digits & -digits).astype(float), exponents - 53).min(initial=np.inf))
        return unit if 1e-6 * self.ceiling < unit < np.inf else 0.0
