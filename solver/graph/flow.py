"""Maximum flows and the minimum cuts that they prove."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine

_EMPTY = 1e-9

NodeSets = tuple[Ints, Ints]  # where each set starts, and their nodes in a row


class Residual(NamedTuple):
    """Arcs by tail, each with a twin that runs the other way."""

    start: Ints
    head: Ints
    twin: Ints
    capacity: Floats
    room: Floats
    queue: Ints
    via: Ints  # For a node that a search reached, its arc towards where the search began.


def min_cuts(num_sites: int, links: Ints, capacity: Floats, target: int) -> tuple[float, list[Bools]]:
    """The maximum flow from the root over undirected links, and the target's side of the cut nearest each end."""
    used = capacity > _EMPTY
    tails, heads = (np.ascontiguousarray(links[used, end], dtype=np.int64) for end in (0, 1))
    graph = residual_graph(num_sites, tails, heads, capacity[used].astype(float), capacity[used].astype(float))
    sinks, closed = (np.array([0, 1]), np.array([target])), (np.array([0, 0]), np.zeros(0, np.int64))
    values, sides = cut_sides(graph, sinks, closed, np.array([np.inf]))
    return float(values[0]), list(sides[0])


@kernel
def residual_graph(num_nodes: int, tails: Ints, heads: Ints, forward: Floats, backward: Floats) -> Residual:
    start = np.zeros(num_nodes + 1, np.int64)
    for arc in range(len(tails)):
        start[tails[arc] + 1] += 1
        start[heads[arc] + 1] += 1
    free = np.zeros(num_nodes, np.int64)
    for node in range(num_nodes):
        start[node + 1] += start[node]
        free[node] = start[node]
    size = 2 * len(tails)
    head, twin, capacity = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size)
    for arc in range(len(tails)):
        u, v = tails[arc], heads[arc]
        there, back = free[u], free[v]
        free[u] += 1
        free[v] += 1
        head[there], twin[there], capacity[there] = v, back, forward[arc]
        head[back], twin[back], capacity[back] = u, there, backward[arc]
    return Residual(start, head, twin, capacity, np.zeros(size), free, np.zeros(num_nodes, np.int64))


@kernel
def cut_sides(graph: Residual, sinks: NodeSets, closed: NodeSets, wanted: Floats) -> tuple[Floats, Bools]:
    """For each set of sinks, the flow that the root can send it past its `closed` nodes, up to what is `wanted`.

    Where that falls short, also the sinks' side of the minimum cuts nearest the sinks and nearest the root.
    The closed nodes lie on that side.
    """
    num_nodes = len(graph.via)
    values = np.zeros(len(wanted))
    sides = np.zeros((len(wanted), 2, num_nodes), np.bool_)
    for index in range(len(wanted)):
        for arc in range(len(graph.room)):
            graph.room[arc] = graph.capacity[arc]
        own_closed = closed[1][closed[0][index] : closed[0][index + 1]]
        for node in own_closed:
            for back in range(graph.start[node], graph.start[node + 1]):
                graph.room[graph.twin[back]] = 0.0
        near_sinks, near_root = sides[index, 0], sides[index, 1]
        own_sinks = sinks[1][sinks[0][index] : sinks[0][index + 1]]
        while values[index] < wanted[index]:
            pushed = _augment(graph, own_sinks, near_sinks)
            if pushed == 0:
                _mark_unreachable(graph, near_root)
                break
            values[index] += pushed
        for node in own_closed:
            near_sinks[node] = True
    return values, sides


@subroutine
def _augment(graph: Residual, sinks: Ints, seen: Bools) -> float:
    """Search backwards from the sinks, and push flow along every branch of that tree that meets the root."""
    start, head, twin, _, room, queue, via = graph
    seen[:] = False
    size = 0
    for sink in sinks:
        seen[sink], via[sink], queue[size] = True, -1, sink
        size += 1
    pushed, done = 0.0, 0
    while done < size:
        node = queue[done]
        done += 1
        for back in range(start[node], start[node + 1]):
            tail, arc = head[back], twin[back]
            if seen[tail] or room[arc] <= _EMPTY:
                continue
            if tail == ROOT:
                pushed += _push(graph, arc)
            else:
                seen[tail], via[tail], queue[size] = True, arc, tail
                size += 1
    return pushed


@subroutine
def _push(graph: Residual, first: int) -> float:
    amount, arc = np.inf, first
    while arc >= 0:
        amount = min(amount, graph.room[arc])
        arc = graph.via[graph.head[arc]]
    if amount <= _EMPTY:
        return 0.0
    arc = first
    while arc >= 0:
        graph.room[arc] -= amount
        graph.room[graph.twin[arc]] += amount
        arc = graph.via[graph.head[arc]]
    return amount


@subroutine
def _mark_unreachable(graph: Residual, unreachable: Bools) -> None:
    unreachable[:] = True
    unreachable[ROOT], graph.queue[0] = False, ROOT
    done, size = 0, 1
    while done < size:
        node = graph.queue[done]
        done += 1
        for arc in range(graph.start[node], graph.start[node + 1]):
            if graph.room[arc] > _EMPTY and unreachable[graph.head[arc]]:
                unreachable[graph.head[arc]], graph.queue[size] = False, graph.head[arc]
                size += 1
