"""The route of one link: the shortest, and what a given one passes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.model.errors import CheckError
from solver.model.geometry import Point
from solver.model.link import LinkName, describe_link, link_key
from solver.model.network import Network
from solver.model.street import follows_streets
from solver.numeric.arrays import Floats
from solver.streets.graph import Join, StreetGraph, street_graph
from solver.streets.stretches import point_of, points_of


class Trace(NamedTuple):
    """A route, read back onto the streets."""

    spans: Floats  # a row (place, later place) for each step along a street
    length: float  # with the drops


def usual_route(network: Network, link: LinkName) -> list[Point]:
    """The shortest route from the link's first site to its second, unless the link is left as it is listed."""
    listed, ends = network.by_key.get(link_key(*link)), [network.by_id[end] for end in link[:2]]
    if listed is not None and listed.route is not None:
        return list(listed.route if listed.source == link[0] else listed.route[::-1])
    if not follows_streets(listed):
        return list(points_of(ends)) if all(end.is_placed for end in ends) else []
    start, end = map(point_of, ends)
    graph = street_graph(network)
    if math.isinf(graph.distance(*sorted((start, end)))):
        raise CheckError(f"no street connects the ends of the {describe_link(*link)}")
    # Always from the same end, so that equally short ways are chosen alike in both directions.
    return graph.route(start, end) if start <= end else graph.route(end, start)[::-1]


def trace(network: Network, link: LinkName, route: Sequence[Point]) -> Trace:
    """Raises `CheckError` unless the route takes its first drop, then streets that are allowed, then its last drop."""
    graph, name = street_graph(network), f"the route of the {describe_link(*link)}"
    start, end = (point_of(network.by_id[site]) for site in link[:2])
    source, target = graph.joins((start, end))
    points = [(x, y) for x, y in route]
    points = [point for point, before in zip(points, [None, *points], strict=False) if point != before]
    if not (points and _is_near(points[0], start) and _is_near(points[-1], end)):
        raise CheckError(f"{name} does not run from its first site to its second")
    if len(points) > 1 or start != end:
        points = points[start != source.foot : len(points) - (end != target.foot)]
        if not (points and _is_near(points[0], source.foot) and _is_near(points[-1], target.foot)):
            raise CheckError(f"{name} does not join the streets at the points that are nearest to its sites")
    spans = _spans(graph, points, source, target)
    if spans is None:
        raise CheckError(f"{name} leaves the streets, or skips a vertex")
    for piece in spans[graph.pieces.is_forbidden[spans[:, 0].astype(np.int64)], 0]:
        street = network.streets[graph.pieces.street[int(piece)]].name
        raise CheckError(f"{name} follows a forbidden street{f', {street!r}' if street else ''}")
    return Trace(spans, source.drop + target.drop + math.fsum(graph.pieces.length_of(*spans.T)))


def _is_near(first: Point, second: Point) -> bool:
    return all(math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-12) for a, b in zip(first, second, strict=True))


def _spans(graph: StreetGraph, points: list[Point], source: Join, target: Join) -> Floats | None:
    """The steps from foot to foot, or None if one of them is no part of a street."""
    is_source_within, is_target_within = source.place % 1 != 0, target.place % 1 != 0
    inner = points[is_source_within : len(points) - is_target_within]
    if not inner:
        spans = [sorted((source.place, target.place))] if source.place != target.place else []
        return np.array(spans).reshape(-1, 2) if source.piece == target.piece else None
    vertices = graph.pieces.vertices_at(np.array(inner, float))
    pieces = graph.pieces.between(vertices[:-1], vertices[1:])
    if (vertices < 0).any() or (pieces < 0).any():
        return None
    parts = [np.empty((0, 2)), pieces[:, None] + np.array([0.0, 1.0]), np.empty((0, 2))]
    for side, join, is_within in ((0, source, is_source_within), (-1, target, is_target_within)):
        if is_within:
            ends = graph.pieces.ends[join.piece].tolist()
            if vertices[side] not in ends:
                return None
            parts[side] = np.array([sorted((join.place, join.piece + ends.index(vertices[side])))])
    return np.concatenate(parts)
