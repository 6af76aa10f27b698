"""A layer of lines becomes a graph. Most cases are on a grid, where lengths can be told at a glance."""

import random

import networkx as nx
import pytest
import shapely

from solver.pricing.costs import link_length
from tests.solver.formats.support import network_of, refusal
from tests.solver.formats.test_geojson import feature, layer

SITES = ("sites.csv", "name,x,y\na,0,0\nb,400,0\nc,400,300\n")


def lines(*texts):
    return "cables.csv", "WKT\n" + "".join(f'"{text}"\n' for text in texts)


def graph_of(*files, **options):
    network = network_of(*files, **options)
    graph = nx.MultiGraph()
    for link in network.links:
        graph.add_edge(link.source, link.target, weight=link_length(network, link.source, link.target, link.id))
    return graph


def way(graph, start, end):
    return nx.shortest_path_length(graph, start, end, weight="weight")


def test_a_drawn_route_is_kept_and_gives_the_length():
    file = lines("LINESTRING (0 0, 0 300, 400 300)")

    assert network_of(SITES, file).links[0].route == ((0, 0), (0, 300), (400, 300))
    assert way(graph_of(SITES, file), "a", "c") == 700


def test_touching_parts_are_one_link_in_any_order_and_direction():
    graph = graph_of(SITES, lines("MULTILINESTRING ((0 300, 100 300), (400 300, 100 300), (0 0, 0 300))"))

    assert (graph.number_of_edges(), way(graph, "a", "c")) == (1, 700)


@pytest.mark.parametrize("x", [400, 399.9, 400.1])
def test_a_line_that_ends_on_another_is_joined_to_it(x):
    graph = graph_of(SITES, lines("LINESTRING (400 0, 400 300)", f"LINESTRING (0 0, 0 120, {x} 120)"))

    assert way(graph, "a", "c") == pytest.approx(700, abs=0.2)
    assert way(graph, "b", "c") == pytest.approx(300, abs=0.2)


def test_a_wider_gap_is_closed_only_when_asked():
    files = SITES, lines("LINESTRING (400 0, 400 300)", "LINESTRING (0 0, 0 150, 390 150)")

    assert not nx.has_path(graph_of(*files), "a", "c")
    assert nx.has_path(graph_of(*files, snap=12), "a", "c")


def test_lines_join_at_a_shared_vertex_and_not_where_they_only_cross():
    sharing = lines("LINESTRING (0 0, 200 150, 400 300)", "LINESTRING (400 0, 200 150, 0 300)")
    crossing = lines("LINESTRING (0 0, 400 300)", "LINESTRING (400 0, 0 300)")

    assert way(graph_of(SITES, sharing), "a", "b") == 500
    assert not nx.has_path(graph_of(SITES, crossing), "a", "b")


def test_lines_that_run_together_are_parallel_links_with_no_hop_between():
    graph = graph_of(
        SITES, lines("LINESTRING (0 0, 0 99, 9 99, 200 150, 400 0)", "LINESTRING (0 0, 0 99, 9 99, 200 150, 400 300)")
    )

    assert (graph.number_of_nodes(), graph.number_of_edges("a", "junction (1)")) == (4, 2)


def test_a_site_in_the_middle_of_a_duct_is_on_it():
    graph = graph_of(SITES, lines("LINESTRING (0 0, 800 0, 400 300)"))

    assert (way(graph, "a", "b"), way(graph, "b", "c")) == (400, 900)


def test_a_dead_end_near_a_site_makes_no_ring():
    graph = graph_of(SITES, lines("LINESTRING (0 0, 60 0, 400 0)", "LINESTRING (60 0, 30 20)"))

    assert nx.is_tree(graph)


def test_a_line_is_turned_to_run_from_its_named_source():
    file = ("cables.csv", 'from,to,geometry\nc,a,"LINESTRING (0 0, 0 300, 400 300)"\n')

    assert network_of(SITES, file).links[0].route == ((400, 300), (0, 300), (0, 0))


def test_ends_that_are_objects_are_tied_by_their_ids():
    points = layer(
        *(feature("Point", [8 + n, 50], id=str(n), name=name) for n, name in enumerate(["Ada", "Bel", "Cor"]))
    )
    span = layer(feature("LineString", [[8, 50], [9, 50]], start={"id": "0"}, end={"id": "2"}))

    assert [link.ends for link in network_of(points, ("spans.json", span[1])).links] == [{"0", "2"}]


def test_a_cell_may_be_longer_than_python_s_own_limit():
    points = ", ".join(f"{400 * step / 12_000:.6f} {step % 2 * (step < 12_000) * 50}" for step in range(12_001))
    file = ("cables.csv", f'from,to,WKT\na,b,"LINESTRING ({points})"\n')

    assert len(file[1]) > 131_072
    assert len(network_of(SITES, file).links[0].route) == 12_001


def test_a_cut_off_line_is_refused_with_its_row():
    assert "line 3, column 'WKT'" in refusal(SITES, lines("LINESTRING (0 0, 1 1)", "LINESTRING (0 0, 1"))


@pytest.mark.parametrize("seed", range(10))
def test_random_walks_on_a_lattice_keep_their_distances(seed):
    draw, lattice, walks = random.Random(seed), nx.Graph(), []
    for _ in range(6):
        walk = [(draw.randrange(4), draw.randrange(4))]
        for _ in range(draw.randint(1, 5)):
            x, y = walk[-1]
            walk += draw.sample(
                [each for each in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)) if each not in walk], 1
            )
        nx.add_path(lattice, walk)
        walks.append(shapely.LineString(walk))
    file = lines(*(walk.wkt for walk in walks))

    graph, nodes = graph_of(file), network_of(file).by_id

    for start, lengths in nx.all_pairs_dijkstra_path_length(graph):
        expected = nx.single_source_shortest_path_length(lattice, (nodes[start].x, nodes[start].y))
        assert lengths == {
            name: expected[node.x, node.y] for name, node in nodes.items() if (node.x, node.y) in expected
        }
