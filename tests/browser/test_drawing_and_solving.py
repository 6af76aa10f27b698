import json

import pytest
from playwright.sync_api import expect

from planner.drawing.theme import hop_colour
from solver import check, write
from solver.formats import network_json, solution_json
from solver.generate import region
from tests.browser.painted import lines


def rgb(colour):
    return f"rgb({','.join(map(str, bytes.fromhex(colour[1:])))})"


def test_the_first_start_shows_a_solved_sample_on_one_screen(own_server, open_tab):
    planner = open_tab(own_server)
    expect(planner.status).to_have_text("Optimal")
    assert lines(planner, "link")
    expect(planner.page.locator("#drawer-body")).to_be_hidden()
    sizes = planner.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    assert sizes == [1280, 720]


def test_a_drawn_network_is_solved_coloured_by_level_and_exported(planner):
    expect(planner.page.get_by_text("Start with the root")).to_be_visible()
    planner.place("Root", (50, 10))
    planner.place("Core node", (10, 40), (90, 40))
    planner.place("Facility", (50, 70))
    planner.enter("Name", "north")
    planner.enter("Opening cost", 40)
    planner.place("Client", (50, 80))
    planner.enter("Demand", 10)
    planner.place("Link", "root", "north")
    planner.choose("State", "Forbidden")
    planner.enter("Hop limit H", 2)
    planner.solve()

    expect(planner.status).to_have_text("Optimal")
    expect(planner.cost).to_have_text("340")  # 40 to open, 10 x 10 for access, and four links of 50
    planner.keys("Escape")
    sites = {site["label"]: site for site in planner.drawn("node[kind != 'client']")}
    assert {name: site["level"] for name, site in sites.items()} == {"root": 0, "core-1": 1, "core-2": 1, "north": 2}
    links = lines(planner, "link")
    assert sorted(link["level"] for link in links) == [1, 1, 2, 2]
    assert all(link["colour"] == hop_colour(link["level"], 2) for link in links)
    assert all(sites[name]["colour"] == rgb(hop_colour(sites[name]["level"], 2)) for name in ("north", "core-1"))
    expect(planner.page.get_by_role("group", name="Legend")).to_contain_text("Hop level12")

    planner.click("north")
    steps = lines(planner, "path")
    assert len(steps) == 4
    assert len({step["colour"] for step in steps}) == 2
    listed = planner.page.get_by_role("list", name="Paths").get_by_role("listitem").all_inner_texts()
    assert sorted(text.lstrip("12\n") for text in listed) == [
        "root → core-1 → north (2 hops)",
        "root → core-2 → north (2 hops)",
    ]

    pictures = {kind: planner.download("Export", kind)[1] for kind in ("PNG", "SVG", "PDF")}
    assert pictures["PNG"].startswith(b"\x89PNG")
    assert pictures["PDF"].startswith(b"%PDF")
    for text in ("H 2, λ 2", "cost 340", "Hop level", "root → core-1 → north"):
        assert text in pictures["SVG"].decode()


def test_stopping_a_long_run_keeps_its_plan(planner, tmp_path):
    write(region(100, seed=1), tmp_path / "large.json")
    planner.open_files(tmp_path / "large.json")
    planner.configure(seconds=600)
    planner.press("Solve")
    expect(planner.region("Result")).to_contain_text("Best so far")
    expect(planner.status).to_have_text("Solving")
    expect(planner.region("Result")).to_contain_text("Gap")
    planner.open_tab("Progress")
    expect(planner.page.locator("#progress-chart .scatterlayer .trace")).to_have_count(2)

    planner.press("Stop")
    expect(planner.status).to_contain_text("stopped")
    solution = solution_json.from_dict(json.loads(planner.download("Export", "Solution file")[1]))
    check(network_json.from_dict(planner.saved_network()), solution)


@pytest.mark.parametrize("delay_ms", [0, 150])
def test_no_click_is_lost_however_fast(planner, delay_ms):
    planner.page.evaluate(
        """(delay) => {
            const real = fetch;
            window.fetch = (...given) => new Promise((go) => setTimeout(go, delay)).then(() => real(...given));
        }""",
        delay_ms,
    )
    points = [(x, y) for x in range(10, 100, 10) for y in (20, 40, 60)]
    planner.place("Client", *points)
    assert [(node["x"], node["y"]) for node in planner.saved_network()["nodes"]] == points
    planner.keys(*["Control+z"] * 20)
    assert len(planner.drawn("node")) == len(points) - 20


def test_stray_clicks_place_nothing(planner):
    planner.press("Client")
    planner.page.mouse.dblclick(*planner.pixel((30, 30)))
    planner.press("Export")
    planner.click((80, 20))  # closes the menu
    assert len(planner.drawn("node")) == 1
    expect(planner.toast).to_have_count(0)


def test_an_edit_marks_the_plan_out_of_date_until_it_is_undone(ring):
    ring.drag("far", (60.3, 60.2))
    expect(ring.status).to_have_text("Out of date")
    assert [link["opacity"] < 0.5 for link in lines(ring, "link")] == [True] * 4
    assert ring.scene("[scene.nodes.get('far').x, scene.nodes.get('far').y]") == [60, 60]
    ring.press("Export")
    expect(ring.button("HTML report")).to_be_disabled()
    ring.keys("Escape")
    ring.press("Undo")
    expect(ring.status).to_have_text("Optimal")


def test_what_is_missing_or_wrong_gets_a_plain_message(planner):
    planner.press("Solve")
    expect(planner.toast).to_contain_text("There is no root yet")
    planner.place("Root", (50, 50))
    planner.press("Solve")
    expect(planner.toast).to_contain_text("There is no facility yet")
    for text, message in (("0", "at least 1"), ("two", "λ must be a number")):
        planner.enter("Disjoint paths λ", text)
        expect(planner.toast).to_contain_text(message)
        expect(planner.field("Disjoint paths λ")).to_have_value("2")
    assert len(planner.drawn("node")) == 1


def test_the_view_pans_zooms_and_fits(ring):
    home = ring.pixel("hub")
    ring.drag((50, 40), (60, 40))
    assert ring.pixel("hub")[0] > home[0] + 40
    width = ring.pixel("east")[0] - ring.pixel("west")[0]
    ring.page.mouse.wheel(0, -600)
    ring.press("Zoom in")
    assert ring.pixel("east")[0] - ring.pixel("west")[0] > 1.41 * width
    ring.press(*["Zoom in"] * 4)
    assert ring.pixel("far")[1] < 0
    ring.region("Open facilities").get_by_role("button", name="far").click()
    assert 50 < ring.pixel("far")[1] < 680
    ring.press("Fit")
    assert ring.pixel("hub") == pytest.approx(home)
