"""Joins the lines of a layer where one ends on another. Lines that only cross, as on a bridge, stay apart."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from solver.model.choices import Coordinates
from solver.model.geometry import Point
from solver.model.phrases import counted
from solver.model.street import Street
from solver.numeric.arrays import Floats, Ints
from solver.streets.pieces import Pieces, flat_scale, nearest_shares

DEFAULT_SNAP_KM = 0.001
DEFAULT_SNAP_IN_PIECES = 0.01  # On a grid, whose unit is unknown: this share of a typical piece.
DEGREE_DECIMALS = 7  # About a centimetre, as in OpenStreetMap.


def join_streets(
    streets: Sequence[Street], coordinates: Coordinates, snap: float | None, notes: list[str]
) -> tuple[Street, ...]:
    """The same streets, with a shared point wherever one ends within `snap` of another. It is in km or grid units."""
    is_on_globe = coordinates is Coordinates.GEOGRAPHIC
    lines = [[_rounded(point, is_on_globe) for point in street.points] for street in streets]
    pieces = Pieces([Street(tuple(line)) for line in lines], coordinates)
    if not len(pieces.length):
        return ()
    if snap is None:
        snap = DEFAULT_SNAP_KM if is_on_globe else DEFAULT_SNAP_IN_PIECES * float(np.median(pieces.length))
    end_vertices = pieces.vertices_at(np.array([(line[0], line[-1]) for line in lines]).reshape(-1, 2))
    line_ending_at = {vertex: divmod(index, 2) for index, vertex in enumerate(end_vertices.tolist())}
    inserted, longer, farthest = defaultdict(list), [], 0.0
    for vertex, piece, share, gap in _joins(pieces, np.unique(end_vertices), snap):
        foot = _rounded(pieces.point_on(piece, share), is_on_globe)
        if 0 < share < 1:
            foot = tuple(pieces.vertices[vertex].tolist()) if gap < 1e-6 * pieces.length[piece] else foot
            inserted[pieces.point_on(piece, 0), pieces.point_on(piece, 1)].append((share, foot))
        longer.append((*line_ending_at[vertex], foot))
        farthest = max(farthest, gap)
    lines = [_with_points(line, inserted) for line in lines] if inserted else lines
    for line, is_last, foot in longer:
        if foot != lines[line][-is_last]:
            lines[line].insert(len(lines[line]) if is_last else 0, foot)
    if longer:
        away = f"{farthest * 1000:.2g} m" if is_on_globe else f"{farthest:.2g}"
        notes.append(f"Joined {counted(len(longer), 'street end')} to another street, at most {away} away (--snap).")
    return tuple(
        street if street.points == tuple(line) else replace(street, points=tuple(line))
        for street, line in zip(streets, lines, strict=True)
        if len(set(line)) > 1
    )


def _rounded(point: Point, is_on_globe: bool) -> Point:
    return (round(point[0], DEGREE_DECIMALS), round(point[1], DEGREE_DECIMALS)) if is_on_globe else point


def _with_points(line: list[Point], inserted: dict[tuple[Point, Point], list[tuple[float, Point]]]) -> list[Point]:
    points = line[:1]
    for start, end in pairwise(line):
        between = sorted(inserted.get((start, end), ())) or sorted(inserted.get((end, start), ()), reverse=True)
        points += dict.fromkeys([*(point for _, point in between if point not in (start, end)), end])
    return points


def _joins(pieces: Pieces, ends: Ints, snap: float) -> Iterator[tuple[int, int, float, float]]:
    """Rows of (an end's vertex, a piece, the share of it before the foot, the gap), the narrowest gaps first."""
    flat = pieces.vertices * flat_scale(pieces.coordinates, pieces.vertices)
    tree = shapely.STRtree(shapely.linestrings(flat[pieces.ends]))
    asked, piece = tree.query(shapely.points(flat[ends]), "dwithin", snap + 1e-12 * np.abs(flat).max())
    is_other = (pieces.ends[piece] != ends[asked, None]).all(axis=1)
    vertex, piece = ends[asked[is_other]], piece[is_other]
    start, end = flat[pieces.ends[piece, 0]], flat[pieces.ends[piece, 1]]
    share = nearest_shares(flat[vertex], start, end)
    gap = np.hypot(*(start + share[:, None] * (end - start) - flat[vertex]).T)
    order = np.lexsort((piece, vertex, gap))
    ways, joined = _Ways(pieces.ends, pieces.length), set()
    for row in zip(*(column[order].tolist() for column in (vertex, piece, share, gap)), strict=True):
        if row[0] not in joined and not ways.is_near(row[0], row[1], row[2], within=3 * snap):
            joined.add(row[0])
            ways.add(*row)
            yield row


class _Ways:
    """Short searches along the streets. An end is not joined to a street that it already leads to."""

    def __init__(self, ends: Ints, length: Floats) -> None:
        self._ends, self._length = ends, length
        self._order = np.argsort(ends.ravel(), kind="stable")
        self._starts = np.searchsorted(ends.ravel()[self._order], np.arange(ends.max() + 2))
        self._added: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)

    def _sides(self, piece: int, share: float) -> list[tuple[int, float]]:
        (first, last), length = self._ends[piece].tolist(), self._length[piece]
        return [(first, share * length), (last, (1 - share) * length)]

    def add(self, vertex: int, piece: int, share: float, gap: float) -> None:
        for other, length in self._sides(piece, share):
            self._added[vertex].append((other, gap + length))
            self._added[other].append((vertex, gap + length))

    def is_near(self, vertex: int, piece: int, share: float, within: float) -> bool:
        rest, queue, seen = dict(self._sides(piece, share)), [(0.0, vertex)], set()
        while queue and queue[0][0] <= within:
            so_far, here = heapq.heappop(queue)
            if so_far + rest.get(here, math.inf) <= within:
                return True
            if here not in seen:
                seen.add(here)
                slots = self._order[self._starts[here] : self._starts[here + 1]]
                onward = zip(self._ends.ravel()[slots ^ 1].tolist(), self._length[slots // 2].tolist(), strict=True)
                for there, length in (*onward, *self._added.get(here, ())):
                    heapq.heappush(queue, (so_far + length, there))
        return False
