"""Coasts, lakes and borders from Natural Earth, cut to a window of the plane. Works offline."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from planner.drawing.projection import Projection, wrap
from solver.numeric.arrays import Floats

if TYPE_CHECKING:
    import shapely

CREDIT = "Made with Natural Earth"
DATA_FILE = "natural_earth.npz"
STEP_DEGREES = 0.0005  # Coordinates are stored as multiples of this, each as the difference from the one before.
TOLERANCES = (0.0, 0.012, 0.06)  # in degrees: each layer is stored at these levels of detail
# The data is good to about a kilometre. Any closer, and it would put a harbour's streets in the sea.
LEAST_KM_PER_PIXEL = 0.012

_KM_PER_DEGREE = 111.2
_EDGE = 180 - 1e-6

DegreeBox = tuple[float, float, float, float]  # west, south, east, north


class Basemap(TypedDict):
    """Each line is x1, y1, x2, y2, ... in the plane."""

    water: list[list[float]]  # rings, to fill together; those round land run the other way
    borders: list[list[float]]


def basemap(projection: Projection, window: Sequence[float], km_per_pixel: float) -> Basemap:
    """What lies within the window's left, bottom, right and top, with as much detail as shows at this scale."""
    import shapely

    found: Basemap = {"water": [], "borders": []}
    if not projection.is_map or km_per_pixel < LEAST_KM_PER_PIXEL:
        return found
    detail = sum(tolerance * _KM_PER_DEGREE < 1.2 * km_per_pixel for tolerance in TOLERANCES) - 1
    for box in _degree_boxes(projection, window):
        areas = [(np.array([shapely.box(*box)]), False), (_cut("land", detail, box), True)]
        for polygons, is_land in [*areas, (_cut("lakes", detail, box), False)]:
            rings = shapely.get_rings(shapely.orient_polygons(polygons, exterior_cw=is_land))
            found["water"] += _projected(projection, rings, box, km_per_pixel)
        found["borders"] += _projected(projection, _cut("borders", detail, box), box, km_per_pixel)
    return found


def _degree_boxes(projection: Projection, window: Sequence[float]) -> Iterator[DegreeBox]:
    """Boxes that cover the window, and cross neither the 180th meridian nor the map's seam."""
    left, bottom, right, top = window
    longitudes, latitudes = projection.inverse(*np.meshgrid(np.linspace(left, right, 41), np.linspace(bottom, top, 41)))
    eastings = wrap(longitudes - projection.longitude)
    margin_x, margin_y = np.ptp(eastings) / 20, np.ptp(latitudes) / 20
    west, east = max(-_EDGE, eastings.min() - margin_x), min(_EDGE, eastings.max() + margin_x)
    south, north = max(-90.0, latitudes.min() - margin_y), min(90.0, latitudes.max() + margin_y)
    if projection.kind == "region":
        # The point opposite the centre would smear round the rim, so keep away from its latitude or its longitude.
        pole = math.copysign(90, projection.latitude)
        x, y = projection.forward(0, pole)
        if left <= x <= right and bottom <= y <= top and abs(projection.latitude) > 25:
            west, east, far = -180, 180, math.copysign(25, pole) - projection.latitude
            south, north = (max(south, far), 90) if pole > 0 else (-90, min(north, far))
        else:
            west, east = max(west, -150), min(east, 150)
    for turn in (-360, 0, 360):
        low, high = max(-180, west + projection.longitude + turn), min(180, east + projection.longitude + turn)
        if low < high and south < north:
            yield float(low), float(south), float(high), float(north)


def _cut(layer: str, detail: int, box: DegreeBox) -> Any:
    import shapely

    tree = _layer(layer, detail)
    near = tree.geometries[np.sort(tree.query(shapely.box(*box)))]
    parts = shapely.get_parts(shapely.clip_by_rect(near, *box))
    return parts[shapely.get_dimensions(parts) == (1 if layer == "borders" else 2)]


@cache
def _layer(layer: str, detail: int) -> shapely.STRtree:
    import shapely

    with (files(__name__) / DATA_FILE).open("rb") as file, np.load(file) as data:
        name = f"{layer}{detail}"
        points = np.cumsum(data[f"{name}_steps"], axis=1).T * STEP_DEGREES
        offsets = [data[key] for key in sorted(data) if key.startswith(f"{name}_offsets")]
    kind = shapely.GeometryType.LINESTRING if layer == "borders" else shapely.GeometryType.POLYGON
    return shapely.STRtree(shapely.from_ragged_array(kind, np.ascontiguousarray(points), offsets))


def _projected(projection: Projection, lines: Any, box: DegreeBox, km_per_pixel: float) -> list[list[float]]:
    import shapely

    # A long straight edge in degrees is a curve in the plane.
    lines = shapely.segmentize(lines, min(1.0, max(box[2] - box[0], box[3] - box[1]) / 30))
    degrees, owners = shapely.get_coordinates(lines, return_index=True)
    points: Floats = np.column_stack(projection.forward(*degrees.T))
    cells = np.rint(points / (0.7 * km_per_pixel))
    is_new = np.ones(len(points), dtype=bool)
    is_new[1:] = (cells[1:] != cells[:-1]).any(axis=1) | (owners[1:] != owners[:-1])
    values = points[is_new].round(2 - math.floor(math.log10(km_per_pixel))).ravel().tolist()
    starts = [*np.flatnonzero(np.diff(owners[is_new], prepend=-1)).tolist(), int(is_new.sum())]
    return [values[2 * start : 2 * end] for start, end in pairwise(starts) if end - start > 1]
