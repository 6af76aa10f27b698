"""What lies behind a network on a map: the graticule, the user's outline, and the length of a scale bar."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from planner.drawing.elements import MapLine, Outline
from planner.drawing.projection import Backdrop, Projection, wrap
from solver.model.units import format_number
from solver.numeric.arrays import Floats

__all__ = ["graticule", "outlines", "round_length", "scale_bar"]

_STEPS = (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30)
_KM_PER_DEGREE = 111.2
_EDGE = 180 - 1e-6
_FAR_SIDE_KM = 19_000  # An outline that comes this near the antipode of a regional map would smear across it.


def graticule(projection: Projection, bounds: Sequence[float]) -> list[MapLine]:
    """Meridians and parallels at a round step that suits the bounds, reaching well beyond them."""
    if not projection.is_map:
        return []
    left, bottom, right, top = bounds
    # By steps, so that few edits change the lines, and have the page paint the map again.
    side = 2 ** (math.ceil(2 * math.log2(max(right - left, top - bottom))) / 2)
    x, y = (round(2 * (low + high) / side) * side / 4 for low, high in ((left, right), (bottom, top)))
    return _graticule(projection, x, y, side)


@lru_cache(maxsize=4)
def _graticule(projection: Projection, x: float, y: float, side: float) -> list[MapLine]:
    longitude, latitude = map(float, projection.inverse(x, y))
    squeeze = max(math.cos(math.radians(latitude)), 0.02)
    span = side / _KM_PER_DEGREE
    south, north = max(-90.0, latitude - 2 * span), min(90.0, latitude + 2 * span)
    middle = float(wrap(longitude - projection.longitude))
    widest = 115 if projection.kind == "region" and max(-south, north) < 90 else _EDGE
    west, east = max(-widest, middle - 2 * span / squeeze), min(widest, middle + 2 * span / squeeze)
    west, east = west + projection.longitude, east + projection.longitude
    if projection.kind == "region":  # The far side of the globe would smear round the rim.
        south, north = max(south, projection.latitude - 75), min(north, projection.latitude + 75)
    lines: list[MapLine] = []
    for value in _multiples(west, east, span / squeeze):
        points = _points(projection, np.full(49, value), np.linspace(south, north, 49))
        lines.append({"label": _degrees(float(wrap(value)), "E", "W"), "is_meridian": True, "points": points})
    for value in _multiples(south, north, span):
        points = _points(projection, np.linspace(west, east, 97), np.full(97, value))
        lines.append({"label": _degrees(value, "N", "S"), "is_meridian": False, "points": points})
    return lines


def outlines(projection: Projection, backdrop: Backdrop) -> list[Outline]:
    """The backdrop in the plane. What crosses the seam of a world map appears at both edges."""
    found: list[Outline] = []
    for line in backdrop:
        if len(line) > 1:
            x, y = np.array([point[:2] for point in line], dtype=float).T
            is_closed = bool(x[0] == x[-1] and y[0] == y[-1])
            pieces = _either_side(projection, x, is_closed) if projection.has_seam else [x]
            found += (
                {"is_closed": is_closed, "points": _points(projection, piece, y)}
                for piece in pieces
                if projection.kind != "region" or np.hypot(*projection.forward(piece, y)).max() < _FAR_SIDE_KM
            )
    return found


def _either_side(projection: Projection, longitudes: Floats, is_closed: bool) -> list[Floats]:
    east = np.unwrap(longitudes, period=360)
    if is_closed and abs(east[0] - east[-1]) > 180:  # An area round a pole closes along the map's edge.
        east = longitudes
    shifted = (east - projection.longitude + turn for turn in (-360, 0, 360))
    return [it.clip(-_EDGE, _EDGE) + projection.longitude for it in shifted if it.min() < _EDGE and it.max() > -_EDGE]


def scale_bar(projection: Projection, longest: float, unit: str = "km", y: float = 0.0) -> tuple[float, str]:
    """A length in the plane, up to `longest`, that is round on the ground at the height `y`; and its label."""
    stretch = projection.length_per_unit(y)
    length = round_length(longest * stretch)
    is_in_metres = unit == "km" and length < 1
    label = f"{format_number(length * 1000)} m" if is_in_metres else f"{format_number(length)} {unit}"
    return length / stretch, f"about {label}" if projection.kind == "world" else label


def round_length(longest: float) -> float:
    """The longest of 1, 2 or 5 times a power of ten that fits."""
    power = 10.0 ** math.floor(math.log10(longest))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)


def _multiples(low: float, high: float, span: float) -> list[float]:
    step = next((step for step in _STEPS if span / step <= 8), _STEPS[-1])
    return [round(count * step, 6) for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _points(projection: Projection, x: Floats, y: Floats) -> list[list[float]]:
    return projection.points(np.column_stack([x, y]))


def _degrees(value: float, positive: str, negative: str) -> str:
    size = round(abs(value), 6)
    return f"{size:.10g}°" + ("" if size in (0, 180) else positive if value > 0 else negative)
