import json
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from solver import InputError, Kind, Link, Network, Node
from solver.formats import encode
from solver.formats.loading import read_outlines
from tests.solver.formats.support import network_of, notes_of, pairs, refusal

VERSION_1 = Path(__file__).parent / "version_1"
TOWNS = ("towns.csv", "name,lat,lon\nAda,50,8\nBel,50,9\nCor,50,11\n")
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 0]]


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def layer(*features, crs=None):
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return "layer.json", json.dumps({"type": "FeatureCollection", "features": features, **system})


def test_points_are_nodes_and_areas_are_counted():
    file = layer(feature("Point", [8, 50, 112], NAME="Ada", pop_max=900), feature("Polygon", [SQUARE]))

    assert network_of(file).nodes == (Node("Ada", Kind.CLIENT, 8, 50, demand=900),)
    assert "Left out 1 area" in notes_of(file)


def test_a_line_that_ends_near_towns_joins_them():
    cable = layer(feature("LineString", [[8.01, 50.01], [8.5, 50.3], [8.99, 50]]))

    assert list(pairs(network_of(TOWNS, cable))) == ["Ada-Bel"]
    assert "Tied 2 line ends to the nearest node, at most 1.32 km away" in notes_of(TOWNS, cable)


def test_lines_that_meet_away_from_towns_share_a_junction():
    cable = layer(feature("LineString", [[8, 50], [8.8, 50]]), feature("LineString", [[8.8, 50], [10, 51], [11, 50]]))

    assert list(pairs(network_of(TOWNS, cable))) == ["Ada-junction (1)", "Cor-junction (1)"]
    assert "the closest is 14.3 km away" in notes_of(TOWNS, cable)
    assert list(pairs(network_of(TOWNS, cable, snap=15))) == ["Ada-Bel", "Bel-Cor"]


def test_a_line_through_a_town_is_cut_there_and_shares_its_cost():
    network = network_of(TOWNS, layer(feature("LineString", [[8, 50], [9, 50], [11, 50]], cost=90)))

    assert {name: round(link.cost) for name, link in pairs(network).items()} == {"Ada-Bel": 30, "Bel-Cor": 60}


def test_named_ends_overrule_the_course_of_a_line():
    cable = layer(feature("LineString", [[8, 50], [9, 50]], **{"from": "Ada", "to": "Cor"}))

    assert list(pairs(network_of(TOWNS, cable))) == ["Ada-Cor"]


def test_a_layer_of_lines_alone_makes_its_nodes():
    network = network_of(layer(feature("LineString", [[8, 50], [9, 50]]), feature("LineString", [[9, 50], [9, 51]])))

    assert (len(network.nodes), len(network.links)) == (3, 2)


def test_projected_layers_are_never_taken_for_degrees():
    utm = feature("Point", [391000, 5820000])
    [berlin] = network_of(layer(feature("Point", [1492237.77, 6894699.80]), crs="EPSG:3857")).nodes

    assert network_of(layer(utm, crs="urn:ogc:def:crs:EPSG::25833")).nodes[0].x == pytest.approx(13.394, abs=1e-3)
    assert "feature 1" in refusal(layer(utm))
    assert "--coordinates grid" in refusal(layer(utm))
    assert (berlin.x, berlin.y) == pytest.approx((13.405, 52.52), abs=1e-4)


def test_an_outline_is_a_backdrop_and_not_a_network():
    name, text = layer(feature("MultiPolygon", [[SQUARE], [SQUARE]]))

    assert read_outlines([(name, text.encode())]) == [[tuple(point) for point in SQUARE]] * 2
    assert "only areas" in refusal((name, text))
    with pytest.raises(InputError, match=r"layer\.json: it holds no areas or lines"):
        read_outlines([(name, layer(feature("Point", [1, 2]))[1].encode())])


def test_a_plan_layer_adds_up_to_the_plan():
    network, solution = solver.read(VERSION_1 / "network.json"), solver.read(VERSION_1 / "solution.json")

    data = encode(solution, ".geojson", network=network)

    properties = [each["properties"] for each in json.loads(data)["features"]]
    assert sum(each.get("cost", 0) for each in properties) == solution.cost.total
    assert [each["kind"] for each in properties[6:]] == ["link"] * 3 + ["access"] * 2
    assert not any(isinstance(value, list | dict) for each in properties for value in each.values())
    assert "map layer of a plan" in refusal(data)
    with pytest.raises(solver.CheckError):
        encode(solution, ".geojson", network=replace(network, links=()))


def test_a_link_across_the_180th_meridian_is_cut_there():
    nodes = (Node("Suva", Kind.ROOT, 178, -18), Node("Apia", Kind.CORE, -172, -13))

    data = encode(Network(nodes, (Link("Suva", "Apia"),), coordinates="geographic"), ".geojson")

    course = json.loads(data)["features"][-1]["geometry"]["coordinates"]
    assert course == [[[178, -18], [180, -17]], [[-180, -17], [-172, -13]]]


def test_an_id_that_a_gis_left_at_zero_is_not_a_repeated_id():
    file = layer(feature("Point", [8, 50], Id=0, name="Ada"), feature("Point", [9, 50], Id=0, name="Bel"))

    assert list(network_of(file).by_id) == ["Ada", "Bel"]
