"""From a network's streets to arrays, and from a plan's routes back to points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from solver.model.errors import CheckError
from solver.model.geometry import Point
from solver.model.link import LinkName, link_key
from solver.model.network import Network
from solver.model.node import Node
from solver.model.street import follows_streets, is_routed_freely
from solver.problem.candidates import UNLISTED, Candidates
from solver.problem.problem import Problem
from solver.problem.street_rule import Routes, StreetRule
from solver.streets.routes import trace, usual_route
from solver.streets.stretches import point_of, stretches_of


def street_rule(network: Network, sites: Sequence[Node], num_servers: int, links: Candidates) -> StreetRule:
    stretches, pricing = stretches_of(network), network.pricing
    points = [point_of(site) if site.is_placed else None for site in sites]
    fixed_routes = {}
    for link in np.flatnonzero(links.listed != UNLISTED).tolist():
        listed = network.links[links.listed[link]]
        if not follows_streets(listed):
            fixed_routes[link] = stretches.along(listed.route) if listed.route else []
        elif not is_routed_freely(listed):
            name = (listed.source, listed.target, *filter(None, [listed.id]))
            fixed_routes[link] = stretches.under(trace(network, name, usual_route(network, name)).spans)
    return StreetRule(
        num_junctions=stretches.num_junctions,
        ends=stretches.ends,
        length=stretches.length,
        trench_cost=np.where(stretches.has_duct, 0.0, stretches.length * pricing.trench_per_distance),
        is_forbidden=stretches.is_forbidden,
        junction=np.array([stretches.junction_of(point) if point else -1 for point in points], np.int64),
        drop=np.array([stretches.graph.joins([point])[0].drop if point else 0.0 for point in points]),
        unavoidable=[
            stretches.unavoidable(point) if point and not stretches.is_cut_off(point) else None
            for point in points[:num_servers]
        ],
        fixed_routes=fixed_routes,
        link_fixed=pricing.link_fixed,
        link_price=pricing.link_per_distance,
        is_rounded=pricing.round_distances,
        is_diverse=network.diverse_streets,
    )


def earlier_routes(
    network: Network, problem: Problem, names: Mapping[int, LinkName], points: Mapping[int, list[Point]]
) -> Routes:
    """Those of a warm start's routes that still lead from site to site over streets that are allowed."""
    assert problem.street_rule is not None
    streets, routes = problem.street_rule, {}
    for link, route in points.items():
        if link in streets.fixed_routes:
            routes[link] = streets.fixed_routes[link]
            continue
        with suppress(CheckError):
            passed = stretches_of(network).under(trace(network, names[link], route).spans)
            if (ordered := streets.in_order(problem.links[link].tolist(), passed)) is not None:
                routes[link] = ordered
    return routes


def route_points(network: Network, link: LinkName, stretches: list[int] | None) -> list[Point]:
    """The link's course over these stretches, or without any choice of them its usual one."""
    if stretches is None or not is_routed_freely(network.by_key.get(link_key(*link))):
        return usual_route(network, link)
    start, end = (point_of(network.by_id[site]) for site in link[:2])
    return stretches_of(network).route(start, stretches, end)
