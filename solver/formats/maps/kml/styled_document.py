"""Writes layers as folders. A plan's links and sites have the colours of their hop levels."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape, quoteattr

from solver.formats import flat, zip_files
from solver.formats.hop_colours import hop_colour
from solver.formats.importing.features import ABOUT, PLAN_MARKER, Feature
from solver.formats.maps.map_layers import column_types
from solver.formats.registry import MapLayers
from solver.model.geometry import Point

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TYPE_NAMES = {str: "string", float: "double", int: "int", bool: "bool"}
_FOLDERS_OF_PLAN = {"root": "sites", "core": "sites", "facility": "sites", "client": "clients"}

# The colour, the size of the icon and the width of the line. No icon is named, so a viewer fetches nothing.
_Look = tuple[str, float, float]
_LOOKS: dict[str, _Look] = {
    "root": ("#ffffff", 1.4, 1),
    "facility": ("#2a72d0", 1.1, 1),
    "core": ("#98a3b3", 0.8, 1),
    "client": ("#e8ecf2", 0.5, 1),
    "unused": ("#616c7a", 0.6, 1),
    "unserved": ("#d1242f", 0.6, 1),
    "link": ("#2a72d0", 1, 3),
    "access": ("#b4bcc7", 1, 1),
    "street": ("#98a3b3", 1, 1),
    "trench": ("#616c7a", 1, 1),
}


def write(layers: MapLayers) -> bytes:
    layers.require_globe("KML")
    folders, is_plan = _folders(layers), PLAN_MARKER in layers.about
    deepest = max((each.properties.get("level") or 0 for each in layers.layers["nodes"]), default=0)
    looks = _LOOKS | {f"level-{level}": (hop_colour(level, deepest), 1.1, 4) for level in range(1, deepest + 1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<kml xmlns="http://www.opengis.net/kml/2.2">', "<Document>"]
    lines += [f"<name>{_text(layers.name)}</name>", *(_style(name, look) for name, look in looks.items())]
    about = f'<Data name="{ABOUT}"><value>{_text(json.dumps(layers.about))}</value></Data>'
    lines.append(f"<ExtendedData>{about}</ExtendedData>")
    names = {each.properties["id"]: _title(each, {}) for each in layers.layers["nodes"]}
    for name, features in folders.items():
        # Each folder is a document with its own schema. In a KMZ, GDAL finds the types of the data nowhere else.
        lines.append(f"<Document><name>{name}</name>{_schema(name, features)}")
        lines += [*(_placemark(each, _title(each, names), name, is_plan) for each in features), "</Document>"]
    return "\n".join([*lines, "</Document>", "</kml>", ""]).encode()


def write_zipped(layers: MapLayers) -> bytes:
    return zip_files.pack({"doc.kml": write(layers)})


def _folders(layers: MapLayers) -> dict[str, list[Feature]]:
    """A plan's clients are a folder of their own, so that they can be switched off."""
    folders: dict[str, list[Feature]] = {}
    for name, features in layers.layers.items():
        for feature in features:
            own = _FOLDERS_OF_PLAN.get(feature.properties["kind"]) if PLAN_MARKER in layers.about else None
            folders.setdefault(own or name, []).append(feature)
    return folders


def _style(name: str, look: _Look) -> str:
    colour, scale, width = look
    tint = f"<color>ff{colour[5:7]}{colour[3:5]}{colour[1:3]}</color>"  # KML has alpha, blue, green, red.
    label = f"<LabelStyle><scale>{0.9 if scale > 0.7 else 0}</scale></LabelStyle>"
    icon, line = (
        f"<IconStyle>{tint}<scale>{scale}</scale></IconStyle>",
        f"<LineStyle>{tint}<width>{width}</width></LineStyle>",
    )
    return f'<Style id="{name}">{icon}{label}{line}</Style>'


def _schema(name: str, features: Sequence[Feature]) -> str:
    types = column_types(features).items()
    fields = "".join(f'<SimpleField name={quoteattr(field)} type="{_TYPE_NAMES[kind]}"/>' for field, kind in types)
    return f'<Schema name="{name}" id="{name}">{fields}</Schema>'


def _title(feature: Feature, names: dict[str, str]) -> str:
    stated = feature.properties
    if "source" in stated:
        return f"{names[stated['source']]} to {names[stated['target']]}"
    return stated.get("label") or stated.get("name") or stated.get("id") or ""


def _placemark(feature: Feature, title: str, folder: str, is_plan: bool) -> str:
    stated = {name: value for name, value in feature.properties.items() if value is not None}
    texts = {name: flat.as_text(int(value) if isinstance(value, bool) else value) for name, value in stated.items()}
    data = "".join(f"<SimpleData name={quoteattr(name)}>{_text(text)}</SimpleData>" for name, text in texts.items())
    shapes = list(_shapes(feature))
    return (
        f"<Placemark><name>{_text(title)}</name><styleUrl>#{_style_of(feature, is_plan)}</styleUrl>"
        f'<ExtendedData><SchemaData schemaUrl="#{folder}">{data}</SchemaData></ExtendedData>'
        + (f"<MultiGeometry>{''.join(shapes)}</MultiGeometry>" if len(shapes) > 1 else "".join(shapes))
        + "</Placemark>"
    )


def _style_of(feature: Feature, is_plan: bool) -> str:
    kind, level = feature.properties["kind"], feature.properties.get("level")
    if level:
        return f"level-{level}"
    if feature.properties.get("unserved"):
        return "unserved"
    return "unused" if is_plan and kind in ("facility", "core") else kind


def _shapes(feature: Feature) -> Iterator[str]:
    for point in feature.points:
        yield f"<Point>{_coordinates([point])}</Point>"
    for line in feature.lines:
        yield f"<LineString><tessellate>1</tessellate>{_coordinates(line)}</LineString>"


def _coordinates(points: Sequence[Point]) -> str:
    return f"<coordinates>{' '.join(f'{float(x)!r},{float(y)!r}' for x, y in points)}</coordinates>"


def _text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))
