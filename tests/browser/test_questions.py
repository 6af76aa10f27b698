import csv
import io
import json

import openpyxl
from playwright.sync_api import expect

from solver import write
from solver.generate import region
from tests.browser.painted import lines


def legend(planner):
    return planner.page.get_by_role("group", name="Legend")


def test_runs_are_named_compared_restored_and_deleted(ring):
    ring.open_tab("Runs")
    ring.page.get_by_label("Name of run").first.fill("Ring")
    ring.enter("Disjoint paths λ", 1)
    ring.solve()
    ring.page.get_by_label("Name of run").first.fill("Chain")
    ring.keys("Enter")
    ring.field("Compare Ring").check()
    ring.field("Compare Chain").check()

    total = ring.page.get_by_role("table", name="Changes in cost").get_by_role("row").last
    expect(total.get_by_role("cell")).to_have_text(["Total", "300", "200", "−100"])
    expect(legend(ring)).to_contain_text("Link dropped")
    assert sum(link["is_hollow"] for link in lines(ring, "link")) == 2
    name, picture = ring.download("Save as picture")
    assert name.endswith("-comparison.png")
    assert picture.startswith(b"\x89PNG")

    ring.page.get_by_role("row").filter(has=ring.field("Compare Ring")).get_by_role("button", name="Restore").click()
    expect(ring.field("Disjoint paths λ")).to_have_value("2")
    expect(ring.cost).to_have_text("300")
    ring.press("Delete Chain")
    expect(ring.field("Compare Chain")).to_have_count(0)


def test_a_sweep_fills_the_heatmap_and_a_cell_shows_its_plan(ring):
    ring.click("far")
    ring.choose("Lock", "Locked open")
    ring.open_tab("Sweep")
    ring.field("Values of H").fill("1-2")
    ring.field("Values of λ").fill("1, 2")
    ring.press("Run sweep")
    labels = ring.page.locator("#sweep-chart .annotation-text")
    expect(labels).to_have_text(["infeasible", "200proved", "infeasible", "300proved"])
    for position, total in ((1, "200"), (3, "300"), (1, "200")):
        box = labels.nth(position).bounding_box()
        ring.page.mouse.move(box["x"], box["y"])
        expect(ring.page.locator("#sweep-chart .hovertext")).to_contain_text(total)
        ring.page.mouse.click(box["x"], box["y"])
        expect(ring.cost).to_have_text(total)
    expect(ring.field("Disjoint paths λ")).to_have_value("1")
    table = ring.download("Export", "Table of the sweep")[1].decode()
    assert len(list(csv.DictReader(io.StringIO(table)))) == 4


def test_a_sweep_can_be_stopped(planner, tmp_path):
    write(region(100, seed=1), tmp_path / "large.json")
    planner.open_files(tmp_path / "large.json")
    planner.open_tab("Sweep")
    planner.field("Seconds per cell").fill("600")
    planner.press("Run sweep", "Stop sweep")
    expect(planner.page.locator("#sweep-chart")).to_contain_text("not solved")


def test_a_failed_link_or_site_shows_who_is_rerouted_or_cut_off(ring):
    ring.open_tab("Failures")
    detail = ring.page.locator("#failure-detail")
    rows = ring.page.get_by_role("table", name="Single failures").get_by_role("row")
    expect(rows).to_have_count(1 + 3 + 4)
    expect(rows.nth(1).get_by_role("cell")).to_have_text(["far", "site", "10", "0", "0", "0"])
    summaries = []
    for relay in ("west", "east"):
        ring.click_between("hub", relay)
        summaries.append(detail.inner_text())
    assert any("far is rerouted over 2 hops" in summary for summary in summaries)

    ring.enter("Disjoint paths λ", 1)
    ring.solve()
    rows.filter(has_text="Single point of failure").click()
    expect(detail).to_contain_text("far is cut off")
    expect(legend(ring)).to_contain_text("Failed site")
    ring.press("Repair it")
    expect(legend(ring)).not_to_contain_text("Failed site")


def test_an_infeasible_network_is_explained_marked_and_mended_by_a_button(ring):
    ring.click("lone")
    ring.choose("Lock", "Locked open")
    ring.solve()
    expect(ring.status).to_have_text("Infeasible")
    expect(ring.region("Result")).to_contain_text("lone has only 1 candidate link, and λ is 2")
    expect(legend(ring)).to_contain_text("Named in the explanation")
    assert ring.scene("scene.node_styles[scene.nodes.get('lone').style].halo")
    ring.press("Lower λ to 1")
    expect(ring.status).to_have_text("Optimal")


def test_a_closed_facility_says_what_opening_costs_or_why_it_cannot(ring):
    ring.click("lone")
    expect(ring.region("Selection")).to_contain_text("It cannot open. lone has only 1 candidate link")
    ring.click("spare")
    ring.press("What if it were open?")
    expect(ring.region("Selection")).to_contain_text("96.056 more")  # its links: 60, and √1300
    expect(legend(ring)).to_contain_text("Facility opened")
    ring.press("Lock it open")
    expect(ring.cost).to_have_text("396.056")


def test_reports_and_map_layers_hold_the_plan(ring):
    assert "hub → west → far" in ring.download("Export", "HTML report")[1].decode()
    workbook = openpyxl.load_workbook(io.BytesIO(ring.download("Export", "XLSX workbook")[1]))
    assert any({"town", "far"} <= set(row) for sheet in workbook for row in sheet.values)
    layer = json.loads(ring.download("Export", "GeoJSON map layer")[1])
    assert {feature["geometry"]["type"] for feature in layer["features"]} == {"Point", "LineString"}
