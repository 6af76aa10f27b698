import pytest
from playwright.sync_api import expect

from tests.browser.painted import lines


def positions(planner):
    return {node["id"]: (node["x"], node["y"]) for node in planner.saved_network()["nodes"]}


def cell(planner, table, row, column):
    return planner.page.locator(f"#{table} .ag-row", has_text=row).first.locator(f"[col-id={column}]")


def test_a_boxed_selection_is_moved_copied_and_deleted_one_undo_step_each(planner):
    planner.place("Facility", (20, 20), (30, 20), (80, 80))
    planner.press("Box")
    planner.drag((10, 10), (40, 30))
    expect(planner.region("Selection")).to_contain_text("2 facilities")
    planner.enter("Opening cost", 7)
    assert [node.get("opening_cost", 0) for node in planner.saved_network()["nodes"]] == [7, 7, 0]
    planner.drag("facility-1", (20, 50))
    assert positions(planner) == {"facility-1": (20, 50), "facility-2": (30, 50), "facility-3": (80, 80)}

    for chords, count in (
        (["Control+d"], 5),
        (["Control+c", "Control+v"], 7),
        (["Delete"], 5),
        (["Control+z"], 7),
        (["Control+Shift+z"], 5),
        (["Control+a", "Delete"], 0),
    ):
        planner.keys(*chords)
        assert len(planner.drawn("node")) == count, chords


def test_a_network_is_drawn_with_the_keyboard_alone(planner):
    planner.page.get_by_role("application", name="Canvas").focus()
    planner.keys("r", "Enter", "f", "Shift+ArrowRight", "Enter")
    planner.keys("v", "ArrowUp")
    (root_x, root_y), (x, y) = positions(planner).values()
    assert (x - root_x, y - root_y) == (10, 2)
    planner.keys("?")
    expect(planner.page.get_by_role("dialog", name="Help and shortcuts")).to_contain_text("Ctrl+Z")
    planner.keys("Escape")
    expect(planner.page.get_by_role("dialog")).to_have_count(0)


def test_fields_typed_in_quick_succession_all_reach_a_renamed_node(planner):
    planner.place("Facility", (20, 20))
    planner.field("Name").fill("depot")
    planner.field("Opening cost").fill("1 200,5")
    planner.field("Lock").focus()
    planner.choose("Lock", "Locked closed")
    (node,) = planner.saved_network()["nodes"]
    assert (node["id"], node["opening_cost"], node["state"]) == ("depot", 1200.5, "closed")
    planner.choose("Kind", "Client")
    expect(planner.field("Demand")).to_have_value("1")


def test_scatter_fills_the_dragged_box(planner):
    planner.press("Client", "Scatter")
    planner.field("How many").fill("35")
    planner.drag((20, 20), (60, 50))
    placed = positions(planner).values()
    assert len(placed) == 35
    assert all(19 <= x <= 61 and 19 <= y <= 51 for x, y in placed)


def test_links_are_added_priced_and_removed(planner):
    planner.place("Root", (20, 20))
    planner.place("Facility", (80, 20))
    planner.configure(links="Listed links only")
    planner.press("Link")
    planner.drag("root", "facility-1")
    planner.enter("Cost", 12)
    planner.choose("State", "Existing")
    network = planner.saved_network()
    assert network["candidate_links"] == "listed"
    assert network["links"] == [{"source": "root", "target": "facility-1", "cost": 12, "state": "existing"}]
    planner.keys("Escape")
    planner.click_between("root", "facility-1")
    planner.keys("Delete")
    assert lines(planner) == []


def test_tables_sort_edit_and_share_the_selection(ring):
    ring.open_tab("Tables")
    ring.page.locator("#node-table .ag-header-cell-text", has_text="Name").click()
    expect(ring.page.locator("#node-table .ag-row[row-index='0'] [col-id=name]")).to_have_text("east")
    cell(ring, "node-table", "far", "name").click()
    expect(ring.region("Selection").get_by_role("heading")).to_have_text("far")
    ring.click("east")
    expect(ring.page.locator("#node-table .ag-row-selected [col-id=name]")).to_have_text("east")

    cell(ring, "node-table", "far", "opening_cost").dblclick()
    ring.page.locator("#node-table .ag-cell-inline-editing input").fill("25")
    ring.keys("Enter")
    expect(ring.field("Opening cost")).to_have_value("25")
    expect(cell(ring, "node-table", "far", "opening_cost")).to_have_text("25")
    cell(ring, "node-table", "far", "state").dblclick()
    ring.page.locator("#node-table .ag-cell-inline-editing .ag-picker-field-wrapper").click()
    ring.page.locator(".ag-list-item", has_text="Locked open").click()
    expect(ring.field("Lock")).to_have_value("open")

    ring.open_tab("Runs")
    ring.open_tab("Tables")
    ring.press("Links")
    cell(ring, "link-table", "spare", "cost").dblclick()
    ring.page.locator("#link-table .ag-cell-inline-editing input").fill("3")
    ring.keys("Enter")
    expect(ring.region("Selection").get_by_label("Cost")).to_have_value("3")
    ring.keys("Delete")
    assert len(ring.saved_network()["links"]) == 6


def test_networks_are_renamed_duplicated_switched_and_deleted(planner):
    planner.place("Root", (20, 20))
    planner.press("Networks", "Rename…")
    planner.enter("Network name", "Coast")
    expect(planner.page).to_have_title("Coast – Hopplan")
    planner.press("Networks", "Duplicate")
    planner.place("Client", (24, 24))
    planner.page.reload()
    planner.settle()
    expect(planner.button("Networks")).to_have_text("Coast copy")
    assert len(planner.drawn("node")) == 2
    planner.press("Networks", "Coast")
    assert len(planner.drawn("node")) == 1
    planner.press("Networks", "Delete…", "Delete", "Networks")
    expect(planner.button("Coast copy")).to_be_visible()
    expect(planner.button("Coast")).to_have_count(0)


def test_auto_solve_follows_each_edit(ring):
    expect(ring.cost).to_have_text("300")
    ring.field("Auto-solve").check()
    ring.drag("town", (50, 76))
    expect(ring.cost).to_have_text("260")
    ring.press("Decrease λ")
    expect(ring.cost).to_have_text("160")


def test_a_crowd_of_clients_is_still_edited_one_by_one(planner):
    planner.place("Client", (90, 90))
    planner.press("Client", "Scatter")
    planner.field("How many").fill("3000")
    planner.drag((0, 0), (70, 70))
    assert planner.drawn("node") == []  # They are painted in bulk.
    planner.keys("Escape")
    with planner.page.expect_response(lambda response: "move_to" in (response.request.post_data or "")) as reply:
        planner.drag("client-1", (80, 90))
    assert len(reply.value.json()["rows"]["nodes"]["put"]) == 1
    assert positions(planner)["client-1"] == pytest.approx((80, 90))


def test_a_field_of_a_mixed_selection_goes_to_the_nodes_that_have_it(ring):
    ring.click("hub")
    ring.keys("Control+a")
    ring.enter("Opening cost", 5)
    priced = {node["id"] for node in ring.saved_network()["nodes"] if node.get("opening_cost")}
    assert priced == {"far", "spare", "lone"}
    ring.field("Opening cost").focus()
    ring.keys("Control+z")  # A field with nothing typed in it leaves Undo to the network.
    expect(ring.field("Opening cost")).to_have_value("0")
