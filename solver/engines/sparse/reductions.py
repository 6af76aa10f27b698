"""Tests that shrink an instance and keep at least one of its cheapest trees. Each docstring gives the reason."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.engines.sparse.instance import Instance, SteinerGraph
from solver.engines.sparse.voronoi import TerminalTree, Voronoi, bottleneck, terminal_tree, voronoi
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine, wide
from solver.numeric.heap import Heap, clear, new_heap, pop, push

DETOUR_STEPS = 20  # How many edges the search for a detour may look at, from each end.
WORTHWHILE = 0.97  # Tests are repeated while a round leaves less than this share of the edges.


def reduce(instance: Instance, should_stop: Callable[[], bool] = bool) -> Instance:
    while len(instance.terminals) > 1 and not should_stop():
        before = len(instance.cost)
        instance = bypass_relays(contract_short_edges(bypass_relays(drop_long_edges(instance))))
        if len(instance.cost) >= WORTHWHILE * before:
            break
    return instance


def bypass_relays(instance: Instance) -> Instance:
    """A tree gains nothing from a leaf that is no terminal.

    So such a vertex with one edge goes. One with two is used with both or not at all, and they become one edge.
    """
    while (instance.degree[~instance.is_terminal] <= 2).any():
        is_kept = np.ones(len(instance.cost), bool)
        _drop_dead_ends(instance.graph, instance.degree.copy(), is_kept)
        instance = instance.keeping(is_kept)
        ends, joins = instance.ends.copy(), np.zeros((instance.num_vertices, 2), np.int64)
        joins = joins[: _join_chains(instance.graph, ends, np.zeros(len(ends), np.bool_), joins)]
        cost, origin = instance.cost.copy(), instance.origin.copy()
        np.add.at(cost, joins[:, 0], instance.cost[joins[:, 1]])
        for first, later in joins.tolist():
            origin[first] = origin[first], origin[later]
        instance = replace(instance, ends=ends, cost=cost, origin=origin).simple()
    return instance


@kernel
def _drop_dead_ends(graph: SteinerGraph, degree: Ints, is_kept: Bools) -> None:
    for leaf in range(len(degree)):
        vertex = leaf
        while degree[vertex] == 1 and not graph.is_terminal[vertex]:
            entry = graph.start[vertex]
            while not is_kept[graph.arc[entry] >> 1]:
                entry += 1
            is_kept[graph.arc[entry] >> 1], degree[vertex] = False, 0
            vertex = graph.head[entry]
            degree[vertex] -= 1


@kernel
def _join_chains(graph: SteinerGraph, ends: Ints, is_seen: Bools, joins: Ints) -> int:
    """A chain's first edge gets the chain's ends, and the others become loops. `joins` pairs the first with each."""
    count = 0
    for start in range(len(graph.is_terminal)):
        for first_entry in range(graph.start[start], graph.start[start + 1]):
            first, vertex = graph.arc[first_entry] >> 1, graph.head[first_entry]
            if _is_relay(graph, start) or is_seen[first]:
                continue
            edge, is_seen[first] = first, True
            while _is_relay(graph, vertex):
                entry = graph.start[vertex] + (graph.arc[graph.start[vertex]] >> 1 == edge)
                edge, vertex = graph.arc[entry] >> 1, graph.head[entry]
                joins[count, 0], joins[count, 1], is_seen[edge], ends[edge, 0] = first, edge, True, ends[edge, 1]
                count += 1
            ends[first, 0], ends[first, 1] = start, vertex
    for edge in range(len(ends)):
        if not is_seen[edge]:  # It lies on a cycle of relays that nothing leads to.
            ends[edge, 0] = ends[edge, 1]
    return count


@subroutine
def _is_relay(graph: SteinerGraph, vertex: int) -> bool:
    return graph.start[vertex + 1] - graph.start[vertex] == 2 and not graph.is_terminal[vertex]


def drop_long_edges(instance: Instance) -> Instance:
    """An edge goes if another walk joins its ends, and no stretch between terminals on that walk is longer than it.

    Without the edge a tree falls in two parts, and one of those stretches joins them again at no greater cost.
    """
    regions = voronoi(instance)
    tree = terminal_tree(instance, regions)
    is_witness = tree.is_bridge.copy()
    is_witness[regions.edge[regions.edge >= 0]] = True
    is_kept = np.ones(len(instance.cost), bool)
    _drop_by_bottleneck(instance.graph, regions, tree, is_witness, is_kept)
    instance = instance.keeping(is_kept)
    is_kept, size = np.ones(len(instance.cost), bool), instance.num_vertices
    stretch, seen_for = np.zeros((2, size)), np.full((2, size), -1, np.int64)
    _drop_by_detour(instance.graph, instance.by_cost[::-1].copy(), is_kept, stretch, seen_for, new_heap(size))
    return instance.keeping(is_kept)


@kernel
def _drop_by_bottleneck(
    graph: SteinerGraph, regions: Voronoi, tree: TerminalTree, is_witness: Bools, is_kept: Bools
) -> None:
    """The walk goes to a near terminal of each end, and between them along the terminals' tree.

    A tie counts only for walks by the nearest terminals, whose edges are the witnesses, and are never dropped on a tie.
    """
    for edge in range(len(graph.cost)):
        u, v, cost = graph.ends[edge, 0], graph.ends[edge, 1], graph.cost[edge]
        for choice in range(4):
            at_u, at_v = choice & 1, choice >> 1
            longest = max(regions.distance[u, at_u], regions.distance[v, at_v])
            if longest <= cost and is_kept[edge]:
                longest = max(longest, bottleneck(tree, regions.terminal[u, at_u], regions.terminal[v, at_v]))
                is_kept[edge] = not (longest < cost or (longest == cost and choice == 0 and not is_witness[edge]))


@kernel
def _drop_by_detour(
    graph: SteinerGraph, order: Ints, is_kept: Bools, stretch: Floats, seen_for: Ints, heap: Heap
) -> None:
    """A short search from each end. Edges go one at a time, so a walk never rests on an edge that has gone."""
    for edge in order:
        is_kept[edge] = False
        is_kept[edge] = not (
            _meets(graph, edge, wide(0), is_kept, stretch, seen_for, heap)
            or _meets(graph, edge, wide(1), is_kept, stretch, seen_for, heap)
        )


@subroutine
def _meets(
    graph: SteinerGraph, edge: int, side: int, is_kept: Bools, stretch: Floats, seen_for: Ints, heap: Heap
) -> bool:
    """Search from one end of the edge. `stretch` is the length of a walk since its last terminal."""
    cost, origin, target = graph.cost[edge], graph.ends[edge, side], graph.ends[edge, 1 - side]
    clear(heap)
    stretch[side, origin], seen_for[side, origin] = 0.0, edge
    push(heap, origin, 0.0)
    steps = DETOUR_STEPS
    while heap.size[0] and steps > 0:
        vertex = pop(heap)
        for entry in range(graph.start[vertex], min(graph.start[vertex + 1], graph.start[vertex] + steps)):
            head, length = graph.head[entry], stretch[side, vertex] + graph.cost[graph.arc[entry] >> 1]
            steps -= 1
            if length > cost or not is_kept[graph.arc[entry] >> 1]:
                continue
            if head == target or (seen_for[1 - side, head] == edge and length + stretch[1 - side, head] <= cost):
                return True
            length = 0.0 if graph.is_terminal[head] else length
            if seen_for[side, head] != edge or length < stretch[side, head]:
                stretch[side, head], seen_for[side, head] = length, edge
                push(heap, head, length)
    return False


def contract_short_edges(instance: Instance) -> Instance:
    """Put an edge into the tree if it is by far the best way out of a terminal, or out of that terminal's region.

    Let a path run from the terminal over that edge to another terminal, and let every other way out cost at least as
    much as the whole path. A tree without the edge leaves by another way, and can swap that one for the path.
    """
    if len(instance.terminals) < 2:
        return instance
    regions = voronoi(instance)
    chosen = np.zeros(instance.num_vertices, np.int64)
    ways_out, is_touched = np.full((instance.num_vertices, 2, 2), -1, np.int64), np.zeros(instance.num_vertices, bool)
    count = _choose_short_edges(instance.graph, regions, instance.by_cost, ways_out, is_touched, chosen)
    return instance.contracting(chosen[:count]) if count else instance


@kernel
def _choose_short_edges(
    graph: SteinerGraph, regions: Voronoi, by_cost: Ints, ways_out: Ints, is_touched: Bools, chosen: Ints
) -> int:
    """`ways_out` gets the two cheapest arcs out of each terminal, and out of its region.

    No two chosen edges touch one region, so contracting one leaves the argument for the others as it is.
    """
    for edge in by_cost:
        for end in range(2):
            tail, head = graph.ends[edge, end], graph.ends[edge, 1 - end]
            terminal = regions.terminal[tail, 0]
            for scope in range(2):
                leaves = tail == terminal if scope == 0 else terminal != regions.terminal[head, 0]
                if leaves and ways_out[terminal, scope, 1] < 0:
                    ways_out[terminal, scope, wide(ways_out[terminal, scope, 0] >= 0)] = 2 * edge + end
    count = 0
    for terminal in range(len(is_touched)):
        for scope in range(2):
            arc, rival = ways_out[terminal, scope, 0], ways_out[terminal, scope, 1]
            if arc < 0:
                continue
            tail, head = graph.ends[arc >> 1, arc & 1], graph.ends[arc >> 1, 1 - (arc & 1)]
            beyond = regions.terminal[head, 0]
            path = regions.distance[tail, 0] + graph.cost[arc >> 1] + regions.distance[head, wide(beyond == terminal)]
            if (rival < 0 or graph.cost[rival >> 1] >= path) and not (is_touched[terminal] or is_touched[beyond]):
                chosen[count], is_touched[terminal], is_touched[beyond] = arc >> 1, True, True
                count += 1
    return count
