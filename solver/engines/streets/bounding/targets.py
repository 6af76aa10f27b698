"""What the cuts ask paths for: each facility, and each group of facilities that are some clients' nearest.

Two neighbours that are each half open serve their clients in full, over half a trench. The group's column says that
one of them is open, and that needs a whole trench.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.engines.streets.sections import Sections
from solver.engines.tree.demands import Demands, split_access_cost
from solver.graph.flow import NodeSets, cut_sides, residual_graph
from solver.model.rules import Rule
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem import Plan, Problem

MAX_GROUPS = 150
LEAST_VIOLATION = 0.01


class Targets:
    """The first are the servers, and the groups follow. A group is held to the loosest rules among its members."""

    def __init__(self, streets: Sections, plan: Plan | None, cutoff: float) -> None:
        problem, rule = streets.problem, streets.problem.path_rule
        self.access = _split_access(problem, plan, cutoff)
        self.members = [np.array(own, np.int64) for own in self.access.members]
        self.count = len(self.members)
        self.has_member: Bools = np.zeros((self.count, problem.num_servers), bool)
        for row, own in zip(self.has_member, self.members, strict=True):
            row[own] = True
        self._needs_paths = ~self.has_member[:, : problem.num_roots].any(axis=1)
        self._is_group = np.arange(self.count) >= problem.num_servers
        self.num_paths: Ints = np.array([rule.num_paths[own].min() for own in self.members])
        self.hop_limit: Ints = np.array([rule.hop_limit[own].max() for own in self.members])
        # The sections that may carry all of the paths.
        self.may_share: Bools = self.for_any_member(streets.may_share | ~streets.is_diverse[:, None])

    def for_any_member(self, by_server: Bools) -> Bools:
        return np.array([by_server[own].any(axis=0) for own in self.members])

    def worth_cutting(self, point: Floats) -> Ints:
        """The targets that are open, the most open first, without groups that ask no more than a member does."""
        opened = point[: self.count]
        implied = (self.has_member * opened[: self.has_member.shape[1]]).max(axis=1) * self._is_group
        chosen = np.flatnonzero(self._needs_paths & (opened > implied + LEAST_VIOLATION))
        return chosen[np.argsort(-opened[chosen], kind="stable")]

    def sites_of(self, targets: Ints) -> NodeSets:
        rows, servers = np.nonzero(self.has_member[targets])
        return np.searchsorted(rows, np.arange(len(targets) + 1)), np.ascontiguousarray(servers)


def _split_access(problem: Problem, plan: Plan | None, cutoff: float) -> Demands:
    """A lower bound on access and penalties, which is exact unless a server fills up."""
    cost = np.column_stack((problem.access_cost, problem.service_rule.penalty))
    # Other cuts make an allowed server open, so a forbidden one may pass for the dearest allowed one.
    cost = np.minimum(cost, cost.max(axis=1, where=np.isfinite(cost), initial=0.0, keepdims=True))
    cost[:, 0] = np.minimum(cost[:, 0], cost[:, -1])  # Leaving a client out is always possible, like using a root.
    cost = np.where(problem.is_worth_opening, cost[:, :-1], np.inf)
    is_open = problem.must_open.copy()
    is_open[list(plan.paths) if plan else []] = True
    # These lowered costs must not rule out any further facility, and under capacities none is ruled out.
    lowered = replace(problem, access_cost=cost, rules=frozenset({Rule.CAPACITY}))
    return split_access_cost(lowered, 2 * cutoff, is_open, MAX_GROUPS)


def short_of(
    num_nodes: int, tails: Ints, heads: Ints, forward: Floats, backward: Floats, sinks: NodeSets, wanted: Floats
) -> tuple[Ints, Bools]:
    """The sets that node 0 cannot send the wanted flow, each twice, and their side of a minimum cut near each end."""
    graph = residual_graph(num_nodes, tails.copy(), heads.copy(), forward, backward)  # The copies are contiguous.
    nobody = np.zeros(len(wanted) + 1, np.int64), np.zeros(0, np.int64)
    values, sides = cut_sides(graph, sinks, nobody, wanted)
    short = np.flatnonzero(values < wanted)
    return np.repeat(short, 2), sides[short].reshape(-1, num_nodes)
