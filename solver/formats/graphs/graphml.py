"""GraphML. networkx would merge repeated ids, invent the unknown end of an edge and expand entities, all silently."""

from __future__ import annotations

import re
from typing import Any
from xml.etree import ElementTree

from solver.formats import flat, limits
from solver.formats.graphs.graph_tables import STREETS, GraphTables
from solver.formats.importing.table import Contents
from solver.formats.registry import Format, InputFile
from solver.formats.xml_text import Attributes, XmlReader
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import counted

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_START = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!DOCTYPE\s+|\w+:)?graphml", re.DOTALL)


class _Reader:
    def __init__(self) -> None:
        self.graph = GraphTables()
        self.num_hyperedges = 0
        self.xml = XmlReader(self._start, self._end)
        self._names: dict[str, str] = {}
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}, "graph": {}}
        self._open: list[tuple[Attributes, dict[str, Any]]] = []  # Each element's attributes, and whose data it is in.

    def _start(self, tag: str, attributes: Attributes) -> None:
        if not self._open and tag != "graphml":
            raise InputError(f"it is XML, but starts with <{tag}> and not <graphml>", self.xml.place)
        owner = self._open[-1][1] if self._open else {}
        if tag == "key":
            self._names[attributes.get("id", "")] = attributes.get("attr.name") or attributes.get("id", "")
        elif tag == "graph":
            owner = self.graph.attributes if len(self._open) == 1 else {}
            self.graph.is_directed |= attributes.get("edgedefault") == "directed"
            if len(self._open) > 1 and "id" in self._open[-1][0]:
                self.graph.groups.add(self._open[-1][0]["id"])
        elif tag == "node":
            owner = self.graph.add_node(attributes.get("id"), self.xml.place)
        elif tag == "edge":
            owner = self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.xml.place)
            owner.update({"id": attributes["id"]} if "id" in attributes else {})
        elif tag == "hyperedge":
            owner, self.num_hyperedges = {}, self.num_hyperedges + 1
        elif tag == "Geometry":  # yEd's drawing, in which y grows downwards.
            owner.setdefault("x", self._centre(attributes, "x", "width"))
            owner.setdefault("y", 0 - self._centre(attributes, "y", "height"))
        owner.update(self._defaults.get(tag, {}))
        self._open.append((attributes, owner))

    def _centre(self, box: Attributes, corner: str, size: str) -> float:
        try:
            return float(box.get(corner, 0)) + float(box.get(size, 0)) / 2
        except ValueError:
            raise InputError(f"the {corner} or the {size} of this shape is not a number", self.xml.place) from None

    def _end(self, tag: str, text: str) -> None:
        attributes, owner = self._open.pop()
        if not (text := text.strip()):
            return
        if tag == "data":
            key = attributes.get("key", "")
            owner[self._names.get(key, key)] = text
        elif tag == "NodeLabel":
            owner.setdefault("label", text)
        elif tag == "default" and (name := self._names.get(self._open[-1][0].get("id", ""))):
            for scope, defaults in self._defaults.items():
                if self._open[-1][0].get("for", "all") in (scope, "all"):
                    defaults[name] = text
                    limits.check(len(defaults), limits.NESTING, "attributes with a default", self.xml.place)


def read(file: InputFile) -> Contents:
    limits.check(file.text.count("<"), limits.VALUES, "XML tags")
    reader = _Reader()
    reader.xml.parse(file.text)
    if reader.num_hyperedges:
        file.notes.append(f"Left out {counted(reader.num_hyperedges, 'hyperedge')}: a link has two ends.")
    return reader.graph.contents(file.notes)


def write(network: Network) -> bytes:
    root = ElementTree.Element("graphml", xmlns=_NAMESPACE)
    graph = ElementTree.Element("graph", edgedefault="undirected")
    keys: dict[str, ElementTree.Element] = {}
    renamed = {"x": "longitude", "y": "latitude"} if network.coordinates is Coordinates.GEOGRAPHIC else {}

    def describe(element: ElementTree.Element, record: dict[str, Any]) -> None:
        for field, value in record.items():
            name = "link_id" if field == "id" else renamed.get(field, field)
            key = f"{element.tag}_{name}"
            if key not in keys:
                declaration = {"id": key, "for": element.tag, "attr.name": name, "attr.type": _type(value, element.tag)}
                keys[key] = ElementTree.SubElement(root, "key", declaration)
            ElementTree.SubElement(element, "data", key=key).text = flat.as_text(value)

    describe(graph, flat.settings_of(network))
    if network.streets:
        describe(graph, {STREETS: list(map(flat.record_of, network.streets))})
    for record in map(flat.record_of, network.nodes):
        describe(ElementTree.SubElement(graph, "node", id=record.pop("id")), record)
    for record in map(flat.record_of, network.links):
        describe(
            ElementTree.SubElement(graph, "edge", source=record.pop("source"), target=record.pop("target")), record
        )
    root.append(graph)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _type(value: object, scope: str) -> str:
    if isinstance(value, bool):
        return "boolean"
    if isinstance(value, int) and scope == "graph":
        return "long"
    return "double" if isinstance(value, int | float) else "string"


FORMAT = Format("GraphML", (".graphml", ".xml"), read, lambda file: file.starts_with(_START), {".graphml": write})
