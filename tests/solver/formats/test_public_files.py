import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import solver
from solver.formats import import_paths
from tests.reference import reference_file

BACKBONES = ["Abilene", "Ai3", "Cogentco", "Dfn", "Geant2012", "Interoute", "Ntt", "Surfnet"]


@pytest.mark.parametrize("name", BACKBONES)
def test_a_backbone_has_the_nodes_and_links_that_networkx_finds(name):
    path = reference_file(f"data/topology_zoo/{name}.graphml")
    graph = nx.Graph(nx.read_graphml(path))

    network = solver.read(path)

    expected = [(node["label"], node.get("Longitude"), node.get("Latitude")) for node in graph.nodes.values()]
    assert [(node.name, node.x, node.y) for node in network.nodes] == expected
    ids = dict(zip(graph, network.by_id, strict=True))
    assert set(network.by_ends) == {frozenset((ids[u], ids[v])) for u, v in graph.edges if u != v}
    from_gml = solver.read(path.with_suffix(".gml"))
    assert (from_gml.nodes, from_gml.by_ends.keys()) == (network.nodes, network.by_ends.keys())


@pytest.mark.parametrize("name", BACKBONES)
def test_a_backbone_has_a_plan_once_a_root_is_named(name):
    path = reference_file(f"data/topology_zoo/{name}.gml")

    network = solver.read(path, root=solver.read(path).sites[0].id)

    assert solver.solve(network, engine="heuristic", iterations=20).has_plan


@pytest.mark.parametrize("name", ["de_cities_gdp", "de_cities_pandas_index", "us-cities-top-1k"])
def test_a_table_of_cities_keeps_every_row(name):
    path = reference_file(f"data/places/{name}.csv")
    rows = list(csv.DictReader(path.read_text(encoding="utf-8").replace("City,State,P", "city,state,p").splitlines()))

    assert [(node.name, node.y, node.demand) for node in solver.read(path).nodes] == [
        (row["city"], float(row["lat"]), float(row["population"] or 1)) for row in rows
    ]


def test_a_layer_of_cities_keeps_every_point():
    path = reference_file("data/places/ne_110m_populated_places_simple.geojson")

    assert [(node.name, [node.x, node.y]) for node in solver.read(path).nodes] == [
        (each["properties"]["name"], each["geometry"]["coordinates"])
        for each in json.loads(path.read_bytes())["features"]
    ]


def test_the_sample_towns_are_read_without_a_guess_at_their_text():
    imported = import_paths(Path(solver.__file__).parents[1] / "sample_data" / "towns.csv")

    assert imported.network.by_id["Taupō"].demand == 27000
    assert imported.tables[0].columns.keys() == {"name", "longitude", "latitude", "demand"}
