"""Seeded networks: the recipe of Bley, Hashemi and Rezapour (2013), regions like those that people draw, and towns."""

from __future__ import annotations

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import cycle, islice, pairwise

from solver.model import validate
from solver.model.choices import Kind
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.node import Node
from solver.model.prices import Pricing
from solver.model.street import Street
from solver.pricing.costs import access_cost

__all__ = ["paper", "region", "town"]

GRID_SIDE = 101  # Whole coordinates from 0 to 100.
MOST_SITES = 2_000
MOST_CLIENTS = 200_000
LEAST_STREETS, MOST_STREETS = 30, 200_000
MOST_PAPER_CLIENTS = 2_000  # Their costs are drawn as a square table.

Point = tuple[int, int]
CostTable = tuple[list[float], list[list[float]]]  # Opening cost by facility; access cost by client and facility.


def paper(
    facilities: int = 20,
    *,
    clients: int = 200,
    sites: int = 60,
    costs: Network | None = None,
    hop_limit: int | None = 3,
    disjoint_paths: int = 3,
    seed: int = 0,
) -> Network:
    """The paper's recipe, in which opening is so dear that few facilities open.

    As in the paper, `facilities` counts the root. Their costs are those of randomly chosen facilities of `costs`,
    such as a UflLib file, whose clients are then used. Without it, costs are drawn with the structure of UflLib's
    MP files (200 clients) and MQ files (300).
    """
    sites = _count(sites, "sites", 1, MOST_SITES)
    facilities = _count(facilities, "facilities (the root included)", 1, sites)
    rng = random.Random(seed)
    points = _points(rng, sites, 0)
    if costs is None:
        opening, access = _draw_costs(rng, facilities, _count(clients, "clients", 1, MOST_PAPER_CLIENTS))
    else:
        opening, access = _borrow_costs(rng, facilities, costs)
    nodes = _sites(points, opening[1:])
    servers = [node.id for node in nodes[:facilities]]
    for number, row in enumerate(access, start=1):
        nodes.append(Node(f"c{number}", Kind.CLIENT, access_costs=dict(zip(servers, row, strict=True))))
    return _network(f"paper-{facilities}-{len(access)}", nodes, hop_limit, disjoint_paths)


def region(
    sites: int = 25,
    *,
    facilities: int | None = None,
    clients: int | None = None,
    hop_limit: int | None = 3,
    disjoint_paths: int = 2,
    seed: int = 0,
) -> Network:
    """Sites and clients scattered over the grid. Opening is cheap, so many facilities open and H binds.

    `sites` counts the root. By default half of the sites are facilities, and there are five clients to a site.
    """
    sites = _count(sites, "sites", 1, MOST_SITES)
    facilities = _count(sites // 2 if facilities is None else facilities, "facilities", 0, sites - 1)
    clients = _count(5 * sites if clients is None else clients, "clients", 0, MOST_CLIENTS)
    rng = random.Random(seed)
    points = _points(rng, sites, clients)
    nodes = _sites(points[:sites], [rng.randint(30, 80) for _ in range(facilities)])
    nodes += [Node(f"c{number}", Kind.CLIENT, *point) for number, point in enumerate(points[sites:], start=1)]
    return _network(f"region-{sites}", nodes, hop_limit, disjoint_paths)


def town(
    sites: int = 33,
    *,
    facilities: int | None = None,
    clients: int | None = None,
    streets: int = 1_000,
    hop_limit: int | None = 4,
    disjoint_paths: int = 2,
    seed: int = 0,
) -> Network:
    """A town on a river, in metres, with about this many streets, cabinets at junctions and homes by the streets.

    `sites` counts the root. By default three in four are facilities, and there are nine clients to a site.
    """
    from solver.streets.made_up import town_streets
    from solver.streets.proposals import propose_facilities

    sites = _count(sites, "sites", 1, MOST_SITES)
    facilities = _count(3 * (sites - 1) // 4 if facilities is None else facilities, "facilities", 0, sites - 1)
    clients = _count(9 * sites if clients is None else clients, "clients", 0, MOST_CLIENTS)
    rng = random.Random(seed)
    lines = town_streets(rng, _count(streets, "streets", LEAST_STREETS, MOST_STREETS))
    degree = Counter(line.points[end] for line in lines for end in (0, -1))
    if len(degree) < sites:
        raise InputError(
            f"{streets:,} streets have only {len(degree):,} junctions for {sites:,} sites; ask for more streets"
        )
    middle = [sum(values) / len(degree) for values in zip(*degree, strict=True)]
    exchange = min(degree, key=lambda point: (-degree[point], math.dist(point, middle)))
    size = max(math.dist(point, middle) for point in degree)
    weights = [math.exp(-1.2 * math.dist(line.points[0], middle) / size) * (len(line.points) > 2) for line in lines]
    homes = [_homes(rng, number, line) for number, line in enumerate(rng.choices(lines, weights, k=clients), start=1)]
    network = Network(
        (Node("exchange", Kind.ROOT, *exchange), *homes),
        name=f"town-{sites}",
        hop_limit=hop_limit,
        disjoint_paths=disjoint_paths,
        pricing=Pricing(link_per_distance=20, access_per_distance=1.5),
        length_unit="m",
        streets=tuple(lines),
    )
    cabinets = (
        [replace(node, opening_cost=8_000) for node in propose_facilities(network, facilities)] if facilities else []
    )
    taken = {exchange, *((node.x, node.y) for node in cabinets)}
    free = sorted(
        (point for point in degree if point not in taken), key=lambda point: (degree[point] < 3, rng.random())
    )
    chambers = [Node(f"chamber {k}", Kind.CORE, *point) for k, point in enumerate(free[: sites - len(taken)], start=1)]
    return replace(network, nodes=(network.nodes[0], *cabinets, *chambers, *homes))


def _homes(rng: random.Random, number: int, street: Street) -> Node:
    """A group of homes a few metres to one side of the street."""
    (x1, y1), (x2, y2) = rng.choice(list(pairwise(street.points)))
    along, aside = rng.uniform(0.3, 0.7), rng.choice((-12, 12)) / (math.dist((x1, y1), (x2, y2)) or 1)
    x, y = x1 + along * (x2 - x1) - aside * (y2 - y1), y1 + along * (y2 - y1) + aside * (x2 - x1)
    return Node(f"homes {number}", Kind.CLIENT, round(x), round(y), demand=min(20, 1 + int(rng.expovariate(1 / 4))))


def _count(value: int, field: str, least: int, most: int) -> int:
    if validate.count(value, field, least) > most:
        raise InputError(f"{field} must be at most {most:,}, not {value:,}")
    return int(value)


def _points(rng: random.Random, sites: int, clients: int) -> list[Point]:
    """Each site has a grid point to itself. Clients share points only once the grid is full."""
    cells = rng.sample(range(GRID_SIDE**2), min(sites + clients, GRID_SIDE**2))
    return [divmod(cell, GRID_SIDE) for cell in (*cells[:sites], *islice(cycle(cells[sites:]), clients))]


def _sites(points: list[Point], opening_costs: list[float]) -> list[Node]:
    nodes = [Node("root", Kind.ROOT, *points[0])]
    for number, cost in enumerate(opening_costs, start=1):
        nodes.append(Node(f"f{number}", Kind.FACILITY, *points[number], opening_cost=cost))
    return nodes + [Node(f"s{number}", Kind.CORE, *point) for number, point in enumerate(points[len(nodes) :], start=1)]


def _network(name: str, nodes: list[Node], hop_limit: int | None, disjoint_paths: int) -> Network:
    pricing = Pricing(round_distances=True)
    return Network(tuple(nodes), name=name, hop_limit=hop_limit, disjoint_paths=disjoint_paths, pricing=pricing)


def _draw_costs(rng: random.Random, facilities: int, clients: int) -> CostTable:
    """Choose from a square table like Kratica's: the better a facility's prices, the dearer it is to open."""
    prices = [[rng.uniform(2, 10) for _ in range(clients)] for _ in range(max(clients, facilities))]
    totals = [sum(row) for row in prices]
    best, worst = min(totals), max(totals)
    chosen = rng.sample(range(len(prices)), facilities)
    opening = [round(clients * (3 - 2.5 * (totals[i] - best) / (worst - best or 1)), 3) for i in chosen]
    demands = [rng.randint(1, 4) for _ in range(clients)]
    return opening, [[round(demand * prices[i][j], 3) for i in chosen] for j, demand in enumerate(demands)]


def _borrow_costs(rng: random.Random, facilities: int, source: Network) -> CostTable:
    if len(source.facilities) < facilities:
        raise InputError(f"{facilities} facilities are wanted, but the costs cover only {len(source.facilities)}")
    chosen = rng.sample(source.facilities, facilities)

    def price(client: Node, facility: Node) -> float:
        cost = access_cost(source, client.id, facility.id)
        if cost is None:
            cause = f"the recipe needs an access cost for every facility, and {facility.id!r} has none"
            raise InputError(cause, f"node {client.id!r}")
        return cost

    return [node.opening_cost for node in chosen], [[price(c, node) for node in chosen] for c in source.clients]
