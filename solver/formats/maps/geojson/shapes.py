"""The features of a GeoJSON document, with their geometry checked and taken apart."""

from __future__ import annotations

import re
import reprlib
from typing import Any

from solver.formats.importing.features import Feature
from solver.formats.json_text import typed
from solver.model import validate
from solver.model.errors import InputError
from solver.model.geometry import Point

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


def system_of(document: dict[str, Any], fallback: str | None) -> str | None:
    """The coordinate system that a file from before 2016 may name. One that is only linked to is not fetched."""
    if not document.get("crs"):
        return None
    stated = document["crs"].get("properties") if isinstance(document["crs"], dict) else {"name": document["crs"]}
    stated = stated if isinstance(stated, dict) else {}
    if code := stated.get("code") or next(iter(re.findall(r"(?i)epsg/(?:0/)?(\d+)", str(stated.get("href")))), None):
        return f"EPSG:{code}"
    if not stated.get("name") and fallback is None:
        raise InputError("it refers to its coordinate system elsewhere, which is not followed; name it with --crs")
    return str(stated.get("name") or fallback)


def geometry_of(feature: Feature) -> dict[str, Any] | None:
    if len(feature.lines) > 1:
        return {"type": "MultiLineString", "coordinates": feature.lines}
    if feature.lines:
        return {"type": "LineString", "coordinates": feature.lines[0]}
    return {"type": "Point", "coordinates": feature.points[0]} if feature.points else None


def features_of(document: Any) -> list[Feature]:
    kind = typed(document, dict, "a GeoJSON file").get("type")
    if kind not in TYPES:
        raise InputError(f"it is not GeoJSON: its type is {reprlib.repr(kind)}, not 'FeatureCollection'")
    members = typed(document.get("features"), list, "features") if kind == "FeatureCollection" else [document]
    features = []
    for number, member in enumerate(members, start=1):
        feature = Feature(f"feature {number}")
        try:
            is_bare = typed(member, dict, "a feature").get("type", "Feature") != "Feature"
            feature.id = member.get("id")
            feature.properties = typed(member.get("properties") or {}, dict, "properties")
            add_geometry(feature, member if is_bare else member.get("geometry"))
        except InputError as error:
            raise error.within(place=feature.place) from None
        features.append(feature)
    return features


def add_geometry(feature: Feature, geometry: Any) -> None:
    if geometry is None:
        return
    kind = str(typed(geometry, dict, "geometry").get("type"))
    if kind == "GeometryCollection":
        for member in typed(geometry.get("geometries"), list, "geometries"):
            add_geometry(feature, member)
        return
    if kind not in _PARTS:
        raise InputError(f"unknown geometry {reprlib.repr(kind)}{validate.suggestion(kind, _PARTS)}")
    group, depth = _PARTS[kind]
    parts = [geometry.get("coordinates")]
    for _ in range(depth):
        parts = [inner for part in parts for inner in typed(part, list, "coordinates")]
    for part in parts:
        if part is None or all(value in (None, "") for value in typed(part, list, "coordinates")):
            continue  # As a geocoder leaves an address that it did not find.
        if group == "points":
            feature.points.append(_point(part))
        elif len(line := [_point(position) for position in part]) > 1:
            getattr(feature, group).append(line)


def _point(position: Any) -> Point:
    if not isinstance(position, list) or len(position) < 2:
        raise InputError(f"a position must be [longitude, latitude], not {reprlib.repr(position)}")
    x, y = (validate.number(_unquoted(value), "a coordinate") for value in position[:2])
    return x, y


def _unquoted(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value
