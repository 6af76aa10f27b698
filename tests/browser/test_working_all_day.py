import io
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driver import Planner, Server

CONTROLS = "#planner :is(button, input, select, a, summary, [role=separator]):visible"
CONTROLS_OF_THE_FIRST_RELEASE = 41  # counted by the same selector, on the same sample


def nodes(planner):
    return {node["id"]: node for node in planner.saved_network()["nodes"]}


# A grid makes its header row a moment before the cells in it.
GRIDS_ARE_DRAWN = (
    """[...document.querySelectorAll('.ag-root')].every((grid) => grid.querySelector('.ag-header-cell'))"""
)


def serious_faults(planner):
    planner.settle()
    planner.page.wait_for_function(GRIDS_ARE_DRAWN)
    found = Axe().run(planner.page).response["violations"]
    serious = (fault for fault in found if fault["impact"] in ("serious", "critical"))
    return [(fault["id"], node["html"][:120]) for fault in serious for node in fault["nodes"]]


def test_the_first_screen_explains_itself_and_has_gained_no_control(own_server, open_tab):
    planner = open_tab(own_server)
    assert planner.page.locator(CONTROLS).count() <= CONTROLS_OF_THE_FIRST_RELEASE
    assert planner.page.locator("#topbar").bounding_box()["height"] < 60
    expect(planner.region("Result")).to_contain_text("Every open facility survives any one cut, within 4 hops.")
    for label, name, meaning in (
        ("Hop limit H", "Max hops", "at most 4 links"),
        ("Disjoint paths λ", "Paths", "2 paths"),
    ):
        planner.page.locator(".stepper small", has_text=name).hover()
        card = planner.page.get_by_role("tooltip").filter(has_text=label)
        expect(card).to_contain_text(meaning)
        expect(card.locator("svg")).to_be_in_viewport(ratio=1)


def test_the_first_solve_says_that_it_compiles_and_stopping_it_leaves_one_verdict(open_tab, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty cache"))
    server = Server(tmp_path / "data")
    try:
        planner = open_tab(server)
        planner.press("Solve")
        expect(planner.region("Result")).to_contain_text(re.compile(r"Compiling the solver: \d+%"))
        expect(planner.page.get_by_role("progressbar", name="Compiling")).to_be_visible()
        planner.press("Stop")
        planner.await_result()
        expect(planner.cost).to_be_visible()
        expect(planner.region("Result")).not_to_contain_text(re.compile("Stopped before|Compiling"))
        planner.page.close()
    finally:
        server.stop()


def test_no_hop_limit_cannot_be_raised_and_steps_down_to_the_plans_longest_path(ring):
    ring.enter("Hop limit H", "")
    ring.solve()
    expect(ring.button("Increase H")).to_be_disabled()
    ring.field("Hop limit H").press("ArrowUp")
    ring.settle()
    expect(ring.field("Hop limit H")).to_have_value("")
    ring.press("Decrease H")
    expect(ring.field("Hop limit H")).to_have_value("2")


def test_a_refusal_is_in_the_pages_words_and_goes_with_its_cause(ring, tmp_path):
    ring.click("far")
    ring.enter("Opening cost", -1)
    expect(ring.toast).to_contain_text("Opening cost must not be negative")
    (tmp_path / "broken.json").write_text("{ cut off")
    ring.open_files(tmp_path / "broken.json")
    expect(ring.toast).to_contain_text("broken.json")  # One about a file does not time out.
    ring.enter("Opening cost", 1)
    expect(ring.toast).to_have_count(0)


def test_the_search_finds_nodes_and_commands(ring):
    ring.press(*["Zoom in"] * 5)
    ring.search("LONE")
    expect(ring.field("Name")).to_have_value("lone")
    x, y = ring.pixel("lone")
    assert 80 < x < 980
    assert 50 < y < 680
    ring.search("lock closed")
    assert nodes(ring)["lone"]["state"] == "closed"
    ring.search("currency")
    expect(ring.field("Currency")).to_be_focused()
    ring.page.keyboard.type("EUR\n")
    ring.keys("Escape")
    ring.solve()
    expect(ring.cost).to_have_text("300 EUR")
    ring.keys("Control+k")
    ring.page.keyboard.type("no such thing")
    expect(ring.page.get_by_text("Nothing has that name")).to_be_visible()


def test_nodes_links_and_the_ground_have_a_right_click_menu(ring):
    ring.right_click("spare", "Add a note")
    expect(ring.field("Note")).to_be_focused()
    ring.page.keyboard.type("roof leaks\n")
    expect(ring.status).to_have_text("Optimal")  # A note changes no plan.
    ring.right_click((30, 55), "Forbid")
    ring.right_click((20, 70), "Add a client here")
    network = ring.saved_network()
    assert {"source": "west", "target": "far", "state": "forbidden"} in network["links"]
    assert (network["nodes"][-1]["kind"], network["nodes"][-1]["x"], network["nodes"][-1]["y"]) == ("client", 20, 70)
    assert nodes(ring)["spare"]["note"] == "roof leaks"

    ring.click("lone")
    ring.keys("Shift+F10")
    expect(ring.page.get_by_role("menu")).to_be_in_viewport(ratio=1)
    ring.keys("End", "Enter")
    assert "lone" not in nodes(ring)


def test_a_rule_and_a_note_are_set_for_a_whole_selection_in_one_step(ring):
    ring.click("hub")
    ring.keys("Control+a")
    ring.press("More fields")
    ring.enter("Capacity", 40)
    ring.enter("Note", "surveyed")
    saved = nodes(ring)
    assert {name for name, node in saved.items() if node.get("capacity") == 40} == {"hub", "far", "spare", "lone"}
    assert {node["note"] for node in saved.values()} == {"surveyed"}
    ring.press("Undo", "Undo")
    assert ring.saved_network()["version"] == 1


def test_the_bill_of_materials_adds_up_in_the_networks_units(ring):
    ring.press("Settings")
    ring.enter("Currency", "EUR")
    ring.enter("Unit of length", "m")
    ring.keys("Escape")
    ring.open_tab("Materials")
    rows = ring.page.get_by_role("table", name="Bill of materials").get_by_role("row")
    expect(rows.filter(has_text="New cable")).to_contain_text("200 m4 links200 EUR")
    expect(rows.filter(has_text="Access")).to_contain_text("100 EUR")
    expect(rows.last).to_have_text("Total300 EUR")
    expect(ring.page.locator("#material-totals")).to_contain_text("Cost for each client300 EUR")
    expect(ring.status).to_have_text("Optimal")


def test_a_plan_in_which_nothing_can_open_says_why_and_is_mended_in_one_click(ring):
    ring.enter("Disjoint paths λ", 9)
    ring.solve()
    expect(ring.region("Result")).to_contain_text("No facility can open")
    ring.press("Lower λ to 2")
    expect(ring.cost).to_have_text("300")


def test_the_view_is_exported_and_copied(ring):
    whole = Image.open(io.BytesIO(ring.download("Export", "This view as PNG")[1]))
    ring.press(*["Zoom in"] * 3)
    name, content = ring.download("Export", "This view as PNG")
    part = Image.open(io.BytesIO(content))
    assert name.endswith("-view.png")
    assert part.tobytes() != whole.tobytes()
    ring.press("Export", "Copy the picture")
    expect(ring.toast).to_contain_text("on the clipboard")
    copied = ring.page.evaluate(
        """async () => {
            const [item] = await navigator.clipboard.read();
            const { width, height } = await createImageBitmap(await item.getType("image/png"));
            return [width, height];
        }"""
    )
    assert tuple(copied) == part.size


def test_the_drawer_is_resized_by_mouse_and_keyboard_and_a_reload_keeps_it_and_the_selection(ring):
    def height():
        return ring.page.locator("#drawer-body").bounding_box()["height"]

    ring.open_tab("Runs")
    handle, before = ring.page.get_by_role("separator", name="Height of the drawer"), height()
    handle.hover()
    ring.page.mouse.down()
    ring.page.mouse.move(500, handle.bounding_box()["y"] - 100, steps=2)
    ring.page.mouse.up()
    assert height() == pytest.approx(before + 100, abs=10)
    handle.press("ArrowDown")
    resized = height()
    assert before < resized < before + 90
    ring.click("far")
    ring.page.reload()
    ring.settle()
    assert height() == resized
    expect(ring.field("Name")).to_have_value("far")
    handle.dblclick()
    assert height() == before


def test_a_tablet_has_room_for_everything(ring, browser):
    tablet = browser.new_context(viewport={"width": 768, "height": 1024}, has_touch=True, is_mobile=True)
    planner = Planner(tablet, ring.url)
    planner.open_tab("Failures")
    assert planner.page.evaluate("[document.documentElement.scrollWidth, innerWidth]") == [768, 768]
    assert planner.page.locator("#drawer-body").bounding_box()["width"] == 768
    assert planner.page.locator("#stage").bounding_box()["width"] > 650
    expect(planner.cost).to_be_in_viewport(ratio=1)
    for control in planner.page.locator("#topbar button, #drawer-bar button").all():
        expect(control).to_be_in_viewport(ratio=1)
    for name in ("Export", "Settings"):
        planner.press(name)
        expect(planner.page.locator(".menu-panel")).to_be_in_viewport(ratio=1)
        planner.keys("Escape")
    tablet.close()


def test_f6_goes_round_the_page_and_arrows_along_the_tabs(ring):
    ring.button("New").focus()
    for part in ("#toolbox", "#stage", "#sidebar", "#drawer"):
        ring.keys("F6")
        expect(ring.page.locator(f"{part} :focus")).to_have_count(1)
    ring.keys("ArrowRight", "Enter")
    expect(ring.page.get_by_role("tab", name="Sweep")).to_have_attribute("aria-selected", "true")


def test_axe_finds_no_serious_fault(ring):
    ring.click("far")
    ring.press("More fields", "Rules")
    for tab in ("Runs", "Sweep", "Failures", "Materials", "Tables"):
        ring.open_tab(tab)
        if tab == "Tables":  # The grid's script loads late, and until then GRIDS_ARE_DRAWN has no grid to wait for.
            expect(ring.page.locator("#node-table .ag-header-cell").first).to_be_visible()
        assert serious_faults(ring) == [], tab
        if tab == "Failures":
            ring.press("Close the rules", "Settings", "Light or dark")
    ring.press("Close the drawer")
    for opening in (("Control+k",), ("?",)):
        ring.keys(*opening)
        assert serious_faults(ring) == [], opening
        ring.keys("Escape")
    ring.press("Settings")
    assert serious_faults(ring) == []
    ring.press("Light or dark")
    ring.right_click("far")
    assert serious_faults(ring) == []
