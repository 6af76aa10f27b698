"""Looks for violated partitions from the top down, which finds those with many parts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.tree.cuts.partition import NO_DEMAND, Partition, choose_owners, deepest_cut, usual_slope
from solver.engines.tree.cuts.support_graph import SupportGraph
from solver.lp.basis import copy_into
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import step, subroutine


class PartGraph(NamedTuple):
    """The support graph with each part shrunk to one node. An edge that is gone has no weight."""

    part: Ints
    ends: Ints
    weight: Floats
    edge_to: Ints  # scratch: for each part, its edge to the part being merged


@step
def by_contraction(graph: SupportGraph, noise: Floats, best: Ints) -> None:
    """Start with a part for each node and merge the most strongly linked, once for each row of `noise`.

    That row of `best` gets each node's part in the most violated partition on the way.
    """
    num_nodes, num_arcs = len(graph.to_root), len(graph.head)
    owner = np.zeros(num_nodes, np.int64)
    shrunk = PartGraph(
        np.zeros(num_nodes, np.int64),
        np.zeros((num_arcs // 2, 2), np.int64),
        np.zeros(num_arcs // 2),
        np.zeros(num_nodes, np.int64),
    )
    for attempt in range(len(noise)):
        _start_apart(graph, shrunk)
        slope, deepest = usual_slope(graph, attempt % 2), 0.0
        for merges in range(num_nodes):
            partition = Partition(shrunk.part, owner)
            choose_owners(graph, partition)
            violation = deepest_cut(graph, partition).violation
            if violation > deepest:
                deepest = violation
                copy_into(best[attempt], shrunk.part, num_nodes)
            edge = _best_merge(graph, shrunk, owner, slope, noise[attempt, merges % 31 :])
            if edge < 0:
                break
            _merge(shrunk, edge)


@subroutine
def _start_apart(graph: SupportGraph, shrunk: PartGraph) -> None:
    edge = 0
    for node in range(len(shrunk.part)):
        shrunk.part[node] = node
        for arc in range(graph.start[node], graph.start[node + 1]):
            if node < graph.head[arc]:
                shrunk.ends[edge, 0], shrunk.ends[edge, 1] = node, graph.head[arc]
                shrunk.weight[edge] = graph.weight[arc]
                edge += 1


@subroutine
def _best_merge(graph: SupportGraph, shrunk: PartGraph, owner: Ints, slope: float, noise: Floats) -> int:
    """The edge whose weight most exceeds the links that the demand lost by merging its ends would need, or -1."""
    best, best_gain = -1, -np.inf
    for edge in range(len(shrunk.weight)):
        if shrunk.weight[edge] > 0:
            a, b = shrunk.ends[edge, 0], shrunk.ends[edge, 1]
            first = 0.0 if owner[a] == NO_DEMAND else graph.value[owner[a]]
            second = 0.0 if owner[b] == NO_DEMAND else graph.value[owner[b]]
            lost = second if a == ROOT else min(first, second)
            gain = shrunk.weight[edge] - slope * lost + noise[edge & 63]
            if gain > best_gain:
                best, best_gain = edge, gain
    return best


@subroutine
def _merge(shrunk: PartGraph, chosen: int) -> None:
    """Merge the edge's ends, and then the edges that have become parallel."""
    part, ends, weight, edge_to = shrunk
    kept, gone = ends[chosen, 0], ends[chosen, 1]
    for node in range(len(part)):
        part[node], edge_to[node] = kept if part[node] == gone else part[node], -1
    for edge in range(len(weight)):
        a = kept if ends[edge, 0] == gone else ends[edge, 0]
        b = kept if ends[edge, 1] == gone else ends[edge, 1]
        if weight[edge] == 0 or (a - kept) * (b - kept) != 0:
            continue
        other = a + b - kept
        if other == kept:
            weight[edge] = 0.0
        elif edge_to[other] >= 0:
            weight[edge_to[other]] += weight[edge]
            weight[edge] = 0.0
        else:
            ends[edge, 0], ends[edge, 1], edge_to[other] = min(a, b), max(a, b), edge
