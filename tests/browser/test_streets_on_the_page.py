import pytest
from playwright.sync_api import expect

from planner.drawing.projection import Projection

COLUMNS = range(6)


def place(column, row):
    """The longitude and latitude of a point of the town, in blocks."""
    return 10 + 0.002 * column, 50 + 0.0015 * row


def on_the_canvas(planner, column, row):
    return Projection(**planner.scene("scene.projection")).points([place(column, row)])[0]


def extract():
    """Low Road and High Road, with lanes between them, and houses at the eastern end only."""
    points, ways = {}, []

    def way(corners, **tags):
        refs = "".join(f'<nd ref="{points.setdefault(corner, len(points) + 1)}"/>' for corner in corners)
        tagged = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        ways.append(f'<way id="{len(ways) + 1}">{refs}{tagged}</way>')

    for row, name in enumerate(("Low Road", "High Road")):
        way([(column, row) for column in COLUMNS], highway="residential", name=name)
    for column in COLUMNS:
        way([(column, 0), (column, 1)], highway="residential", name=f"Lane {column}")
    for x, y in ((x, y) for x in (2.7, 3.2, 3.7, 4.2, 4.7) for y in (-0.3, 0.15)):
        way([(x, y), (x + 0.1, y), (x + 0.1, y + 0.1), (x, y + 0.1), (x, y)], building="house")
    nodes = ('<node id="{}" lon="{:.7f}" lat="{:.7f}"/>'.format(ref, *place(*point)) for point, ref in points.items())
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes)}{"".join(ways)}</osm>'


def test_an_extract_becomes_a_diverse_plan_that_survives_a_dig(planner, tmp_path):
    (tmp_path / "town.osm").write_text(extract())
    planner.open_files(tmp_path / "town.osm")
    planner.enter("Facilities", 2)
    planner.press("Import", *["Zoom out"] * 3)  # The view fits the houses, and the root goes west of them.
    planner.place("Root", on_the_canvas(planner, 0.8, -0.05))
    planner.keys("v", "Control+a")
    planner.choose("Lock", "Locked open")
    planner.keys("Escape")
    planner.solve()

    # Both shortest routes leave the root eastwards, along Low Road.
    result, low_road = planner.region("Result"), on_the_canvas(planner, 0.93, 0)
    expect(result).to_contain_text("but one dig can cut off any of them")
    planner.click(low_road)
    expect(planner.region("Selection").get_by_role("heading")).to_have_text("Low Road")
    planner.press("Dig up")
    detail = planner.page.locator("#failure-detail")
    expect(detail).to_contain_text("are cut off")

    planner.press("Keep the paths apart")
    planner.await_result()
    expect(result).to_contain_text("survives any one cut link, or any one dig")
    expect(detail).to_contain_text("is dug up, nobody is cut off")

    planner.press("Close the drawer", "Rules")
    expect(planner.field("Diverse streets")).to_be_checked()
    planner.enter("Trench price", 1000)
    planner.solve()
    without_ducts = float(planner.cost.inner_text().replace(",", ""))
    planner.choose("State", "Has a duct")
    planner.press("Do the same for all its 5 parts")
    planner.right_click(on_the_canvas(planner, 5, 0.6), "Forbid")
    planner.solve()
    # The ring uses four blocks of Low Road, of 143 m each.
    assert without_ducts - float(planner.cost.inner_text().replace(",", "")) == pytest.approx(4 * 143, abs=3)
    states = {(street["name"], street["state"]) for street in planner.saved_network()["streets"] if "state" in street}
    assert states == {("Low Road", "duct"), ("Lane 5", "forbidden")}
