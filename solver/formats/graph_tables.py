"""What GraphML and GML have in common: nodes with ids, edges between those ids, and attributes on all."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from solver.formats import flat, limits
from solver.formats.importing.table import Contents, Table
from solver.model.errors import InputError

_KEY, _SOURCE, _TARGET = "(id)", "(source)", "(target)"


@dataclass
class GraphTables:
    attributes: dict[str, Any] = field(default_factory=dict)
    nodes: list[dict[str, Any]] = field(default_factory=list)
    edges: list[dict[str, Any]] = field(default_factory=list)
    node_places: list[str] = field(default_factory=list)
    edge_places: list[str] = field(default_factory=list)

    def add_node(self, key: str | None, place: str) -> dict[str, Any]:
        """Returns the node's attributes, to be filled in."""
        if not key or key.isspace():
            raise InputError("this node has no id", place)
        self.nodes.append({_KEY: key})
        self.node_places.append(place)
        limits.check(len(self.nodes), limits.NODES, "nodes")
        return self.nodes[-1]

    def add_edge(self, source: str | None, target: str | None, place: str) -> dict[str, Any]:
        self.edges.append({_SOURCE: source, _TARGET: target})
        self.edge_places.append(place)
        limits.check(len(self.edges), limits.LINKS, "links")
        return self.edges[-1]

    def contents(self) -> Contents:
        for record in self.nodes + self.edges:
            record.pop("id", None)  # An attribute that repeats or shadows the graph's own id.
        tables = [Table.of_records("nodes", self.nodes, self.node_places, fixed={"key": _KEY})]
        if self.edges:
            ends: dict[str, str | None] = {"source": _SOURCE, "target": _TARGET}
            tables.append(Table.of_records("links", self.edges, self.edge_places, fixed=ends))
        names = [name for key in ("name", "label", "Network") if (name := self.attributes.get(key, "").strip())]
        title = {"network_name": names[0]} if names else {}
        return Contents(tables, flat.read_settings(title | self.attributes), flat.MARKER in self.attributes)
