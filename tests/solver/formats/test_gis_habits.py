"""Map files with the side files, gaps and repeats that QGIS, ogr2ogr and Google Earth leave in them."""

import sqlite3
from contextlib import closing

import pytest
from pyproj import CRS

import solver
from solver import Link
from solver.formats import limits
from solver.pricing.costs import link_length
from tests.solver.formats.gis_support import parts_of, save_layer, zipped
from tests.solver.formats.support import network_of, notes_of, refusal
from tests.solver.formats.test_geojson import feature, layer

POINTS = ["POINT (9 0)", "POINT (9.1 0)"]
CABLE = "LINESTRING (9 0, 9.05 0, 9.1 0)"
CABLE_KM = 11.1195
SITES = ("sites.csv", "name,lon,lat\na,9,0\nb,9.1,0\n")
UTM = CRS("EPSG:32632").to_wkt("WKT1_ESRI")


def places(network):
    return {node.id: None if node.x is None else (round(node.x, 6), round(node.y, 6)) for node in network.nodes}


def kml(*placemarks):
    return f"<kml><Document>{''.join(f'<Placemark>{each}</Placemark>' for each in placemarks)}</Document></kml>"


@pytest.fixture(scope="module")
def shapefile(tmp_path_factory):
    return parts_of(save_layer(tmp_path_factory.mktemp("sites") / "sites.shp", POINTS, name=["a", "b"]))


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".kml", ".kmz"])
def test_heights_and_single_parts_change_nothing(tmp_path, suffix):
    sites = ["MULTIPOINT Z (9 0 120)", "MULTIPOINT Z (9.1 0 80)"]
    cables = ["MULTILINESTRING Z ((9 0 120, 9.05 0 900, 9.1 0 80))"]
    options = {"driver": "LIBKML"} if suffix.startswith(".km") else {}
    save_layer(tmp_path / f"sites{suffix}", sites, options=options, name=["a", "b"])
    save_layer(tmp_path / f"cables{suffix}", cables, options=options)

    network = solver.read(tmp_path / f"sites{suffix}", tmp_path / f"cables{suffix}")

    assert places(network) == {"a": (9, 0), "b": (9.1, 0)}
    assert [link_length(network, *link.ends) for link in network.links] == pytest.approx([CABLE_KM], abs=1e-3)


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson"])
def test_a_line_that_lost_its_geometry_is_no_node(tmp_path, suffix):
    files = parts_of(save_layer(tmp_path / f"cables{suffix}", [CABLE, None], name=["first", "second"]))

    assert list(network_of(SITES, *files).by_id) == ["a", "b"]
    assert "Left out 1 feature" in notes_of(SITES, *files)


@pytest.mark.parametrize("row", ["Total,,11", "lost,NULL,"])
def test_a_row_without_a_line_among_lines_is_no_node(row):
    assert list(network_of(SITES, ("cables.csv", f'name,WKT,km\nfirst,"{CABLE}",11\n{row}\n')).by_id) == ["a", "b"]


def test_addresses_that_a_geocoder_missed_are_pointed_out():
    file = layer(
        *(feature("Point", at, name=name) for name, at in {"a": [9, 1], "b": [None, None], "c": [0, 0]}.items())
    )

    assert places(network_of(file)) == {"a": (9, 1), "b": None, "c": (0, 0)}
    assert "often stands for no position: 'c'" in notes_of(file)


def test_an_id_that_was_copied_with_its_feature_is_passed_over():
    file = layer(feature("Point", [9, 0], id=1, name="a"), feature("Point", [9.1, 0], id=1, name="b"))

    assert (list(network_of(file).by_id), "did not use 'id'" in notes_of(file)) == (["a", "b"], True)


def test_an_attribute_of_words_is_no_cost():
    assert "did not use 'cost'" in notes_of(layer(feature("Point", [9, 0], name="a", cost="to be agreed")))


def test_a_cable_ends_at_the_layer_that_it_touches_where_layers_number_alike(tmp_path):
    path = save_layer(tmp_path / "town.gpkg", ["POINT (9 1)", "POINT (9.1 1)"], layer="poles", id=[1, 2])
    save_layer(path, POINTS, layer="cabinets", id=[1, 2])
    save_layer(path, [CABLE], layer="cables", from_id=[1], to_id=[2])

    network = solver.read(path)

    assert [network.by_id[end].kind for end in network.links[0].ends] == ["facility"] * 2


def test_a_listed_link_ends_at_the_site_and_not_at_the_client_of_that_number():
    homes, cabinets = ("homes.csv", "id,x,y\n1,0,5\n2,1,5\n"), ("cabinets.csv", "id,x,y\n1,0,0\n2,1,0\n")

    assert network_of(homes, cabinets, ("links.csv", "from,to\n1,2\n")).links == (Link("1 (2)", "2 (2)"),)


def test_an_id_that_became_the_key_of_a_geopackage_is_still_the_id(tmp_path):
    path = save_layer(tmp_path / "sites.gpkg", POINTS, options={"layer_options": {"FID": "id"}}, id=[17, 23])

    assert list(solver.read(path).by_id) == ["17", "23"]


def test_the_last_edits_of_a_geopackage_that_is_still_open_are_read(tmp_path):
    options = {"layer_options": {"SPATIAL_INDEX": "NO"}}
    path = save_layer(tmp_path / "sites.gpkg", POINTS, options=options, name=["a", "b"])
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode = WAL; UPDATE sites SET name = 'renamed' WHERE name = 'b'")

        assert list(solver.read(path).by_id) == ["a", "renamed"]
        assert "may still be open" in notes_of(path.read_bytes())


@pytest.mark.parametrize("length", [0, 0.1, 11_119.5, 36_481.3, 6.9093], ids=["blank", "degrees", "m", "ft", "mi"])
def test_a_length_that_a_gis_measured_in_its_own_unit_becomes_km(length):
    cables = layer(feature("LineString", [[9, 0], [9.05, 0], [9.1, 0]], length=length))

    assert link_length(network_of(SITES, cables), "a", "b") == pytest.approx(CABLE_KM, abs=1e-3)


def test_headings_that_a_shapefile_cut_keep_their_units(tmp_path):
    path = save_layer(tmp_path / "cables.shp", [CABLE], cost_per_km=[100.0], length_metres=[12_500.0])

    link = network_of(SITES, *parts_of(path)).links[0]

    assert (link.length, link.cost) == (12.5, 1250)


def test_a_table_is_in_the_system_of_the_prj_beside_it(tmp_path):
    files = {"sites.csv": "X,Y,name\n500000,0,a\n", "sites.prj": UTM, "sites.csvt": "CoordX,CoordY,String"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    for network in (solver.read(tmp_path / "sites.csv"), network_of(*files.items()), network_of(zipped(files.items()))):
        assert places(network) == {"a": (9, 0)}


def test_styles_and_metadata_beside_a_shapefile_are_passed_over(shapefile):
    others = [("sites.lyr", b"\xd0\xcf\x11\xe0"), ("sites.shp.ea.iso.xml", "<a/>"), ("sites.qmd", "<qgis/>")]

    assert network_of(*shapefile, *others) == network_of(*shapefile)


def test_a_download_has_capitals_litter_a_list_of_fields_and_another_archive(shapefile):
    inner = zipped(
        [(f"Data/{name.upper()}", data) for name, data in shapefile]
        + [("fields.csv", "field,meaning\nname,Its name\n")]
    )
    download = (
        "DOWNLOAD.ZIP",
        zipped([("sites.zip", inner), ("__MACOSX/._sites.zip", b"\0\5"), ("README.txt", "Hello")]),
    )

    assert places(network_of(download)) == {"a": (9, 0), "b": (9.1, 0)}
    assert "Left out 1 table with no known columns: 'fields'" in notes_of(download)


def test_archives_in_an_archive_share_its_limits(monkeypatch):
    inner = zipped([("sites.csv", SITES[1] + "\n" * 6000)])
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)

    assert len(network_of(zipped([("a.zip", inner)])).nodes) == 2
    assert "more than 10,000 bytes unpacked" in refusal(zipped([("a.zip", inner), ("b.zip", inner)]))
    for _ in range(3):
        inner = zipped([("a.zip", inner)])
    assert "more than 3 archives inside one another" in refusal(inner)


def test_a_table_that_is_attached_to_a_kmz_is_not_read():
    document = kml("<name>a</name><Point><coordinates>9,0</coordinates></Point>")

    assert list(network_of(("map.kmz", zipped([("doc.kml", document), ("files/key.csv", SITES[1])]))).by_id) == ["a"]


@pytest.mark.parametrize(
    "attributes",
    [
        "<description><![CDATA[Homes: 40<br>Owner: the town]]></description>",
        "<description><![CDATA[<table><tr><td><b>Homes</b></td><td>40</td></tr></table>]]></description>",
        '<ExtendedData xmlns:own="urn:own"><own:homes>40</own:homes></ExtendedData>',
    ],
)
def test_a_placemark_s_attributes_are_found_wherever_they_are_kept(attributes):
    network = network_of(kml(f"<name>a</name>{attributes}<Point><coordinates>9,0</coordinates></Point>"))

    assert network.nodes[0].demand == 40


def test_positions_of_a_path_may_have_only_commas_between_them():
    path = kml("<LineString><coordinates>9,0,0,9.05,0.01,0,9.1,0,0</coordinates></LineString>")

    assert network_of(SITES, ("path.kml", path)).links[0].route == ((9, 0), (9.05, 0.01), (9.1, 0))
