"""From a network's names to arrays."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.model.choices import Disjoint, FacilityState, Kind
from solver.model.errors import InputError
from solver.model.link import LinkName
from solver.model.network import Network
from solver.model.node import Node
from solver.model.rules import Rule
from solver.numeric.arrays import Ints
from solver.pricing.matrices import access_costs
from solver.problem.candidates import UNLISTED, Candidates, candidate_links
from solver.problem.conditions import CONDITIONS, Condition, NamedPath
from solver.problem.path_rule import PathRule
from solver.problem.problem import Problem
from solver.problem.service_rule import ServiceRule

MAX_CLIENT_SERVER_PAIRS = 40_000_000  # Access costs are a matrix, and this keeps a run within a few gigabytes.


@dataclass(frozen=True, eq=False)
class Numbering:
    """What the numbers of a `Problem` stand for in its network."""

    network: Network
    site_ids: list[str]
    link_ends: Ints
    listed: Ints  # for each link: its position in `network.links`, or UNLISTED

    def link_name(self, link: int) -> LinkName:
        ends = tuple(self.site_ids[site] for site in self.link_ends[link].tolist())
        link_id = None if self.listed[link] == UNLISTED else self.network.links[self.listed[link]].id
        return ends if link_id is None else (*ends, link_id)


def to_problem(network: Network) -> tuple[Problem, Numbering]:
    network.require_root()
    servers = [*network.roots, *(node for node in network.facilities if node.state is not FacilityState.CLOSED)]
    server_ids = {node.id for node in servers}
    sites = servers + [node for node in network.sites if node.id not in server_ids]
    _refuse_oversize(len(servers), len(network.clients))
    links = candidate_links(network, sites)
    streets = None
    if network.rules & {Rule.DIVERSE_STREETS, Rule.TRENCHES}:
        from solver.problem.street_conversion import street_rule

        streets = street_rule(network, sites, len(servers), links)
    problem = Problem(
        num_sites=len(sites),
        links=links.ends,
        link_cost=links.cost,
        opening_cost=np.array([0.0 if node.kind is Kind.ROOT else node.opening_cost for node in servers]),
        must_open=np.array([node.kind is Kind.ROOT or node.state is FacilityState.OPEN for node in servers]),
        access_cost=access_costs(network, servers),
        path_rule=_path_rule(network, servers, len(sites), links),
        service_rule=_service_rule(network, servers),
        rules=network.rules,
        street_rule=streets,
    )
    numbering = Numbering(network, [node.id for node in sites], links.ends, links.listed)
    if conditions := [condition for rule, condition in CONDITIONS.items() if rule in network.rules]:
        test = _numbered_test(conditions, problem, numbering)
        problem = replace(problem, path_rule=replace(problem.path_rule, condition=test))
    return problem, numbering


def _numbered_test(
    conditions: list[Condition], problem: Problem, numbering: Numbering
) -> Callable[[int, list[list[int]]], bool]:
    network = numbering.network
    nodes = [network.by_id[name] for name in numbering.site_ids]

    def passes(facility: int, paths: list[list[int]]) -> bool:
        named = [
            NamedPath([nodes[site] for site in problem.sites_on(path)], [numbering.link_name(link) for link in path])
            for path in paths
        ]
        return all(condition(network, nodes[facility], named) for condition in conditions)

    return passes


def _path_rule(network: Network, servers: list[Node], num_sites: int, links: Candidates) -> PathRule:
    def own(name: str, most: float) -> list[float]:
        """Each server's own value of a limit, or else the network's. None, or a larger one, becomes `most`."""
        stated = (getattr(node, name) if node.kind is Kind.FACILITY else None for node in servers)
        values = (getattr(network, name) if value is None else value for value in stated)
        return [most if value is None else min(value, most) for value in values]

    numbers: dict[str, int] = {}
    risks, counts = [], np.zeros(len(links.cost) + 1, np.int64)
    for link in np.flatnonzero(links.listed != UNLISTED).tolist():
        if names := network.links[links.listed[link]].risks:
            risks += [numbers.setdefault(name, len(numbers)) for name in names]
            counts[link + 1] = len(names)
    # No site has this many links, so a larger λ changes nothing but the memory that it would take.
    too_many_paths = int(np.bincount(links.ends.ravel(), minlength=1).max()) + 1
    return PathRule(
        num_roots=len(network.roots),
        num_paths=np.array(own("disjoint_paths", too_many_paths), np.int64),
        hop_limit=np.array(own("hop_limit", max(1, num_sites - 1)), np.int64),
        max_length=np.array(own("max_path_length", math.inf)),
        link_length=links.length,
        risk_start=np.cumsum(counts),
        risks=np.array(risks, np.int64),
        risk_names=tuple(numbers),
        is_site_disjoint=network.disjoint is Disjoint.SITES,
        is_dual_homed=network.dual_homing,
    )


def _service_rule(network: Network, servers: list[Node]) -> ServiceRule:
    demand = [client.demand for client in network.clients]
    unstated = math.inf if network.min_coverage is None else 0.0
    return ServiceRule(
        demand=np.array(demand, float),
        penalty=np.array([unstated if client.penalty is None else client.penalty for client in network.clients], float),
        capacity=np.array([math.inf if node.capacity is None else node.capacity for node in servers]),
        min_served=(network.min_coverage or 0.0) * math.fsum(demand),
    )


def _refuse_oversize(num_servers: int, num_clients: int) -> None:
    if num_clients * num_servers > MAX_CLIENT_SERVER_PAIRS:
        raise InputError(
            f"{num_clients:,} clients times {num_servers:,} servers are more than the {MAX_CLIENT_SERVER_PAIRS:,} "
            "pairs that can be solved; merge clients or offer fewer facilities"
        )
