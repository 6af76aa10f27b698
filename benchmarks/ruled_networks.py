"""Seeded networks under an operator's rules."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

from solver import Kind, Link, Network, Node, Pricing, generate

RIVER_X = 50
BRIDGE_SPACING = 34


def region(sites: int, rules: Sequence[str], seed: int) -> Network:
    """A generated region with H 4 and λ 2, under some of `RULES`."""
    network, rng = generate.region(sites, hop_limit=4, seed=seed), random.Random(seed)
    for rule in rules:
        network = RULES[rule](network, rng)
    return network


def capacitated(facilities: int, clients: int, seed: int) -> Network:
    """Single-source facility location, with a core that is free. All capacity is three times all demand."""
    network = _capacities(
        generate.region(facilities + 1, facilities=facilities, clients=clients, seed=seed), None, 1 / 3
    )
    nodes = [replace(node, serves_clients=False, opening_cost=3 * node.opening_cost) for node in network.nodes]
    pricing = Pricing(link_per_distance=0, access_per_distance=network.pricing.access_per_distance)
    return replace(network, nodes=tuple(nodes), pricing=pricing, disjoint_paths=1)


def _changed(network: Network, kinds: tuple[Kind, ...], change: Callable[[Node], Node]) -> Network:
    return replace(network, nodes=tuple(change(node) if node.kind in kinds else node for node in network.nodes))


def _second_root(network: Network, _: random.Random) -> Network:
    last = network.of_kind(Kind.CORE)[-1]
    return _changed(network, (Kind.CORE,), lambda node: replace(node, kind=Kind.ROOT) if node is last else node)


def _capacities(network: Network, rng: random.Random | None, share_needed: float = 0.45) -> Network:
    """Demands from 1 to 9, and equal capacities, such that this share of the facilities would just hold them."""
    draw = rng or random.Random(0)
    network = _changed(network, (Kind.CLIENT,), lambda node: replace(node, demand=draw.randint(1, 9)))
    each = math.ceil(sum(client.demand for client in network.clients) / (share_needed * len(network.facilities)))
    network = _changed(network, (Kind.ROOT, Kind.FACILITY), lambda node: replace(node, capacity=each))
    return network.with_settings(access_per_distance=0.2)


def _bridges(network: Network, _: random.Random) -> Network:
    """A link that crosses a river down the middle has the risk of the nearest bridge."""
    links = []
    for first, second in combinations(network.sites, 2):
        x1, y1, x2, y2 = (value or 0.0 for value in (first.x, first.y, second.x, second.y))
        if (x1 < RIVER_X) != (x2 < RIVER_X):
            crossing = y1 + (y2 - y1) * (RIVER_X - x1) / (x2 - x1)
            links.append(Link(first.id, second.id, risks=(f"bridge {crossing // BRIDGE_SPACING:.0f}",)))
    return replace(network, links=tuple(links))


def _own_limits(network: Network, rng: random.Random) -> Network:
    def draw(node: Node) -> Node:
        return replace(node, disjoint_paths=rng.choice([1, 2, 2, 3]), hop_limit=rng.choice([None, 2, 3]))

    return _changed(network, (Kind.FACILITY,), draw)


RULES: dict[str, Callable[[Network, random.Random], Network]] = {
    "sites": lambda network, _: network.with_settings(disjoint="sites"),
    "roots": _second_root,
    "dual-homing": lambda network, rng: _second_root(network, rng).with_settings(dual_homing=True),
    "risks": _bridges,
    "own-limits": _own_limits,
    "path-length": lambda network, _: network.with_settings(max_path_length=110),
    "capacity": _capacities,
    "penalty": lambda network, rng: _changed(network, (Kind.CLIENT,), lambda c: replace(c, penalty=rng.randint(5, 40))),
    "coverage": lambda network, _: network.with_settings(min_coverage=0.9),
}
