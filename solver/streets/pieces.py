"""The streets as straight pieces between shared vertices."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
import shapely

from solver.model.choices import Coordinates, StreetState
from solver.model.geometry import EARTH_RADIUS_KM, Point
from solver.model.street import Street
from solver.numeric.arrays import Floats, Ints

# A nearest point within this share of its piece from a vertex is that vertex.
AT_VERTEX = 1e-9


def distances_between(coordinates: Coordinates, first: Floats, second: Floats) -> Floats:
    """The straight distance between each row (x, y) of `first` and the same row of `second`."""
    if coordinates is not Coordinates.GEOGRAPHIC:
        return np.hypot(*(second - first).T)
    (x1, y1), (x2, y2) = np.radians(first).T, np.radians(second).T
    haversine = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(1.0, haversine)))


def flat_scale(coordinates: Coordinates, points: Floats) -> Floats:
    """What to multiply (x, y) by to get a flat map of the area around these points, in units of length."""
    if coordinates is not Coordinates.GEOGRAPHIC or not len(points):
        return np.ones(2)
    return np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(np.median(points[:, 1]))), 1.0])


def all_points(lines: Sequence[Sequence[Point]]) -> tuple[Floats, Ints]:
    """The points of all lines as rows (x, y), and the number of each one's line."""
    counts = np.fromiter(map(len, lines), np.int64, len(lines))
    points = np.fromiter(chain.from_iterable(chain.from_iterable(lines)), float, 2 * counts.sum())
    return points.reshape(-1, 2), np.repeat(np.arange(len(lines)), counts)


def nearest_shares(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """How far from start to end, from 0 to 1, each straight piece comes nearest to its point."""
    along = ends - starts
    squares = np.maximum((along**2).sum(axis=1), np.finfo(float).tiny)
    shares = np.clip(((points - starts) * along).sum(axis=1), 0, squares) / squares
    return np.where(np.abs(shares - shares.round()) < AT_VERTEX, shares.round(), shares)


class Pieces:
    """Pieces are numbered in the order of the streets. One that several streets hold counts once, with the first.

    A *place* is a point on a street as one number: its piece, plus the share of that piece which lies before it.
    """

    def __init__(self, streets: Sequence[Street], coordinates: Coordinates) -> None:
        self.coordinates = coordinates
        points, street = all_points([each.points for each in streets])
        self._sorted_vertices, vertex = np.unique(_as_complex(points), return_inverse=True)
        self.vertices: Floats = self._sorted_vertices.view(float).reshape(-1, 2)
        steps = np.flatnonzero((street[:-1] == street[1:]) & (vertex[:-1] != vertex[1:]))
        codes = self._code(vertex[steps], vertex[steps + 1])
        self._sorted_codes, first, code_of_step = np.unique(codes, return_index=True, return_inverse=True)
        self._piece_of_code = np.argsort(np.argsort(first))
        kept = steps[np.sort(first)]
        self.ends: Ints = np.column_stack((vertex[kept], vertex[kept + 1]))
        self.street: Ints = street[kept]
        self.length = distances_between(coordinates, points[kept], points[kept + 1])
        self._length_before = np.concatenate(([0.0], np.cumsum(self.length)))

        def has_state(state: StreetState) -> np.ndarray:
            is_in_state = np.array([each.state is state for each in streets], bool)[street[steps]]
            return np.bincount(self._piece_of_code[code_of_step[is_in_state]], minlength=len(kept)) > 0

        self.is_forbidden, self.has_duct = has_state(StreetState.FORBIDDEN), has_state(StreetState.DUCT)

    def _code(self, first: Ints, second: Ints) -> Ints:
        return np.minimum(first, second) * len(self.vertices) + np.maximum(first, second)

    def vertices_at(self, points: Floats) -> Ints:
        """The vertex at each point, or -1."""
        return _find(self._sorted_vertices, _as_complex(points))

    def between(self, first: Ints, second: Ints) -> Ints:
        """The piece between each pair of vertices, or -1."""
        found = _find(self._sorted_codes, self._code(first, second))
        return np.where(found < 0, -1, self._piece_of_code[found]) if len(self.length) else found

    def length_of(self, start: Floats, end: Floats) -> Floats:
        """The length of street from each place to a later one."""
        first, last = (np.minimum(place.astype(np.int64), len(self.length) - 1) for place in (start, end))
        whole = self._length_before[last] - self._length_before[first]
        return whole + (end - last) * self.length[last] - (start - first) * self.length[first]

    def points_of(self, start: float, end: float) -> list[Point]:
        """The course from one place to another, forwards or backwards. The street must not break between them."""
        if start > end:
            return self.points_of(end, start)[::-1]
        if start == end:
            return []
        first, last = int(start), int(np.ceil(end)) - 1
        inner = self.vertices[self.ends[first:last, 1]].tolist()
        return [self.point_on(first, start - first), *map(tuple, inner), self.point_on(last, end - last)]

    def point_on(self, piece: int, share: float) -> Point:
        (x1, y1), (x2, y2) = self.vertices[self.ends[piece]].tolist()
        return (x2, y2) if share == 1 else (x1 + share * (x2 - x1), y1 + share * (y2 - y1))

    def nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """For each point, the nearest piece that is not forbidden, and the share of it before its nearest point."""
        allowed, tree, scale = self._index
        asked, found = tree.query_nearest(shapely.points(points * scale), all_matches=True)
        piece = np.full(len(points), len(self.length))
        np.minimum.at(piece, asked, allowed[found])  # The first of equally near ones, whatever the index prefers.
        starts, ends = (self.vertices[self.ends[piece, side]] * scale for side in (0, 1))
        # Rounded as a place rounds it, so that a piece and a share always name the same point as their sum.
        return piece, (piece + nearest_shares(points * scale, starts, ends)) - piece

    @cached_property
    def _index(self) -> tuple[Ints, shapely.STRtree, Floats]:
        allowed, scale = np.flatnonzero(~self.is_forbidden), flat_scale(self.coordinates, self.vertices)
        return allowed, shapely.STRtree(shapely.linestrings(self.vertices[self.ends[allowed]] * scale)), scale


def _as_complex(points: Floats) -> np.ndarray:
    """Points as single numbers, which numpy can sort and search. Adding zero turns -0.0 into 0.0."""
    return np.ascontiguousarray(points + 0.0).view(complex).ravel()


def _find(ordered: np.ndarray, wanted: np.ndarray) -> Ints:
    if not len(ordered):
        return np.full(len(wanted), -1)
    found = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[found] == wanted, found, -1)
