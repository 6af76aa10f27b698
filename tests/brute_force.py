"""Seeded tiny networks, and their optimum by enumeration. Nothing here comes from the solver's own code."""

import math
import random
from itertools import combinations, pairwise

import networkx as nx

from solver import Link, Network, Node


def tiny_network(seed, hop_limit="any", disjoint_paths="any"):
    """4 to 7 sites and at most 13 links, with free links, locks and barred servers mixed in."""
    rng = random.Random(seed)
    num_sites = rng.randint(4, 7)
    num_facilities = rng.randint(1, min(5, num_sites - 1))
    nodes = [Node("r", "root", serves_clients=rng.random() < 0.8)]
    for i in range(num_facilities):
        state = rng.choices([None, "open", "closed"], [16, 3, 1])[0]
        nodes.append(Node(f"f{i}", "facility", opening_cost=rng.randint(0, 12), state=state))
    nodes += [Node(f"s{i}", "core") for i in range(num_sites - 1 - num_facilities)]
    pairs = list(combinations([node.id for node in nodes], 2))
    pairs = rng.sample(pairs, min(len(pairs), rng.randint(8, 13)))
    unit = rng.choice([1, 1, 0.37])
    links = [Link(u, v, rng.randint(1, 15) * unit, "existing" if rng.random() < 0.08 else None) for u, v in pairs]
    servers = [node.id for node in nodes[: num_facilities + 1]]
    for j in range(rng.randint(0, 7)):
        costs = {s: rng.randint(30, 90) if s == "r" else rng.randint(0, 60) for s in servers if rng.random() < 0.85}
        nodes.append(Node(f"c{j}", "client", access_costs=costs))
    rng.shuffle(nodes)
    return Network(
        nodes,
        links,
        hop_limit=rng.choice([1, 2, 2, 3, 3, 3, 4, 4, 5, None]) if hop_limit == "any" else hop_limit,
        disjoint_paths=rng.choice([1, 2, 2, 2, 3]) if disjoint_paths == "any" else disjoint_paths,
        candidate_links="listed",
    )


def routings(network, facility):
    """Every set of links that is the union of λ disjoint short paths to the facility."""
    graph = nx.Graph((link.source, link.target) for link in network.links)
    graph.add_nodes_from([network.root.id, facility])
    walks = nx.all_simple_paths(graph, network.root.id, facility, cutoff=network.hop_limit)
    paths = [frozenset(map(frozenset, pairwise(walk))) for walk in walks]
    unions = {frozenset()}
    for _ in range(network.disjoint_paths):
        unions = {union | path for union in unions for path in paths if not union & path}
    return unions


def optimum(network):
    """The least cost of a `tiny_network`, or None if it has no plan."""
    price = {link.ends: 0 if link.state == "existing" else link.cost for link in network.links}
    choices = {frozenset(): {frozenset()}}
    for facility in network.facilities:
        own = set() if facility.state == "closed" else routings(network, facility.id)
        opened = {chosen | {facility.id}: {a | b for a in cores for b in own} for chosen, cores in choices.items()}
        choices = opened if facility.state == "open" else choices | opened
    best = math.inf
    for chosen, cores in choices.items():
        servers = chosen | ({network.root.id} if network.root.serves_clients else set())
        total = min((sum(price[link] for link in core) for core in cores), default=math.inf)
        total += sum(network.by_id[name].opening_cost for name in chosen)
        for client in network.clients:
            total += min((client.access_costs.get(server, math.inf) for server in servers), default=math.inf)
        best = min(best, total)
    return best if best < math.inf else None
