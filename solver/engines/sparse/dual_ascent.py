"""Wong's dual ascent: a lower bound, and reduced costs that rule out vertices and edges.

Point a tree's edges away from a root. Every set of vertices that holds a terminal and not the root is then entered by
one of its arcs. So an amount can be taken off the cost of all arcs into such a set, and added to the bound. A tree
costs at least the bound plus the reduced costs of its arcs.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from solver.engines.sparse.instance import Instance, SteinerGraph
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine, wide
from solver.numeric.heap import Heap, new_heap, pop, push

# The set with the fewest arcs into it goes first. It keeps its turn until it has this many times those of the next.
PATIENCE = 1.25


@dataclass(frozen=True, eq=False)
class Ascent:
    root: int
    bound: float  # with the instance's fixed cost; infinite if a terminal cannot be reached
    reduced_cost: Floats  # for each arc
    cuts: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # rows of (a set's number, an arc into it)


def ascend(instance: Instance, root: int, terminals: Ints, most_recorded: int = 0) -> Ascent:
    """The order of `terminals` breaks ties. The first sets are recorded, as far as `most_recorded` arcs go."""
    reduced, size = np.repeat(instance.cost, 2), instance.num_vertices
    members, seen_in = np.zeros(size, np.int64), np.zeros(size, np.int64)
    cut, cuts = np.zeros(len(reduced), np.int64), np.zeros((most_recorded, 2), np.int64)
    is_active, heap = instance.is_terminal.copy(), new_heap(size)
    bound, num_recorded = _ascend(
        instance.graph, root, terminals, reduced, is_active, members, seen_in, cut, heap, cuts
    )
    return Ascent(root, instance.fixed_cost + bound, reduced, cuts[:num_recorded])


@kernel
def _ascend(
    graph: SteinerGraph,
    root: int,
    terminals: Ints,
    reduced: Floats,
    is_active: Bools,
    members: Ints,
    seen_in: Ints,
    cut: Ints,
    heap: Heap,
    cuts: Ints,
) -> tuple[float, int]:
    """A terminal's set is all that reaches it for free. It grows until it holds the root or an active one."""
    for terminal in terminals:
        if terminal != root:
            push(heap, terminal, 1.0 * (graph.start[terminal + 1] - graph.start[terminal]))
    bound, turn, num_recorded = 0.0, 0, wide(0)
    while heap.size[0]:
        terminal, turn = pop(heap), turn + 1
        members[0], seen_in[terminal] = terminal, turn
        num_done, num_members, num_cut = 0, 1, 0
        while True:
            # Grow the set over free arcs. `cut` collects the entries of the others.
            while num_done < num_members and is_active[terminal]:
                vertex, num_done = members[num_done], num_done + 1
                if vertex != terminal and is_active[vertex]:
                    is_active[terminal] = False
                for entry in range(graph.start[vertex], graph.start[vertex + 1]):
                    tail = graph.head[entry]
                    if seen_in[tail] != turn and reduced[graph.arc[entry] ^ 1] > 0:
                        cut[num_cut], num_cut = entry, num_cut + 1
                    elif seen_in[tail] != turn:
                        members[num_members], seen_in[tail], num_members = tail, turn, num_members + 1
            if not is_active[terminal]:
                break
            num_cut, step = _still_entering(graph, reduced, seen_in, turn, cut[:num_cut])
            if num_cut == 0:
                return np.inf, num_recorded
            if heap.size[0] and num_cut > PATIENCE * heap.keys[0]:
                push(heap, terminal, 1.0 * num_cut)
                break
            bound += step
            num_recorded = _record(graph, cut[:num_cut], cuts, num_recorded)
            for entry in cut[:num_cut]:
                arc, tail = graph.arc[entry] ^ 1, graph.head[entry]
                reduced[arc] -= step
                if reduced[arc] <= 0 and seen_in[tail] != turn:
                    members[num_members], seen_in[tail], num_members = tail, turn, num_members + 1
    return bound, num_recorded


@subroutine
def _record(graph: SteinerGraph, cut: Ints, cuts: Ints, count: int) -> int:
    if count + len(cut) > len(cuts):
        return count
    number = cuts[count - 1, 0] + 1 if count else 0
    for entry in cut:
        cuts[count, 0], cuts[count, 1], count = number, graph.arc[entry] ^ 1, count + 1
    return count


@subroutine
def _still_entering(graph: SteinerGraph, reduced: Floats, seen_in: Ints, turn: int, cut: Ints) -> tuple[int, float]:
    """Keep the arcs whose tails are outside the set. Returns their number, and their least reduced cost."""
    count, least = 0, np.inf
    for entry in cut:
        if seen_in[graph.head[entry]] != turn:
            cut[count], count, least = entry, count + 1, min(least, reduced[graph.arc[entry] ^ 1])
    return count, least


def edge_bounds(instance: Instance, ascent: Ascent) -> Floats:
    """For each edge, the least cost of a tree that has it and whose leaves are terminals.

    Such a tree holds a path from the root over one of the edge's arcs to another terminal.
    """
    graph, reduced, heap = instance.graph, ascent.reduced_cost.copy(), new_heap(instance.num_vertices)
    tails, heads = instance.ends.ravel(), instance.ends[:, ::-1].ravel()
    reduced[heads == ascent.root] = np.inf
    from_root, to_terminal = np.full(instance.num_vertices, np.inf), np.where(instance.is_terminal, 0.0, np.inf)
    from_root[ascent.root], to_terminal[ascent.root] = 0.0, np.inf
    _spread(graph, reduced, 0, from_root, heap)
    _spread(graph, reduced, 1, to_terminal, heap)
    return ascent.bound + (from_root[tails] + reduced + to_terminal[heads]).reshape(-1, 2).min(axis=1)


@kernel
def _spread(graph: SteinerGraph, arc_cost: Floats, is_backwards: int, distance: Floats, heap: Heap) -> None:
    """Dijkstra's algorithm from the vertices at distance 0."""
    for vertex in range(len(distance)):
        if distance[vertex] == 0:
            push(heap, vertex, 0.0)
    while heap.size[0]:
        vertex = pop(heap)
        for entry in range(graph.start[vertex], graph.start[vertex + 1]):
            head, length = graph.head[entry], distance[vertex] + arc_cost[graph.arc[entry] ^ is_backwards]
            if length < distance[head]:
                distance[head] = length
                push(heap, head, length)
