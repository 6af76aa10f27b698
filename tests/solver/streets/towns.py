"""Small towns for the tests of streets."""

import json
import random
from dataclasses import replace
from itertools import pairwise

import networkx as nx

import solver
from solver import Kind, Network, Node, Pricing, Street


def grid_streets(rng, columns, rows, missing=0.15):
    """A connected, skewed grid with some streets missing. Each street has a bend."""
    grid = nx.grid_2d_graph(columns, rows)
    for edge in list(grid.edges):
        if rng.random() < missing and edge not in map(tuple, map(sorted, nx.bridges(grid))):
            grid.remove_edge(*edge)
    at = {(x, y): (10 * x + rng.uniform(-3, 3), 10 * y + rng.uniform(-3, 3)) for x, y in grid}
    middle = lambda u, v: tuple((a + b) / 2 + rng.uniform(-1, 1) for a, b in zip(at[u], at[v], strict=True))  # noqa: E731
    return [Street((at[u], middle(u, v), at[v])) for u, v in grid.edges]


def scattered_town(seed, columns=4, rows=4, **settings):
    """Most of its nodes lie off the streets."""
    rng = random.Random(seed)
    streets = grid_streets(rng, columns, rows)
    kinds = [Kind.ROOT, *[Kind.FACILITY] * 4, Kind.CORE, *[Kind.CLIENT] * 8]
    anywhere = lambda: (rng.uniform(0, 10 * columns - 10), rng.uniform(0, 10 * rows - 10))  # noqa: E731
    places = [anywhere() if rng.random() < 0.7 else rng.choice(rng.choice(streets).points) for _ in kinds]
    nodes = [
        Node(f"n{k}", kind, *place, opening_cost=5) for k, (kind, place) in enumerate(zip(kinds, places, strict=True))
    ]
    return Network(nodes, streets=streets, pricing=Pricing(access_per_distance=3)).with_settings(**settings)


def ring_town(**settings):
    """A block of 10 by 4, and a dead end to the east. The root is in the south-west corner."""
    streets = [
        Street(((0, 0), (5, 0), (10, 0)), "South Street"),
        Street(((10, 0), (10, 4), (0, 4), (0, 0)), "North Loop"),
        Street(((10, 0), (14, 0)), "Mill Lane"),
    ]
    nodes = [
        Node("root", Kind.ROOT, 0, 0),
        Node("relay", Kind.CORE, 5, 0),
        Node("mill", Kind.FACILITY, 14, 0, state="open"),
    ]
    return Network(nodes, streets=streets).with_settings(**settings)


def with_street(network, position, **fields):
    streets = list(network.streets)
    streets[position] = replace(streets[position], **fields)
    return replace(network, streets=streets)


def steps(route):
    return {frozenset(step) for step in pairwise(route)}


def krems(folder):
    layer = json.loads((folder / "krems-streets.geojson").read_text())
    streets = [Street(feature["geometry"]["coordinates"]) for feature in layer["features"]]
    return replace(solver.read(folder / "krems.json"), streets=streets)
