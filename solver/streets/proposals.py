"""Nodes for a network that starts from a map alone: clients from buildings, and cabinet sites at junctions."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import count as numbers

import numpy as np

from solver.model.choices import Coordinates, Kind
from solver.model.errors import InputError
from solver.model.geometry import Point
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import counted
from solver.model.street import Street
from solver.numeric.arrays import Bools, Floats, Ints
from solver.streets.fit import far_distance
from solver.streets.graph import StreetGraph, street_graph
from solver.streets.pieces import flat_scale
from solver.streets.stretches import points_of

MAX_SINGLE_BUILDINGS = 400
BUILDINGS_PER_GROUP = 20
MAX_GROUPS = 5_000
CENTRING_ROUNDS = 10


def clients_of(buildings: Sequence[Point], notes: list[str], streets: Sequence[Street] = ()) -> list[Node]:
    """A client for each building on the globe, or for each group of neighbours, whose number is its demand.

    With `streets`, buildings are left out unless they lie by the largest connected part of them.
    """
    points = np.array(buildings, float).reshape(-1, 2)
    if streets and len(points):
        graph = street_graph(Network(coordinates=Coordinates.GEOGRAPHIC, streets=tuple(streets)))
        joins = graph.joins(list(buildings))
        is_far = np.array([join.drop for join in joins]) > far_distance(graph)
        is_cut_off = ~is_far & ~_is_in_largest_district(graph)[graph.ends[[join.block for join in joins], 0]]
        for is_left_out, where in ((is_far, "far from any street"), (is_cut_off, "in a district that is cut off")):
            notes += [f"Left out {counted(int(is_left_out.sum()), 'building')} {where}."] if is_left_out.any() else []
        points = points[~is_far & ~is_cut_off]
    if len(points) <= MAX_SINGLE_BUILDINGS:
        notes += [f"Made a client of each of {counted(len(points), 'building')}."] if len(points) else []
        return [Node(f"building {number}", Kind.CLIENT, *point) for number, point in enumerate(points.tolist(), 1)]
    flat = points * flat_scale(Coordinates.GEOGRAPHIC, points)
    num_groups = min(max(MAX_SINGLE_BUILDINGS, len(points) // BUILDINGS_PER_GROUP), MAX_GROUPS)
    clients = []
    for number, group in enumerate(_groups(flat, np.ones(len(flat)), num_groups), 1):
        middle = group[((flat[group] - flat[group].mean(axis=0)) ** 2).sum(axis=1).argmin()]
        x, y = points[middle].tolist()
        clients.append(Node(f"buildings {number}", Kind.CLIENT, x, y, demand=len(group)))
    notes.append(f"Grouped {len(points):,} buildings into {len(clients):,} clients, with their number as the demand.")
    return clients


def propose_facilities(network: Network, count: int) -> list[Node]:
    """Up to `count` new facilities at junctions, spread over the clients, or over the streets if there are too few."""
    from scipy.spatial import KDTree

    graph = street_graph(network)
    junctions = _cabinet_junctions(network, graph, count)
    if not len(junctions):
        raise InputError("the streets have no free junction for a facility")
    scale = flat_scale(network.coordinates, junctions)
    clients = [client for client in network.clients if client.is_placed and client.demand > 0]
    points, weights = np.array(points_of(clients)).reshape(-1, 2), np.array([client.demand for client in clients])
    if len(np.unique(points, axis=0)) < count:
        points, weights = junctions, np.ones(len(junctions))
    flat = points * scale
    groups = _groups(flat, weights, min(count, len(junctions)))
    centres = np.array([np.average(flat[group], axis=0, weights=weights[group]) for group in groups])
    for _ in range(CENTRING_ROUNDS):
        nearest = KDTree(centres).query(flat)[1]
        total, *sums = (np.bincount(nearest, weights * each, len(centres)) for each in (1, *flat.T))
        np.divide(np.column_stack(sums), total[:, None], out=centres, where=total[:, None] > 0)
    free, facilities = junctions * scale, []
    names = (name for name in (f"cabinet {number}" for number in numbers(1)) if name not in network.by_id)
    for centre, name in zip(centres, names, strict=False):
        chosen = int(((free - centre) ** 2).sum(axis=1).argmin())
        free[chosen] = np.inf
        facilities.append(Node(name, Kind.FACILITY, *junctions[chosen].tolist()))
    return facilities


def _is_in_largest_district(graph: StreetGraph) -> Bools:
    return graph.district == np.bincount(graph.district[graph.ends[:, 0]], graph.length).argmax()


def _cabinet_junctions(network: Network, graph: StreetGraph, count: int) -> Floats:
    """Free junctions that a root can reach. If there are enough where three streets meet, only those."""
    points = graph.pieces.vertices[graph.junction_vertices]
    is_free = ~np.isin(
        graph.junction_vertices, graph.pieces.vertices_at(np.array(points_of(network.sites)).reshape(-1, 2))
    )
    if roots := graph.joins(points_of(network.roots)):
        is_free &= np.isin(graph.district, graph.district[graph.ends[[root.block for root in roots], 0]])
    else:
        is_free &= _is_in_largest_district(graph)
    is_crossing = is_free & (np.bincount(graph.ends.ravel()) >= 3)
    return points[is_crossing if is_crossing.sum() >= count else is_free]


def _groups(points: Floats, weights: Floats, count: int) -> list[Ints]:
    """Halves the most scattered group across its longer side, until there are `count`."""

    def entry(group: Ints) -> tuple[float, int, Ints, Bools]:
        offsets = points[group] - np.average(points[group], axis=0, weights=weights[group])
        scatter = weights[group] @ offsets**2
        is_low = offsets[:, scatter.argmax()] < 0
        return -scatter.sum() if 0 < is_low.sum() < len(group) else 0.0, int(group[0]), group, is_low

    queue = [entry(np.arange(len(points)))]
    while len(queue) < count and queue[0][0] < 0:
        _, _, group, is_low = heapq.heappop(queue)
        heapq.heappush(queue, entry(group[is_low]))
        heapq.heappush(queue, entry(group[~is_low]))
    return [group for _, _, group, _ in sorted(queue, key=lambda each: each[1])]
