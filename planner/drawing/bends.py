"""Keeps lines apart: a link that would run through a third site swings round it, and its lanes follow."""

from __future__ import annotations

import numpy as np

from planner.drawing.sketch import Sketch, Stroke

_SWING = 14.0  # pixels
_CLEARANCE = 0.007  # of the scene's extent: about the radius of a site when all is in view
_MOST_SITES = 300  # with more, most links pass near some site, and bending them only adds noise
_AXIS = np.array([0.93, 0.37])  # skew, so that no usual grid direction is square to it


def bend_strokes(sketch: Sketch, extent: float) -> None:
    """Give every link and lane one direction, so that an offset means the same side whichever way a path runs."""
    routed = [stroke for stroke in sketch.strokes if stroke.role in ("link", "lane")]
    sites = np.array([sketch.positions[name] for name, node in sketch.nodes.items() if node.is_site])
    swings: dict[frozenset[str], tuple[str, str, float]] = {}
    for stroke in routed:
        source, target = sorted(stroke.ends, key=lambda name: (float(_AXIS @ sketch.positions[name]), name))
        start, end = np.array(sketch.positions[source]), np.array(sketch.positions[target])
        swing = _swing(start, end, sites, _CLEARANCE * extent) if len(sites) <= _MOST_SITES else 0.0
        swings[stroke.ends] = source, target, swing

    def bent(stroke: Stroke) -> Stroke:
        if stroke.role == "assignment" or stroke.ends not in swings:
            return stroke
        source, target, swing = swings[stroke.ends]
        # A lane moves further out from its link, never back across the site that is being avoided.
        offset = swing + np.sign(swing) * (abs(stroke.offset) + stroke.offset / 2) if swing else stroke.offset
        return stroke._replace(source=source, target=target, offset=float(offset))

    sketch.strokes = [bent(stroke) for stroke in sketch.strokes]


def _swing(start: np.ndarray, end: np.ndarray, sites: np.ndarray, clearance: float) -> float:
    length = float(np.hypot(*(end - start)))
    if length <= 4 * clearance:
        return 0.0
    ahead = (end - start) / length
    along, left = (sites - start) @ ahead, (sites - start) @ np.array([-ahead[1], ahead[0]])
    is_in_the_way = (abs(left) < clearance) & (abs(along - length / 2) < min(0.42 * length, length / 2 - 2 * clearance))
    if not is_in_the_way.any():
        return 0.0
    # Passing more sites swings wider, so that links along one row of sites nest.
    return (_SWING + 6.0 * min(int(is_in_the_way.sum()) - 1, 3)) * (1 if left[is_in_the_way].sum() >= 0 else -1)
