import json

import pytest
from playwright.sync_api import expect

from solver.formats import format_name, import_files, network_json
from tests.browser.driver import PROJECT
from tests.browser.painted import lines
from tests.reference import reference_file

PACIFIC = "name,lat,lon,type\nSuva,-18.1,178.4,root\nApia,-13.8,-171.8,facility\nNukualofa,-21.1,-175.2,facility\n"


def drop(planner, files):
    script = """(files) => {
        const carried = new DataTransfer();
        for (const [name, text] of Object.entries(files)) carried.items.add(new File([text], name));
        return carried;
    }"""
    with planner.page.expect_response("**/api/files"):
        planner.page.dispatch_event("#surface", "drop", {"dataTransfer": planner.page.evaluate_handle(script, files)})
    planner.settle()


def test_a_table_of_towns_becomes_a_solved_and_exported_map(planner):
    planner.open_files(PROJECT / "sample_data" / "towns.csv")
    expect(planner.field("Column population")).to_have_value("demand")
    assert planner.drawn("node") == []  # Nothing changes before the user agrees.
    planner.choose("Root node", "Taupō")
    planner.enter("Facilities", 5)
    planner.enter("Opening cost", 100)
    expect(planner.page.get_by_role("dialog")).to_contain_text("1 root, 5 facilities")
    planner.press("Import")
    planner.solve()

    expect(planner.status).to_have_text("Optimal")
    expect(planner.page.locator("#scale-bar")).to_contain_text("km")
    picture = planner.download("Export", "SVG")[1].decode()
    for text in ("Taupō", "°S", " km"):
        assert text in picture
    network = network_json.from_dict(planner.saved_network())
    for suffix in (".csv", ".geojson", ".graphml", ".kmz"):
        planner.press("Export")
        with planner.page.expect_download() as download:
            planner.page.get_by_text(f"Save as {format_name(suffix)}").click()
        saved = download.value.suggested_filename, download.value.path().read_bytes()
        assert import_files([saved]).network.nodes == network.nodes


def test_pasted_cells_have_their_columns_corrected_in_the_preview(planner):
    planner.page.evaluate("navigator.clipboard.writeText('name\\tfirst\\tsecond\\nA\\t10\\t20\\nB\\t30\\t45\\n')")
    planner.keys("Control+v")
    planner.choose("Column first", "x")
    planner.choose("Column second", "y")
    planner.press("Import")
    assert {(node["x"], node["y"]) for node in planner.saved_network()["nodes"]} == {(10, 20), (30, 45)}


def test_dropped_tables_of_nodes_and_links_are_merged(planner):
    drop(planner, {"sites.csv": PACIFIC, "cables.csv": "from,to\nSuva,Apia\n"})
    planner.choose("Links", "Existing already")
    planner.press("Import")
    assert planner.saved_network()["links"] == [{"source": "Suva", "target": "Apia", "state": "existing"}]


def test_an_ambiguous_number_is_settled_in_the_preview_and_cancel_changes_nothing(ring):
    drop(ring, {"towns.csv": 'name,x,y,demand\nA,1,2,"1,234"\nB,5,6,"2,500"\n'})
    expect(ring.page.get_by_role("dialog").get_by_role("alert")).to_contain_text("can be read two ways")
    expect(ring.button("Import")).to_be_disabled()
    ring.choose("Decimal", "Point (1.5)")
    expect(ring.button("Import")).to_be_enabled()
    ring.press("Cancel")
    expect(ring.cost).to_have_text("300")


def test_a_map_across_the_180th_meridian_is_one_piece_to_edit(planner, tmp_path):
    drop(planner, {"pacific.csv": PACIFIC})
    planner.press("Import")
    assert planner.pixel("Suva")[0] < planner.pixel("Nukualofa")[0] < planner.pixel("Apia")[0]
    suva, apia = (planner.scene(f"scene.nodes.get('{name}')") for name in ("Suva", "Apia"))
    planner.place("Client", ((suva["x"] + apia["x"]) / 2, (suva["y"] + apia["y"]) / 2))
    planner.drag("Nukualofa", (suva["x"], suva["y"] - 200))
    nodes = {node["id"]: (node["x"], node["y"]) for node in planner.saved_network()["nodes"]}
    assert nodes["client-1"] == pytest.approx((-176.65, -16.0), abs=0.2)
    assert nodes["Nukualofa"] == pytest.approx((178.35, -19.9), abs=0.2)
    assert planner.scene("scene.nodes.get('Suva').x") == suva["x"]

    coast = tmp_path / "coast.geojson"
    coast.write_text(json.dumps({"type": "Polygon", "coordinates": [[[177, -17], [179, -17], [178, -19], [177, -17]]]}))
    planner.open_files(coast, via=("Settings", "Load a backdrop outline…"))
    assert planner.scene("scene.backdrop.length") == 1
    planner.press("Settings", "Remove the backdrop")
    assert planner.scene("scene.backdrop.length") == 0
    drop(planner, {coast.name: coast.read_text()})
    assert planner.scene("scene.backdrop.length") == 1


def test_a_bad_file_is_named_and_the_drawing_is_kept(ring):
    network = ring.saved_network()
    for content, cause in (
        ("", "empty"),
        (json.dumps(network)[:200], "line 1"),
        (json.dumps(network | {"version": 99}), "version 99"),
        (json.dumps(network | {"hop_limt": 2}), "did you mean 'hop_limit'"),
    ):
        drop(ring, {"bad.json": content})
        expect(ring.toast).to_contain_text("bad.json: ")
        expect(ring.toast).to_contain_text(cause)
    assert ring.saved_network() == network


def test_a_solution_file_opens_only_with_its_own_network(ring):
    files = {
        "ring.json": json.dumps(ring.saved_network()),
        "plan.json": ring.download("Export", "Solution file")[1].decode(),
    }
    ring.press("Networks", "Delete…", "Delete", "New")
    drop(ring, {"plan.json": files["plan.json"]})
    expect(ring.toast).to_contain_text("open it together with its own network")
    drop(ring, files)
    expect(ring.cost).to_have_text("300")


@pytest.mark.parametrize("folder", ["topology_zoo", "places"])
def test_published_files_open_with_all_their_nodes(planner, folder):
    for path in sorted(reference_file(f"data/{folder}").glob("*.*")):
        planner.open_files(path)
        planner.press("Import")
        expected = import_files([(path.name, path.read_bytes())]).network.by_id
        assert set(planner.scene("[...scene.nodes.keys()]")) >= set(expected), path.name


@pytest.mark.parametrize("name", ["germany", "mp1-20"])
def test_benchmark_networks_open_solve_and_export(planner, name):
    planner.open_files(reference_file(f"bench/{name}.json"))
    planner.press("Solve")
    expect(planner.cost).to_be_visible()
    assert lines(planner, "assignment")
    assert planner.download("Export", "PNG")[1].startswith(b"\x89PNG")
