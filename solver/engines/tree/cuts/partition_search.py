"""Two greedy searches for violated partitions. A partition gives each node its part, and the root's part is 0."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.tree.cuts.partition import NO_DEMAND, choose_owners, deepest_cut
from solver.engines.tree.cuts.support_graph import SupportGraph
from solver.lp.basis import copy_into
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import kernel, subroutine


class PartGraph(NamedTuple):
    """The support graph with each part shrunk to one node. An edge that is gone has no weight."""

    part: Ints
    ends: Ints
    weight: Floats
    edge_to: Ints  # scratch: for each part, its edge to the part being merged


@subroutine
def _usual_slope(graph: SupportGraph, has_hubs: bool) -> float:
    """About how many links one more open demand needs."""
    if graph.num_paths > 2:
        return graph.num_paths / 2
    return 1 + 1 / max(1, graph.hop_limit - has_hubs)


@kernel
def by_contraction(graph: SupportGraph, noise: Floats) -> Ints:
    """Start with a part for each node and merge the most strongly linked, once for each row of `noise`."""
    num_nodes, num_arcs = len(graph.to_root), len(graph.head)
    best, owner = np.zeros((len(noise), num_nodes), np.int64), np.zeros(num_nodes, np.int64)
    shrunk = PartGraph(
        np.zeros(num_nodes, np.int64),
        np.zeros((num_arcs // 2, 2), np.int64),
        np.zeros(num_arcs // 2),
        np.zeros(num_nodes, np.int64),
    )
    for attempt in range(len(noise)):
        crossing, deepest = _start_apart(graph, shrunk), 0.0
        slope = _usual_slope(graph, attempt % 2 == 1)
        for step in range(num_nodes):
            num_parts, opened = choose_owners(graph, shrunk.part, owner)
            at_root = 0.0
            for arc in range(graph.start[ROOT + 1]):
                at_root += graph.weight[arc] if shrunk.part[graph.head[arc]] != ROOT else 0.0
            violation = deepest_cut(graph, num_parts, opened, crossing, at_root).violation
            if violation > deepest:
                deepest = violation
                copy_into(best[attempt], shrunk.part, num_nodes)
            edge = _best_merge(graph, shrunk, owner, slope, noise[attempt, step % 31 :])
            if edge < 0:
                break
            crossing -= _merge(shrunk, edge)
    return best


@subroutine
def _start_apart(graph: SupportGraph, shrunk: PartGraph) -> float:
    """Returns the weight between parts."""
    edge, crossing = 0, 0.0
    for node in range(len(shrunk.part)):
        shrunk.part[node] = node
        for arc in range(graph.start[node], graph.start[node + 1]):
            if node < graph.head[arc]:
                shrunk.ends[edge, 0], shrunk.ends[edge, 1] = node, graph.head[arc]
                shrunk.weight[edge] = graph.weight[arc]
                crossing += graph.weight[arc]
                edge += 1
    return crossing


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
def _merge(shrunk: PartGraph, chosen: int) -> float:
    """Merge the edge's ends, and then the edges that have become parallel. Returns the weight now inside the part."""
    part, ends, weight, edge_to = shrunk
    kept, gone, inside = ends[chosen, 0], ends[chosen, 1], 0.0
    for node in range(len(part)):
        part[node], edge_to[node] = kept if part[node] == gone else part[node], -1
    for edge in range(len(weight)):
        a = kept if ends[edge, 0] == gone else ends[edge, 0]
        b = kept if ends[edge, 1] == gone else ends[edge, 1]
        if weight[edge] == 0 or (a - kept) * (b - kept) != 0:
            continue
        other = a + b - kept
        if other == kept:
            inside += weight[edge]
            weight[edge] = 0.0
        elif edge_to[other] >= 0:
            weight[edge_to[other]] += weight[edge]
            weight[edge] = 0.0
        else:
            ends[edge, 0], ends[edge, 1], edge_to[other] = min(a, b), max(a, b), edge
    return inside


@kernel
def by_growth(graph: SupportGraph, seeds: Ints, max_steps: int, noise: Floats) -> Ints:
    """Start with everything in the root's part. From each seed demand, take out its neighbours one at a time."""
    num_nodes = len(graph.to_root)
    best, part = np.zeros((len(seeds), num_nodes), np.int64), np.zeros(num_nodes, np.int64)
    outward, degree, boundary = np.zeros(num_nodes), np.zeros(num_nodes), np.zeros(len(graph.value))
    _measure_boundaries(graph, part, degree, boundary)
    for attempt in range(len(seeds)):
        part[:], outward[:] = ROOT, 0.0  # `outward` is a node's weight towards the parts other than the root's.
        slope = _usual_slope(graph, attempt % 3 > 0)
        root_weight = (slope - 1) / 2 if attempt % 3 > 0 and graph.num_paths == 2 else 0.0
        num_parts, opened, crossing, at_root, deepest = 0, 0.0, 0.0, 0.0, 0.0
        demand, node, home = seeds[attempt], ROOT, ROOT
        for _ in range(max_steps):
            if demand != NO_DEMAND:
                num_parts, opened = num_parts + 1, opened + graph.value[demand]
                for member in graph.members[graph.member_start[demand] : graph.member_start[demand + 1]]:
                    crossing += _move_out(graph, part, outward, member, num_parts)
                    at_root += graph.to_root[member]
            else:
                crossing += _move_out(graph, part, outward, node, home)
                at_root += graph.to_root[node]
            violation = deepest_cut(graph, num_parts, opened, crossing, at_root).violation
            if violation > deepest + 1e-6:
                deepest = violation
                copy_into(best[attempt], part, num_nodes)
            own_noise = noise[attempt % len(noise), attempt % 31 :]
            demand, gain = _best_new_part(graph, part, outward, boundary, slope, root_weight, own_noise)
            node, home, join_gain = _best_join(graph, part, outward, degree, root_weight)
            if demand == NO_DEMAND and node == ROOT:
                break
            demand = demand if gain >= join_gain else NO_DEMAND
    return best


@subroutine
def _measure_boundaries(graph: SupportGraph, mark: Ints, degree: Floats, boundary: Floats) -> None:
    """The weight around each node, and around each demand's members."""
    for node in range(len(degree)):
        for arc in range(graph.start[node], graph.start[node + 1]):
            degree[node] += graph.weight[arc]
    for demand in range(len(boundary)):
        for member in graph.members[graph.member_start[demand] : graph.member_start[demand + 1]]:
            boundary[demand] += degree[member] - 2 * _weight_towards(graph, mark, member, demand + 1)
            mark[member] = demand + 1


@subroutine
def _weight_towards(graph: SupportGraph, part: Ints, node: int, home: int) -> float:
    total = 0.0
    for arc in range(graph.start[node], graph.start[node + 1]):
        total += graph.weight[arc] if part[graph.head[arc]] == home else 0.0
    return total


@subroutine
def _move_out(graph: SupportGraph, part: Ints, outward: Floats, node: int, home: int) -> float:
    """Move a node from the root's part to `home`. Returns the change in the weight between parts."""
    part[node], change = home, 0.0
    for arc in range(graph.start[node], graph.start[node + 1]):
        head, weight = graph.head[arc], graph.weight[arc]
        outward[head] += weight
        change += weight if part[head] == ROOT else -weight if part[head] == home else 0.0
    return change


@subroutine
def _best_new_part(
    graph: SupportGraph, part: Ints, outward: Floats, boundary: Floats, slope: float, root_weight: float, noise: Floats
) -> tuple[int, float]:
    """The demand next to the other parts that gains most as a part of its own, and that gain."""
    best, best_gain = NO_DEMAND, -np.inf
    for demand in range(len(boundary)):
        shared = at_root = 0.0
        for member in graph.members[graph.member_start[demand] : graph.member_start[demand + 1]]:
            shared += outward[member] if part[member] == ROOT and member != ROOT else -1e9
            at_root += graph.to_root[member]
        gain = slope * graph.value[demand] - boundary[demand] + shared - root_weight * at_root + noise[demand & 63]
        if shared > 0 and gain > best_gain:
            best, best_gain = demand, gain
    return best, best_gain


@subroutine
def _best_join(
    graph: SupportGraph, part: Ints, outward: Floats, degree: Floats, root_weight: float
) -> tuple[int, int, float]:
    """The node that gains most by joining a neighbouring part, that part, and the gain."""
    best, best_home, best_gain = ROOT, ROOT, -np.inf
    for node in range(1, len(part)):
        gain = outward[node] - degree[node] - root_weight * graph.to_root[node]
        if part[node] != ROOT or outward[node] == 0 or gain + outward[node] <= best_gain:
            continue
        for arc in range(graph.start[node], graph.start[node + 1]):
            home = part[graph.head[arc]]
            joined = -np.inf if home == ROOT else gain + _weight_towards(graph, part, node, home)
            if joined > best_gain:
                best, best_home, best_gain = node, home, joined
    return best, best_home, best_gain
