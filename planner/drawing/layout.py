"""Where each node is drawn. A node without coordinates gets a place for display only, which no cost depends on.

Nothing is left to chance. A site's place follows from the network alone, and a client stands by its server.
"""

from __future__ import annotations

import math
import zlib
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from planner.drawing.embedding import embed
from planner.drawing.projection import Projection
from solver.model.network import Network

__all__ = ["display_positions"]

Positions = dict[str, tuple[float, float]]

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def display_positions(
    network: Network,
    projection: Projection,
    assignment: Mapping[str, str] | None = None,
    kept: Mapping[str, tuple[float, float]] | None = None,
) -> Positions:
    """Every node's position in the projection's plane. Sites without coordinates stay where `kept` has them.

    A client without coordinates goes to its server in `assignment`, or else to its cheapest one. Left by a closed
    facility, it would seem to be served from there, and its line would cross the whole picture.
    """
    placed = [node for node in network.nodes if node.x is not None]
    x, y = projection.forward([node.x or 0.0 for node in placed], [node.y or 0.0 for node in placed])
    positions = dict(zip([node.id for node in placed], zip(x.tolist(), y.tolist(), strict=True), strict=True))
    if kept:
        positions |= {site.id: kept[site.id] for site in network.sites if site.id in kept and not site.is_placed}
    num_known_sites = sum(site.id in positions for site in network.sites)
    if num_known_sites < len(network.sites):
        is_mostly_known = num_known_sites >= max(2, len(network.sites) / 3)
        (_place_between_neighbours if is_mostly_known else _place_by_links)(network, positions)
    if len(positions) < len(network.nodes):
        _place_around_servers(network, assignment or {}, positions)
    return positions


def _frame(positions: Positions) -> tuple[np.ndarray, float]:
    """The centre and the longer side of the box round the positions."""
    points = np.array(list(positions.values()) or [(50.0, 50.0)])
    return (points.min(axis=0) + points.max(axis=0)) / 2, float(np.ptp(points, axis=0).max()) or 100.0


def _place_by_links(network: Network, positions: Positions) -> None:
    number = {site.id: index for index, site in enumerate(network.sites)}
    links = tuple((number[link.source], number[link.target], link.cost) for link in network.links)
    side = max(100.0, 10 * math.sqrt(len(number)))
    centre = np.full(2, side / 2)
    # A few nodes that were dragged within the usual frame must not move all the others.
    if any(abs(np.array(point) - centre).max() > side for point in positions.values()):
        centre, side = _frame(positions)
    for name, (x, y) in zip(number, (centre + side * embed(len(number), links)).tolist(), strict=True):
        positions.setdefault(name, (x, y))


def _place_between_neighbours(network: Network, positions: Positions) -> None:
    centre, side = _frame(positions)
    neighbours = defaultdict(list)
    for link in network.links:
        neighbours[link.source].append(link.target)
        neighbours[link.target].append(link.source)
    queue = [site.id for site in network.sites if site.id in positions]
    taken = np.array([positions[name] for name in queue])
    for reached in queue:
        for name in neighbours[reached]:
            if name not in positions:
                anchors = [positions[other] for other in neighbours[name] if other in positions]
                spot = _roomiest_spot(np.mean(anchors, axis=0), side / 30, taken, name)
                positions[name], taken = (float(spot[0]), float(spot[1])), np.vstack([taken, spot])
                queue.append(name)
    # Sites with no tie to a known place stand in rows underneath.
    unlinked = [site.id for site in network.sites if site.id not in positions]
    for index, name in enumerate(unlinked):
        row, column = divmod(index, 12)
        across = column - (min(len(unlinked), 12) - 1) / 2
        positions[name] = float(centre[0] + across * side / 12), float(taken[:, 1].min() - (row + 1) * side / 16)


def _roomiest_spot(near: np.ndarray, reach: float, taken: np.ndarray, name: str) -> np.ndarray:
    turns = zlib.crc32(name.encode()) + np.arange(12) * math.tau / 12
    spots = near + reach * np.column_stack([np.cos(turns), np.sin(turns)])
    return spots[np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1).argmax()]


def _place_around_servers(network: Network, assignment: Mapping[str, str], positions: Positions) -> None:
    """Clients spiral round their server, or round a spot beside the network if they have none."""
    centre, side = _frame(positions)
    sites = {site.id for site in network.sites}
    namesakes = {site.name: site.id for site in network.sites}  # A town may be both a site and a client.
    groups: dict[str | None, list[str]] = defaultdict(list)
    for client in network.clients:
        if not client.is_placed:
            costs = client.access_costs or {}
            cheapest = min(costs, key=costs.__getitem__, default=None)
            server = namesakes.get(client.name) or assignment.get(client.id) or cheapest
            groups[server if server in sites else None].append(client.id)
    inner = side / math.sqrt(len(sites) + 8) / 4
    area_each = min(inner**2 / 3, (side / 4) ** 2 / len(network.clients))
    for server, group in groups.items():
        x, y = (centre[0] + side * 0.8, centre[1]) if server is None else positions[server]
        start = zlib.crc32((server or "").encode())
        for index, name in enumerate(group):
            reach, turn = math.sqrt(inner**2 + index * area_each), start + index * _GOLDEN_ANGLE
            positions[name] = float(x + reach * math.cos(turn)), float(y + reach * math.sin(turn))
