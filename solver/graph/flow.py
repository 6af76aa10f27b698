"""Maximum flows and the minimum cuts that they prove."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine

_EMPTY = 1e-9
_NO_WAY = -1

NodeSets = tuple[Ints, Ints]  # where each set starts, and their nodes in a row


class Residual(NamedTuple):
    """Arcs by tail, each with a twin that runs the other way."""

    start: Ints
    head: Ints
    twin: Ints
    capacity: Floats
    room: Floats
    queue: Ints
    distance: Ints  # for each node: the fewest arcs with room that lead to a sink
    next_arc: Ints  # for each node: the first of its arcs that may still lead there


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
    distance, next_arc = np.zeros(num_nodes, np.int64), np.zeros(num_nodes, np.int64)
    return Residual(start, head, twin, capacity, np.zeros(size), free, distance, next_arc)


@kernel
def cut_sides(graph: Residual, sinks: NodeSets, closed: NodeSets, wanted: Floats) -> tuple[Floats, Bools]:
    """For each set of sinks, the flow that the root can send it past its `closed` nodes, up to what is `wanted`.

    Where that falls short, also the sinks' side of the minimum cuts nearest the sinks and nearest the root.
    The closed nodes lie on that side.
    """
    num_nodes = len(graph.queue)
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
            _measure_distances(graph, own_sinks)
            pushed = _push_along_shortest_paths(graph, wanted[index] - values[index])
            if pushed == 0:
                for node in range(num_nodes):
                    near_sinks[node] = graph.distance[node] != _NO_WAY
                _mark_unreachable(graph, near_root)
                break
            values[index] += pushed
        for node in own_closed:
            near_sinks[node] = True
    return values, sides


@subroutine
def _measure_distances(graph: Residual, sinks: Ints) -> None:
    """Search backwards from the sinks. The root gets no distance, so that no path leads through it."""
    start, head, twin, _, room, queue, distance, next_arc = graph
    distance[:] = _NO_WAY
    distance[ROOT], size, done = 0, 0, 0
    for sink in sinks:
        distance[sink], queue[size] = 0, sink
        size += 1
    while done < size:
        node = np.uint64(queue[done])
        next_arc[node], done = start[node], done + 1
        for back in range(np.uint64(start[node]), np.uint64(start[node + np.uint64(1)])):
            tail = np.uint64(head[back])
            if (distance[tail] == _NO_WAY) & (room[np.uint64(twin[back])] > _EMPTY):
                distance[tail], queue[size] = distance[node] + 1, tail
                size += 1
    distance[ROOT] = _NO_WAY


@subroutine
def _push_along_shortest_paths(graph: Residual, enough: float) -> float:
    """Dinic's step, from every arc at the root: fill paths on which the distance falls, until none or `enough`."""
    path, pushed = graph.queue, 0.0
    for first in range(graph.start[ROOT], graph.start[ROOT + 1]):
        while graph.room[first] > _EMPTY and pushed < enough:
            path[0] = first
            length = _complete_path(graph, path)
            if length == 0:
                break
            amount = np.inf
            for arc in path[:length]:
                amount = min(amount, graph.room[arc])
            for arc in path[:length]:
                graph.room[arc] -= amount
                graph.room[graph.twin[arc]] += amount
            pushed += amount
    return pushed


@subroutine
def _complete_path(graph: Residual, path: Ints) -> int:
    """Go on from the path's first arc to a sink, depth first. Returns the number of its arcs, or 0."""
    start, head, _, _, room, _, distance, next_arc = graph
    length = 1
    while length > 0:
        node = head[path[length - 1]]
        nearer = distance[node] - 1
        if distance[node] == 0:
            break
        if distance[node] != _NO_WAY:
            arc, end = np.uint64(next_arc[node]), np.uint64(start[node + 1])
            while arc < end and not (distance[np.uint64(head[arc])] == nearer) & (room[arc] > _EMPTY):
                arc += np.uint64(1)
            next_arc[node] = arc
            if arc < end:
                path[length], length = arc, length + 1
                continue
        distance[node], length = _NO_WAY, length - 1
    return length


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
