"""What graph files have in common: nodes with ids, edges between those ids, and attributes on all."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from solver.formats import json_text, limits
from solver.formats.importing.stated_settings import MARKER, read_settings
from solver.formats.importing.table import Contents, Table
from solver.formats.quoting import some
from solver.model.errors import InputError
from solver.model.phrases import counted

STREETS = "hopplan_streets"  # The attribute in which a graph that we wrote keeps its streets, as JSON.

_KEY, _SOURCE, _TARGET = "(id)", "(source)", "(target)"


@dataclass
class GraphTables:
    attributes: dict[str, Any] = field(default_factory=dict)
    nodes: list[dict[str, Any]] = field(default_factory=list)
    edges: list[dict[str, Any]] = field(default_factory=list)
    node_places: list[str] = field(default_factory=list)
    edge_places: list[str] = field(default_factory=list)
    groups: set[str] = field(default_factory=set)  # The keys of nodes that are only a frame around others.
    is_directed: bool = False

    def add_node(self, key: str | None, place: str) -> dict[str, Any]:
        """Returns the node's attributes, to be filled in."""
        if not key or key.isspace():
            raise InputError("this node has no id", place)
        self.nodes.append({_KEY: key})
        self.node_places.append(place)
        limits.check(len(self.nodes), limits.NODES, "nodes")
        return self.nodes[-1]

    def key_of(self, number: int) -> str | None:
        return self.nodes[number][_KEY] if number < len(self.nodes) else None

    def add_edge(self, source: str | None, target: str | None, place: str) -> dict[str, Any]:
        self.edges.append({_SOURCE: source, _TARGET: target})
        self.edge_places.append(place)
        limits.check(len(self.edges), limits.LINKS, "links")
        return self.edges[-1]

    def contents(self, notes: list[str]) -> Contents:
        for record in self.nodes:
            record.pop("id", None)  # An attribute that repeats or shadows the graph's own id.
        for record in self.edges:
            if "id" in record:
                record[_KEY] = record.pop("id")
        crs = str(self.attributes["crs"]) if self.attributes.get("crs") else None
        nodes = Table.of_records("nodes", self.nodes, self.node_places, fixed={"key": _KEY}, crs=crs)
        ends: dict[str, str | None] = {"key": _KEY, "source": _SOURCE, "target": _TARGET}
        links = Table.of_records(
            "links", self.edges, self.edge_places, fixed=ends, crs=crs, is_directed=self.is_directed
        )
        if self.groups:
            nodes, links = self._without_groups(nodes, links, notes)
        titles = (self.attributes.get(key) for key in ("name", "label", "Network"))
        names = [name.strip() for name in titles if isinstance(name, str) and name.strip()]
        settings = read_settings(({"network_name": names[0]} if names else {}) | self.attributes)
        return Contents(
            [nodes, *([links] if links.rows else []), *self._streets()], settings, MARKER in self.attributes
        )

    def _without_groups(self, nodes: Table, links: Table, notes: list[str]) -> tuple[Table, Table]:
        names = [node.get("label") or node[_KEY] for node in self.nodes if node[_KEY] in self.groups]
        kept = [row for row, edge in enumerate(self.edges) if not {edge[_SOURCE], edge[_TARGET]} & self.groups]
        attached = f" and {counted(len(self.edges) - len(kept), 'edge')} to them" if len(kept) < len(self.edges) else ""
        notes.append(f"Left out {counted(len(names), 'group')}{attached}, and kept the nodes inside: {some(names)}.")
        return nodes.select(
            [row for row, node in enumerate(self.nodes) if node[_KEY] not in self.groups]
        ), links.select(kept)

    def _streets(self) -> list[Table]:
        stated = self.attributes.get(STREETS) or []
        streets = json_text.typed(json_text.parse(stated) if isinstance(stated, str) else stated, list, STREETS)
        records = [json_text.typed(street, dict, "a street") for street in streets]
        places = [f"street {number}" for number in range(1, len(records) + 1)]
        return [Table.of_records("streets", records, places)] if records else []
