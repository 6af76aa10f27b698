"""Straight distances, on a grid or on the globe."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from solver.model.choices import Coordinates

Point = tuple[float, float]

EARTH_RADIUS_KM = 6371.0088


def straight_distance(coordinates: Coordinates, first: Point, second: Point) -> float:
    """Grid units, or great-circle kilometres."""
    if coordinates is not Coordinates.GEOGRAPHIC:
        return math.hypot(second[0] - first[0], second[1] - first[1])
    x1, y1, x2, y2 = map(math.radians, (*first, *second))
    haversine = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, haversine)))


def line_length(coordinates: Coordinates, points: Sequence[Point]) -> float:
    return sum(straight_distance(coordinates, first, second) for first, second in pairwise(points))


def is_on_globe(x: float, y: float) -> bool:
    return abs(y) <= 90 and abs(x) <= 360
