"""A Steiner tree problem that reductions have shrunk, and the way back to the network's own links."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.graph.distances import adjacency
from solver.numeric.arrays import Bools, Floats, Ints


class SteinerGraph(NamedTuple):
    """An instance as kernels see it. Edge e has the arcs 2e, from its first end, and 2e + 1, back."""

    ends: Ints
    cost: Floats
    is_terminal: Bools
    start: Ints  # where each vertex's entries of `head` and `arc` start
    head: Ints
    arc: Ints


@dataclass(frozen=True, eq=False)
class Instance:
    """Reductions return a new instance, so the nodes of a search can share their past.

    An edge's origin is a link's number, or a pair of origins where two edges were joined into one.
    """

    ends: Ints
    cost: Floats
    is_terminal: Bools
    origin: np.ndarray
    fixed_cost: float = 0.0  # of the edges that were contracted, and so belong to every tree of this instance
    fixed: tuple[object, ...] = ()  # their origins

    @property
    def num_vertices(self) -> int:
        return len(self.is_terminal)

    @cached_property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.is_terminal)

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.ends.ravel(), minlength=self.num_vertices)

    @cached_property
    def by_cost(self) -> Ints:
        return np.argsort(self.cost, kind="stable")

    @cached_property
    def graph(self) -> SteinerGraph:
        start, arcs = adjacency(self.num_vertices, self.ends)
        head, edge = arcs[:, 0].copy(), arcs[:, 1]
        return SteinerGraph(
            self.ends, self.cost, self.is_terminal, start, head, 2 * edge + (self.ends[edge, 0] == head)
        )

    def keeping(self, edges: Bools | Ints) -> Instance:
        """Only these edges, and the vertices that they touch or that are terminals."""
        ends = self.ends[edges]
        is_kept = self.is_terminal.copy()
        is_kept[ends] = True
        return replace(
            self,
            ends=(np.cumsum(is_kept) - 1)[ends],
            cost=self.cost[edges],
            is_terminal=self.is_terminal[is_kept],
            origin=self.origin[edges],
        )

    def contracting(self, edges: Ints) -> Instance:
        """Put edges that share no end into the tree: the two ends of each become one terminal."""
        first, second = self.ends[edges].T
        merged, is_terminal = np.arange(self.num_vertices), self.is_terminal.copy()
        merged[second], is_terminal[first], is_terminal[second] = first, True, False
        fixed_cost, fixed = self.fixed_cost + self.cost[edges].sum(), (self.fixed, *self.origin[edges])
        return Instance(merged[self.ends], self.cost, is_terminal, self.origin, fixed_cost, fixed).simple()

    def with_terminal(self, vertex: int) -> Instance:
        return replace(self, is_terminal=self.is_terminal | (np.arange(self.num_vertices) == vertex))

    def simple(self) -> Instance:
        """Without loops, and with only the cheapest of parallel edges."""
        u, v = self.ends.T
        pair = np.minimum(u, v) * self.num_vertices + np.maximum(u, v)
        order = np.lexsort((self.cost, pair))
        is_first = np.diff(pair[order], prepend=-1) != 0
        return self.keeping(order[is_first & (u != v)[order]])

    def links_of(self, tree: Ints) -> list[int]:
        """The network's links that these edges and the fixed ones stand for."""
        links, waiting = [], [self.fixed, *self.origin[tree]]
        while waiting:
            origin = waiting.pop()
            if isinstance(origin, tuple):
                waiting += origin
            else:
                links.append(origin)
        return links
