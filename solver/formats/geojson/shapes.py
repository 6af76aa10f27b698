"""The features of a GeoJSON document, with their geometry checked and taken apart."""

from __future__ import annotations

import math
import re
import reprlib
from dataclasses import dataclass, field
from typing import Any

from solver.formats.importing.table import Line, Point
from solver.formats.json_text import typed
from solver.model import validate
from solver.model.errors import InputError

# Where a geometry's parts go, and how many lists deep they lie.
_PARTS = {
    "Point": ("points", 0),
    "MultiPoint": ("points", 1),
    "LineString": ("lines", 0),
    "MultiLineString": ("lines", 1),
    "Polygon": ("rings", 1),
    "MultiPolygon": ("rings", 2),
}
TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_PARTS)

_IN_DEGREES = re.compile(r"CRS:?8[34]|\b(?:4[0-9]{3}|7844|6318|6668)$")
_WEB_MERCATOR = re.compile(r"\b(?:3857|900913|102100)$")
_MERCATOR_RADIUS = 6_378_137


@dataclass
class Feature:
    place: str
    id: Any = None
    properties: dict[str, Any] = field(default_factory=dict)
    points: list[Point] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    rings: list[Line] = field(default_factory=list)


def projection_of(document: dict[str, Any]) -> str | None:
    """The name of the document's projection, unless its features come out as longitude and latitude."""
    name = _system(document)
    return None if not name or _IN_DEGREES.search(name) or _WEB_MERCATOR.search(name) else name


def _system(document: dict[str, Any]) -> str:
    try:
        return str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        return ""


def features_of(document: Any) -> list[Feature]:
    kind = typed(document, dict, "a GeoJSON file").get("type")
    if kind not in TYPES:
        raise InputError(f"it is not GeoJSON: its type is {reprlib.repr(kind)}, not 'FeatureCollection'")
    members = typed(document.get("features"), list, "features") if kind == "FeatureCollection" else [document]
    is_mercator = bool(_WEB_MERCATOR.search(_system(document)))
    features = []
    for number, member in enumerate(members, start=1):
        feature = Feature(f"feature {number}")
        try:
            is_bare = typed(member, dict, "a feature").get("type", "Feature") != "Feature"
            feature.id = member.get("id")
            feature.properties = typed(member.get("properties") or {}, dict, "properties")
            _add_geometry(feature, member if is_bare else member.get("geometry"), is_mercator)
        except InputError as error:
            raise error.within(place=feature.place) from None
        features.append(feature)
    return features


def _add_geometry(feature: Feature, geometry: Any, is_mercator: bool) -> None:
    if geometry is None:
        return
    kind = str(typed(geometry, dict, "geometry").get("type"))
    if kind == "GeometryCollection":
        for member in typed(geometry.get("geometries"), list, "geometries"):
            _add_geometry(feature, member, is_mercator)
        return
    if kind not in _PARTS:
        raise InputError(f"unknown geometry {reprlib.repr(kind)}{validate.suggestion(kind, _PARTS)}")
    group, depth = _PARTS[kind]
    parts = [geometry.get("coordinates")]
    for _ in range(depth):
        parts = [inner for part in parts for inner in typed(part, list, "coordinates")]
    for part in parts:
        if not typed(part, list, "coordinates"):
            continue
        if group == "points":
            feature.points.append(_point(part, is_mercator))
        elif len(part) < 2:
            raise InputError("a line needs at least two positions")
        else:
            getattr(feature, group).append([_point(position, is_mercator) for position in part])


def _point(position: Any, is_mercator: bool) -> Point:
    if not isinstance(position, list) or len(position) < 2:
        raise InputError(f"a position must be [longitude, latitude], not {reprlib.repr(position)}")
    x, y = (validate.number(_unquoted(value), "a coordinate") for value in position[:2])
    if is_mercator:  # Its metres stretch with latitude, so they are no use as distances.
        return math.degrees(x / _MERCATOR_RADIUS), math.degrees(math.asin(math.tanh(y / _MERCATOR_RADIUS)))
    return x, y


def _unquoted(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value
