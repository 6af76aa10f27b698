"""The LP's columns for links, as the graph in which its point must let flow reach every demand."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.engines.tree.holds_under import SERVICE_RULES
from solver.engines.tree.reductions import Chains, reduced_links
from solver.model.rules import Rule
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.problem import Problem

# Under any other rule the best plan for λ = 1 need not be a tree that `directed` keeps.
DIRECTED_RULES = SERVICE_RULES | {Rule.PARALLEL_LINKS}


@dataclass(frozen=True)
class LinkColumns:
    """One column for each row of `ends`. With several layers, node `layer * sites + site` is a site's copy."""

    ends: Ints  # nodes, tail first
    chain: Ints  # the chain that each column builds
    chains: Chains
    num_sites: int
    is_directed: bool = False
    num_layers: int = 1

    @property
    def num_nodes(self) -> int:
        return self.num_sites * self.num_layers

    @cached_property
    def sites(self) -> Ints:
        return self.ends % self.num_sites if self.num_layers > 1 else self.ends

    @cached_property
    def cost(self) -> Floats:
        return self.chains.cost[self.chain]

    def only(self, is_kept: Bools) -> LinkColumns:
        return replace(self, ends=self.ends[is_kept], chain=self.chain[is_kept])

    def links_of(self, columns: Bools | Ints) -> Ints:
        """The problem's links that these columns build."""
        is_built = np.zeros(len(self.chains.cost) + 1, bool)  # The last entry stands for dropped links.
        is_built[self.chain[columns]] = True
        return np.flatnonzero(is_built[self.chains.of_link])

    def columns_of(self, links: Ints | list[int]) -> Bools:
        """The columns that build any of these links."""
        is_built = np.zeros(len(self.chains.cost) + 1, bool)
        is_built[self.chains.of_link[links]] = True
        return is_built[self.chain]


def undirected(problem: Problem, ceiling: float) -> LinkColumns:
    """One column for each chain, for any λ. No plan that costs more than `ceiling` is of interest."""
    chains = reduced_links(problem, problem.link_cost <= ceiling)
    return LinkColumns(chains.ends, np.arange(len(chains.cost)), chains, problem.num_sites)


def directed(problem: Problem, ceiling: float) -> LinkColumns:
    """For λ = 1 some best plan is a tree, whose links can point away from the root.

    An arc that costs no less than the link from the root to its head is left out: that link is also shorter.
    """
    links = undirected(problem, ceiling)
    both_ways = np.concatenate([links.ends, links.ends[:, ::-1]])
    arcs = replace(links, ends=both_ways, chain=np.tile(links.chain, 2), is_directed=True)
    tails, heads = both_ways.T
    from_root = np.full(problem.num_sites, np.inf)
    np.minimum.at(from_root, heads[tails == ROOT], arcs.cost[tails == ROOT])
    return arcs.only((heads != ROOT) & ((tails == ROOT) | (arcs.cost < from_root[heads])))


def layered(problem: Problem, ceiling: float) -> LinkColumns:
    """For λ = 1, a copy of each arc for each hop level. The hop limit then holds by construction."""
    arcs, size, depth = directed(problem, ceiling), problem.num_sites, problem.hop_limit
    is_first = arcs.ends[:, 0] == ROOT
    ends, chain = [arcs.ends[is_first]], [arcs.chain[is_first]]
    for layer in range(1, depth):
        # Only a facility is worth reaching at the last level.
        is_kept = ~is_first & ((layer < depth - 1) | (arcs.ends[:, 1] < problem.num_servers))
        ends.append(arcs.ends[is_kept] + np.array([layer - 1, layer]) * size)
        chain.append(arcs.chain[is_kept])
    return replace(arcs, ends=np.concatenate(ends), chain=np.concatenate(chain), num_layers=depth)


def no_links(problem: Problem) -> LinkColumns:
    """For a core that costs nothing, which leaves plain facility location."""
    return undirected(problem, -np.inf)
