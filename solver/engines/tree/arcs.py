"""The graph in which an LP point must let flow reach every demand."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.numeric.arrays import ROOT, Floats, Ints
from solver.problem import Problem


@dataclass(frozen=True)
class Arcs:
    """One LP column per entry of `ends`. With several layers, node `layer * sites + site` is a site's copy."""

    ends: Ints  # nodes, tail first
    cost: Floats
    num_sites: int
    is_directed: bool = False
    num_layers: int = 1

    @property
    def num_nodes(self) -> int:
        return self.num_sites * self.num_layers

    @property
    def sites(self) -> Ints:
        return self.ends % self.num_sites


def undirected(problem: Problem, ceiling: float) -> Arcs:
    """One column per link, for any λ."""
    is_affordable = problem.link_cost <= ceiling
    return Arcs(problem.links[is_affordable], problem.link_cost[is_affordable], problem.num_sites)


def directed(problem: Problem, ceiling: float) -> Arcs:
    """For λ = 1 some best plan is a tree, whose links can point away from the root.

    An arc that costs no less than the link from the root to its head is left out: that link is also shorter.
    """
    links = undirected(problem, ceiling).ends
    ends = np.concatenate([links, links[:, ::-1]])
    tails, heads = ends.T
    cost = problem.cost_matrix[tails, heads]
    is_useful = (heads != ROOT) & ((tails == ROOT) | (cost < problem.cost_matrix[ROOT, heads]))
    return Arcs(np.ascontiguousarray(ends[is_useful]), cost[is_useful], problem.num_sites, is_directed=True)


def layered(problem: Problem, ceiling: float) -> Arcs:
    """For λ = 1, a copy of each arc for each hop level. The hop limit then holds by construction."""
    arcs, size, depth = directed(problem, ceiling), problem.num_sites, problem.hop_limit
    is_first = arcs.ends[:, 0] == ROOT
    ends, cost = [arcs.ends[is_first]], [arcs.cost[is_first]]
    for layer in range(1, depth):
        # Only a facility is worth reaching at the last level.
        is_kept = ~is_first & ((layer < depth - 1) | (arcs.ends[:, 1] < problem.num_servers))
        ends.append(arcs.ends[is_kept] + np.array([layer - 1, layer]) * size)
        cost.append(arcs.cost[is_kept])
    return Arcs(np.concatenate(ends), np.concatenate(cost), size, is_directed=True, num_layers=depth)


def no_arcs(problem: Problem) -> Arcs:
    """For a core that costs nothing, which leaves plain facility location."""
    return Arcs(np.zeros((0, 2), np.int64), np.zeros(0), problem.num_sites)
