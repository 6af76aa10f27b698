"""Geometries that shapely has parsed, taken apart into features. This module is loaded only when there are any."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import GeometryType

from solver.formats import limits
from solver.formats.importing.features import Feature
from solver.model.errors import InputError


def add_geometries(features: Sequence[Feature], geometries: np.ndarray) -> None:
    """Gives each feature the points, lines and rings of its geometry, which may be None."""
    limits.check(int(shapely.get_num_coordinates(geometries).sum()), limits.VALUES, "points")
    parts, owners = shapely.get_parts(geometries, return_index=True)
    while (shapely.get_type_id(parts) >= GeometryType.MULTIPOINT).any():
        parts, inner = shapely.get_parts(parts, return_index=True)
        owners = owners[inner]
    kinds = np.where(shapely.is_empty(parts), GeometryType.MISSING, shapely.get_type_id(parts))
    is_line = (kinds == GeometryType.LINESTRING) | (kinds == GeometryType.LINEARRING)
    is_point, is_area = kinds == GeometryType.POINT, kinds == GeometryType.POLYGON
    rings, of_area = shapely.get_rings(parts[is_area], return_index=True)
    for group, shapes, whose in (
        ("points", parts[is_point], owners[is_point]),
        ("lines", parts[is_line], owners[is_line]),
        ("rings", rings, owners[is_area][of_area]),
    ):
        coordinates, of_shape = shapely.get_coordinates(shapes, return_index=True)
        for vertex in np.flatnonzero(~(np.abs(coordinates) < 1e30).all(axis=1))[:1]:
            raise InputError("a coordinate is not a finite number", features[whose[of_shape[vertex]]].place)
        points, start = list(map(tuple, coordinates.tolist())), 0
        for owner, end in zip(whose.tolist(), shapely.get_num_coordinates(shapes).cumsum().tolist(), strict=True):
            getattr(features[owner], group).append(points[start] if group == "points" else points[start:end])
            start = end


def parse_texts(texts: Sequence[str | None]) -> np.ndarray:
    """From WKT, GeoJSON, or WKB in hexadecimal as PostGIS writes it. What is blank or no geometry gives None."""
    first = next(filter(None, texts), "")
    parse = shapely.from_geojson if first[:1] == "{" else shapely.from_wkb if first[:1] == "0" else shapely.from_wkt
    shallow = [None if text and text.upper().count("COLLECTION") > limits.NESTING else text for text in texts]
    with np.errstate(invalid="ignore"):
        try:
            return parse(np.array(shallow, dtype=object), on_invalid="ignore")
        except NotImplementedError:
            raise InputError("it holds curves; save them as straight segments") from None


def system_of(geometries: np.ndarray) -> set[int]:
    """The EPSG codes that the geometries carry themselves."""
    return {code for code in shapely.get_srid(geometries).tolist() if code > 0}
