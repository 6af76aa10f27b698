"""Between a network's own coordinates and the plane that is drawn, both ways.

The plane's y grows upwards. Its unit is the grid's own unit, or on a map the kilometre.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solver.model.choices import Coordinates
from solver.model.geometry import EARTH_RADIUS_KM
from solver.model.network import Network
from solver.numeric.arrays import Floats

__all__ = ["Backdrop", "Projection"]

Backdrop = Sequence[Sequence[Sequence[float]]]
"""Outlines to draw behind a network: lines of (x, y) points, in the network's own coordinates."""

# Up to this far from its centre, the azimuthal map stretches distances by a fifth at most.
_REGION_RADIUS_KM = 6500
_MERCATOR_EDGE = np.radians(89.9)  # The poles lie infinitely far out.


@dataclass(frozen=True)
class Projection:
    """`grid` changes nothing, `region` is azimuthal equidistant, and `world` is Kavrayskiy VII.

    `mercator` is the projection of map tiles, scaled to be true at its latitude. assets/js/canvas/projection.js has
    the same formulas.

    Fit one when a network is opened and keep it while the user edits, so that nothing shifts under the mouse.
    `Projection(**scene["projection"])` restores the one that a scene was drawn in.
    """

    kind: Literal["grid", "region", "world", "mercator"] = "grid"
    longitude: float = 0.0
    latitude: float = 0.0

    @classmethod
    def fit(cls, network: Network, backdrop: Backdrop = ()) -> Projection:
        """The projection that suits the network's nodes, or the backdrop while it has none."""
        if network.coordinates is Coordinates.GRID:
            return cls()
        points: list[Sequence[float | None]] = [(node.x, node.y) for node in network.nodes if node.is_placed]
        points = points or [point[:2] for line in backdrop for point in line]
        if not points:
            return cls("world")
        longitudes, latitudes = np.array(points, dtype=float).T
        longitude = round(_middle_longitude(longitudes), 2)
        for ignored in (5, 0):  # percent at each end: a few far-off islands should not tilt the mainland
            east, north = np.percentile([wrap(longitudes - longitude), latitudes], [ignored, 100 - ignored], 1).mean(0)
            region = cls("region", round(float(wrap(longitude + east)), 2), round(float(north), 2))
            if np.hypot(*region.forward(longitudes, latitudes)).max() <= _REGION_RADIUS_KM:
                return region
        return cls("world", longitude)

    @property
    def is_map(self) -> bool:
        return self.kind != "grid"

    @property
    def has_seam(self) -> bool:
        """Whether the map is cut along the meridian opposite its own."""
        return self.kind in ("world", "mercator")

    @property
    def _radius(self) -> float:
        return EARTH_RADIUS_KM * max(float(np.cos(np.radians(self.latitude))), 0.05)

    def length_per_unit(self, y: float) -> float:
        """How long one unit of the plane is on the ground at this height, from west to east."""
        if self.kind != "mercator":
            return 1.0
        return EARTH_RADIUS_KM / self._radius / float(np.cosh(np.clip(y / self._radius, -20, 20)))

    def points(self, points: ArrayLike) -> list[list[float]]:
        """Pairs of the network's x and y as pairs in the plane; on a map, to a centimetre."""
        projected = np.column_stack(self.forward(*np.reshape(points, (-1, 2)).T))
        return (projected.round(5) if self.is_map else projected).tolist()

    def forward(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """From the network's x and y (on a map: longitude and latitude) to the plane. Takes numbers or arrays."""
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        if not self.is_map:
            return x, y
        east, north = np.radians(wrap(x - self.longitude)), np.radians(y)
        if self.kind == "mercator":
            return self._radius * east, self._radius * np.arcsinh(np.tan(north.clip(-_MERCATOR_EDGE, _MERCATOR_EDGE)))
        if self.kind == "world":
            return EARTH_RADIUS_KM * east * _parallel_width(north), EARTH_RADIUS_KM * north
        tilt = np.radians(self.latitude)
        right = np.cos(north) * np.sin(east)
        up = np.cos(tilt) * np.sin(north) - np.sin(tilt) * np.cos(north) * np.cos(east)
        towards = np.sin(tilt) * np.sin(north) + np.cos(tilt) * np.cos(north) * np.cos(east)
        reach, bearing = EARTH_RADIUS_KM * np.arctan2(np.hypot(right, up), towards), np.arctan2(up, right)
        return reach * np.cos(bearing), reach * np.sin(bearing)

    def inverse(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """From the plane to the network's x and y. A point off the map lands on its edge."""
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        if not self.is_map:
            return x, y
        edge = np.pi - 1e-9
        if self.kind == "mercator":
            east = np.clip(x / self._radius, -edge, edge)
            north = np.arctan(np.sinh(np.clip(y / self._radius, -20, 20)))
        elif self.kind == "world":
            north = np.clip(y / EARTH_RADIUS_KM, -np.pi / 2, np.pi / 2)
            east = np.clip(x / EARTH_RADIUS_KM / _parallel_width(north), -edge, edge)
        else:
            tilt, bearing = np.radians(self.latitude), np.arctan2(y, x)
            arc = np.minimum(np.hypot(x, y) / EARTH_RADIUS_KM, np.pi)
            right, up, towards = np.sin(arc) * np.cos(bearing), np.sin(arc) * np.sin(bearing), np.cos(arc)
            front = towards * np.cos(tilt) - up * np.sin(tilt)
            north = np.arctan2(towards * np.sin(tilt) + up * np.cos(tilt), np.hypot(right, front))
            east = np.arctan2(right, front)
        return wrap(np.degrees(east) + self.longitude), np.degrees(north)

    def to_network(self, x: float, y: float) -> tuple[float, float]:
        """The x and y to store for a node dropped at a point of the plane; on a map, to about a metre."""
        own_x, own_y = self.inverse(x, y)
        return (round(float(own_x), 5), round(float(own_y), 5)) if self.is_map else (x, y)


def wrap(degrees: ArrayLike) -> Floats:
    """The same longitude, from -180 up to 180."""
    return (np.asarray(degrees, dtype=float) + 180) % 360 - 180


def _parallel_width(latitude: Floats) -> Floats:
    return 1.5 * np.sqrt(1 / 3 - (latitude / np.pi) ** 2)


def _middle_longitude(longitudes: Floats) -> float:
    """Opposite the widest empty stretch, so that the map's seam never parts a network needlessly."""
    ordered = np.sort(wrap(longitudes))
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float(wrap(ordered[gaps.argmax()] + gaps.max() / 2 + 180))
