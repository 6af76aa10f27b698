import math
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import pytest
import shapely

from solver import InputError, Kind, Link, Network, Node, Status, Street, check, solve
from solver.model.geometry import line_length
from solver.pricing import costs
from solver.pricing.matrices import distance_matrix
from solver.streets.graph import street_graph
from solver.streets.routes import trace, usual_route
from solver.streets.stretches import stretches_of
from tests.solver.streets.towns import ring_town, scattered_town, with_street


def plain_graph(network):
    """Every vertex and every node's foot as a node of a networkx graph."""
    pieces = [shapely.LineString(step) for street in network.streets for step in pairwise(street.points)]
    stops = {piece: set(piece.coords) for piece in pieces}
    graph, feet = nx.Graph(), {}
    for node in network.nodes:
        point = shapely.Point(node.x, node.y)
        piece = min(pieces, key=point.distance)
        foot = piece.interpolate(piece.project(point)).coords[0]
        feet[node.id] = foot = next((end for end in piece.coords if math.dist(end, foot) < 1e-9), foot)
        stops[piece].add(foot)
        graph.add_edge(node.id, foot, weight=point.distance(piece))
    for piece, points in stops.items():
        for a, b in pairwise(sorted(points, key=lambda point: math.dist(point, piece.coords[0]))):
            graph.add_edge(a, b, weight=math.dist(a, b))
    return graph


@pytest.mark.parametrize("seed", range(8))
def test_distances_and_routes_agree_with_networkx(seed):
    network = scattered_town(seed, 3, 2 + seed % 3)
    graph, matrix = plain_graph(network), distance_matrix(network, network.nodes, network.sites)
    for row, node in enumerate(network.nodes):
        for column, site in enumerate(network.sites):
            if node is not site:
                expected = nx.shortest_path_length(graph, node.id, site.id, "weight")
                assert matrix[row, column] == costs.distance(network, node, site) == pytest.approx(expected)
    for first, second in combinations(network.sites, 2):
        link, expected = (first.id, second.id), costs.distance(network, first, second)
        route = usual_route(network, link)
        assert trace(network, link, route).length == pytest.approx(expected)
        if route[0] != route[-1]:
            assert line_length(network.coordinates, route) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_unavoidable_stretches_are_those_whose_loss_parts_a_site_from_all_roots(seed):
    network = scattered_town(seed, 5, 2)
    if seed % 2:
        network = replace(network, nodes=[*network.nodes, Node("second root", Kind.ROOT, 21, 3)])
    stretches = stretches_of(network)
    roots = {stretches.junction_of((root.x, root.y)) for root in network.roots}
    for site in network.sites:
        expected = []
        for lost in range(len(stretches.ends)):
            graph = nx.MultiGraph([ends for each, ends in enumerate(stretches.ends.tolist()) if each != lost])
            graph.add_nodes_from(range(stretches.num_junctions))
            if not roots & nx.node_connected_component(graph, stretches.junction_of((site.x, site.y))):
                expected.append(lost)
        assert sorted(stretches.unavoidable((site.x, site.y))) == expected


def test_a_street_that_closes_on_itself_is_left_the_shorter_way():
    nodes = [Node("a", Kind.ROOT, 1, -1), Node("b", Kind.CORE, -1, 1)]
    network = Network(nodes, streets=[Street(((0, 0), (9, 0), (9, 9), (0, 9), (0, 0)))])
    assert costs.link_length(network, "a", "b") == 4
    assert usual_route(network, ("a", "b")) == [(1, -1), (1, 0), (0, 0), (0, 1), (-1, 1)]


def test_a_bridge_does_not_join_the_street_below_it():
    nodes = [Node("a", Kind.ROOT, -1, 0), Node("b", Kind.FACILITY, 0, 1), Node("c", Kind.CLIENT, 0, -1)]
    network = Network(nodes, streets=[Street(((-1, 0), (1, 0))), Street(((0, -1), (0, 1)))], disjoint_paths=1)
    assert costs.link_cost(network, "a", "b") is None
    assert costs.access_cost(network, "c", "a") is None
    assert solve(network).status is Status.INFEASIBLE


def test_a_forbidden_street_is_neither_followed_nor_joined():
    network = with_street(ring_town(), 0, state="forbidden")
    assert costs.link_length(network, "root", "mill") == 22
    assert costs.link_length(network, "root", "relay") == 4 + 4 + 5
    with pytest.raises(InputError, match="no street is left"):
        solve(replace(network, streets=network.streets[:1]))


@pytest.mark.parametrize(
    ("own", "cost"),
    [({"length": 3}, 3), ({"cost": 2}, 2), ({"route": ((14, 0), (14, 1), (0, 1), (0, 0))}, 16), ({}, 22)],
)
def test_a_link_with_its_own_length_route_or_cost_is_left_as_it_is(own, cost):
    network = with_street(ring_town(disjoint_paths=1), 0, state="forbidden")
    network = replace(network, links=[Link("mill", "root", **own)])
    solution = solve(network)
    assert check(network, solution).total == cost
    assert [solution.routes[0][end] for end in (0, -1)] == [(0, 0), (14, 0)]


def test_moving_a_node_keeps_the_graph_and_joins_the_node_again():
    network = ring_town()
    moved = replace(network, nodes=[*network.nodes[:2], replace(network.nodes[2], x=3, y=5)])
    assert street_graph(moved) is street_graph(network)
    assert costs.link_length(moved, "root", "mill") == pytest.approx(4 + 3 + 1)


def test_a_network_without_streets_loads_none_of_their_code():
    script = (
        "import sys, solver; from solver.generate import *; from solver.engines.support.toy import toy_network;"
        "from solver.problem.conversion import to_problem; import solver.check; to_problem(toy_network());"
        "sys.exit(any(name.startswith(('solver.streets', 'shapely')) for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
