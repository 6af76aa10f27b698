"""From names to arrays and back."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.check import hop_levels
from solver.model.choices import CandidateLinks, Coordinates, FacilityState
from solver.model.errors import InputError
from solver.model.geometry import EARTH_RADIUS_KM
from solver.model.network import Network
from solver.model.node import Node
from solver.model.solution import Cost, Solution, Status
from solver.numeric.arrays import ROOT, Floats
from solver.pricing import costs
from solver.problem import Plan, Problem

# Costs are held as dense matrices, and these keep a run within a few gigabytes.
MAX_SITES = 5_000
MAX_CLIENT_SERVER_PAIRS = 40_000_000


def to_problem(network: Network) -> tuple[Problem, list[str]]:
    """The network as arrays, and the id of each site by its number."""
    root = network.require_root()
    servers = [root, *(node for node in network.facilities if node.state is not FacilityState.CLOSED)]
    server_ids = {node.id for node in servers}
    sites = servers + [node for node in network.sites if node.id not in server_ids]
    _refuse_oversize(len(sites), len(servers), len(network.clients))
    longest_path = max(1, len(sites) - 1)
    problem = Problem(
        link_cost=link_costs(network, sites),
        opening_cost=np.array([0.0, *(node.opening_cost for node in servers[1:])]),
        must_open=np.array([True, *(node.state is FacilityState.OPEN for node in servers[1:])]),
        access_cost=access_costs(network, servers),
        hop_limit=min(network.hop_limit or longest_path, longest_path),
        # No site has this many links, so a larger λ changes nothing but the memory it would take.
        disjoint_paths=min(network.disjoint_paths, len(sites)),
    )
    return problem, [node.id for node in sites]


def link_costs(network: Network, sites: Sequence[Node]) -> Floats:
    """The cost of the link between each pair of `sites`, infinite where it is no candidate."""
    if network.candidate_links is CandidateLinks.LISTED:
        matrix = np.full((len(sites), len(sites)), np.inf)
    elif network.pricing.link_per_distance:
        matrix = _distances(network, sites, sites) * network.pricing.link_per_distance
    else:
        matrix = np.zeros((len(sites), len(sites)))
    number = {node.id: index for index, node in enumerate(sites)}
    for link in network.links:
        if link.source in number and link.target in number:
            u, v = number[link.source], number[link.target]
            cost = costs.link_cost(network, link.source, link.target)
            matrix[u, v] = matrix[v, u] = np.inf if cost is None else cost
    np.fill_diagonal(matrix, np.inf)
    _require_positions(matrix, sites, sites)
    return matrix


def access_costs(network: Network, servers: Sequence[Node]) -> Floats:
    """The cost of serving each client from each of `servers`, the root first; infinite where it may not."""
    clients, pricing = network.clients, network.pricing
    if pricing.access_per_distance or pricing.max_access_distance is not None:
        lengths = _distances(network, clients, servers)
        matrix = lengths * np.array([client.demand for client in clients])[:, None] * pricing.access_per_distance
        if pricing.max_access_distance is not None:
            matrix[lengths > pricing.max_access_distance] = np.inf
    else:
        matrix = np.zeros((len(clients), len(servers)))
    for row, client in zip(matrix, clients, strict=True):
        if client.access_costs is not None:
            row[:] = [client.access_costs.get(server.id, np.inf) for server in servers]
    if not servers[ROOT].serves_clients:
        matrix[:, ROOT] = np.inf
    _require_positions(matrix, clients, servers)
    return matrix


def to_solution(network: Network, problem: Problem, site_ids: list[str], plan: Plan, engine: str) -> Solution:
    """A plan in the user's names, with no claim yet about how good it is."""
    opening, access, core = problem.cost_parts(plan)
    links: list[tuple[str, ...]] = [(site_ids[u], site_ids[v]) for u, v in plan.links]
    if plan.levels is None:
        levels = hop_levels([site_ids[ROOT]], links)
    else:
        levels = {site_ids[site]: level for site, level in plan.levels.items()}
    servers = problem.assignment(plan).tolist()
    return Solution(
        Status.FEASIBLE,
        engine,
        network.hop_limit,
        network.disjoint_paths,
        cost=Cost(opening + access + core, opening, access, core),
        open=[site_ids[facility] for facility in sorted(plan.paths)],
        assignment={client.id: site_ids[server] for client, server in zip(network.clients, servers, strict=True)},
        links=links,
        levels=levels,
        paths={
            site_ids[facility]: [[site_ids[site] for site in path] for path in sorted(paths, key=len)]
            for facility, paths in sorted(plan.paths.items())
        },
    )


def surviving_paths(solution: Solution, problem: Problem, site_ids: list[str]) -> dict[int, list[list[int]]]:
    """For each facility that an earlier solution opened and that may still open, its paths that still hold."""
    number = {name: index for index, name in enumerate(site_ids)}
    survivors: dict[int, list[list[int]]] = {}
    for name in solution.open:
        if number.get(name, ROOT) not in problem.facilities:
            continue
        kept = survivors[number[name]] = []
        taken: set[frozenset[int]] = set()
        for named_path in solution.paths.get(name, []):
            with contextlib.suppress(KeyError):
                path = [number[site] for site in named_path]
                links = set(map(frozenset, pairwise(path)))
                if _is_path(problem, path, number[name]) and not links & taken and len(kept) < problem.disjoint_paths:
                    kept.append(path)
                    taken |= links
    return survivors


def _is_path(problem: Problem, path: list[int], facility: int) -> bool:
    is_simple = 2 <= len(set(path)) == len(path) <= problem.hop_limit + 1
    has_links = all(np.isfinite(problem.link_cost[step]) for step in pairwise(path))
    return is_simple and has_links and path[0] == ROOT and path[-1] == facility


def _refuse_oversize(num_sites: int, num_servers: int, num_clients: int) -> None:
    if num_sites > MAX_SITES:
        raise InputError(f"{num_sites:,} sites are more than the {MAX_SITES:,} that can be solved; make some clients")
    if num_clients * num_servers > MAX_CLIENT_SERVER_PAIRS:
        raise InputError(
            f"{num_clients:,} clients times {num_servers:,} servers are more than the {MAX_CLIENT_SERVER_PAIRS:,} "
            "pairs that can be solved; merge clients or offer fewer facilities"
        )


def _distances(network: Network, rows: Sequence[Node], columns: Sequence[Node]) -> Floats:
    """NaN where a node has no position."""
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
        is_on_edge = np.isclose(lengths, network.pricing.max_access_distance or -1.0, rtol=1e-9, atol=0)
    for row, column in np.argwhere(is_on_edge):
        lengths[row, column] = costs.distance(network, rows[row], columns[column])
    return lengths


def _require_positions(matrix: Floats, rows: Sequence[Node], columns: Sequence[Node]) -> None:
    if np.isnan(matrix).any():
        row, column = divmod(int(np.isnan(matrix).argmax()), len(columns))
        costs.position(rows[row])
        costs.position(columns[column])
