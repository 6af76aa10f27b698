"""Good trees: grown by shortest paths, then improved a vertex at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.sparse.instance import Instance, SteinerGraph
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine
from solver.numeric.heap import Heap, new_heap, pop, push


class _Spanning(NamedTuple):
    """Working space for the spanning tree of some vertices."""

    is_member: Bools
    leader: Ints
    degree: Ints
    edge_sum: Ints  # of a vertex's tree edges, which for a leaf is its one edge


def grow_tree(instance: Instance, root: int, arc_cost: Floats) -> Bools | None:
    """The vertices of a tree that joins the nearest terminal again and again. None if one cannot be reached."""
    size = instance.num_vertices
    is_member = np.zeros(size, bool)
    _grow(instance.graph, root, arc_cost, is_member, np.full(size, np.inf), np.zeros(size, np.int64), new_heap(size))
    return is_member if is_member[instance.terminals].all() else None


@kernel
def _grow(
    graph: SteinerGraph, root: int, arc_cost: Floats, is_member: Bools, distance: Floats, previous: Ints, heap: Heap
) -> None:
    is_member[root], distance[root] = True, 0.0
    push(heap, root, 0.0)
    while heap.size[0]:
        vertex = pop(heap)
        if graph.is_terminal[vertex] and not is_member[vertex]:
            while not is_member[vertex]:
                is_member[vertex], distance[vertex] = True, 0.0
                push(heap, vertex, 0.0)
                vertex = previous[vertex]
            continue
        for entry in range(graph.start[vertex], graph.start[vertex + 1]):
            head, length = graph.head[entry], distance[vertex] + arc_cost[graph.arc[entry]]
            if length < distance[head]:
                distance[head], previous[head] = length, vertex
                push(heap, head, length)


def best_tree_near(instance: Instance, is_member: Bools, vertices_to_try: Ints) -> Ints:
    """The edges of a cheapest tree over the members, after each of some vertices has tried to join or leave them."""
    size = instance.num_vertices
    space = _Spanning(is_member.copy(), *(np.zeros(size, np.int64) for _ in range(3)))
    tree = np.zeros(size, np.int64)
    rank = np.empty(len(instance.cost), np.int64)
    rank[instance.by_cost] = np.arange(len(rank))
    return tree[
        : _improve(
            instance.graph, space, instance.by_cost, rank, vertices_to_try, np.zeros((2, len(rank)), np.int64), tree
        )
    ]


@kernel
def _improve(
    graph: SteinerGraph, space: _Spanning, by_cost: Ints, rank: Ints, vertices: Ints, lists: Ints, tree: Ints
) -> int:
    """A change that costs nothing is kept too, since such steps often lead on to a cheaper tree."""
    inner, trial = lists[0], lists[1]
    num_inner = _edges_between_members(graph, space, by_cost, inner)
    cost, _ = _span(graph, space, inner[:num_inner], tree)
    for vertex in vertices:
        was_member = space.is_member[vertex]
        space.is_member[vertex] = not was_member
        if was_member:
            num_trial = _edges_between_members(graph, space, inner[:num_inner], trial)
        else:
            num_trial = _with_edges_of(graph, space, vertex, rank, inner[:num_inner], trial)
        trial_cost = _span(graph, space, trial[:num_trial], tree)[0] if num_trial >= 0 else np.inf
        if trial_cost <= cost and (was_member or space.degree[vertex] > 0):
            inner, trial, num_inner, cost = trial, inner, num_trial, trial_cost
        else:
            space.is_member[vertex] = was_member
    return _span(graph, space, inner[:num_inner], tree)[1]


@subroutine
def _edges_between_members(graph: SteinerGraph, space: _Spanning, edges: Ints, found: Ints) -> int:
    count = 0
    for edge in edges:
        if space.is_member[graph.ends[edge, 0]] and space.is_member[graph.ends[edge, 1]]:
            found[count], count = edge, count + 1
    return count


@subroutine
def _with_edges_of(graph: SteinerGraph, space: _Spanning, vertex: int, rank: Ints, edges: Ints, merged: Ints) -> int:
    """The sorted edges, with those from the vertex to members in their places. -1 if those are fewer than two."""
    count = len(edges)
    for entry in range(graph.start[vertex], graph.start[vertex + 1]):
        count += space.is_member[graph.head[entry]]
    if count < len(edges) + 2:
        return -1
    for count in range(len(edges)):
        merged[count] = edges[count]
    count = len(edges)
    for entry in range(graph.start[vertex], graph.start[vertex + 1]):
        if space.is_member[graph.head[entry]]:
            edge, place, count = graph.arc[entry] >> 1, count, count + 1
            while place > 0 and rank[merged[place - 1]] > rank[edge]:
                merged[place], place = merged[place - 1], place - 1
            merged[place] = edge
    return count


@subroutine
def _span(graph: SteinerGraph, space: _Spanning, edges: Ints, tree: Ints) -> tuple[float, int]:
    """Kruskal's tree over sorted edges, less its leaves that are no terminals: its cost and its number of edges."""
    num_members = 0
    for vertex in range(len(space.leader)):
        space.leader[vertex], space.degree[vertex], space.edge_sum[vertex] = vertex, 0, 0
        num_members += space.is_member[vertex]
    count = 0
    for edge in edges:
        u, v = graph.ends[edge, 0], graph.ends[edge, 1]
        first, second = _leader_of(space.leader, u), _leader_of(space.leader, v)
        if first != second:
            space.leader[first], tree[count], count = second, edge, count + 1
            for end in (u, v):
                space.degree[end] += 1
                space.edge_sum[end] += edge
    if count < num_members - 1:
        return np.inf, 0
    _prune(graph, space)
    cost, kept = 0.0, 0
    for edge in tree[:count]:
        if space.degree[graph.ends[edge, 0]] and space.degree[graph.ends[edge, 1]]:
            cost, tree[kept], kept = cost + graph.cost[edge], edge, kept + 1
    return cost, kept


@subroutine
def _prune(graph: SteinerGraph, space: _Spanning) -> None:
    for leaf in range(len(space.degree)):
        vertex = leaf
        while space.degree[vertex] == 1 and not graph.is_terminal[vertex]:
            edge, space.degree[vertex] = space.edge_sum[vertex], 0
            vertex = graph.ends[edge, 0] + graph.ends[edge, 1] - vertex
            space.degree[vertex] -= 1
            space.edge_sum[vertex] -= edge


@subroutine
def _leader_of(leader: Ints, vertex: int) -> int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex
