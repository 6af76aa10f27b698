"""GeoPackage, Shapefile, KML, OFDS and archives, as other programs write them."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import solver
from solver import InputError, Link, Network, Node
from solver.formats import encode, limits
from solver.formats.loading import read_outlines
from tests.solver.formats.gis_support import parts_of, save_layer, zipped
from tests.solver.formats.support import network_of, notes_of, pairs, refusal

HOUSE = "POLYGON ((499990 0, 500010 0, 500010 20, 499990 20, 499990 0))"
COUNTY = "POLYGON ((8 50, 9 50, 9 51, 8 51, 8 50))"


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.gpkg"
    save_layer(path, ["POINT (9 0.01)"], layer="Exchange", name=["hub"])
    save_layer(path, ["POINT (500000 0)"], "EPSG:32633", "cabinet_sites", name=["far"], capacity=[48])
    save_layer(path, [HOUSE], "EPSG:32632", "os")
    save_layer(path, ["LINESTRING (9 0.01, 12 1, 15 0)"], layer="existing ducts")
    return save_layer(path, [COUNTY], layer="county")


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    path = tmp_path_factory.mktemp("places") / "places.shp"
    columns = {"name": ["Łódź", "Gdańsk"], "opening_cost": [5.5, 7.0]}
    return save_layer(path, ["POINT (500000 0)"] * 2, "EPSG:32632", options={"encoding": "CP1250"}, **columns)


def test_each_layer_of_a_geopackage_has_its_own_system_and_its_name_suggests_a_kind(town):
    network = solver.read(town)

    assert [(node.id, node.kind, round(node.x, 6)) for node in network.nodes] == [
        ("hub", "root", 9),
        ("far", "facility", 15),
        ("os (1)", "client", 9),
    ]
    assert (network.by_id["far"].capacity, network.links[0].state, len(network.links[0].route)) == (48, "existing", 3)
    assert "Left out 1 area of layer 'county'" in notes_of(town.read_bytes())


def test_layers_are_chosen_by_name_and_the_others_are_counted(town):
    data = town.read_bytes()

    assert [(node.x, node.y) for node in network_of(data, layers=("COUNTY",)).nodes] == [(8.5, 50.5)]
    assert "Left out 4 layers (--layer): 'Exchange'," in notes_of(data, layers=("os",))
    assert "there is no layer 'oz'; the layers are 'Exchange'," in refusal(data, layers=("oz",))
    assert network_of(data, treat={"exchange": "core"}).by_id["hub"].kind == "core"


@pytest.mark.parametrize("page", [0, 2])
def test_a_view_or_a_virtual_table_of_a_geopackage_is_never_run(town, tmp_path, page):
    path = tmp_path / "copy.gpkg"
    path.write_bytes(town.read_bytes())
    (tmp_path / "other.csv").write_text("name,lon,lat\nelsewhere,1,2\n")
    outside = f"CREATE VIRTUAL TABLE outside USING VirtualOGR('{tmp_path / 'other.csv'}')"
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIEW computed AS SELECT 1 AS fid, 'made up' AS name, 1 AS lon, 2 AS lat")
        database.execute("PRAGMA writable_schema = ON")
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'outside', 'outside', ?, ?)", [page, outside])
        for name in ("computed", "outside"):
            database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'attributes')", [name])

    assert solver.read(path).nodes == solver.read(town).nodes
    assert "Left out 2 views" in notes_of(path.read_bytes())


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.kml", "a.vrt"])
def test_a_file_that_only_refers_to_another_is_refused_under_any_name(name, places):
    inner = f'<OGRVRTLayer name="places"><SrcDataSource>{places}</SrcDataSource></OGRVRTLayer>'
    text = f"<OGRVRTDataSource>{inner}</OGRVRTDataSource>"

    assert "a GDAL VRT file" in refusal(text, name=name)


def test_a_shapefile_reads_alike_by_its_path_as_loose_parts_and_zipped(places):
    parts = parts_of(places)
    in_a_folder = [(f"data/{name.upper()}", data) for name, data in parts] + [
        ("__MACOSX/._places.shp", "x"),
        ("read me.txt", "x"),
    ]

    network = solver.read(places)

    assert [(node.id, round(node.x, 6), node.opening_cost) for node in network.nodes] == [
        ("Łódź", 9, 5.5),
        ("Gdańsk", 9, 7),
    ]
    assert network_of(*parts) == network_of(("places.zip", zipped(in_a_folder))) == network
    assert solver.read(places.with_suffix(".dbf")) == solver.read(*sorted(places.parent.iterdir())) == network


def test_a_shapefile_that_lacks_a_part_is_read_as_far_as_it_can_be(places):
    def without(suffix):
        return [part for part in parts_of(places) if not part[0].endswith(suffix)]

    assert network_of(*without(".shx")) == network_of(*without(".cpg")) == solver.read(places)
    assert network_of(*without(".prj")).coordinates == "grid"
    assert network_of(*without(".prj"), crs="EPSG:32632") == solver.read(places)
    assert "Its .dbf is missing" in notes_of(*without(".dbf"))
    assert "open it together with its .shp" in refusal(*without(".shp"))


def test_utf8_is_recognised_in_a_shapefile_that_does_not_say_so(tmp_path):
    path = save_layer(tmp_path / "a.shp", ["POINT (1 2)"], options={"encoding": "UTF-8"}, name=["Zürich"])
    path.with_suffix(".cpg").unlink()

    assert list(solver.read(path).by_id) == ["Zürich"]


@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_cut_off_part_is_refused(places, suffix):
    assert "cut off" in refusal(
        *((name, data[:-9] if name.endswith(suffix) else data) for name, data in parts_of(places))
    )


def test_a_cut_off_geopackage_is_refused(town):
    assert "damaged or cut off" in refusal(town.read_bytes()[:30_000], name="town.gpkg")


def test_areas_of_any_map_format_make_a_backdrop(tmp_path):
    files = parts_of(save_layer(tmp_path / "county.shp", [COUNTY]))

    assert "use it as a backdrop" in refusal(*files)
    assert set(read_outlines(files)[0]) == {(8, 50), (9, 50), (9, 51), (8, 51)}


def test_an_archive_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)

    assert "more than 1,000 bytes unpacked" in refusal(zipped([("a.csv", "x,y\n" + "1,2\n" * 300)]), name="a.zip")


def test_tables_in_an_archive_are_merged():
    data = zipped([("links.csv", "from,to\na,b\n"), ("nodes.csv", "name,x,y\na,1,2\nb,3,4\n"), ("logo.png", "")])

    assert list(pairs(network_of(data))) == ["a-b"]
    assert "Left out 1 other file of the archive: 'logo.png'" in notes_of(data)


KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Survey</name>
<Folder><name>Cabinets</name><Folder><name>North</name>
<Placemark><name>Süd &amp; Co</name><ExtendedData><Data name="Opening cost"><value>1200</value></Data></ExtendedData>
<Point><coordinates> 8.5, 50.5,0 </coordinates></Point></Placemark></Folder></Folder>
<Folder><name>Customers</name><Placemark><name>Mill</name>
<description><![CDATA[<table><tr><td>Households</td><td>14</td></tr></table>]]></description>
<Point><coordinates>8.6,50.5</coordinates></Point></Placemark></Folder>
<Folder><name>PoPs</name><Placemark><name>Hub</name><Point><coordinates>8,50</coordinates></Point></Placemark>
<Placemark><LineString><coordinates>8,50,0
8,50.5,0 8.5,50.5,0</coordinates></LineString></Placemark></Folder>
<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>
</Document></kml>
"""


@pytest.mark.parametrize("content", [KML, zipped([("doc.kml", KML), ("files/pin.png", "")])], ids=["KML", "KMZ"])
def test_folders_of_a_kml_suggest_kinds(content):
    network = network_of(content)

    assert network.nodes == (
        Node("Süd & Co", "facility", 8.5, 50.5, opening_cost=1200),
        Node("Mill", "client", 8.6, 50.5, demand=14),
        Node("Hub", "root", 8, 50),
    )
    assert network.links == (Link("Hub", "Süd & Co", route=((8, 50), (8, 50.5), (8.5, 50.5))),)
    assert list(network_of(content, layers=("cabinets",)).by_id) == ["Süd & Co"]


def test_a_network_link_is_noted_and_not_followed(tmp_path):
    (tmp_path / "a.kml").write_text(KML, encoding="utf-8")
    (tmp_path / "more.kml").write_text(KML.replace("Mill", "Farm"), encoding="utf-8")

    assert "Farm" not in solver.read(tmp_path / "a.kml").by_id
    assert "network link (1)" in notes_of(KML)


def test_a_bad_position_in_a_kml_is_refused_with_its_line():
    assert "line 8: '8.6;50.5' is not longitude,latitude" in refusal(KML.replace("8.6,50.5", "8.6;50.5"))


def fibre_network(name):
    nodes = [
        {"id": str(x), "name": f"{name} {x}", "location": {"type": "Point", "coordinates": [x, 0]}} for x in (1, 2)
    ]
    route = {"type": "LineString", "coordinates": [[1, 0], [1.5, 0.1], [2, 0]]}
    span = {"id": "1", "start": "1", "end": "2", "status": "operational", "route": route, "fibreLength": 130_000}
    return {"id": name, "name": name, "nodes": nodes, "spans": [span]}


def test_an_ofds_package_gives_nodes_and_spans():
    network = network_of(json.dumps({"networks": [fibre_network("Coast")]}))

    assert (network.name, [node.name for node in network.nodes]) == ("Coast", ["Coast 1", "Coast 2"])
    assert network.links == (Link("1", "2", None, "existing", "1", 130, ((1, 0), (1.5, 0.1), (2, 0))),)
    assert network_of(json.dumps(fibre_network("Coast"))) == network


def test_the_networks_of_a_package_do_not_share_their_ids():
    text = json.dumps({"networks": [fibre_network("Coast"), fibre_network("Hills")]})

    assert list(pairs(network_of(text))) == ["Coast/1-Coast/2", "Hills/1-Hills/2"]
    assert network_of(text, layers=("Hills",)).name == "Hills"


def test_text_that_is_too_long_for_a_shapefile_survives():
    network = Network((Node("ü" * 200 + "a", "root", 1, 2), Node("ü" * 200 + "b", "core", 3, 4, note="x" * 999)))

    assert network_of(encode(network, ".zip")) == network


def test_ofds_is_written_by_its_double_suffix(tmp_path):
    solver.write(network_of(KML), tmp_path / "a.ofds.json")

    assert json.loads((tmp_path / "a.ofds.json").read_bytes())["networks"][0]["spans"][0]["start"] == "Hub"
    with pytest.raises(InputError, match="a network is written as"):
        solver.write(network_of(KML), tmp_path / "a.shp")


@pytest.mark.slow
def test_a_plain_table_loads_no_map_library():
    heavy = "{'pyogrio', 'pyproj', 'shapely', 'python_calamine', 'osmium', 'sqlite3'}"
    code = f"import sys, solver; solver.read('sample_data/towns.csv'); print(sorted({heavy} & sys.modules.keys()))"

    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
