"""Points are nodes and lines are links. Areas only make a backdrop."""

from __future__ import annotations

from statistics import fmean
from typing import Any

from solver.formats import flat
from solver.formats.geojson.shapes import Feature, features_of, projection_of
from solver.formats.geojson.writing import PLAN_MARKER, SETTINGS_MEMBER
from solver.formats.importing.table import Contents, Line, Table
from solver.formats.json_text import typed
from solver.formats.registry import InputFile
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.phrases import counted

_KEY, _X, _Y = "(feature id)", "(point x)", "(point y)"


def read(file: InputFile) -> Contents:
    features = features_of(file.json)
    stated = typed(file.json.get(SETTINGS_MEMBER, {}), dict, SETTINGS_MEMBER)
    if PLAN_MARKER in stated:
        raise InputError("this is the map layer of a plan, where a network is needed")
    nodes = [feature for feature in features if feature.points or not (_is_link(feature) or feature.rings)]
    links = [feature for feature in features if _is_link(feature)]
    if areas := sum(bool(feature.rings) for feature in features):
        if not nodes and not links:
            raise InputError("it holds only areas, and a network needs points or lines; use it as a backdrop")
        file.notes.append(f"Left out {counted(areas, 'area')}: only points and lines are read.")
    if clusters := sum(len(feature.points) > 1 for feature in nodes):
        file.notes.append(f"Placed {counted(clusters, 'feature')} of several points at the middle of those points.")
    coordinates = Coordinates.GEOGRAPHIC
    if projection := projection_of(file.json):
        coordinates = Coordinates.GRID
        file.notes.append(f"It is projected ({projection}), so it is on a flat grid, with distances in its own unit.")
    tables = [_node_table(nodes, coordinates)] if nodes or not links else []
    if links:
        records, places = [link.properties for link in links], [link.place for link in links]
        lines = [link.lines for link in links]
        tables.append(Table.of_records("links", records, places, coordinates=coordinates, lines=lines))
    return Contents(tables, flat.read_settings(stated), flat.MARKER in stated)


def _is_link(feature: Feature) -> bool:
    names_ends = all(feature.properties.get(end) is not None for end in ("source", "target"))
    return bool(feature.lines) or (names_ends and not feature.points and not feature.rings)


def _node_table(features: list[Feature], coordinates: Coordinates) -> Table:
    ids = {str(feature.id) for feature in features if feature.id is not None}
    records: list[dict[str, Any]] = []
    for feature in features:
        record = dict(feature.properties)
        if len(ids) == len(features):
            record[_KEY] = feature.id
        if feature.points:
            record[_X], record[_Y] = map(fmean, zip(*feature.points, strict=True))
        records.append(record)
    fixed: dict[str, str | None] = {"key": _KEY}
    if any(feature.points for feature in features):
        fixed |= {"x": _X, "y": _Y}
    places = [feature.place for feature in features]
    return Table.of_records("nodes", records, places, fixed=fixed, coordinates=coordinates)


def read_outline(name: str, data: bytes) -> list[Line]:
    """The borders and lines of a GeoJSON file, each as a list of (x, y). An area's border ends where it starts."""
    try:
        features = features_of(InputFile(name, data).json)
        outline = [line for feature in features for line in feature.rings + feature.lines]
        if not outline:
            raise InputError("it holds no areas or lines to draw as a backdrop")
    except InputError as error:
        raise error.within(file=name) from None
    return outline
