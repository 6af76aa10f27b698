"""The streets cut into stretches, which are what a plan digs and what a digger cuts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order

from solver.model.errors import InputError
from solver.model.geometry import Point
from solver.model.network import Network
from solver.model.node import Node
from solver.numeric.arrays import Floats, Ints
from solver.streets.graph import StreetGraph, street_graph


class Stretches:
    """A stretch runs from one junction to the next, where the foot of a site counts as a junction too.

    So a cable that enters a stretch passes all of it. Their numbers change when a site moves.
    """

    def __init__(self, graph: StreetGraph, sites: Sequence[Point], roots: Sequence[Point]) -> None:
        self.graph, self._roots = graph, roots
        joins = graph.joins(sites)
        # Stretch k runs from the place bounds[k] to the place bounds[k + 1].
        self.bounds: Floats = np.union1d(graph.bounds, [join.place for join in joins]).astype(float)
        start, end = self.bounds[:-1], self.bounds[1:]
        block = np.searchsorted(graph.bounds, start, "right") - 1
        is_foot = ~np.isin(self.bounds, graph.bounds)
        foot = graph.num_junctions + np.cumsum(is_foot) - 1
        self.num_junctions = graph.num_junctions + int(is_foot.sum())
        self.ends: Ints = np.column_stack(
            (
                np.where(is_foot[:-1], foot[:-1], graph.ends[block, 0]),
                np.where(is_foot[1:], foot[1:], graph.ends[block, 1]),
            )
        )
        self.length = graph.pieces.length_of(start, end)
        piece = start.astype(np.int64)
        self.street: Ints = graph.pieces.street[piece]  # its position in `network.streets`
        self.has_duct, self.is_forbidden = graph.pieces.has_duct[piece], graph.pieces.is_forbidden[piece]

    def junction_of(self, site: Point) -> int:
        """Where the site at this point joins the streets."""
        (join,) = self.graph.joins([site])
        bound = int(np.searchsorted(self.bounds, join.place))
        return int(self.ends[bound - 1, 1] if join.place > join.piece else self.ends[bound, 0])

    def points(self, stretch: int) -> list[Point]:
        return self.graph.pieces.points_of(*self.bounds[stretch : stretch + 2].tolist())

    def under(self, spans: Floats) -> list[int]:
        """The stretches that these spans touch, in order and once each. A span is a row (place, later place)."""
        first, last = np.searchsorted(self.bounds, spans[:, 0], "right") - 1, np.searchsorted(self.bounds, spans[:, 1])
        touched = (each for low, high in zip(first.tolist(), last.tolist(), strict=True) for each in range(low, high))
        return list(dict.fromkeys(touched))

    def along(self, points: Sequence[Point]) -> list[int]:
        """The stretches that a line follows from vertex to vertex. It may leave the streets in between."""
        vertices = self.graph.pieces.vertices_at(np.array(points, float).reshape(-1, 2))
        pieces = self.graph.pieces.between(vertices[:-1], vertices[1:])
        return self.under(pieces[pieces >= 0, None] + np.array([0.0, 1.0]))

    def route(self, start: Point, stretches: Sequence[int], end: Point) -> list[Point]:
        """The points of the way from one site to another over these stretches."""
        junction, spans = self.junction_of(start), []
        for stretch in stretches:
            (first, last), (low, high) = self.ends[stretch].tolist(), self.bounds[stretch : stretch + 2].tolist()
            spans.append((low, high) if junction == first else (high, low))
            junction = first + last - junction
        return self.graph.course(start, spans, end)

    def is_cut_off(self, site: Point) -> bool:
        """Whether no street connects the site to a root."""
        return self._bridges[1][self.junction_of(site)] is None

    def unavoidable(self, site: Point) -> list[int]:
        """The stretches that every way from the site to a root must pass."""
        above, bridge_above = self._bridges
        found, bridge = [], bridge_above[self.junction_of(site)]
        while bridge is not None and bridge >= 0:
            found.append(bridge)
            bridge = bridge_above[above[bridge]]
        return found

    @cached_property
    def _bridges(self) -> tuple[dict[int, int], list[int | None]]:
        """Each bridge's end towards the roots, and each junction's first bridge on its way there: -1 if it has none.

        In a depth-first tree from the merged roots, a stretch is a bridge if no other leaves the subtree below it.
        """
        size, roots = self.num_junctions, [self.junction_of(root) for root in self._roots]
        bridge_above: list[int | None] = [None] * size
        if not roots:
            return {}, bridge_above
        merged, allowed = np.arange(size), np.flatnonzero(~self.is_forbidden)
        merged[roots] = roots[0]
        ends = merged[self.ends[allowed]]
        matrix = csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(size, size))
        order, parents = depth_first_order(matrix, roots[0], directed=False)
        rank = np.zeros(size, np.int64)
        rank[order] = np.arange(len(order))
        upper, lower = np.where(rank[ends[:, :1]] < rank[ends[:, 1:]], ends, ends[:, ::-1]).T
        leading_out = (np.bincount(lower, minlength=size) - np.bincount(upper, minlength=size)).tolist()
        to_parent = np.full(size, -1)
        to_parent[lower[parents[lower] == upper]] = allowed[parents[lower] == upper]
        below_roots, parent, stretch = order[1:].tolist(), parents.tolist(), to_parent.tolist()
        for junction in reversed(below_roots):
            leading_out[parent[junction]] += leading_out[junction]
        for root in roots:
            bridge_above[root] = -1
        for junction in below_roots:
            bridge_above[junction] = stretch[junction] if leading_out[junction] == 1 else bridge_above[parent[junction]]
        return {stretch[each]: parent[each] for each in below_roots if leading_out[each] == 1}, bridge_above


def stretches_of(network: Network) -> Stretches:
    """The stretches of a network with streets. They are kept across edits that move no site."""
    return _stretches(street_graph(network), points_of(network.sites), points_of(network.roots))


_stretches = lru_cache(2)(Stretches)


def points_of(nodes: Sequence[Node]) -> tuple[Point, ...]:
    """Of those nodes that have a position."""
    return tuple((node.x, node.y) for node in nodes if node.x is not None and node.y is not None)


def point_of(node: Node) -> Point:
    if node.x is None or node.y is None:
        raise InputError("it has no x and y, so it cannot join the streets", f"node {node.id!r}")
    return node.x, node.y


def stretches_at(network: Network, street: int, step: int) -> list[int]:
    """The stretch that holds `network.streets[street].points[step : step + 2]`; several if sites join that piece."""
    return stretches_of(network).along(network.streets[street].points[step : step + 2])
