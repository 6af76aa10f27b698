"""A map layer as tables. Points and buildings are nodes, lines are links, and other areas only make a backdrop."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean, median
from typing import Any

from solver.formats.importing import headings, titles
from solver.formats.importing.cells import as_name
from solver.formats.importing.importable import STREET_KIND
from solver.formats.importing.stated_settings import MARKER, read_settings
from solver.formats.importing.table import Contents, Holds, Line, Table
from solver.formats.quoting import some
from solver.model.choices import Coordinates, Kind
from solver.model.errors import InputError
from solver.model.geometry import Point, is_on_globe
from solver.model.phrases import counted

ABOUT = "hopplan"  # Where a map file that we wrote keeps its settings, or under PLAN_MARKER its plan's figures.
PLAN_MARKER = "plan"

_KEY, _X, _Y, _ADDRESS = "(feature id)", "(point x)", "(point y)", "(address)"
_HOUSE_NUMBERS = ("addrhousenumber", "addrhouse", "housenumber", "houseno", "number", "hausnummer", "hausnr", "hnr")
_STREET_NAMES = ("addrstreet", "addrstree", "street", "streetname", "strasse")
_WIDEST_BUILDING_METRES = 150
_METRES_PER_DEGREE = 111_000


@dataclass(slots=True)
class Feature:
    """One thing on a map, with its geometry taken apart."""

    place: str = ""
    id: Any = None
    properties: dict[str, Any] = field(default_factory=dict)
    points: list[Point] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    rings: list[Line] = field(default_factory=list)


@dataclass
class Layer:
    features: list[Feature]
    name: str = ""
    crs: str | None = None
    coordinates: Coordinates | None = None  # What the format has where no coordinate system is named.
    folders: tuple[str, ...] = ()
    are_areas_wanted: bool = False  # The user asked for it, so even large areas stand for their middles.


def contents_of(layers: Sequence[Layer], about: Mapping[str, Any], notes: list[str]) -> Contents:
    """`about` is what the file holds under `ABOUT`, if we wrote it."""
    if PLAN_MARKER in about:
        raise InputError("this is the map layer of a plan, where a network is needed")
    contents = Contents([], read_settings(about), MARKER in about)
    for layer in layers:
        contents.tables += tables_of_layer(layer, notes)
        if outline := [line for feature in layer.features for line in feature.rings + feature.lines]:
            contents.outlines.append((layer.crs, outline))
    return contents


def tables_of_layer(layer: Layer, notes: list[str]) -> list[Table]:
    groups: dict[str, list[Feature]] = {"nodes": [], "links": [], "streets": [], "areas": []}
    for feature in layer.features:
        groups[_group_of(feature)].append(feature)
    where = f" of layer {layer.name!r}" if layer.name else ""
    if (groups["links"] or groups["areas"]) and all(map(_is_shapeless, groups["nodes"])) and groups["nodes"]:
        shapeless, groups["nodes"] = [feature.place for feature in groups["nodes"]], []
        notes.append(f"Left out {counted(len(shapeless), 'feature')}{where} with no geometry: {some(shapeless)}.")
    areas, kind = groups.pop("areas"), None
    if areas and _are_buildings(areas, layer, is_alone=not groups["nodes"]):
        kind = None if groups["nodes"] else Kind.CLIENT
        groups["nodes"] += _at_their_middles(areas)
        notes.append(f"Took {counted(len(areas), 'area')}{where} for buildings, each at its middle.")
    elif areas and layer.are_areas_wanted and not groups["nodes"] and not groups["links"]:
        groups["nodes"] += _at_their_middles(areas)
        notes.append(f"Placed {counted(len(areas), 'area')}{where} at their middles.")
    elif areas:
        notes.append(f"Left out {counted(len(areas), 'area')}{where}: only points, lines and buildings are read.")
    if clusters := sum(len(feature.points) > 1 for feature in groups["nodes"]):
        notes.append(f"Placed {counted(clusters, 'feature')} of several points{where} at the middle of those points.")
    tables = [_node_table(groups["nodes"], layer, kind)] if groups["nodes"] else []
    for holds in ("links", "streets"):
        if features := groups[holds]:
            table = _table(holds, [feature.properties for feature in features], features, layer)
            tables.append(replace(table, lines=[feature.lines for feature in features]))
    return tables


def holds_buildings(table: Table) -> bool:
    """Whether its nodes are buildings or addresses, to judge by their shapes, their columns or the layer's name."""
    is_named_so = any(titles.mentions(title, titles.CLIENTS) for title in (table.name, *table.folders))
    return (
        table.holds == "nodes"
        and table.is_layer
        and bool(table.suggested_kind or _ADDRESS in table.header or is_named_so)
    )


def _group_of(feature: Feature) -> str:
    if feature.lines and not (feature.points and feature.rings):
        return "streets" if feature.properties.get("kind") == STREET_KIND else "links"
    if feature.points:
        return "nodes"
    if feature.rings:
        return "areas"
    ends = {
        field for name, cell in feature.properties.items() if cell is not None for field in headings.fields_named(name)
    }
    return "links" if {"source", "target"} <= ends else "nodes"


def _is_shapeless(feature: Feature) -> bool:
    """Among lines or areas, a feature with no geometry is one that lost it, unless it says what node it is."""
    return not feature.points and feature.properties.get("kind") not in tuple(Kind)


def _table(holds: Holds, records: list[dict[str, Any]], features: list[Feature], layer: Layer) -> Table:
    table = Table.of_records(holds, records, [feature.place for feature in features], is_layer=True)
    return replace(table, sheet=layer.name, folders=layer.folders, crs=layer.crs, coordinates=layer.coordinates)


def _node_table(features: list[Feature], layer: Layer, kind: Kind | None) -> Table:
    has_keys = len({str(feature.id) for feature in features if feature.id is not None}) == len(features)
    records: list[dict[str, Any]] = []
    for feature in features:
        record = dict(feature.properties)
        if has_keys:
            record[_KEY] = feature.id
        if feature.points:
            record[_X], record[_Y] = feature.points[0] if len(feature.points) == 1 else _middle(feature.points, layer)
        records.append(record)
    table = _table("nodes", records, features, layer)
    table.fixed = {"key": _KEY, "x": _X, "y": _Y} if _X in table.header else {"key": _KEY}
    table.suggested_kind = kind
    _name_by_address(table)
    return table


def _name_by_address(table: Table) -> None:
    """A layer with house numbers and streets, and with no names, is one of addresses."""
    known = {headings.plain(heading): heading for heading in table.header}
    found = [next((known[name] for name in names if name in known), None) for names in (_STREET_NAMES, _HOUSE_NUMBERS)]
    if found[0] and found[1] and "name" not in known and "label" not in known:
        addresses = zip(table.column(found[0]), table.column(found[1]), strict=True)
        names = [address[0] and " ".join(filter(None, map(as_name, address))) for address in addresses]
        table.rows = [[*row, name] for row, name in zip(table.rows, names, strict=True)]
        table.header.append(_ADDRESS)
        table.fixed["name"] = _ADDRESS


def _is_in_degrees(points: Sequence[Point], layer: Layer) -> bool:
    return bool(layer.crs or layer.coordinates is Coordinates.GEOGRAPHIC) and all(is_on_globe(*each) for each in points)


def _middle(points: list[Point], layer: Layer) -> Point:
    xs, ys = zip(*points, strict=True)
    if _is_in_degrees(points, layer) and max(xs) - min(xs) > 180:  # They lie on both sides of the 180th meridian.
        return math.remainder(xs[0] + fmean(math.remainder(x - xs[0], 360) for x in xs), 360), fmean(ys)
    return fmean(xs), fmean(ys)


def _are_buildings(areas: list[Feature], layer: Layer, is_alone: bool) -> bool:
    if any(titles.mentions(title, titles.BUILDINGS) for title in (layer.name, *layer.folders)):
        return True
    if 2 * sum(bool(area.properties.get("building")) for area in areas) > len(areas):
        return True
    rings = [area.rings[0] for area in areas[:1000]]
    is_in_degrees = _is_in_degrees([ring[0] for ring in rings], layer)
    height = median(max(y for _, y in ring) - min(y for _, y in ring) for ring in rings)
    is_small = height * (_METRES_PER_DEGREE if is_in_degrees else 1) <= _WIDEST_BUILDING_METRES
    return is_alone and is_small and (is_in_degrees or layer.crs is not None)


def _at_their_middles(areas: list[Feature]) -> list[Feature]:
    """The centroid, or where that lies outside, as in a courtyard's wings, a point inside."""
    import shapely

    outlines = [
        max((shapely.Polygon(ring * 2 if len(ring) < 4 else ring) for ring in area.rings), key=shapely.area)
        for area in areas
    ]
    middles = shapely.centroid(outlines)
    is_outside = ~shapely.intersects(outlines, middles)
    middles[is_outside] = shapely.point_on_surface(
        [each for each, flag in zip(outlines, is_outside, strict=True) if flag]
    )
    points = zip(shapely.get_x(middles).tolist(), shapely.get_y(middles).tolist(), strict=True)
    return [replace(area, points=[point], rings=[]) for area, point in zip(areas, points, strict=True)]
