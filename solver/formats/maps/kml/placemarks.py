"""Reads placemarks, with each folder as a layer.

GDAL forgets which folder lies in which, and passes over a network link without a word, so this is parsed here.
"""

from __future__ import annotations

import html
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from solver.formats import json_text, limits
from solver.formats.importing.features import ABOUT, Feature, Layer, contents_of
from solver.formats.importing.table import Contents
from solver.formats.quoting import quoted, some
from solver.formats.registry import InputFile
from solver.formats.xml_text import Attributes, XmlReader
from solver.model import validate
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.geometry import Point

_NOT_READ = {"NetworkLink": "network link", "GroundOverlay": "picture overlay", "PhotoOverlay": "picture overlay"}
_ONLY_HOLD_OTHERS = {"ExtendedData", "SchemaData", "Point", "LineString", "Style"}
# ArcGIS and others put a placemark's attributes in its description, as a table of two columns or as labelled lines.
_TABLE_ROW = re.compile(r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>([^<]*)</td>\s*</tr>", re.IGNORECASE)
_LABELLED = re.compile(r"(\w[\w ()/]{0,40}?) ?[:=](?!//)(.*)")
_EMPHASIS = re.compile(r"</?(?:b|i|u|em|strong|font|span)\b[^<>]*>", re.IGNORECASE)
_LINE_BREAK = re.compile(r"<br ?/?>|</?(?:p|div)>|\n", re.IGNORECASE)


@dataclass
class _Folder:
    outer: _Folder | None
    is_document: bool
    name: str = ""
    features: list[Feature] = field(default_factory=list)

    @property
    def path(self) -> list[str]:
        """The names from the outermost folder to this one. The file's own document counts only if it is this one."""
        around = self.outer.path if self.outer and not (self.outer.is_document and self.outer.outer is None) else []
        return [*around, self.name] if self.name else around


class _PlacemarkReader:
    def __init__(self) -> None:
        self.xml = XmlReader(self._start, self._end)
        self.folders: list[_Folder] = []
        self.about: dict[str, Any] = {}
        self.passed_over: Counter[str] = Counter()
        self._folder: _Folder | None = None
        self._open: list[tuple[str, Attributes]] = [("", {})]
        self._feature: Feature | None = None
        self._title: str | None = None

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("Document", "Folder") or (tag == "Placemark" and self._folder is None):
            self._folder = _Folder(self._folder, is_document=tag != "Folder")
            self.folders.append(self._folder)
        if tag == "Placemark" and self._folder:
            self._feature, self._title = Feature(self.xml.place), None
            self._folder.features.append(self._feature)
        elif tag == "Track" and self._feature:
            self._feature.lines.append([])
        elif tag in _NOT_READ:
            self.passed_over[_NOT_READ[tag]] += 1
        self._open.append((tag, attributes))

    def _end(self, tag: str, text: str) -> None:
        (_, attributes), (parent, of_parent) = self._open.pop(), self._open[-1]
        if tag in _ONLY_HOLD_OTHERS:
            return
        name = attributes.get("name") if tag == "SimpleData" else of_parent.get("name") if tag == "value" else None
        if tag in ("Document", "Folder") and self._folder:
            self._folder = self._folder.outer
        elif tag == "name" and parent in ("Document", "Folder") and self._folder:
            self._folder.name = " ".join(text.split())
        elif self._feature is None:
            if name == ABOUT:
                self.about = json_text.typed(json_text.parse(text), dict, ABOUT)
        elif name:
            self._feature.properties[name] = text
        else:
            self._end_in_placemark(self._feature, tag, parent, text)

    def _end_in_placemark(self, feature: Feature, tag: str, parent: str, text: str) -> None:
        if tag == "name" and parent == "Placemark":
            self._title = text.strip() or None
        elif tag == "description" and (cells := _attributes_in(text)):
            for name, value in cells:
                value = html.unescape(value)
                feature.properties.setdefault(html.unescape(name).strip(), None if value == "<Null>" else value)
        elif tag == "description":
            feature.properties["description"] = text
        elif parent == "ExtendedData" and tag != "Data":  # An element of the author's own.
            feature.properties[tag] = text
        elif tag == "coord" and feature.lines:
            feature.lines[-1] += self._points(",".join(text.split()))
        elif tag == "coordinates" and (points := self._points(text)):
            if parent == "Point":
                feature.points += points
            else:
                (feature.rings if parent == "LinearRing" else feature.lines).append(points)
        elif tag == "Placemark":
            self._finish(feature)

    def _finish(self, feature: Feature) -> None:
        self._feature = None
        if any(len(line) < 2 for line in feature.lines):  # Google Earth leaves these behind after a slip of the mouse.
            self.passed_over["line of one point"] += 1
            feature.lines = [line for line in feature.lines if len(line) > 1]
        if self._title and not (self.about and "kind" in feature.properties):
            others = {name: value for name, value in feature.properties.items() if name.lower() != "name"}
            feature.properties = {"name": self._title} | others
        if not (feature.points or feature.lines or feature.rings or self.about) and self._folder:
            self.passed_over["placemark without a position"] += 1
            del self._folder.features[-1:]

    def _points(self, text: str) -> list[Point]:
        points = []
        positions = text.split()
        for position in re.sub(r" ?, ?", ",", " ".join(positions)).split() if len(positions) > 1 else positions:
            try:
                values = list(map(float, position.rstrip(",").split(",")))
                if len(values) != 2 and (len(values) % 3 or (len(values) > 3 and len(set(values[2::3])) > 1)):
                    raise ValueError  # Positions with only commas between them are told apart by their equal heights.
                for at in range(0, len(values), 3):
                    points.append((validate.number(values[at], "x"), validate.number(values[at + 1], "y")))
            except ValueError:
                raise InputError(f"{quoted(position)} is not longitude,latitude", self.xml.place) from None
        return points


def _attributes_in(description: str) -> list[tuple[str, str]]:
    """None in prose, even if one of its lines has a colon."""
    text = _EMPHASIS.sub("", description)
    if rows := _TABLE_ROW.findall(text):
        return rows
    lines = [_LABELLED.fullmatch(line) for line in map(str.strip, _LINE_BREAK.split(text)) if line]
    return [(line[1], line[2]) for line in lines if line] if all(lines) and len(lines) > 1 else []


def read(file: InputFile) -> Contents:
    limits.check(file.text.count("<"), limits.VALUES, "XML tags")
    reader = _PlacemarkReader()
    reader.xml.parse(file.text)
    filled = [folder for folder in reader.folders if folder.features]
    if not filled and reader.passed_over["network link"]:
        raise InputError("it only links to other files, which are not followed; save their contents and open those")
    if passed := [f"{noun} ({count:,})" for noun, count in reader.passed_over.items() if count]:
        file.notes.append(f"Left out what is not read: {some(passed, 4)}.".replace("'", ""))
    paths = ["/".join(folder.path) or file.stem for folder in filled]
    chosen = file.choose_layers(list(dict.fromkeys(paths)))
    layers = []
    for folder, path in zip(filled, paths, strict=True):
        if path in chosen:
            name, *around = folder.path[::-1] or [file.stem]
            around += [file.stem] if len(filled) == 1 else []
            layers.append(
                Layer(folder.features, name, None, Coordinates.GEOGRAPHIC, tuple(around), file.asks_for(path))
            )
    return contents_of(layers, reader.about, file.notes)
