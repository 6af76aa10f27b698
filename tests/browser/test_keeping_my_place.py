"""Runs, undo and sweeps as someone meets them who works in the planner all day."""

import re
from datetime import datetime

from playwright.sync_api import expect

from solver import Link, Network, Node, Street
from solver.generate import region
from tests.planner.workspace.support import valley


def runs(planner):
    return planner.page.get_by_role("table", name="Runs").locator("tbody tr")


def test_new_names_keep_the_plan_and_undo_brings_an_earlier_one_back(ring):
    ring.click("far")
    ring.enter("Name", "Summit")
    ring.press("Networks", "Rename…")
    ring.enter("Network name", "Renamed ring")
    expect(ring.status).to_have_text("Optimal")
    expect(ring.page.get_by_role("list", name="Paths")).to_contain_text("→ Summit (2 hops)")

    ring.enter("Disjoint paths λ", 1)
    ring.solve()
    expect(ring.cost).to_have_text("200")
    ring.press("Undo")
    expect(ring.cost).to_have_text("300")
    expect(ring.status).to_have_text("Optimal")


def test_runs_lists_this_networks_runs_with_dates_changes_and_notes(ring):
    ring.enter("Disjoint paths λ", 1)
    ring.drag("spare", (110, 30))
    ring.solve()
    ring.open_tab("Runs")
    expect(runs(ring)).to_have_count(2)
    expect(runs(ring).first).to_contain_text("λ 2 → 1, spare moved")
    finished = datetime.fromisoformat(runs(ring).first.locator("time").get_attribute("datetime"))
    expect(runs(ring).first.locator("time")).to_contain_text(f"{finished.day} {finished:%b}")
    assert abs(datetime.now() - finished).total_seconds() < 3600

    note = runs(ring).first.get_by_label("Note on run")
    note.fill("Cheaper, but no spare path")
    ring.keys("Enter")
    for bring_back in ("Bring it back", "Undo"):
        runs(ring).first.get_by_role("button", name="Delete").click()
        expect(runs(ring)).to_have_count(1)
        ring.press(bring_back)
        expect(note).to_have_value("Cheaper, but no spare path")
        expect(ring.page.locator("#notices")).to_be_empty()

    ring.page.get_by_role("button", name=re.compile("of other networks")).click()
    expect(runs(ring).last).to_contain_text("In Valley")


def test_a_restart_keeps_the_history_and_the_sweep_and_an_archive_carries_the_runs(
    own_server, open_tab, planner, tmp_path
):
    mine = open_tab(own_server)
    mine.press("New", "New", "New")
    mine.open_network(valley(name="Dale"))
    mine.solve()
    mine.enter("Hop limit H", 3)
    mine.solve()
    mine.open_tab("Sweep")
    mine.choose("Second setting", "Nothing")
    mine.field("Values of H").fill("1-2")
    mine.press("Run sweep")
    expect(mine.page.locator("#sweep-chart .point")).to_have_count(2)
    mine.page.close()
    own_server.stop(abruptly=True)
    own_server.start()

    mine = open_tab(own_server)
    mine.open_tab("Sweep")
    expect(mine.page.locator("#sweep-chart .point")).to_have_count(2)
    mine.press("Undo")
    expect(mine.field("Hop limit H")).to_have_value("2")
    expect(mine.status).to_have_text("Optimal")
    mine.press("Networks")
    expect(mine.page.locator(".menu-panel")).not_to_contain_text("Untitled")
    mine.keys("Escape")

    name, content = mine.download("Export", "Network with its runs")
    (tmp_path / name).write_bytes(content)
    planner.open_files(tmp_path / name)
    planner.open_tab("Runs")
    expect(planner.cost).to_have_text("30")
    expect(runs(planner)).to_have_count(2)
    expect(runs(planner).first).to_contain_text("H 2 → 3")


def test_leaving_a_network_during_a_run_says_so(planner):
    planner.open_network(region(120, clients=300, seed=1))
    planner.press("Solve")
    expect(planner.cost).to_be_visible()
    planner.press("New")
    expect(planner.page.locator("#notices")).to_contain_text("was stopped, as you left that network")
    planner.press("Go back")
    expect(planner.cost).to_be_visible()
    expect(planner.page.locator("#notices")).to_be_empty()


def test_cost_against_coverage_takes_one_click(planner):
    nodes = [*valley().nodes, Node("farm", "client", 40, 0, demand=1)]
    planner.open_network(Network(nodes, name="Coverage", hop_limit=2))
    planner.open_tab("Sweep")
    planner.press("Cost against coverage")
    points = planner.page.locator("#sweep-chart .point")
    expect(points).to_have_count(8)
    expect(planner.button("Run sweep")).to_be_visible()
    for position, total in ((0, "30"), (7, "70")):
        box = points.nth(position).bounding_box()
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        planner.page.mouse.move(*middle)
        expect(planner.page.locator("#sweep-chart .hovertext")).to_contain_text(total)
        planner.page.mouse.click(*middle)
        expect(planner.cost).to_have_text(total)
    table = planner.download("Export", "Table of the sweep")[1].decode()
    assert table.startswith("hop_limit,disjoint_paths,min_coverage,") and len(table.splitlines()) == 9


def test_a_risk_a_root_and_a_parallel_link_can_fail(planner):
    nodes = [Node("west", "root", 0, 0), Node("east", "root", 100, 0), Node("town", "facility", 40, 30, state="open")]
    links = [Link("west", "town", id=name, risks=[risk]) for name, risk in (("a", "Bridge"), ("b", "Tunnel"))]
    planner.open_network(Network(nodes, links, name="Two roots"))
    planner.solve()
    planner.open_tab("Failures")
    rows, detail = planner.page.locator("#failure-table tbody tr"), planner.page.locator("#failure-detail")
    for row, words in (
        (r"^westroot", "If west fails, town is cut off"),
        (r"^Bridgerisk", "If Bridge fails with its 1 built link, town"),
        (r"\(b\)link", "(b) fails, town"),
    ):
        rows.filter(has_text=re.compile(row)).click()
        expect(detail).to_contain_text(words)
        expect(rows.and_(planner.page.locator("[aria-current=true]"))).to_have_text(re.compile(row))


def test_a_street_is_dug_up_from_the_table_and_on_the_map(planner):
    streets = [
        Street([(0, 0), (40, 0)], "Bridge Street"),
        Street([(0, 0), (0, 20), (40, 20), (40, 0)], "Ferry Lane"),
        Street([(40, 0), (60, 20), (80, 0)], "Hill Road"),
        Street([(40, 0), (80, 0)], "High Street"),
    ]
    nodes = [Node("hub", "root", 0, 0), Node("relay", "core", 60, 20), Node("north", "facility", 80, 0, state="open")]
    planner.open_network(Network([*nodes, Node("mill", "client", 85, -5)], name="Town", streets=streets))
    planner.solve()
    planner.open_tab("Failures")
    planner.choose("Rank", "Streets")
    rows, detail = planner.page.locator("#failure-table tbody tr"), planner.page.locator("#failure-detail")
    expect(rows).to_have_count(4)  # The relay divides Hill Road.
    rows.first.click()
    expect(detail).to_contain_text("If Bridge Street is dug up, north is cut off; 1 client loses service")
    planner.click((20, 20))
    expect(detail).to_contain_text("If Ferry Lane is dug up, nobody is cut off")
