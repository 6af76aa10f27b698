"""Seeded networks that are too large for brute force, and small enough to prove in a moment; and rows to check."""

import random
from itertools import pairwise

import numpy as np

from solver import Network, Node


def geometric_network(seed, num_facilities=8, num_core=4, num_clients=30, **settings):
    rng = random.Random(seed)

    def node(name, kind, **fields):
        return Node(name, kind, rng.uniform(0, 100), rng.uniform(0, 100), **fields)

    nodes = [node("root", "root")]
    nodes += [node(f"f{i}", "facility", opening_cost=rng.uniform(5, 60)) for i in range(num_facilities)]
    nodes += [node(f"s{i}", "core") for i in range(num_core)]
    nodes += [node(f"c{i}", "client", demand=rng.randint(1, 5)) for i in range(num_clients)]
    return Network(nodes, **settings)


def as_matrix(rows, first_link, num_links):
    matrix = np.zeros((len(rows.rhs), first_link + num_links))
    matrix[:, first_link:] = np.unpackbits(rows.links.view(np.uint8), axis=1, count=num_links, bitorder="little")
    for row, (first, last) in enumerate(pairwise(rows.start)):
        np.add.at(matrix[row], rows.column[first:last], rows.value[first:last])
    return matrix
