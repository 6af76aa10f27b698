import math
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

from planner.drawing.layout import display_positions
from planner.drawing.projection import Projection
from solver import Link, Network, Node


def unplaced(graph):
    nodes = [Node(str(node), "core") for node in graph]
    return Network(nodes, [Link(str(u), str(v)) for u, v in graph.edges], candidate_links="listed")


def moved(network, name, x, y):
    return replace(network, nodes=[replace(node, x=x, y=y) if node.id == name else node for node in network.nodes])


GRAPHS = {
    "one site": nx.empty_graph(1),
    "no links": nx.empty_graph(9),
    "a star": nx.star_graph(30),
    "a chain": nx.path_graph(5),
    "two parts": nx.disjoint_union(nx.cycle_graph(6), nx.complete_graph(4)),
    "large": nx.grid_2d_graph(30, 30),
}


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_every_site_gets_a_place_of_its_own(graph):
    points = display_positions(unplaced(graph), Projection()).values()
    assert all(math.isfinite(x + y) for x, y in points)
    assert len({(round(x, 1), round(y, 1)) for x, y in points}) == len(graph)


def test_linked_sites_lie_closer_than_others():
    graph = nx.grid_2d_graph(6, 6)
    at = display_positions(unplaced(graph), Projection())
    lengths = {pair: math.dist(*(at[str(end)] for end in pair)) for pair in combinations(graph, 2)}
    longest_link = max(length for pair, length in lengths.items() if graph.has_edge(*pair))
    assert longest_link < min(length for pair, length in lengths.items() if not graph.has_edge(*pair))


def test_dragging_one_site_moves_no_other():
    network = unplaced(nx.cycle_graph(8))
    before = display_positions(network, Projection())
    assert display_positions(moved(network, "3", 40, 40), Projection()) == before | {"3": (40, 40)}


def test_kept_positions_outlast_a_change_of_links():
    before = display_positions(unplaced(nx.cycle_graph(8)), Projection())
    after = display_positions(unplaced(nx.wheel_graph(9)), Projection(), kept=before)
    assert after.items() > before.items()


def test_a_site_without_coordinates_goes_between_its_neighbours():
    network = moved(moved(unplaced(nx.path_graph(3)), "0", 1000, 500), "2", 2000, 500)
    assert math.dist(display_positions(network, Projection())["1"], (1500, 500)) < 50


def test_a_client_without_coordinates_stands_by_its_server():
    nodes = [Node("hub", "root", 0, 0), Node("north", "facility", 0, 100)]
    network = Network([*nodes, Node("mill", "client", access_costs={"hub": 5, "north": 1})])
    assert math.dist(display_positions(network, Projection())["mill"], (0, 100)) < 15
    assert math.dist(display_positions(network, Projection(), {"mill": "hub"})["mill"], (0, 0)) < 15
