"""Distances and access costs between many nodes at once. They agree with `costs` to the last bit where it matters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solver.model.choices import Coordinates, Kind
from solver.model.geometry import EARTH_RADIUS_KM
from solver.model.network import Network
from solver.model.node import Node
from solver.numeric.arrays import Floats
from solver.pricing import costs


def access_costs(network: Network, servers: Sequence[Node]) -> Floats:
    """The cost of serving each client from each of `servers`; infinite where it may not."""
    clients, pricing = network.clients, network.pricing
    if pricing.access_per_distance or pricing.max_access_distance is not None or network.streets:
        lengths = distance_matrix(network, clients, servers)
        with np.errstate(invalid="ignore"):
            matrix = lengths * np.array([client.demand for client in clients])[:, None] * pricing.access_per_distance
        if network.streets:
            matrix[np.isinf(lengths)] = np.inf
        if pricing.max_access_distance is not None:
            matrix[lengths > pricing.max_access_distance] = np.inf
    else:
        matrix = np.zeros((len(clients), len(servers)))
    for row, client in zip(matrix, clients, strict=True):
        if client.access_costs is not None:
            row[:] = [client.access_costs.get(server.id, np.inf) for server in servers]
    matrix[:, [server.kind is Kind.ROOT and not server.serves_clients for server in servers]] = np.inf
    require_positions(matrix, clients, servers)
    return matrix


def distance_matrix(network: Network, rows: Sequence[Node], columns: Sequence[Node]) -> Floats:
    """NaN where a node has no position. The columns are sites."""
    if network.streets:
        return _street_distances(network, rows, columns)
    x1, y1 = np.array([(node.x, node.y) for node in rows], dtype=float).reshape(-1, 2).T[:, :, None]
    x2, y2 = np.array([(node.x, node.y) for node in columns], dtype=float).reshape(-1, 2).T
    if network.coordinates is Coordinates.GEOGRAPHIC:
        x1, y1, x2, y2 = (np.radians(angle) for angle in (x1, y1, x2, y2))
        haversine = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
        lengths = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(1.0, haversine)))
    else:
        lengths = np.hypot(x2 - x1, y2 - y1)
    # On the edge of a rounding step or of the reach, the last bit decides: there the checker's formula rules.
    if network.pricing.round_distances:
        is_on_edge = np.abs(lengths % 1 - 0.5) < 1e-7
        lengths = np.floor(lengths + 0.5)
    else:
        is_on_edge = np.zeros(lengths.shape, bool)
        for reach in filter(None, (network.pricing.max_access_distance, network.pricing.max_link_length)):
            is_on_edge |= np.abs(lengths - reach) <= 1e-9 * reach
    for row, column in np.argwhere(is_on_edge):
        lengths[row, column] = costs.distance(network, rows[row], columns[column])
    return lengths


def _street_distances(network: Network, rows: Sequence[Node], columns: Sequence[Node]) -> Floats:
    from solver.streets.graph import street_graph

    graph, lengths = street_graph(network), np.full((len(rows), len(columns)), np.nan)
    placed_rows, placed_columns = ([k for k, node in enumerate(nodes) if node.is_placed] for nodes in (rows, columns))
    ends, starts = [costs.position(rows[k]) for k in placed_rows], [costs.position(columns[k]) for k in placed_columns]
    found = graph.distances(starts, ends).T
    # Between two sites, `costs.distance` starts from the lesser point.
    if sites := [k for k, row in enumerate(placed_rows) if rows[row].is_site]:
        points = [ends[k] for k in sites]
        rank = {point: k for k, point in enumerate(sorted({*points, *starts}))}
        is_lesser = np.less.outer([rank[point] for point in points], [rank[point] for point in starts])
        found[sites] = np.where(
            is_lesser, found.T if points == starts == ends else graph.distances(points, starts), found[sites]
        )
    lengths[np.ix_(placed_rows, placed_columns)] = found
    return np.floor(lengths + costs.STREET_ROUNDING + 0.5) if network.pricing.round_distances else lengths


def require_positions(matrix: Floats, rows: Sequence[Node], columns: Sequence[Node]) -> None:
    if np.isnan(matrix).any():
        row, column = divmod(int(np.isnan(matrix).argmax()), len(columns))
        costs.position(rows[row])
        costs.position(columns[column])
