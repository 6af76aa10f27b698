"""Shortest ways along the streets, between any points. Nothing here depends on a network's nodes."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.geometry import Point
from solver.model.network import Network
from solver.model.street import Street
from solver.numeric.arrays import Floats, Ints
from solver.streets.pieces import Pieces, distances_between

MAX_CACHED_DISTANCES = 15_000_000  # About 180 MB.
MAX_CACHED_JOINS = 500_000
MAX_CACHED_GRAPHS = 2


class Join(NamedTuple):
    """Where a point joins the streets."""

    foot: Point  # the nearest point of the nearest street
    drop: float  # the straight distance to it
    piece: int
    place: float
    block: int
    before: float  # the length of the block before the foot
    after: float


class StreetGraph:
    """A *block* is a street from one junction to the next. The end of a street counts as a junction."""

    def __init__(self, streets: Sequence[Street], coordinates: Coordinates) -> None:
        self.pieces = pieces = Pieces(streets, coordinates)
        if pieces.is_forbidden.all():
            raise InputError("no street is left for cable to follow; allow one, or remove the streets")
        degree = np.bincount(pieces.ends.ravel())
        goes_on = (pieces.street[1:] == pieces.street[:-1]) & (pieces.ends[1:, 0] == pieces.ends[:-1, 1])
        goes_on &= degree[pieces.ends[1:, 0]] == 2
        # Block k is made of the pieces from bounds[k] up to bounds[k + 1].
        self.bounds: Ints = np.flatnonzero(np.concatenate(([True], ~goes_on, [True])))
        first, last = self.bounds[:-1], self.bounds[1:] - 1
        end_vertices = np.column_stack((pieces.ends[first, 0], pieces.ends[last, 1]))
        self.junction_vertices, ends = np.unique(end_vertices, return_inverse=True)
        self.ends: Ints = ends.reshape(-1, 2)
        self.length: Floats = np.add.reduceat(pieces.length, first)
        self.num_junctions = len(self.junction_vertices)
        self._arcs, self._block_of_arc = self._shortest_blocks(np.flatnonzero(~pieces.is_forbidden[first]))
        self._joins: dict[Point, Join] = {}
        self._tree = lru_cache(max(8, MAX_CACHED_DISTANCES // self.num_junctions))(self._grow_tree)

    def _shortest_blocks(self, blocks: Ints) -> tuple[csr_array, Ints]:
        """The adjacency matrix, with the shortest of parallel blocks, and the block of each of its entries."""
        size, blocks = self.num_junctions, np.tile(blocks, 2)
        tail, head = np.concatenate(
            (self.ends[blocks[: len(blocks) // 2]], self.ends[blocks[len(blocks) // 2 :], ::-1])
        ).T
        order = np.lexsort((self.length[blocks], head, tail))
        order = order[np.unique((tail * size + head)[order], return_index=True)[1]]
        starts = np.searchsorted(tail[order], np.arange(size + 1))
        return csr_array((self.length[blocks[order]], head[order], starts), shape=(size, size)), blocks[order]

    @cached_property
    def district(self) -> Ints:
        """For each junction, a number that it shares with all that the streets connect it to."""
        return connected_components(self._arcs, directed=False)[1]

    def joins(self, points: Sequence[Point]) -> list[Join]:
        """Asking for many at once is far quicker than one by one. They are remembered."""
        known = self._joins = self._joins if len(self._joins) < MAX_CACHED_JOINS else {}
        if new := [point for point in points if point not in known]:
            piece, share = self.pieces.nearest(np.array(new, float))
            feet = list(map(self.pieces.point_on, piece.tolist(), share.tolist()))
            drop = distances_between(self.pieces.coordinates, np.array(new, float), np.array(feet))
            place, block = piece + share, np.searchsorted(self.bounds, piece, "right") - 1
            before = self.pieces.length_of(self.bounds[block].astype(float), place)
            after = self.pieces.length_of(place, self.bounds[block + 1].astype(float))
            columns = (column.tolist() for column in (drop, piece, place, block, before, after))
            known.update(zip(new, map(Join, feet, *columns), strict=True))
        return [known[point] for point in points]

    def _grow_tree(self, source: Join) -> tuple[Floats, Ints]:
        """Each junction's distance from the foot, and the junction before it. The foot is one more junction."""
        size, arcs, (first, last) = self.num_junctions, self._arcs, self.ends[source.block].tolist()
        exits = (
            {first: min(source.before, source.after)} if first == last else {first: source.before, last: source.after}
        )
        parts = np.append(arcs.data, [*exits.values()]), np.append(arcs.indices, [*exits])
        matrix = csr_array((*parts, np.append(arcs.indptr, len(parts[0]))), shape=(size + 1, size + 1))
        return dijkstra(matrix, indices=size, return_predecessors=True)

    def distance(self, start: Point, end: Point) -> float:
        """The drops plus the way along the streets, or infinity. Many ends for one start are cheap."""
        source, target = self.joins((start, end))
        return source.drop + target.drop + min(self._ways_in(source, target))

    def _ways_in(self, source: Join, target: Join) -> tuple[float, float, float]:
        """From foot to foot: within one block, through the first end of the target's block, and through its last."""
        reached, (first, last) = self._tree(source)[0], self.ends[target.block].tolist()
        within = abs(source.before - target.before) if source.block == target.block else np.inf
        return within, reached.item(first) + target.before, reached.item(last) + target.after

    def distances(self, starts: Sequence[Point], ends: Sequence[Point]) -> Floats:
        """Starts x ends, equal to `distance` to the last bit."""
        targets = self.joins(ends)
        drop, before, after = np.array([(each.drop, each.before, each.after) for each in targets]).reshape(-1, 3).T
        block = np.array([each.block for each in targets], np.int64)
        first, last = self.ends[block].T
        matrix = np.empty((len(starts), len(ends)))
        for row, source in zip(matrix, self.joins(starts), strict=True):
            reached = self._tree(source)[0]
            within = np.where(block == source.block, np.abs(source.before - before), np.inf)
            way = np.minimum(within, np.minimum(reached[first] + before, reached[last] + after))
            row[:] = source.drop + drop + way
        return matrix

    def route(self, start: Point, end: Point) -> list[Point]:
        """The shortest way, with its drops. The streets must connect the two."""
        source, target = self.joins((start, end))
        way = int(np.argmin(self._ways_in(source, target)))
        if way == 0:
            return self.course(start, [(source.place, target.place)], end)
        previous, junction = self._tree(source)[1], int(self.ends[target.block, way - 1])
        spans = [(float(self.bounds[target.block + way - 1]), target.place)]
        while (tail := int(previous[junction])) != self.num_junctions:
            row = slice(*self._arcs.indptr[tail : tail + 2])
            block = self._block_of_arc[row][np.searchsorted(self._arcs.indices[row], junction)]
            low, high = self.bounds[block : block + 2].astype(float).tolist()
            spans.append((low, high) if self.ends[block, 0] == tail else (high, low))
            junction = tail
        first, last = self.ends[source.block].tolist()
        leaves_forwards = junction == last and (first != last or source.after < source.before)
        spans.append((source.place, float(self.bounds[source.block + leaves_forwards])))
        return self.course(start, spans[::-1], end)

    def course(self, start: Point, spans: Sequence[tuple[float, float]], end: Point) -> list[Point]:
        """The points of a way from `start` to `end` over spans of street, each from one place to another."""
        source, target = self.joins((start, end))
        points = [start, source.foot]
        for number, (first, last) in enumerate(spans, 1):
            passed = self.pieces.points_of(first, last)[1:]
            # A span may end within a piece, where another site joins it. That is no vertex.
            points += passed if last % 1 == 0 or number == len(spans) else passed[:-1]
        points += [target.foot, end]
        route = [point for point, before in zip(points, [None, *points], strict=False) if point != before]
        return route if len(route) > 1 else [start, end]


_graphs: list[tuple[tuple[Street, ...], Coordinates, StreetGraph]] = []
_lock = threading.Lock()


def street_graph(network: Network) -> StreetGraph:
    """The graph of a network's streets. It is kept across edits that leave the streets alone."""
    with _lock:
        for index, (streets, coordinates, _) in enumerate(_graphs):
            if coordinates is network.coordinates and (streets is network.streets or streets == network.streets):
                graph = _graphs.pop(index)[2]
                break
        else:
            graph = StreetGraph(network.streets, network.coordinates)
            graph.joins([(node.x, node.y) for node in network.nodes if node.x is not None and node.y is not None])
        _graphs[:] = [(network.streets, network.coordinates, graph), *_graphs[: MAX_CACHED_GRAPHS - 1]]
        return graph
