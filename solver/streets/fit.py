"""Whether the nodes and the streets belong together."""

from __future__ import annotations

import numpy as np

from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import listed
from solver.model.units import format_length
from solver.numeric.arrays import Floats, Ints
from solver.streets.graph import StreetGraph, street_graph
from solver.streets.pieces import distances_between
from solver.streets.stretches import points_of

FAR_KM = 0.5
FAR_IN_BLOCKS = 5  # On a grid, whose unit is unknown: this many typical blocks, or half the streets' extent if less.


def check_streets(network: Network) -> list[str]:
    """Notes on nodes that lie far from any street or are cut off. Streets in another place are an `InputError`."""
    nodes = [node for node in network.nodes if node.is_placed]
    if not network.streets or not nodes:
        return []
    graph = street_graph(network)
    joins = graph.joins(points_of(nodes))
    drops, far = np.array([join.drop for join in joins]), far_distance(graph)
    if drops.min() > max(far, min(_extent(graph), 10 * far)):
        (x, y), node = joins[drops.argmin()].foot, nodes[drops.argmin()]
        raise InputError(
            f"the streets are in another place than the nodes: the nearest node, {node.name} at "
            f"({node.x:.6g}, {node.y:.6g}), is {_length(network, drops.min())} from the street at ({x:.6g}, {y:.6g}). "
            "Check the area that the file covers, its coordinate system, and the order of x and y"
        )
    district = graph.district[graph.ends[[join.block for join in joins], 0]]
    return _far_notes(network, nodes, drops, far) + _cut_off_notes(network, graph, nodes, district)


def street_notes(network: Network) -> list[str]:
    """The same as sentences, for a network that is already open."""
    try:
        return check_streets(network)
    except InputError as error:
        return [f"{error.cause[0].upper()}{error.cause[1:]}."]


def far_distance(graph: StreetGraph) -> float:
    """A longer drop suggests a wrong position, or missing streets."""
    if graph.pieces.coordinates is Coordinates.GEOGRAPHIC:
        return FAR_KM
    return min(FAR_IN_BLOCKS * float(np.median(graph.length)), _extent(graph) / 2)


def _extent(graph: StreetGraph) -> float:
    vertices = graph.pieces.vertices
    corners = vertices.min(axis=0, keepdims=True), vertices.max(axis=0, keepdims=True)
    return float(distances_between(graph.pieces.coordinates, *corners)[0])


def _length(network: Network, length: float) -> str:
    return format_length(network, float(f"{length:.3g}"))


def _far_notes(network: Network, nodes: list[Node], drops: Floats, far: float) -> list[str]:
    names = [nodes[each].id for each in np.argsort(-drops, kind="stable")[: (drops > far).sum()]]
    if not names:
        return []
    verb, most, their = ("is", "", "its") if len(names) == 1 else ("are", "up to ", "their")
    return [
        f"{listed(network, names)} {verb} far from any street, {most}{_length(network, drops.max())}, which is priced "
        f"as a straight drop. Check {their} position, or add the streets that are missing."
    ]


def _cut_off_notes(network: Network, graph: StreetGraph, nodes: list[Node], district: Ints) -> list[str]:
    roots = {root.id for root in network.roots}
    main = [each for node, each in zip(nodes, district, strict=True) if node.id in roots]
    is_cut_off = ~np.isin(district, main or [np.bincount(district).argmax()])
    names = [node.id for node, is_named in zip(nodes, is_cut_off, strict=True) if is_named]
    if not names:
        return []
    count = len(np.unique(district[is_cut_off]))
    where = "a district that is" if count == 1 else f"{count} districts that are"
    allow = "allow a forbidden street, " if graph.pieces.is_forbidden.any() else ""
    return [
        f"No street connects {listed(network, names)} to {'a root' if main else 'the other nodes'}: "
        f"{'it lies' if len(names) == 1 else 'they lie'} in {where} cut off. To connect it, {allow}import more "
        "streets or street classes, raise --snap, or list a link with its own length."
    ]
