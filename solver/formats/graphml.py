"""GraphML. networkx would merge repeated ids, invent the unknown end of an edge and expand entities, all silently."""

from __future__ import annotations

import re
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from solver.errors import InputError
from solver.formats import flat, limits
from solver.formats.graph_tables import GraphTables
from solver.formats.importing.table import Contents
from solver.formats.importing.wording import counted
from solver.formats.registry import Format, InputFile
from solver.network import Coordinates, Network

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_START = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!DOCTYPE\s+|\w+:)?graphml", re.DOTALL)
_CUT_OFF = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


class _Reader:
    def __init__(self) -> None:
        self.graph = GraphTables()
        self.num_hyperedges = 0
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        self._open: list[tuple[str, dict[str, str], dict[str, Any]]] = []  # Tag, its attributes, whose data it is in.
        self._text: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    def parse(self, text: str) -> None:
        start = len(text) - len(text.lstrip())
        self._lines_skipped = text.count("\n", 0, start)
        try:
            self._parser.Parse(text[start:], True)
        except expat.ExpatError as error:
            problem = expat.errors.messages[error.code]
            cause = "the XML ends too early; the file may be cut off" if problem in _CUT_OFF else f"bad XML: {problem}"
            raise InputError(cause, self._place) from None

    @property
    def _place(self) -> str:
        return f"line {self._parser.CurrentLineNumber + self._lines_skipped}"

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("it declares XML entities, which are not allowed", self._place)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag != "graphml":
            raise InputError(f"it is XML, but starts with <{tag}> and not <graphml>", self._place)
        owner = self._open[-1][2] if self._open else {}
        if tag == "key":
            self._names[attributes.get("id", "")] = attributes.get("attr.name") or attributes.get("id", "")
        elif tag == "graph":
            owner = self.graph.attributes if len(self._open) == 1 else {}
        elif tag == "node":
            owner = self.graph.add_node(attributes.get("id"), self._place)
        elif tag == "edge":
            owner = self.graph.add_edge(attributes.get("source"), attributes.get("target"), self._place)
        elif tag == "hyperedge":
            owner, self.num_hyperedges = {}, self.num_hyperedges + 1
        elif tag == "Geometry":  # yEd's drawing, in which y grows downwards.
            y = attributes.get("y", "")
            owner.setdefault("x", attributes.get("x"))
            owner.setdefault("y", y and (y[1:] if y.startswith("-") else f"-{y}"))
        owner.update(self._defaults.get(tag, {}))
        self._open.append((tag, attributes, owner))
        limits.check(len(self._open), limits.NESTING, "levels of nesting", self._place)
        if not (len(self._open) > 1 and self._open[-2][0] == "NodeLabel"):
            self._text.clear()

    def _end(self, _: str) -> None:
        tag, attributes, owner = self._open.pop()
        if tag not in ("data", "default", "NodeLabel"):
            return
        text = "".join(self._text).strip()
        self._text.clear()
        if tag == "data" and text:
            key = attributes.get("key", "")
            owner[self._names.get(key, key)] = text
        elif tag == "NodeLabel" and text:
            owner.setdefault("label", text)
        elif tag == "default" and text and self._open[-1][0] == "key":
            declaration = self._open[-1][1]
            for scope, defaults in self._defaults.items():
                if declaration.get("for", "all") in (scope, "all"):
                    defaults[self._names[declaration.get("id", "")]] = text
                    limits.check(len(defaults), limits.NESTING, "attributes with a default", self._place)


def read(file: InputFile) -> Contents:
    limits.check(file.text.count("<"), limits.VALUES, "XML tags")
    reader = _Reader()
    reader.parse(file.text)
    if reader.num_hyperedges:
        file.notes.append(f"Left out {counted(reader.num_hyperedges, 'hyperedge')}: a link has two ends.")
    return reader.graph.contents()


def write(network: Network) -> bytes:
    root = ElementTree.Element("graphml", xmlns=_NAMESPACE)
    graph = ElementTree.Element("graph", edgedefault="undirected")
    keys: dict[str, ElementTree.Element] = {}
    renamed = {"x": "longitude", "y": "latitude"} if network.coordinates is Coordinates.GEOGRAPHIC else {}

    def describe(element: ElementTree.Element, record: dict[str, Any]) -> None:
        for field, value in record.items():
            name = renamed.get(field, field)
            key = f"{element.tag}_{name}"
            if key not in keys:
                declaration = {"id": key, "for": element.tag, "attr.name": name, "attr.type": _type(value, element.tag)}
                keys[key] = ElementTree.SubElement(root, "key", declaration)
            ElementTree.SubElement(element, "data", key=key).text = flat.as_text(value)

    describe(graph, flat.settings_of(network))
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
