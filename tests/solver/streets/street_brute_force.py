"""Tiny street grids and their optimum, by trying every route of every link. None of it is the solver's own code."""

import math
import random
from dataclasses import replace
from itertools import combinations, pairwise, product

import networkx as nx

from solver import Link, Network, Node, Pricing, Street
from tests.ruled_brute_force import service_costs


def tiny_town(seed, has_rules=False):
    """Four or five sites on the corners of a grid of six to nine, some of them with an operator's rules."""
    rng = random.Random(seed)
    grid = nx.grid_2d_graph(*rng.choice([(3, 2), (3, 2), (4, 2), (3, 3)]))
    grid.remove_edges_from(rng.sample(sorted(grid.edges), rng.choice([0, 0, 1]) + (len(grid) == 9)))
    at = {corner: tuple(4 * value + rng.randint(-9, 9) / 10 for value in corner) for corner in grid}
    states = rng.choices([None, "duct", "forbidden"], [16, 3, 0.4], k=len(grid.edges))
    streets = [Street((at[u], at[v]), state=state) for (u, v), state in zip(grid.edges, states, strict=True)]
    corners = sorted({point for street in streets if street.state != "forbidden" for point in street.points})
    money = rng.choice([1, 1, 1e-3, 1e4])

    def maybe(chance, value):
        return value if has_rules and rng.random() < chance else None

    kinds = ["root", "facility", "facility", rng.choice(["facility", "core"])]
    kinds += [rng.choice(["root", "core"]) if has_rules else "core"] if len(grid) == 6 and rng.random() < 0.5 else []
    places = rng.choices(corners, k=len(kinds)) if rng.random() < 0.2 else rng.sample(corners, len(kinds))
    sites = [
        Node(
            f"{kind} {number}",
            kind,
            *place,
            opening_cost=rng.randint(0, 9) * money,
            state="open" if rng.random() < 0.2 else None,
            capacity=maybe(0.3, rng.randint(3, 9)),
            hop_limit=maybe(0.15, rng.randint(1, 3)),
            disjoint_paths=maybe(0.2, rng.randint(1, 3)),
        )
        for number, (kind, place) in enumerate(zip(kinds, places, strict=True))
    ]
    clients = [
        Node(
            f"client {number}",
            "client",
            demand=rng.randint(1, 4),
            penalty=maybe(0.2, rng.randint(0, 60) * money),
            access_costs={
                site.id: (rng.randint(60, 150) if site.kind == "root" else rng.randint(0, 60)) * money
                for site in sites
                if site.kind != "core" and rng.random() < 0.9
            },
        )
        for number in range(4)
    ]
    links = []
    for u, v in combinations(sites, 2):
        if rng.random() < 0.2:
            own = [{"state": "forbidden"}, {"cost": 9 * money}, {"length": 7}, {"risks": maybe(1, ("dam",)) or ()}]
            links.append(Link(u.id, v.id, **rng.choice(own)))
    if has_rules and links and rng.random() < 0.3 and len(grid) == 6:
        links[:1] = replace(links[0], id="old"), Link(links[0].source, links[0].target, id="new")
    is_diverse, trench = rng.choice([(True, 0), (True, 0), (True, 1.5), (True, 4), (False, 1.5), (False, 4)])
    return Network(
        (*sites, *clients),
        links,
        streets=streets,
        hop_limit=rng.choice([2, 2, 3, 3, None]),
        disjoint_paths=rng.choice([1, 2, 2, 2, 2, 2, 3]),
        diverse_streets=is_diverse,
        pricing=Pricing(
            link_per_distance=rng.choice([1, 1, 1, 1, 0]) * money,
            link_fixed=rng.choice([0, 0, 2]) * money,
            trench_per_distance=trench * money,
            round_distances=rng.random() < 0.15,
        ),
        disjoint=maybe(0.3, "sites") or "links",
        dual_homing=bool(maybe(0.4, kinds.count("root") > 1)),
        max_path_length=maybe(0.3, rng.randint(12, 24)),
        min_coverage=maybe(0.2, 0.7),
    )


def link_options(network, graph):
    """For each candidate link, its choices as (cost, length, pieces of street)."""
    pricing, options = network.pricing, {}
    for u, v in combinations(network.sites, 2):
        for link in network.links_between.get(frozenset((u.id, v.id)), [Link(u.id, v.id)]):
            if link.state == "forbidden":
                continue
            if link.cost is not None or link.length is not None:
                ways = [(link.length or math.dist((u.x, u.y), (v.x, v.y)), ())]
            else:
                paths = nx.all_simple_paths(graph, (u.x, u.y), (v.x, v.y))
                ways = [(sum(math.dist(*step) for step in pairwise(path)), pairwise(path)) for path in paths]
            options[link] = []
            for length, steps in ways:
                length = math.floor(length + 0.5 + 1e-9) if pricing.round_distances else length
                cost = pricing.link_fixed + pricing.link_per_distance * length if link.cost is None else link.cost
                options[link].append((cost, length, frozenset(map(frozenset, steps))))
    return options


def path_sets(network, links, facility):
    """Each choice of the facility's paths, as lists of links, under all rules that do not depend on routes."""
    roots, count = [root.id for root in network.roots], facility.disjoint_paths or network.disjoint_paths
    walks, paths = [((root,), ()) for root in roots], []
    for sites, used in walks:
        if sites[-1] == facility.id:
            held = {*used, *(risk for link in used for risk in link.risks)}
            paths.append((sites[0], used, held | set(sites[1:-1] if network.disjoint == "sites" else ())))
        elif len(used) < (facility.hop_limit or network.hop_limit or 9):
            onward = [(link, *link.ends - {sites[-1]}) for link in links if sites[-1] in link.ends]
            walks += [((*sites, site), (*used, link)) for link, site in onward if site not in (*sites, *roots)]
    for chosen in combinations(paths, count):
        is_homed = not network.dual_homing or count == 1 or len({path[0] for path in chosen}) > 1
        if is_homed and not any(first[2] & second[2] for first, second in combinations(chosen, 2)):
            yield [path[1] for path in chosen]


def optimum(network):
    """The least cost of a `tiny_town`, or None if it has no plan."""
    graph = nx.Graph([street.points for street in network.streets if street.state != "forbidden"])
    price = network.pricing.trench_per_distance
    trench = {
        frozenset(each.points): price * math.dist(*each.points) * (each.state is None) for each in network.streets
    }
    options, service = link_options(network, graph), service_costs(network)
    options = {link: sorted(own, key=lambda option: option[0]) for link, own in options.items() if own}
    choices = {facility: list(path_sets(network, options, facility)) for facility in network.facilities}
    avoidable = {
        facility: {
            frozenset(piece)
            for piece in graph.edges
            for rest in [nx.restricted_view(graph, [], [piece])]
            if any(nx.has_path(rest, (facility.x, facility.y), (root.x, root.y)) for root in network.roots)
        }
        for facility in network.facilities
    }

    def holds(facility, paths, chosen):
        passed = [frozenset().union(*(chosen[link][2] for link in path)) for path in paths]
        if network.diverse_streets and len(paths) > 1 and avoidable[facility].intersection(*passed):
            return False
        return all(sum(chosen[link][1] for link in path) <= (network.max_path_length or math.inf) for path in paths)

    def route(design, links, chosen, cost, dug):
        """Choose a route for one link after another, for as long as that can beat the best plan."""
        nonlocal best
        if cost + sum(map(trench.get, dug)) + sum(options[link][0][0] for link in links) >= best:
            return
        for facility, paths in design:
            if all(link in chosen for path in paths for link in path) and not holds(facility, paths, chosen):
                return
        if not links:
            best = cost + sum(map(trench.get, dug))
        for option in options[links[0]] if links else ():
            route(design, links[1:], chosen | {links[0]: option}, cost + option[0], dug | option[2])

    best, designs = math.inf, []
    for paths in product(*([*own, *[None] * (facility.state != "open")] for facility, own in choices.items())):
        design = [(facility, own) for facility, own in zip(choices, paths, strict=True) if own]
        opened = {facility.id for facility, _ in design}
        cost = min((cost for used, cost in service.items() if used <= opened), default=math.inf)
        links = list(dict.fromkeys(link for _, own in design for path in own for link in path))
        designs.append((design, links, {}, cost + sum(facility.opening_cost for facility, _ in design), frozenset()))
    for design in sorted(designs, key=lambda each: each[3] + sum(options[link][0][0] for link in each[1])):
        route(*design)
    return best if best < math.inf else None
