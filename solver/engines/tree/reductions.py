"""Shrinks the candidate links before the LP sees them. Some best plan survives every reduction."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.engines.tree.holds_under import ANY_PATH_RULE, SERVICE_RULES
from solver.graph.distances import adjacency, distances
from solver.model.rules import Rule
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.problem import Problem

DROPPED = -1
MAX_PASSES = 30


@dataclass(frozen=True)
class Chains:
    """A graph whose edges are chains of links, each built whole or not at all. Most are a single link."""

    ends: Ints
    cost: Floats
    of_link: Ints  # for each of the problem's links: its chain, or DROPPED

    def only(self, is_kept: Bools) -> Chains:
        if is_kept.all():
            return self
        number = np.append(np.where(is_kept, np.cumsum(is_kept) - 1, DROPPED), DROPPED)
        return Chains(self.ends[is_kept], self.cost[is_kept], number[self.of_link])


class LinkReduction(NamedTuple):
    apply: Callable[[Problem, Chains], Chains]
    rules: frozenset[Rule]


def reduced_links(problem: Problem, is_wanted: Bools) -> Chains:
    """The wanted links, after the reductions that hold under the problem's rules."""
    is_loop = problem.links[:, 0] == problem.links[:, 1]  # as between roots that were merged into one
    chains = Chains(problem.links, problem.link_cost, np.arange(len(problem.links))).only(is_wanted & ~is_loop)
    for _ in range(MAX_PASSES):
        before = chains
        for reduction in REDUCTIONS:
            if problem.rules <= reduction.rules:
                chains = reduction.apply(problem, chains)
        if chains is before:
            break
    return chains


def drop_out_of_reach(problem: Problem, chains: Chains) -> Chains:
    """A link is on no path if the hops from the root to one end, and on from the other to a facility, exceed H."""
    beyond = problem.num_sites  # An extra site, one hop from every facility.
    facilities = np.flatnonzero(problem.is_worth_opening)[1:]
    ends = np.concatenate([chains.ends, np.column_stack([facilities, np.full(len(facilities), beyond)])])
    graph, hops = adjacency(beyond + 1, ends), np.ones(len(ends))
    from_root, onward = distances(*graph, hops, ROOT, beyond), distances(*graph, hops, beyond, ROOT) - 1
    u, v = chains.ends.T
    return chains.only(np.minimum(from_root[u] + onward[v], from_root[v] + onward[u]) < problem.hop_limit)


def drop_dead_ends(problem: Problem, chains: Chains) -> Chains:
    """A path neither ends at a relay nor turns back at one, so it uses no relay's only link."""
    is_dead_end = _relays_of_degree(problem, chains, 1)
    u, v = chains.ends.T
    return chains.only(~is_dead_end[u] & ~is_dead_end[v])


def join_chains(problem: Problem, chains: Chains) -> Chains:
    """A path that enters a relay with two links leaves by the other, so a plan needs both or neither.

    The cuts count a chain as one hop. That would be valid but weak under a hop limit, so links then stay apart.
    """
    relays = np.flatnonzero(_relays_of_degree(problem, chains, 2))
    if problem.has_hop_limit or not len(relays):
        return chains
    start, arcs = adjacency(problem.num_sites, chains.ends)
    ends, cost, joined_to = chains.ends.tolist(), chains.cost.copy(), list(range(len(chains.cost)))

    def current(chain: int) -> int:
        while joined_to[chain] != chain:
            joined_to[chain] = joined_to[joined_to[chain]]
            chain = joined_to[chain]
        return chain

    for relay, one, other in zip(
        relays.tolist(), arcs[start[relays], 1].tolist(), arcs[start[relays] + 1, 1].tolist(), strict=True
    ):
        kept, gone = current(one), current(other)
        if kept != gone:
            ends[kept] = sorted([sum(ends[kept]) - relay, sum(ends[gone]) - relay])
            cost[kept] += cost[gone]
            joined_to[gone] = kept
    final = np.array([*map(current, range(len(cost))), DROPPED])
    joined = Chains(np.array(ends), cost, final[chains.of_link])
    is_loop = joined.ends[:, 0] == joined.ends[:, 1]  # No path visits a site twice.
    return joined.only((final[:-1] == np.arange(len(cost))) & ~is_loop)


def drop_spare_parallels(problem: Problem, chains: Chains) -> Chains:
    """Without a hop limit, the λ cheapest chains between two sites can carry whatever paths the others do."""
    if problem.has_hop_limit or len(chains.cost) == len(problem.links):
        return chains
    pair = chains.ends[:, 0] * problem.num_sites + chains.ends[:, 1]
    order = np.lexsort((chains.cost, pair))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
    return chains.only(rank < problem.disjoint_paths)


def _relays_of_degree(problem: Problem, chains: Chains, degree: int) -> Bools:
    """A facility that is not worth opening counts as a relay."""
    is_found = np.bincount(chains.ends.ravel(), minlength=problem.num_sites) == degree
    is_found[: problem.num_servers] &= ~problem.is_worth_opening
    return is_found


REDUCTIONS = (
    LinkReduction(drop_out_of_reach, ANY_PATH_RULE | SERVICE_RULES),
    LinkReduction(drop_dead_ends, ANY_PATH_RULE | SERVICE_RULES),
    LinkReduction(join_chains, ANY_PATH_RULE | SERVICE_RULES),
    # A dearer chain may be shorter, or free of a risk.
    LinkReduction(drop_spare_parallels, SERVICE_RULES | {Rule.PARALLEL_LINKS, Rule.OWN_PATH_COUNT}),
)
