"""Node-link JSON, as networkx and d3 write it."""

from __future__ import annotations

from typing import Any

from solver.formats.graphs.graph_tables import STREETS, GraphTables
from solver.formats.importing.cells import as_name
from solver.formats.importing.table import Contents
from solver.formats.json_text import typed
from solver.formats.registry import Format, InputFile
from solver.model.errors import InputError
from solver.model.network import SETTINGS

_LISTS_OF_EDGES = ("links", "edges")


def read(file: InputFile) -> Contents:
    attributes = file.json.get("graph")
    attributes = dict(attributes) if isinstance(attributes, dict) else {}
    if isinstance(attributes.get("pricing"), dict):  # As `Network.to_networkx` gives them.
        attributes |= attributes["pricing"] | {STREETS: attributes.get("streets")}
    graph = GraphTables(attributes, is_directed=file.json.get("directed") is True)
    for number, node in enumerate(typed(file.json["nodes"], list, "nodes")):
        stated = _record(node, f"node number {number + 1}")
        if isinstance(position := stated.get("pos"), list) and len(position) in (2, 3):
            stated = {"x": position[0], "y": position[1]} | {key: stated[key] for key in stated if key != "pos"}
        graph.add_node(as_name(stated.get("id", number)), f"node number {number + 1}").update(stated)
    edges = [edge for name in _LISTS_OF_EDGES for edge in typed(file.json.get(name, []), list, name)]
    for number, edge in enumerate(edges, start=1):
        stated = _record(edge, f"link number {number}")
        source, target = (
            as_name(stated.pop(name, stated.pop(other, None))) for name, other in (("source", "from"), ("target", "to"))
        )
        graph.add_edge(source, target, f"link number {number}").update(stated)
    for number, neighbours in enumerate(typed(file.json.get("adjacency", []), list, "adjacency")):
        graph.is_directed = True  # This layout lists each edge at both its ends.
        for edge in typed(neighbours, list, "adjacency"):
            stated, source = _record(edge, "adjacency"), graph.key_of(number)
            graph.add_edge(source, as_name(stated.pop("id", None)), f"adjacency number {number + 1}").update(stated)
    return graph.contents(file.notes)


def _record(item: Any, place: str) -> dict[str, Any]:
    try:
        return dict(typed(item, dict, "it"))
    except InputError as error:
        raise error.within(place=place) from None


def _recognises(file: InputFile) -> bool:
    """Our own network file has nodes and links too, and may leave out its format."""
    nodes = file.json_field("nodes")
    if not isinstance(nodes, list) or file.json_field("format") is not None:
        return False
    if file.json.keys() & {"directed", "multigraph", "graph", "adjacency"}:
        return True
    if file.json.keys() & {"version", "pricing", *SETTINGS} - {"name"}:
        return False
    has_kinds = any(isinstance(node, dict) and "kind" in node for node in nodes)
    return "edges" in file.json or bool(nodes and file.json.get("links") and not has_kinds)


FORMAT = Format("node-link JSON", (), read, _recognises, precedence=1)
