"""Keeps lines apart: parallel links run side by side, and a link that would run through a third site curves round it.

A curve is made for the whole network in view. Enlarged, it would look like a detour, so `corners_at` flattens it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from planner.drawing.elements import CLEAR, WIDEST_CLEARANCE, Curve, Line
from planner.drawing.sketch import Route, Sketch, Stroke
from solver.model.geometry import Point
from solver.model.link import LinkKey
from solver.numeric.arrays import Floats

_PARALLEL_SPACING = 9.0  # pixels
_MOST_SITES = 150  # With more, most links pass near some site, and curves only add noise.
_DEPTHS = (0.8, -0.8, 1.3, -1.3, 1.9, -1.9)  # of a curve, in clearances, the gentlest first
# A link passes visibly over a site that has none, so that is worth only a gentle curve.
_GENTLE = 0.06  # of the link's length
_ENOUGH = 0.75  # of the clearance: a curve that leaves less room than this is not worth it
_SHARES = np.linspace(0, 1, 17)[1:-1]


def separate_lines(sketch: Sketch) -> None:
    """Give all strokes of one link the same course. A path keeps its own offset, unless its link has one."""
    courses: dict[LinkKey, Stroke] = {}
    for stroke in sketch.strokes:
        if stroke.role != "assignment" and (stroke.route or stroke.key not in courses):
            courses[stroke.key] = stroke._replace(offset=0.0).starting_at(min(stroke.source, stroke.target))
    built = {stroke.key for stroke in sketch.strokes if stroke.role in ("link", "path")}
    straight = sorted({course[1:3] for key, course in courses.items() if key in built and not course.route})
    curves = _curves(sketch, straight)
    alike = defaultdict(list)
    for key, course in courses.items():
        if not course.route and course[1:3] in curves:
            route, curve = curves[course[1:3]]
            courses[key] = course._replace(route=route, curve=curve)
        alike[course.source, course.target, courses[key].route].append(key)
    for keys in (keys for keys in alike.values() if len(keys) > 1):
        for place, key in enumerate(sorted(keys, key=lambda key: key[1] or "")):
            courses[key] = courses[key]._replace(offset=(place - (len(keys) - 1) / 2) * _PARALLEL_SPACING)
    widest = max((abs(stroke.offset) for stroke in sketch.strokes if not stroke.route), default=0.0)

    def laid(stroke: Stroke) -> Stroke:
        course = stroke if stroke.role == "assignment" else courses[stroke.key]
        if course is stroke or not (course.route or course.offset):
            return stroke
        course = course.starting_at(stroke.source)
        offset = stroke.offset
        if widest and course.route and not stroke.route:  # A curve runs outside the paths that are set aside.
            start, end = (complex(*sketch.positions[site]) for site in (stroke.source, stroke.target))
            offset = math.copysign(widest, -((complex(*course.route[0]) - start) / (end - start)).imag)
        return stroke._replace(route=course.route, curve=course.curve, offset=course.offset or offset)

    sketch.strokes = [laid(stroke) for stroke in sketch.strokes]


def corners_at(line: Line, start: ArrayLike, end: ArrayLike, pixels_per_unit: float) -> Floats:
    """A line's corners in the plane at this scale, with its two ends. As in canvas/course.js."""
    corners = np.vstack([start, np.reshape(line["route"], (-1, 2)), end])
    if line["curve"] is None:
        return corners
    if line["curve"]["gap"] * pixels_per_unit >= CLEAR:
        return corners[[0, -1]]
    straight = np.linspace(corners[0], corners[-1], len(corners))
    return straight + (corners - straight) * min(1, WIDEST_CLEARANCE / (line["curve"]["clearance"] * pixels_per_unit))


def _curves(sketch: Sketch, pairs: Sequence[tuple]) -> dict[tuple, tuple[Route, Curve]]:
    sites = [name for name, look in sketch.looks.items() if sketch.nodes[name].is_site]
    if not pairs or len(sites) > _MOST_SITES:
        return {}
    ends = tuple((sketch.positions[source], sketch.positions[target]) for source, target in pairs)
    spots = tuple(sketch.positions[site] for site in sites)
    linked = {site for pair in pairs for site in pair}
    found = _curves_between(ends, spots, tuple(site in linked for site in sites))
    return {pairs[position]: curve for position, curve in found.items()}


@lru_cache(maxsize=4)
def _curves_between(
    links: tuple[tuple[Point, Point], ...], sites: tuple[Point, ...], are_linked: tuple[bool, ...]
) -> dict[int, tuple[Route, Curve]]:
    """The curves, by their link's position. Points are complex numbers here."""
    spots = np.array([complex(*site) for site in sites])
    # About the radius of a marker when all is in view.
    clearance = float(max(np.ptp(spots.real), np.ptp(spots.imag))) * (0.022 if len(sites) <= 24 else 0.014)
    curves: dict[int, tuple[Route, Curve]] = {}
    middles = np.zeros(0, dtype=complex)
    for position, (first, second) in enumerate(links):
        start, ahead = complex(*first), complex(*second) - complex(*first)
        if abs(ahead) <= 6 * clearance:
            continue
        seen, room = (spots - start) / ahead, clearance / abs(ahead)
        if (gap := _gap(seen, room)) >= _ENOUGH * room:
            continue
        deepest = math.inf if _gap(seen[list(are_linked)], room) < _ENOUGH * room else _GENTLE
        for depth in (depth for depth in _clear_depths(seen, room) if abs(depth) <= deepest):
            points = start + ahead * (_SHARES + 1j * depth * _bulge(_SHARES))
            if abs(middles - points[len(points) // 2]).min(initial=np.inf) > clearance / 3:  # not on another curve
                route = tuple(zip(points.real.tolist(), points.imag.tolist(), strict=True))
                curves[position] = route, {"gap": gap * abs(ahead), "clearance": clearance}
                middles = np.append(middles, start + ahead * (0.5 + 1j * depth + np.linspace(-0.2, 0.2, 41)))
                break
    return curves


def _gap(sites: np.ndarray, clearance: float) -> float:
    """How near the sites come to the straight link from 0 to 1, away from its ends."""
    return float(abs(sites.imag[abs(sites.real - 0.5) < 0.5 - 1.5 * clearance]).min(initial=np.inf))


def _clear_depths(sites: np.ndarray, clearance: float) -> list[float]:
    """For a link from 0 to 1 that a site is in the way of: the curves that leave every site room, the best first."""
    beside = sites[abs(sites.real - 0.5) < 0.5]
    along, aside = beside.real, beside.imag
    is_inner = abs(along - 0.5) < 0.5 - 1.5 * clearance
    depths = np.array(_DEPTHS) * clearance
    spaces = abs(aside - depths[:, None] * _bulge(along))
    # No curve can pass a site right by an end, but it must not come nearer to it.
    needed = np.where(is_inner, _ENOUGH * clearance, np.minimum(0.95 * abs(aside), _ENOUGH * clearance))
    room = spaces[:, is_inner].min(axis=1).clip(max=clearance)
    return [float(depths[at]) for at in np.argsort(-room, kind="stable") if (spaces[at] >= needed).all()]


def _bulge(shares: Floats) -> Floats:
    """0 at both ends and 1 in the middle. It is fuller than a parabola, to pass sites near an end."""
    return 1 - abs(2 * shares - 1) ** 3
