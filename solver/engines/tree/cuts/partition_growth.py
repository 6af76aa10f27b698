"""Looks for violated partitions from the bottom up, which finds the local ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.tree.cuts.partition import NO_DEMAND, Partition, deepest_cut, usual_slope
from solver.engines.tree.cuts.support_graph import SupportGraph
from solver.lp.basis import copy_into
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import step, subroutine

MAX_STEPS = 40


class Growth(NamedTuple):
    """What taking a node out of the root's part would add to the left side of one of the inequalities."""

    slope: float
    root_rate: float
    hub_rate: float
    price: Floats  # for each node, as a part of its own
    is_next: Bools  # for each node: whether it has a link to a part other than the root's


@step
def by_growth(graph: SupportGraph, seeds: Ints, noise: Floats, best: Ints) -> None:
    """Start with everything in the root's part. From each seed demand, take out its neighbours one at a time.

    A seed's row of `best` gets each node's part in the most violated partition. Seeds aim at the inequalities in turn.
    """
    num_nodes = len(graph.to_root)
    part = np.zeros(num_nodes, np.int64)
    owner, inside = np.zeros(MAX_STEPS + 1, np.int64), np.zeros(len(graph.value))
    price, is_next = np.zeros(num_nodes), np.zeros(num_nodes, np.bool_)
    _weigh_groups(graph, part, inside)
    for attempt in range(len(seeds)):
        fewer = attempt % 3 if graph.num_paths == 2 else 0
        slope = usual_slope(graph, fewer)
        growth = Growth(slope, (slope - 1) * (fewer == 1), (slope - 1) * (fewer == 2), price, is_next)
        _start_together(graph, growth, part)
        owner[ROOT], num_parts, deepest = NO_DEMAND, 0, 0.0
        demand, node, home = seeds[attempt], 0, 0
        for _ in range(MAX_STEPS):
            if demand != NO_DEMAND:
                num_parts += 1
                owner[num_parts] = demand
                for member in graph.members[graph.member_start[demand] : graph.member_start[demand + 1]]:
                    _take_out(graph, growth, part, member, num_parts)
            else:
                _take_out(graph, growth, part, node, home)
            violation = deepest_cut(graph, Partition(part, owner[: num_parts + 1])).violation
            if violation > deepest + 1e-6:
                deepest = violation
                copy_into(best[attempt], part, num_nodes)
            demand, gain = _best_new_part(graph, growth, part, inside, noise[attempt % len(noise), attempt % 31 :])
            node, home = _best_join(graph, growth, part, gain)
            if demand == NO_DEMAND and node == ROOT:
                break
            demand = demand if node == ROOT else NO_DEMAND


@subroutine
def _weigh_groups(graph: SupportGraph, mark: Ints, inside: Floats) -> None:
    """The weight of the links among each demand's members."""
    for demand in range(len(inside)):
        for member in graph.members[graph.member_start[demand] : graph.member_start[demand + 1]]:
            for arc in range(graph.start[member], graph.start[member + 1]):
                inside[demand] += graph.weight[arc] if mark[graph.head[arc]] == demand + 1 else 0.0
            mark[member] = demand + 1


@subroutine
def _link_price(growth: Growth, weight: float, at_hubs: float) -> float:
    """What a link between parts adds, if the ends that count as its hubs have root links of `at_hubs`."""
    return weight + growth.hub_rate / 2 * min(weight, at_hubs)


@subroutine
def _start_together(graph: SupportGraph, growth: Growth, part: Ints) -> None:
    for node in range(len(part)):
        part[node], growth.is_next[node] = ROOT, False
        growth.price[node] = (growth.root_rate + growth.hub_rate) / 2 * graph.to_root[node]
        for arc in range(graph.start[node], graph.start[node + 1]):
            growth.price[node] += _link_price(growth, graph.weight[arc], graph.to_root[graph.head[arc]])


@subroutine
def _take_out(graph: SupportGraph, growth: Growth, part: Ints, node: int, home: int) -> None:
    """Move a node from the root's part to `home`. Its links then run between parts wherever their other ends go."""
    part[node] = home
    for arc in range(graph.start[node], graph.start[node + 1]):
        head, weight = graph.head[arc], graph.weight[arc]
        here, there = graph.to_root[node], graph.to_root[head]
        more = _link_price(growth, weight, here + there) - _link_price(growth, weight, there)
        growth.price[head] += more - _link_price(growth, weight, here)
        growth.is_next[head] = True


@subroutine
def _best_new_part(graph: SupportGraph, growth: Growth, part: Ints, inside: Floats, noise: Floats) -> tuple[int, float]:
    """The demand next to the other parts that gains most as a part of its own, and that gain."""
    best, best_gain = NO_DEMAND, -np.inf
    for demand in range(len(inside)):
        gain, is_next = growth.slope * graph.value[demand] + 2 * inside[demand] + noise[demand & 63], False
        for position in range(graph.member_start[demand], graph.member_start[demand + 1]):
            member = graph.members[position]
            gain -= growth.price[member] if part[member] == ROOT and member != ROOT else np.inf
            is_next |= growth.is_next[member]
        if is_next and gain > best_gain:
            best, best_gain = demand, gain
    return best, best_gain


@subroutine
def _best_join(graph: SupportGraph, growth: Growth, part: Ints, to_beat: float) -> tuple[int, int]:
    """The node that gains most by joining a neighbouring part, and that part. The root if none gains `to_beat`."""
    best, best_home = 0, 0
    for node in range(1, len(part)):
        if part[node] != ROOT or not growth.is_next[node]:
            continue
        first, last, outward = graph.start[node], graph.start[node + 1], 0.0
        for arc in range(first, last):
            outward += graph.weight[arc] if part[graph.head[arc]] != ROOT else 0.0
        if outward - growth.price[node] <= to_beat:
            continue
        for arc in range(first, last):
            home, gain = part[graph.head[arc]], -growth.price[node]
            for other in range(first, last if home != ROOT else first):
                gain += graph.weight[other] if part[graph.head[other]] == home else 0.0
            if home != ROOT and gain > to_beat:
                best, best_home, to_beat = node, home, gain
    return best, best_home
