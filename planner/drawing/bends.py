"""Keeps lines apart: a link that would run through a third site of the plan swings round it, and its lanes follow."""

from __future__ import annotations

import numpy as np

from planner.drawing.sketch import Sketch, Stroke

_LANE_SPACING, _SWING = 6.0, 15.0  # pixels
_CLEARANCE = 0.007  # of the scene's extent: about the radius of a site when all is in view
_MOST_SITES = 150  # with more, most links pass near some site, and bending them only adds noise
_AXIS = np.array([0.93, 0.37])  # skew, so that no usual grid direction is square to it


def lane_offsets(sketch: Sketch, paths: list[list[str]]) -> list[float]:
    """An offset for each path, in the order in which the paths lie, so that it widens the gaps between them."""
    start, end = sorted((sketch.positions[paths[0][0]], sketch.positions[paths[0][-1]]), key=_AXIS.dot)
    right = np.array([end[1] - start[1], start[0] - end[0]])
    leanings = [np.mean([right @ sketch.positions[site] for site in path]) for path in paths]
    places = np.argsort(np.argsort(leanings, kind="stable"))
    return ((places - (len(paths) - 1) / 2) * _LANE_SPACING).tolist()


def bend_strokes(sketch: Sketch) -> None:
    """Give every link and lane one direction, so that an offset means the same side whichever way a path runs."""
    routed = [stroke for stroke in sketch.strokes if stroke.role in ("link", "lane")]
    sites = np.array([sketch.positions[name] for name in sorted({end for stroke in routed for end in stroke.ends})])
    clearance = _CLEARANCE * sketch.extent
    courses: dict[frozenset[str], tuple[str, str, int]] = {}
    for stroke in routed:
        source, target = sorted(stroke.ends, key=lambda name: (float(_AXIS @ sketch.positions[name]), name))
        start, end = np.array(sketch.positions[source]), np.array(sketch.positions[target])
        side = _free_side(start, end, sites, clearance) if len(sites) <= _MOST_SITES else 0
        courses[stroke.ends] = source, target, side
    # Each path that swings gets a slot of its own, beyond all the lanes that run straight.
    slots = sorted({stroke.offset for stroke in routed if courses[stroke.ends][2]})
    nearest = max(_SWING, _LANE_SPACING + max((abs(stroke.offset) for stroke in routed), default=0.0))

    def bent(stroke: Stroke) -> Stroke:
        if stroke.role == "assignment" or stroke.ends not in courses:
            return stroke
        source, target, side = courses[stroke.ends]
        offset = side * (nearest + _LANE_SPACING * slots.index(stroke.offset)) if side else stroke.offset
        return stroke._replace(source=source, target=target, offset=offset)

    sketch.strokes = [bent(stroke) for stroke in sketch.strokes]


def _free_side(start: np.ndarray, end: np.ndarray, sites: np.ndarray, clearance: float) -> int:
    """1 to swing right, -1 to swing left, and 0 if no site is in the way."""
    length = float(np.hypot(*(end - start)))
    if length <= 4 * clearance:
        return 0
    ahead = (end - start) / length
    along, left = (sites - start) @ ahead, (sites - start) @ np.array([-ahead[1], ahead[0]])
    in_the_way = left[
        (abs(left) < clearance) & (abs(along - length / 2) < min(0.4 * length, length / 2 - 2 * clearance))
    ]
    if abs(in_the_way.sum()) > clearance / 100:
        return int(np.sign(in_the_way.sum()))
    # Along a straight row of sites, links that pass one site and links that pass two take opposite sides.
    return 0 if not len(in_the_way) else 1 if len(in_the_way) % 2 else -1
