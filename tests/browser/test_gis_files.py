"""A planner's own map files, from a drop on the page to what GDAL reads back."""

import base64
import json

import pytest
from playwright.sync_api import expect

from solver import Kind, Network, Node
from solver.formats import network_json, solution_json
from solver.pricing.costs import link_cost
from tests.solver.formats.gis_support import features_in, links_in, parts_of, save_layer, zipped

TOWN = Network(
    (Node("hub", Kind.ROOT, 9, 50), Node("east", Kind.FACILITY, 9.01, 50.01, state="open")),
    name="Town",
    coordinates="geographic",
    disjoint_paths=1,
)
BLOCK = ["LINESTRING (9 50, 9.01 50, 9.01 50.01)", "LINESTRING (9 50, 9 50.01, 9.01 50.01)"]


def drop(planner, *files):
    script = """(files) => {
        const carried = new DataTransfer();
        for (const [name, text] of files)
            carried.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
        return carried;
    }"""
    carried = planner.page.evaluate_handle(script, [[name, base64.b64encode(data).decode()] for name, data in files])
    with planner.page.expect_response("**/api/files"):
        planner.page.dispatch_event("#surface", "drop", {"dataTransfer": carried})
    planner.settle()


def addresses(folder, crs="EPSG:25832"):
    """Two hamlets, a kilometre apart."""
    points = [f"POINT ({500_000 + 1000 * (n % 2) + 40 * (n // 2)} {5_538_000 + 300 * (n % 3)})" for n in range(12)]
    streets = ["Mühlweg", "Am Bach"] * 6
    return parts_of(save_layer(folder / "points.shp", points, crs, street=streets, number=list(range(1, 13))))


def test_a_zipped_shapefile_of_addresses_becomes_a_plan_that_gdal_reads_back(planner, tmp_path):
    drop(planner, ("addresses.zip", zipped(addresses(tmp_path))))
    expect(planner.page.get_by_role("dialog")).to_contain_text("12 clients")
    planner.press("Import")
    west, east = (planner.scene(f"scene.nodes.get('{name}')") for name in ("Mühlweg 1", "Am Bach 12"))

    def between(across, up):
        return west["x"] + across * (east["x"] - west["x"]), west["y"] + up * (east["y"] - west["y"])

    planner.place("Root", between(0.5, 0.1))
    planner.place("Facility", between(0.25, 0.7), between(0.75, 0.7))
    planner.solve()

    expect(planner.status).to_have_text("Optimal")
    network = network_json.from_dict(planner.saved_network())
    plan = solution_json.from_dict(json.loads(planner.download("Export", "Solution file")[1]))
    expected = {frozenset(link): link_cost(network, *link) for link in plan.links}
    assert len(expected) == 3
    assert network.by_id["Mühlweg 1"].x == pytest.approx(9)  # The middle meridian of its zone.
    for label in ("KMZ", "GeoPackage"):
        name, data = planner.download("Export", f"{label} map layer")
        (tmp_path / name).write_bytes(data)
        assert links_in(tmp_path / name) == pytest.approx(expected)
        assert sum(each.get("cost") or 0 for each in features_in(tmp_path / name)) == pytest.approx(plan.cost.total)


def test_loose_parts_of_a_shapefile_get_their_coordinate_system_in_the_preview(planner, tmp_path):
    drop(planner, *addresses(tmp_path, crs=None))
    expect(planner.page.get_by_role("dialog")).to_contain_text("on a grid")
    planner.page.get_by_text("More options").click()
    planner.enter("Coordinate system", "EPSG:25832")
    expect(planner.page.get_by_role("dialog")).to_contain_text("on a map")
    planner.press("Import")

    assert planner.saved_network()["nodes"][0]["x"] == pytest.approx(9)


def test_layers_are_picked_in_the_preview_and_one_becomes_the_streets(planner, tmp_path):
    path = save_layer(tmp_path / "town.gpkg", ["POINT (9 50)"], layer="exchange", name=["hub"])
    save_layer(path, ["POINT (9.01 50.01)"], layer="cabinets", name=["east"])
    save_layer(path, ["POINT (20 20)"], layer="survey", name=["stray"])
    save_layer(path, BLOCK, layer="ways")
    planner.open_files(path)
    planner.field("survey").uncheck()
    planner.settle()
    planner.choose("Streets", "ways")
    planner.press("Import")

    network = network_json.from_dict(planner.saved_network())
    assert [(node.id, node.kind) for node in network.nodes] == [("hub", "root"), ("east", "facility")]
    assert (len(network.streets), network.links) == (2, ())


def test_a_line_layer_dropped_on_a_network_becomes_its_streets_in_one_step(planner, tmp_path):
    planner.open_network(TOWN)
    drop(planner, *parts_of(save_layer(tmp_path / "ways.shp", BLOCK)))
    expect(planner.field("Open as")).to_have_value("streets")
    planner.press("Add streets")
    assert len(planner.saved_network()["streets"]) == 2
    planner.press("Undo")
    assert "streets" not in planner.saved_network()


def test_files_are_added_to_the_open_network_in_one_step(planner, tmp_path):
    planner.open_network(TOWN)
    before = planner.saved_network()
    (tmp_path / "more.csv").write_text("name,kind,lon,lat\nmast,core,9.02,50\n\nfrom,to,cost\nmast,hub,7\n")
    planner.open_files(tmp_path / "more.csv", via=("Networks", "Add a file to this network…"))
    planner.press("Add")
    after = planner.saved_network()
    assert [node["id"] for node in after["nodes"]] == ["hub", "east", "mast"]
    assert (after["links"], after["name"]) == ([{"source": "mast", "target": "hub", "cost": 7}], before["name"])
    planner.press("Undo")
    assert planner.saved_network() == before


def test_roads_that_come_with_addresses_are_their_streets_and_get_cabinet_sites(planner, tmp_path):
    homes = save_layer(tmp_path / "addresses.shp", ["POINT (9.002 50.0001)", "POINT (9.0101 50.005)"], name=["a", "b"])
    drop(planner, *parts_of(homes), *parts_of(save_layer(tmp_path / "roads.shp", BLOCK)))
    expect(planner.page.get_by_text("2 clients and 2 streets, on a map.")).to_be_in_viewport()
    planner.press("Import")

    assert network_json.from_dict(planner.saved_network()).of_kind(Kind.FACILITY)
