"""The Open Fibre Data Standard's JSON: networks of nodes and spans. Its GeoJSON is read as any other."""

from __future__ import annotations

import json
import uuid
from itertools import count
from typing import Any

from solver.formats.importing.cells import as_name
from solver.formats.importing.features import ABOUT, PLAN_MARKER, Feature, Layer, contents_of
from solver.formats.importing.importable import STREET_KIND
from solver.formats.importing.table import Contents
from solver.formats.json_text import typed
from solver.formats.maps.geojson.shapes import add_geometry
from solver.formats.protected_text import restore
from solver.formats.registry import Format, InputFile, MapLayers
from solver.model.choices import Coordinates
from solver.model.errors import InputError

_SCHEMA = (
    "https://raw.githubusercontent.com/Open-Telecoms-Data/open-fibre-data-standard/0__3__0/schema/network-schema.json"
)
_CRS = {"name": "urn:ogc:def:crs:OGC::CRS84", "uri": "http://www.opengis.net/def/crs/OGC/1.3/CRS84"}
_NODE_TYPES = {"root": "exchange", "facility": "cabinet", "core": "aggregationPoint"}
_GEOMETRY = {"nodes": "location", "spans": "route"}


def read(file: InputFile) -> Contents:
    networks = [
        typed(each, dict, "a network") for each in typed(file.json.get("networks", [file.json]), list, "networks")
    ]
    names = [as_name(each.get("name") or each.get("id")) or f"network {n}" for n, each in enumerate(networks, start=1)]
    chosen = file.choose_layers(names)
    wanted = [(name, each) for name, each in zip(names, networks, strict=True) if name in chosen]
    about = typed(wanted[0][1].get(ABOUT, {}), dict, ABOUT) if len(wanted) == 1 else {}
    about = {} if PLAN_MARKER in about else dict(about)  # A plan is also a plain description of a network.
    features = [
        Feature("streets", None, typed(each, dict, "a street"))
        for each in typed(about.pop("streets", []), list, "streets")
    ]
    for street in features:
        add_geometry(street, {"type": "LineString", "coordinates": street.properties.pop("points", None)})
    for number, (name, network) in enumerate(wanted, start=1):
        prefix = f"{as_name(network.get('id')) or number}/" if len(wanted) > 1 else ""  # Ids are unique in a network.
        features += [each for group in _GEOMETRY for each in _features(network, group, prefix, bool(about))]
        if any(
            isinstance(link, dict) and link.get("rel") != "describedby"
            for link in typed(network.get("links", []), list, "links")
        ):
            file.notes.append(f"The network {name!r} refers to other files, which are not followed. Open them with it.")
    contents = contents_of([Layer(features, coordinates=Coordinates.GEOGRAPHIC)], about, file.notes)
    if len(wanted) == 1 and isinstance(wanted[0][1].get("name"), str):
        contents.settings.setdefault("name", wanted[0][0])
    return contents


def _features(network: dict[str, Any], group: str, prefix: str, is_ours: bool) -> list[Feature]:
    features = []
    for number, item in enumerate(typed(network.get(group, []), list, group), start=1):
        feature = Feature(f"{prefix}{group[:-1]} {number}")
        try:
            stated = dict(typed(item, dict, f"a {group[:-1]}"))
            add_geometry(feature, stated.pop(_GEOMETRY[group], None))
            own = typed(stated.pop(ABOUT, {}), dict, ABOUT)
        except InputError as error:
            raise error.within(place=feature.place) from None
        stated |= {key: prefix + name for key in ("id", "start", "end") if (name := as_name(stated.get(key)))}
        feature.properties = (
            own if is_ours and own else stated | {key: own[key] for key in ("kind", "cost") if key in own}
        )
        features.append(feature)
    return features


def write(layers: MapLayers) -> bytes:
    """A plan is its built links and their sites. What the standard has no field for goes under `hopplan`."""
    layers.require_globe("The Open Fibre Data Standard")
    is_plan, links = PLAN_MARKER in layers.about, layers.layers["links"]
    nodes = [each for each in layers.layers["nodes"] if not is_plan or each.properties.get("level") is not None]
    taken = {each.properties.get("id") for each in links}
    spare_ids = (name for name in map(str, count(1)) if name not in taken)
    about = dict(layers.about)
    if streets := layers.layers.get("streets"):
        about["streets"] = [{**each.properties, "kind": STREET_KIND, "points": each.lines[0]} for each in streets]
    network = {
        "name": layers.name,
        "nodes": [_node(each, is_plan) for each in nodes],
        "spans": [_span(each, each.properties.get("id") or next(spare_ids)) for each in links],
        "crs": _CRS,
        "links": [{"rel": "describedby", "href": _SCHEMA}],
        ABOUT: about,
    }
    network = {name: value for name, value in network.items() if value}  # The standard allows no empty list or text.
    network_id = str(uuid.uuid5(uuid.NAMESPACE_OID, json.dumps(network)))
    return (json.dumps({"networks": [{"id": network_id, **network}]}, ensure_ascii=False, indent=1) + "\n").encode()


def _node(feature: Feature, is_plan: bool) -> dict[str, Any]:
    stated = feature.properties
    node = {"id": stated["id"], "name": restore(stated.get("label") or stated.get("name") or "") or stated["id"]}
    node |= {"status": "proposed"} if is_plan and stated["kind"] != "root" else {}
    node |= {"location": {"type": "Point", "coordinates": feature.points[0]}} if feature.points else {}
    node |= {"type": [_NODE_TYPES[stated["kind"]]]} if stated["kind"] in _NODE_TYPES else {}
    return node | {ABOUT: stated}


def _span(feature: Feature, span_id: str) -> dict[str, Any]:
    stated = feature.properties
    span = {"id": span_id, "start": stated["source"], "end": stated["target"], "directed": False}
    if stated.get("state") != "forbidden":
        span["status"] = "operational" if stated.get("existing") or stated.get("state") == "existing" else "proposed"
    if feature.lines:  # A route is a single line, so one that was cut at the 180th meridian is joined again.
        last = len(feature.lines) - 1
        points = [each for n, line in enumerate(feature.lines) for each in line[n > 0 : len(line) - (n < last)]]
        span["route"] = {"type": "LineString", "coordinates": points}
    span |= {"fibreLength": stated["length"] * 1000} if "length" in stated else {}
    return span | {ABOUT: stated}


def _recognises(file: InputFile) -> bool:
    if isinstance(file.json_field("networks"), list) or file.json_field("spans") is not None:
        return True
    nodes = file.json_field("nodes")
    return (
        isinstance(nodes, list)
        and any(isinstance(node, dict) and isinstance(node.get("location"), dict) for node in nodes[:10])
        and file.json_field("format") is None
    )


FORMAT = Format("OFDS", (), read, _recognises, map_writers={".ofds.json": write}, precedence=2)
