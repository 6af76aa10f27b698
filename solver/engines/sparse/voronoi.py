"""Each vertex's two nearest terminals, and the bottleneck distances between terminals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.sparse.instance import Instance, SteinerGraph
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine
from solver.numeric.heap import Heap, new_heap, pop, push


class Voronoi(NamedTuple):
    """Column 0 is about a vertex's nearest terminal, whose *region* it lies in, and column 1 about the next."""

    terminal: Ints  # -1 where there is none
    distance: Floats
    edge: Ints  # the first edge on the way to the nearest terminal, or -1


class TerminalTree(NamedTuple):
    """The sets that Kruskal's algorithm merges as it joins the terminals by the shortest paths between them."""

    parent: Ints
    joined_at: Floats  # the length of the path that joined a terminal's set to its parent's; infinite for the last
    is_bridge: Bools  # for each edge: whether one of those paths crosses between two regions on it


def voronoi(instance: Instance) -> Voronoi:
    shape = instance.num_vertices, 2
    regions = Voronoi(np.full(shape, -1, np.int64), np.full(shape, np.inf), np.full(shape[0], -1, np.int64))
    _grow_regions(instance.graph, regions, new_heap(shape[0]))
    return regions


@kernel
def _grow_regions(graph: SteinerGraph, regions: Voronoi, heap: Heap) -> None:
    terminal, distance = regions.terminal, regions.distance
    for vertex in range(len(terminal)):
        if graph.is_terminal[vertex]:
            terminal[vertex, 0], distance[vertex, 0] = vertex, 0.0
            push(heap, vertex, 0.0)
    for column in range(2):
        while heap.size[0]:
            vertex = pop(heap)
            for entry in range(graph.start[vertex], graph.start[vertex + 1]):
                head, length = graph.head[entry], distance[vertex, column] + graph.cost[graph.arc[entry] >> 1]
                if length < distance[head, column] and (column == 0 or terminal[head, 0] != terminal[vertex, 1]):
                    terminal[head, column], distance[head, column] = terminal[vertex, column], length
                    if column == 0:
                        regions.edge[head] = graph.arc[entry] >> 1
                    push(heap, head, length)
        # The way to a second terminal starts where an edge crosses from one region to another.
        for arc in range(2 * len(graph.cost) if column == 0 else 0):
            vertex, head = graph.ends[arc >> 1, arc & 1], graph.ends[arc >> 1, 1 - (arc & 1)]
            length = distance[vertex, 0] + graph.cost[arc >> 1]
            if terminal[vertex, 0] != terminal[head, 0] and length < distance[head, 1]:
                terminal[head, 1], distance[head, 1] = terminal[vertex, 0], length
                push(heap, head, length)


def terminal_tree(instance: Instance, regions: Voronoi) -> TerminalTree:
    """Mehlhorn showed that the paths which cross between two regions on one edge are enough for this tree."""
    size = instance.num_vertices
    pairs = regions.terminal[:, 0][instance.ends]
    lengths = regions.distance[:, 0][instance.ends].sum(axis=1) + instance.cost
    crossing = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
    tree = TerminalTree(np.arange(size), np.full(size, np.inf), np.zeros(len(lengths), bool))
    _join(tree, np.ones(size, np.int64), pairs, lengths, crossing[np.argsort(lengths[crossing])])
    return tree


@kernel
def _join(tree: TerminalTree, size: Ints, pairs: Ints, lengths: Floats, order: Ints) -> None:
    for edge in order:
        first, second = pairs[edge, 0], pairs[edge, 1]
        while tree.parent[first] != first:
            first = tree.parent[first]
        while tree.parent[second] != second:
            second = tree.parent[second]
        if first != second:
            if size[first] > size[second]:
                first, second = second, first
            tree.parent[first], tree.joined_at[first], tree.is_bridge[edge] = second, lengths[edge], True
            size[second] += size[first]


@subroutine
def bottleneck(tree: TerminalTree, first: int, second: int) -> float:
    """The longest of the paths that the tree takes, terminal by terminal, from one terminal to another."""
    longest = 0.0
    while first != second and longest < np.inf:
        if tree.joined_at[first] > tree.joined_at[second]:
            first, second = second, first
        longest, first = tree.joined_at[first], tree.parent[first]
    return longest
