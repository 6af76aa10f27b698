"""Seeded tiny networks under random rules, and their optimum by enumeration. None of it is the solver's own code."""

import math
import random
from collections import Counter
from itertools import combinations, product

from solver import Link, Network, Node

RULES = [
    *("sites", "roots", "dual homing", "risks", "own hops", "own paths", "length", "parallel"),
    *("capacity", "penalty", "coverage"),
]


def ruled_network(seed, rules=None):
    """4 to 7 sites, at most 14 links and 5 clients. Without `rules`, a random few or many of them."""
    rng = random.Random(seed)
    share = rng.choice([0.15, 0.3, 0.6])
    rules = {rule for rule in RULES if rng.random() < share} if rules is None else set(rules)
    money, weight = rng.choice([1, 1, 0.37, 1e-4, 1e5]), rng.choice([1, 1, 0.1, 1e6])

    def maybe(rule, chance, value):
        return value if rule in rules and rng.random() < chance else None

    num_roots = rng.choice([2, 2, 3]) if "roots" in rules or ("dual homing" in rules and rng.random() < 0.9) else 1
    num_sites = rng.randint(num_roots + 3, 7)
    nodes = [
        Node(
            f"r{i}",
            "root",
            serves_clients=rng.random() < 0.8,
            capacity=maybe("capacity", 0.7, rng.randint(0, 9) * weight),
        )
        for i in range(num_roots)
    ]
    nodes += [
        Node(
            f"f{i}",
            "facility",
            opening_cost=rng.randint(0, 12) * money,
            state=rng.choices([None, "open", "closed"], [18, 3, 1])[0],
            capacity=maybe("capacity", 0.8, rng.randint(2, 12) * weight),
            hop_limit=maybe("own hops", 0.5, rng.randint(1, 5)),
            disjoint_paths=maybe("own paths", 0.5, rng.randint(1, 3)),
            max_path_length=maybe("length", 0.3, rng.randint(5, 20) / 10),
        )
        for i in range(rng.randint(1, min(4, num_sites - num_roots)))
    ]
    servers = [node.id for node in nodes]
    nodes += [Node(f"s{i}", "core") for i in range(num_sites - len(nodes))]
    pairs = list(combinations([node.id for node in nodes], 2))
    pairs = rng.sample(pairs, min(len(pairs), rng.randint(9, 12)))
    pairs += rng.choices(pairs, k=2) if "parallel" in rules else []
    are_links_free = rng.random() < 0.05
    links = [
        Link(
            *rng.sample(pair, 2),
            0 if are_links_free else rng.randint(1, 15) * money,
            rng.choices([None, "existing", "forbidden"], [30, 3, 1])[0],
            id=f"k{number}" if pairs.count(pair) > 1 else None,
            length=rng.randint(0, 8) / 10,
            risks=maybe("risks", 0.5, tuple(rng.sample("abcd", rng.choice([1, 1, 2])))) or (),
        )
        for number, pair in enumerate(pairs)
    ]
    for j in range(rng.choice([0, 2, 3, 4, 4, 5, 5])):
        prices = {s: (rng.randint(30, 90) if s[0] == "r" else rng.randint(0, 50)) * money for s in servers}
        costs = {server: price for server, price in prices.items() if rng.random() < 0.9}
        penalty = maybe("penalty", 0.6, rng.randint(0, 80) * money)
        nodes.append(Node(f"c{j}", "client", demand=rng.randint(0, 5) * weight, access_costs=costs, penalty=penalty))
    rng.shuffle(nodes)
    return Network(
        nodes,
        links,
        hop_limit=rng.choice([1, 2, 2, 3, 3, 3, 4, 4, 5, None, None]),
        disjoint_paths=rng.choice([1, 2, 2, 2, 2, 3]),
        candidate_links="listed",
        disjoint="sites" if "sites" in rules else "links",
        dual_homing="dual homing" in rules,
        max_path_length=maybe("length", 0.8, rng.randint(6, 16) / 10),
        min_coverage=maybe("coverage", 1, rng.choice([0, 0.3, 0.5, 0.75, 0.9, 1])),
    )


def simple_paths(network, facility):
    """Each path that obeys the facility's limits on hops and length, as its sites and its links."""
    roots = {node.id for node in network.nodes if node.kind == "root"}
    hop_limit = facility.hop_limit or network.hop_limit or math.inf
    longest = next((x for x in (facility.max_path_length, network.max_path_length) if x is not None), math.inf)
    walks = [((root,), ()) for root in sorted(roots)]
    for sites, links in walks:
        if sites[-1] == facility.id:
            if longest == math.inf or sum(link.length for link in links) <= longest + 1e-9:
                yield sites, links
        elif len(links) < hop_limit:
            for link in network.links:
                for here, there in ((link.source, link.target), (link.target, link.source)):
                    if here == sites[-1] and link.state != "forbidden" and there not in (*sites, *roots):
                        walks.append(((*sites, there), (*links, link)))


def routings(network, facility):
    """Every set of links that is the union of paths which the rules allow the facility."""

    def owned(sites, links):
        risks = {("risk", risk) for link in links for risk in link.risks}
        return {*links, *risks, *(sites[1:-1] if network.disjoint == "sites" else ())}

    paths = [(sites[0], frozenset(links), owned(sites, links)) for sites, links in simple_paths(network, facility)]
    wanted = facility.disjoint_paths or network.disjoint_paths
    choices = [(0, set(), frozenset(), set())]
    for _ in range(wanted):
        choices = [
            (index + 1, roots | {root}, links | more, taken | parts)
            for first, roots, links, taken in choices
            for index, (root, more, parts) in enumerate(paths[first:], first)
            if not taken & parts
        ]
    return {links for _, roots, links, _ in choices if len(roots) > 1 or wanted == 1 or not network.dual_homing}


def service_costs(network):
    """For each set of facilities that some allowed assignment uses, the least cost of access and penalties."""
    nodes = {node.id: node for node in network.nodes}
    clients = [node for node in network.nodes if node.kind == "client"]
    options = []
    for client in clients:
        own = [
            (s, cost) for s, cost in client.access_costs.items() if nodes[s].kind != "root" or nodes[s].serves_clients
        ]
        is_optional = client.penalty is not None or network.min_coverage is not None
        options.append(own + ([(None, client.penalty or 0)] if is_optional else []))
    needed, best = (network.min_coverage or 0) * sum(client.demand for client in clients), {}
    for choice in product(*options):
        loads = Counter()
        for client, (server, _) in zip(clients, choice, strict=True):
            loads[server] += client.demand
        loads.pop(None, None)
        fits = all(nodes[s].capacity is None or load <= nodes[s].capacity + 1e-6 for s, load in loads.items())
        if fits and sum(loads.values()) >= needed - 1e-6:
            used = frozenset(server for server in loads if nodes[server].kind == "facility")
            best[used] = min(best.get(used, math.inf), sum(cost for _, cost in choice))
    return best


def optimum(network):
    """The least cost of a `ruled_network`, or None if it has no plan."""
    bit = {link: 1 << number for number, link in enumerate(network.links)}
    choices = {frozenset(): {0}}
    for facility in (node for node in network.nodes if node.kind == "facility"):
        own = [] if facility.state == "closed" else [sum(map(bit.get, links)) for links in routings(network, facility)]
        opened = {chosen | {facility}: {a | b for a in cores for b in own} for chosen, cores in choices.items()}
        choices = opened if facility.state == "open" else choices | opened
    prices = [(mask, link.cost) for link, mask in bit.items() if link.state != "existing"]
    price = {core: sum(cost for mask, cost in prices if core & mask) for core in set().union(*choices.values())}
    service, best = service_costs(network), math.inf
    for chosen, cores in choices.items():
        ids = {facility.id for facility in chosen}
        total = min(map(price.get, cores), default=math.inf) + sum(facility.opening_cost for facility in chosen)
        best = min(best, total + min((cost for used, cost in service.items() if used <= ids), default=math.inf))
    return best if best < math.inf else None
