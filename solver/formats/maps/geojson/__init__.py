"""GeoJSON: one collection of features, in degrees unless it names another system."""

from __future__ import annotations

from solver.formats import json_text
from solver.formats.importing.features import ABOUT, Feature, Layer, contents_of
from solver.formats.importing.table import Contents
from solver.formats.maps.geojson.shapes import TYPES, features_of, geometry_of, system_of
from solver.formats.registry import Format, InputFile, MapLayers
from solver.model.choices import Coordinates

__all__ = ["FORMAT"]


def read(file: InputFile) -> Contents:
    features = features_of(file.json)
    about = json_text.typed(file.json.get(ABOUT, {}), dict, ABOUT)
    _tell_networks_apart(features)
    crs = system_of(file.json, file.options.crs)
    folders = (file.stem, *([name] if isinstance(name := file.json.get("name"), str) else []))
    layer = Layer(features, "", crs, Coordinates.GEOGRAPHIC, folders, are_areas_wanted=file.asks_for(file.stem))
    file.layers.append(file.stem)
    return contents_of([layer], about, file.notes)


def _tell_networks_apart(features: list[Feature]) -> None:
    """In the Open Fibre Data Standard a feature names its network, and its id is unique only there."""
    owners = [each.properties.get("network") for each in features]
    networks = [str(owner.get("id")) if isinstance(owner, dict) else None for owner in owners]
    if None not in networks and len(set(networks)) > 1:
        for feature, network in zip(features, networks, strict=True):
            for holder in (feature.properties, feature.properties.get("start"), feature.properties.get("end")):
                if isinstance(holder, dict) and "id" in holder:
                    holder["id"] = f"{network}/{holder['id']}"


def write(layers: MapLayers) -> bytes:
    features = [
        {"type": "Feature", "properties": feature.properties, "geometry": geometry_of(feature)}
        for layer in layers.layers.values()
        for feature in layer
    ]
    return json_text.dump({"type": "FeatureCollection", "name": layers.name, ABOUT: layers.about, "features": features})


FORMAT = Format(
    "GeoJSON", (".geojson",), read, lambda file: file.json_field("type") in TYPES, map_writers={".geojson": write}
)
