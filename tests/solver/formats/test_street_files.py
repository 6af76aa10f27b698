"""`--streets`, and an extract by itself."""

import pytest

import solver
from solver.formats import ImportOptions, encode, import_files
from solver.pricing.costs import link_length
from tests.solver.formats.gis_support import parts_of, save_layer
from tests.solver.formats.support import network_of, notes_of, refusal
from tests.solver.formats.test_geojson import feature, layer

SITES = ("sites.csv", "name,kind,lon,lat\nhub,root,9,0\neast,facility,9.01,0.01\n")
SIDE_KM = 1.11195
ROADS = layer(
    feature("LineString", [[9, 0], [9.01, 0], [9.02, 0]], highway="residential", name="Low Road", duct="yes"),
    feature("LineString", [[9.01, 0.01], [9.01, 0]], highway="service"),
    feature("LineString", [[9, 0], [9.01, 0.01]], highway="motorway"),
    feature("LineString", [[9, 0], [9.01, 0.01]], waterway="river"),
    feature("Point", [9, 0], name="a lamp"),
)
CORNERS = [(9, 0), (9.01, 0), (9.01, 0.01), (9, 0.01), (9.005, 0.0001), (9.0051, 0.0001), (9.0051, 0.0002)]
EXTRACT = (
    "town.osm",
    '<osm version="0.6">'
    + "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(CORNERS, start=1))
    + "".join(
        f'<way id="{n}">' + "".join(f'<nd ref="{ref}"/>' for ref in refs) + f'<tag k="{key}" v="{value}"/></way>'
        for n, (refs, key, value) in enumerate(
            [
                ("123", "highway", "residential"),
                ("341", "highway", "service"),
                ("24", "highway", "service"),
                ("5675", "building", "yes"),
            ],
            start=1,
        )
    )
    + "</osm>",
)


def length(network):
    return link_length(network, "hub", "east") / SIDE_KM


def test_a_line_layer_becomes_streets_without_its_motorways_and_rivers():
    network = network_of(SITES, ROADS, streets=ROADS[0])

    assert (list(network.by_id), network.links) == (["hub", "east"], ())
    assert [(street.name, street.state) for street in network.streets] == [("Low Road", "duct"), (None, None)]
    assert length(network) == pytest.approx(2, rel=1e-4)
    assert "motorway (1), waterway (1)" in notes_of(SITES, ROADS, streets=ROADS[0])
    assert length(network_of(SITES, ROADS, streets=ROADS[0], street_classes=("all",))) == pytest.approx(
        2**0.5, rel=1e-4
    )


def test_streets_come_from_a_path_in_their_own_system_and_are_saved_with_the_network(tmp_path):
    (tmp_path / SITES[0]).write_text(SITES[1])
    path = save_layer(tmp_path / "ways.shp", ["LINESTRING (500000 0, 501112.75 0, 501112.75 1105.3)"], "EPSG:32632")

    network = solver.read(tmp_path / SITES[0], streets=path)

    assert length(network) == pytest.approx(2, rel=1e-3)
    assert network_of(encode(network, ".json")) == network
    assert network_of(SITES, *parts_of(path), streets="ways") == network


def test_new_streets_replace_the_old_and_change_nothing_else():
    old = network_of(SITES, EXTRACT, streets=EXTRACT[0], link_price=3)

    new = import_files([(ROADS[0], ROADS[1].encode())], ImportOptions(streets=ROADS[0]), base=old).network

    assert (len(old.streets), len(new.streets), new.nodes, new.pricing) == (5, 2, old.nodes, old.pricing)
    assert not old.clients


def test_an_extract_alone_gives_clients_and_proposed_cabinets():
    network = network_of(EXTRACT, facilities=2, opening_cost=9)

    assert (network.name, len(network.clients), network.root) == ("town", 1, None)
    assert {(site.x, site.y, site.opening_cost) for site in network.facilities} == {(9.01, 0, 9), (9, 0.01, 9)}
    assert network_of(encode(network_of(EXTRACT), ".json"), facilities=2, opening_cost=9) == network


def test_what_is_no_file_of_streets_is_refused():
    elsewhere = layer(feature("LineString", [[20, 40], [20.01, 40]]))

    assert "another place" in refusal(SITES, elsewhere, streets=elsewhere[0])
    assert "holds no lines" in refusal(SITES, ("b.csv", "name,x,y\na,1,2\n"), streets="b.csv")
    assert "there is no file or layer 'roads'; the layers of lines are 'layer'" in refusal(
        SITES, ROADS, streets="roads"
    )


def test_a_road_authority_s_own_classes_leave_nothing_out():
    lines = [[[9, 0], [9.01, 0]], [[9.01, 0], [9.01, 0.01]]]
    roads = layer(*(feature("LineString", line, HIGHWAY="N", FCLASS=5, railway="no") for line in lines))

    assert len(network_of(SITES, roads, streets=roads[0]).streets) == 2


def test_the_points_of_a_street_file_are_counted():
    assert "left out 1 other feature" in notes_of(SITES, ROADS, streets=ROADS[0])
