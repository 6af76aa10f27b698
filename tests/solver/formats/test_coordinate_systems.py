import json

import pytest

from solver.formats.loading import read_outlines
from solver.pricing.costs import distance
from tests.solver.formats.support import network_of, notes_of, refusal
from tests.solver.formats.test_geojson import feature, layer

# A UTM zone has its middle meridian at an easting of 500 km, and the equator at a northing of 0.
WEST = ("west.json", layer(feature("Point", [500_000, 0], name="w"), crs="urn:ogc:def:crs:EPSG::32632")[1])
EAST = ("east.json", layer(feature("Point", [500_000, 0], name="e"), crs="EPSG:32633")[1])


def points(*files, **options):
    return [value for node in network_of(*files, **options).nodes for value in (node.x, node.y)]


def test_each_file_is_transformed_by_its_own_system():
    assert points(WEST, EAST, "name,lon,lat\nplain,12,1\n") == pytest.approx([9, 0, 15, 0, 12, 1], abs=1e-9)


def test_a_projection_is_kept_flat_when_asked_and_the_others_join_it():
    network = network_of(WEST, EAST, coordinates="grid")

    assert (network.coordinates, network.length_unit, network.nodes[0].x) == ("grid", "m", 500_000)
    assert distance(network, *network.nodes) == pytest.approx(6 * 111_320, rel=0.005)


@pytest.mark.parametrize(
    ("crs", "x"), [("EPSG:6706", 12), ("EPSG:4258", 12), ("EPSG:4806", 12 - 12.452), ("CRS84", 12)]
)
def test_any_geographic_system_is_in_degrees(crs, x):
    file = layer(feature("Point", [x, 43]), crs=crs)

    assert network_of(file).coordinates == "geographic"
    assert points(file) == pytest.approx([12, 43], abs=0.01)  # EPSG:4806 counts from Rome.


@pytest.mark.parametrize(
    "text",
    [
        "name,geom\na,SRID=32632;POINT(500000 0)\n",
        "name,shape\na,SRID=4326;POINT Z (9 0 5)\n",
        "name,geom\na,0101000020E610000000000000000022400000000000000000\n",
        '<graphml><graph><data key="crs">+init=epsg:32632</data><node id="a"><data key="x">500000</data>'
        '<data key="y">0</data></node></graph></graphml>',
        'graph [ crs "epsg:4326" node [ id 1 x 9 y 0 ] ]',
        json.dumps({"graph": {"crs": "EPSG:32632"}, "nodes": [{"id": "a", "pos": [500_000, 0]}], "edges": []}),
    ],
    ids=lambda text: text[:24],
)
def test_a_system_is_found_in_every_format_that_can_name_one(text):
    assert network_of(text).coordinates == "geographic"
    assert points(text) == pytest.approx([9, 0], abs=1e-9)


def test_crs_names_the_system_of_the_files_that_name_none():
    bare = ("bare.json", layer(feature("Point", [500_000, 0], name="b"))[1])
    files = ("a.csv", "name,easting,northing\na,500000,0\n"), bare, EAST, "name,lon,lat\nplain,12,1\n"

    assert points(*files, crs=32632) == pytest.approx([9, 0, 9, 0, 15, 0, 12, 1], abs=1e-9)
    assert "--crs: there is no coordinate system 'EPSG:1'" in refusal(files[0], crs="EPSG:1")


def test_degrees_in_a_file_that_claims_a_projection_are_pointed_out():
    assert "do not look like" in notes_of(layer(feature("Point", [9.5, 50.5]), crs="EPSG:32632"))


def test_a_system_that_refers_to_another_file_is_not_followed(tmp_path):
    linked = json.loads(WEST[1]) | {"crs": {"type": "link", "properties": {"href": "system.prj"}}}

    assert "not followed" in refusal(json.dumps(linked))
    assert "not followed" in refusal(layer(feature("Point", [1, 2]), crs=f"+proj=longlat +nadgrids={tmp_path}/a.gsb"))


def test_a_backdrop_is_transformed_like_the_network():
    name, text = layer(feature("LineString", [[500_000, 0], [500_000, 1]]), crs="EPSG:32632")

    assert read_outlines([(name, text.encode())])[0][0] == pytest.approx((9, 0))
    assert read_outlines([(name, text.encode())], is_flat=True)[0][0] == (500_000, 0)


def test_a_bracketed_pair_is_longitude_first_unless_its_heading_says_otherwise():
    assert points('name,coordinates\na,"[10.0, 50.0]"\n') == points('name,lat/lon\na,"[50.0, 10.0]"\n') == [10, 50]
    assert "[longitude, latitude]" in notes_of('name,coordinates\na,"[10.0, 50.0]"\n')


def test_several_points_across_the_180th_meridian_have_their_middle_there():
    assert points(layer(feature("MultiPoint", [[179, -17], [-177, -19]]))) == [-179, -18]
