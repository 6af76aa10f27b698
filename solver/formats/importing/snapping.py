"""Closes the small gaps of a drawing. Cables seldom end exactly on a town's point, or exactly on one another."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from solver.formats.importing.draft import Draft, DraftNode
from solver.formats.importing.line_parts import spot
from solver.formats.importing.table import Line
from solver.model.geometry import EARTH_RADIUS_KM, Point, line_length, straight_distance
from solver.model.phrases import counted

_FARTHEST_KM = 5.0
_USUAL_SHARE = 0.25  # Of the distance between nodes, or of a line's length: how far an end may be moved.
_TOUCHING_SHARE = 0.01  # Of that: a gap that is only imprecision.


class Snapper:
    """Changes the lines in place, so that those which meet share a vertex, and finds the nodes on them."""

    def __init__(self, lines: list[Line], snap: float | None, draft: Draft) -> None:
        self._lines, self._draft, self._is_asked = lines, draft, snap is not None
        self._nodes = [node for node in draft.nodes if node.point and node.kind != "client"]
        self._places = [point for node in self._nodes if (point := node.point)]
        self._tree = KDTree(self._in_space(self._places))
        self._lengths = [line_length(draft.coordinates, line) for line in lines]
        self._reach = self._usual_reach() if snap is None else snap
        self._touching = _TOUCHING_SHARE * min(self._reach, _USUAL_SHARE * float(np.median(self._lengths)))
        self._stops: dict[Point, DraftNode] = {}
        self._closest_loose_end = math.inf
        self._unit = " km" if draft.is_geographic else ""

    def snap(self) -> dict[Point, DraftNode]:
        """The node at each `spot` that has one."""
        self._join_ends(self._tips(), self._touching)
        self._find_nodes_on_vertices()
        ends_on_lines = self._join_ends_to_lines(self._tips(), self._touching)
        self._tie_ends_to_nodes(ends_on_lines)
        if self._is_asked:
            self._join_ends(self._loose_tips(), self._reach)
            self._join_ends_to_lines(self._loose_tips(), self._reach)
        self._put_lone_nodes_on_lines(self._reach if self._is_asked else self._reach * _TOUCHING_SHARE)
        return self._stops

    def reach_in_words(self) -> str:
        if math.isinf(self._closest_loose_end):
            return ""
        closest = f"the closest is {self._closest_loose_end:.3g}{self._unit} away"
        return f" away from any node ({closest}; --snap sets the reach, now {self._reach:.3g}{self._unit})"

    def _usual_reach(self) -> float:
        places = np.unique(self._tree.data, axis=0)
        spacing = KDTree(places).query(places, k=2)[0][:, 1] if len(places) > 1 else self._lengths
        reach = _USUAL_SHARE * float(np.median(spacing))
        return min(reach, _FARTHEST_KM) if self._draft.is_geographic else reach

    def _tips(self) -> list[tuple[int, int]]:
        """Each end, as the number of its line and the index of its point."""
        return [(number, end) for number in range(len(self._lines)) for end in (0, -1)]

    def _loose_tips(self) -> list[tuple[int, int]]:
        lines_at = defaultdict(set)
        for number, line in enumerate(self._lines):
            for point in line:
                lines_at[spot(point, self._draft)].add(number)
        spots = {(number, end): spot(self._lines[number][end], self._draft) for number, end in self._tips()}
        return [tip for tip, here in spots.items() if here not in self._stops and len(lines_at[here]) == 1]

    def _join_ends(self, tips: list[tuple[int, int]], tolerance: float) -> None:
        points = [self._lines[number][end] for number, end in tips]
        tree, joined = KDTree(self._in_space(points)), set[int]()
        for first, point in enumerate(points):
            if first not in joined:
                for other in set(tree.query_ball_point(tree.data[first], tolerance)) - joined:
                    number, end = tips[other]
                    if self._lengths[number] > 2 * tolerance or not self._is_asked:
                        self._lines[number][end] = point
                        joined.add(other)

    def _find_nodes_on_vertices(self) -> None:
        """A line stops at a node that one of its vertices touches, and at the closest vertex if several do."""
        vertices = [(number, point) for number, line in enumerate(self._lines) for point in line]
        gaps, nearest = self._tree.query(self._in_space([point for _, point in vertices]))
        touching = np.flatnonzero(gaps <= self._reach * _TOUCHING_SHARE)
        closest: dict[int, float] = {}
        passed = set()
        for vertex in touching[np.argsort(gaps[touching], kind="stable")]:
            (number, point), node = vertices[vertex], int(nearest[vertex])
            if (number, node) not in passed and gaps[vertex] <= closest.setdefault(node, gaps[vertex]) + self._touching:
                passed.add((number, node))
                self._stops[spot(point, self._draft)] = self._nodes[node]

    def _tie_ends_to_nodes(self, ends_on_lines: set[Point]) -> None:
        """A node takes the closest end within reach. It takes others too, unless that would redraw a short line."""
        lines_at = defaultdict(list)
        for number, end in self._tips():
            lines_at[self._lines[number][end]].append(number)
        points = [point for point in lines_at if spot(point, self._draft) not in self._stops]
        gaps, nearest = self._tree.query(self._in_space(points))
        reached, moves = set(self._stops.values()), []
        for tip in np.argsort(gaps, kind="stable") if self._nodes else ():
            point, node, gap = points[tip], self._nodes[nearest[tip]], float(gaps[tip])
            numbers = lines_at[point]
            other_ends = {self._stops.get(spot(self._lines[n][end], self._draft)) for n in numbers for end in (0, -1)}
            is_slight = self._is_asked or gap <= _USUAL_SHARE * min(self._lengths[number] for number in numbers)
            is_free = is_slight and spot(point, self._draft) not in ends_on_lines
            if gap <= self._reach and node not in other_ends and (node not in reached or is_free):
                self._stops[spot(point, self._draft)] = node
                reached.add(node)
                moves += [gap] * len(numbers)
            else:
                self._closest_loose_end = min(self._closest_loose_end, gap)
        if moves:
            subject, farthest = counted(len(moves), "line end"), f"{max(moves):.3g}{self._unit}"
            self._draft.notes.append(f"Tied {subject} to the nearest node, at most {farthest} away (--snap).")

    def _join_ends_to_lines(self, tips: list[tuple[int, int]], tolerance: float) -> set[Point]:
        """Gives a line a vertex where another ends on it. Returns those spots."""
        points = [self._lines[number][end] for number, end in tips]
        additions, joined = [], set()
        for (number, end), point, hits in zip(tips, points, self._lines_near(points, tolerance), strict=True):
            line = self._lines[number]
            for other, segment, share, foot in (hit for hit in hits if hit[0] != number):
                if len(line) == 2 and self._lies_along(line[-1 - end], self._lines[other]):
                    continue  # A straight link from a to c may be drawn over the one from a to b.
                vertex = min(self._lines[other][segment : segment + 2], key=lambda each: self._gap(each, point))
                if self._gap(vertex, foot) > self._touching:
                    additions.append((other, segment, share, point))
                    joined.add(spot(point, self._draft))
                elif spot(point, self._draft) not in self._stops:
                    additions += [] if vertex == point else [(other, segment, share, point)]
                    if vertex not in (self._lines[other][0], self._lines[other][-1]):
                        joined.add(spot(point, self._draft))
                if tolerance > self._touching:
                    break  # Across a wide gap, an end reaches only the nearest line.
        self._insert(additions)
        return joined

    def _put_lone_nodes_on_lines(self, tolerance: float) -> None:
        """A cabinet that was snapped to the middle of a duct has no vertex there."""
        reached = set(self._stops.values()) | self._draft.linked
        lone = [(node, point) for node, point in zip(self._nodes, self._places, strict=True) if node not in reached]
        additions = []
        for (node, _), hits in zip(lone, self._lines_near([point for _, point in lone], tolerance), strict=True):
            if hits and self._stops.setdefault(spot(hits[0][3], self._draft), node) is node:
                additions.append(hits[0])
        self._insert(additions)

    def _insert(self, additions: list[tuple[int, int, float, Point]]) -> None:
        for number, segment, _, point in sorted(set(additions), reverse=True):
            if point not in self._lines[number][segment : segment + 2]:
                self._lines[number].insert(segment + 1, point)

    def _lines_near(self, points: Sequence[Point], tolerance: float) -> list[list[tuple[int, int, float, Point]]]:
        """For each point the lines within tolerance, nearest first: the line, its segment, how far along, and where."""
        found: list[list[tuple[int, int, float, Point]]] = [[] for _ in points]
        if not points:
            return found
        owners = [(number, segment) for number, line in enumerate(self._lines) for segment in range(len(line) - 1)]
        segments = np.array([self._lines[number][segment : segment + 2] for number, segment in owners], dtype=float)
        spots = np.array(points, dtype=float)
        scale = np.ones_like(spots)  # The length of one unit of x and of y, at each point.
        if self._draft.is_geographic:
            scale[:, 0] = np.maximum(np.cos(np.radians(spots[:, 1])), 1e-3)
            scale *= math.radians(EARTH_RADIUS_KM)
        margin = tolerance / scale + 1e-12
        boxes = shapely.box(*(spots - margin).T, *(spots + margin).T)
        near, hit = shapely.STRtree(shapely.linestrings(segments)).query(boxes, predicate="intersects")
        start, step = segments[hit, 0], segments[hit, 1] - segments[hit, 0]
        ahead, offset = step * scale[near], (spots[near] - start) * scale[near]
        shares = np.clip((ahead * offset).sum(axis=1) / np.maximum((ahead**2).sum(axis=1), 1e-300), 0, 1)
        gaps = np.linalg.norm(offset - shares[:, None] * ahead, axis=1)
        feet = (start + shares[:, None] * step).tolist()
        seen = set()
        for pair in np.argsort(gaps, kind="stable").tolist():
            number, segment = owners[hit[pair]]
            is_round_the_world = self._draft.is_geographic and abs(step[pair, 0]) > 180
            if gaps[pair] <= tolerance + 1e-12 and (near[pair], number) not in seen and not is_round_the_world:
                seen.add((near[pair], number))
                found[near[pair]].append((number, segment, float(shares[pair]), (feet[pair][0], feet[pair][1])))
        return found

    def _lies_along(self, point: Point, line: Line) -> bool:
        return len(line) == 2 and shapely.Point(point).distance(shapely.LineString(line)) < 1e-7

    def _gap(self, first: Point, second: Point) -> float:
        return straight_distance(self._draft.coordinates, first, second)

    def _in_space(self, points: Sequence[Point]) -> np.ndarray:
        """Points between which straight distances are the network's, near enough."""
        flat = np.array(points, dtype=float).reshape(-1, 2)
        if not self._draft.is_geographic:
            return flat
        east, north = np.radians(flat).T
        return EARTH_RADIUS_KM * np.column_stack(
            (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
        )
