import math
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect
from shapely import LineString

from planner.drawing.courses import corners_at
from planner.drawing.theme import LIGHT, hop_colour
from solver import Network, Node
from solver.generate import region
from tests.browser.painted import evaluate, lines, rest, screenshot, show, to_pixels
from tests.planner.drawing.pixels import coloured, samples
from tests.planner.drawing.test_rules_and_streets import CROWDED, PASSING, RULED, TOWN


def viewed(planner, part):
    return planner.page.evaluate(f'import("/assets/js/view.js").then(({{ view }}) => view.{part})')


def legend(planner):
    rest(planner)
    return planner.page.locator("#legend > span").all_inner_texts()


def test_a_double_click_and_backspace_renames(ring):
    ring.page.mouse.dblclick(*ring.pixel("spare"))
    ring.page.keyboard.press("Backspace")
    ring.page.keyboard.type("reserve")
    ring.keys("Enter")
    assert [node["id"] for node in ring.saved_network()["nodes"]][4:6] == ["reserve", "lone"]
    expect(ring.status).to_have_text("Optimal")
    ring.click("lone")
    ring.keys("F2", "Backspace", "Escape")
    assert ring.scene("scene.nodes.has('lone')")
    assert viewed(ring, "selection") == ["lone"]


def test_a_dragged_place_takes_its_demand_along(planner):
    nodes = [Node("hub", "root", 0, 0), Node("town", "facility", 50, 50), Node("town (demand)", "client", 50, 50)]
    planner.open_network(Network(nodes))
    planner.page.mouse.move(*planner.pixel("town"))
    planner.page.mouse.down()
    planner.page.mouse.move(*planner.pixel((20, 40)), steps=3)
    assert planner.scene("scene.moved.get('town (demand)')") == {"x": 20, "y": 40}
    planner.page.mouse.up()
    planner.settle()
    assert [(node["x"], node["y"]) for node in planner.saved_network()["nodes"][1:]] == [(20, 40)] * 2


def test_no_label_can_be_read_as_another_sites(planner):
    spots = np.random.default_rng(1).normal(0, 1, (45, 2)).tolist()
    planner.open_network(Network([Node(f"Long name {at}", "facility", *xy) for at, xy in enumerate(spots)]))
    corner = planner.page.locator("#canvas").bounding_box()
    for _ in range(2):
        rest(planner)
        points = to_pixels(planner)(np.array(spots)) - (corner["x"], corner["y"])
        labels = evaluate(planner, "labels", "it.labels")
        assert sum(label["pointer"] is None for label in labels) > 8
        for label in labels:
            box = np.reshape([label["box"][edge] for edge in ("left", "top", "right", "bottom")], (2, 2))
            own = int(label["text"].split()[-1])
            if label["pointer"]:
                assert math.dist(label["pointer"][0].values(), points[own]) < 9
            else:
                assert np.hypot(*(points - points.clip(*box)).T).argmin() == own
                assert np.hypot(*(points - box.mean(axis=0)).T).argmin() == own
        planner.press("Zoom in", "Zoom in")


def test_the_legend_has_only_what_is_in_view_and_a_reload_keeps_the_view(ring):
    assert {"Root", "Core node", "Facility, open", "Facility, closed", "Client", "Candidate"} <= set(legend(ring))
    ring.click("hub")
    ring.page.evaluate("hopplan.run([{ do: 'reveal' }, { do: 'zoom', factor: 6 }])")
    assert legend(ring) == ["1", "Root", "Candidate"]
    before = [*ring.pixel("hub"), *ring.pixel("far")]
    ring.page.reload()
    ring.settle()
    assert [*ring.pixel("hub"), *ring.pixel("far")] == pytest.approx(before, abs=1)
    expect(ring.field("Name")).to_have_value("hub")


def test_the_legend_numbers_the_highlighted_paths_and_drops_what_is_dimmed(ring):
    ring.click("far")
    assert {"Path 1", "Path 2", "Facility, closed"} & set(legend(ring)) == {"Path 1", "Path 2"}


def test_layers_hide_and_lock_and_are_kept(ring):
    ring.press("Layers")
    for label, value in (("Lock sites", True), ("Show clients", False), ("Show built links", False)):
        ring.field(label).set_checked(value)
    ring.keys("Escape")
    assert not coloured(screenshot(ring)[60:680, 80:980], hop_colour(1, 2)).sum() > 500  # two markers, and no link
    assert "Client" not in legend(ring)
    assert "Client" not in ring.download("Export", "SVG")[1].decode()
    ring.click("town")
    assert viewed(ring, "selection") == []
    ring.page.reload()
    ring.settle()
    ring.drag("far", (70, 60))
    ring.click("far")
    ring.keys("ArrowLeft")
    assert ring.scene("[scene.nodes.get('far').x, scene.nodes.get('far').y]") == [50, 70]
    expect(ring.field("Name")).to_have_value("far")
    ring.press("Client")
    assert "Client" in legend(ring)
    ring.press("New")
    assert viewed(ring, "locked") == viewed(ring, "hidden") == []


def test_the_keyboard_reaches_nodes_and_links(ring):
    ring.page.locator("#surface").focus()
    ring.keys("PageDown", "PageDown")
    expect(ring.page.locator("#announcer")).to_have_text("far, facility, load 10")
    ring.keys("Alt+ArrowLeft")
    assert viewed(ring, "selection") == ["west"]
    ring.keys(".", ".")
    assert sorted(viewed(ring, "link")) == ["hub", "west"]
    ring.keys("Shift+F10")
    expect(ring.page.get_by_role("menu")).to_be_visible()
    ring.keys("Escape")
    ring.page.locator("#surface").focus()
    ring.keys("l", "PageDown", "Enter", "PageUp", "PageUp", "Enter")  # from east, round the end of the list, to west
    assert {"source": "east", "target": "west"} in ring.saved_network()["links"]


def test_parallel_and_routed_links_are_painted_and_picked_one_by_one(planner):
    planner.open_network(RULED)
    planner.solve()
    pixels, place, picked = screenshot(planner), to_pixels(planner), []
    x, y = place(np.array([0, 30]))
    for aside in (-4.5, 4.5):
        assert coloured(pixels[round(y), int(x + aside)], hop_colour(1, 1))
        planner.page.mouse.click(x + aside, y)
        picked.append(viewed(planner, "link")[2])
    assert not coloured(pixels[round(y), int(x)], hop_colour(1, 1), 150)
    assert sorted(picked) == ["duct", "pole"]
    for x, y in place(samples([(66, 58), (90, 50), (80, 20), (95, 5)], 2)).astype(int):
        assert coloured(pixels[y - 1 : y + 2, x - 1 : x + 2], hop_colour(1, 1)).any()
    planner.click((85, 35))
    assert sorted(viewed(planner, "link")) == ["east", "hill"]
    assert {"Load against capacity", "Client, not served"} <= set(legend(planner))
    assert coloured(pixels, LIGHT.warning).any()
    show(planner, risk="bridge", link=None)
    assert coloured(screenshot(planner), LIGHT.risk).sum() > 2000
    assert sum(line["colour"] == LIGHT.risk for line in lines(planner)) == 3


def test_streets_are_painted_and_a_click_takes_the_street_and_then_its_link(planner):
    planner.open_network(TOWN)
    x, y = map(int, planner.pixel((30, 0)))
    assert coloured(screenshot(planner)[y - 1 : y + 2, x], LIGHT.street, 10).any()
    planner.solve()
    assert {"Street", "Street with a duct", "Forbidden street", "No way around"} <= set(legend(planner))
    planner.click((80, 40))
    assert viewed(planner, "street") == [4, 0]
    planner.click((80, 40))
    assert "end" in viewed(planner, "link")
    planner.click("end")
    pixels, (x, y) = screenshot(planner), map(int, planner.pixel((72, 40)))
    assert all(coloured(pixels[y - 10 : y + 10, x], colour).sum() >= 2 for colour in LIGHT.paths[:2])


def test_a_click_on_a_street_digs_it_up(planner):
    planner.open_network(TOWN)
    planner.solve()
    planner.open_tab("Failures")
    # Near its end, the forbidden diagonal is nearer to this spot than the street is that the link lies in.
    (x, y), (ahead_x, ahead_y) = planner.pixel((60, 40)), planner.pixel((0, 0))
    planner.page.mouse.click(x - 4, y + 4 * (ahead_y - y) / (x - ahead_x))
    assert viewed(planner, "street")[0] == 2
    planner.click((70, 40))
    assert {"Street dug up", "Cut off"} <= set(legend(planner))
    pixels = screenshot(planner)
    for target in ((80, 40), "end"):  # the cross in the middle of the street, and the facility behind it
        x, y = map(int, planner.pixel(target))
        assert coloured(pixels[y, x], LIGHT.danger)


def test_a_link_is_seen_to_pass_over_a_site_and_a_client(planner):
    planner.open_network(PASSING)
    planner.solve()
    pixels = screenshot(planner)
    for name, colour in (("unused", hop_colour(1, 1)), ("home", hop_colour(1, 1)), ("hub", LIGHT.ink)):
        x, y = map(int, planner.pixel(name))
        assert coloured(pixels[y, x], colour), name


def test_every_site_of_a_crowded_plan_is_named_and_no_two_pointers_cross(planner):
    planner.open_network(CROWDED)
    planner.find_a_plan()
    rest(planner)
    labels = evaluate(planner, "labels", "it.labels")
    assert {node.id for node in CROWDED.nodes} == {label["text"] for label in labels}
    pointers = [LineString([(end["x"], end["y"]) for end in it["pointer"]]) for it in labels if it["pointer"]]
    assert len(pointers) >= 2
    assert not any(first.crosses(second) for first, second in combinations(pointers, 2))


def test_thousands_of_clients_leave_the_core_clear_and_follow_a_pan(planner):
    planner.open_network(region(12, clients=4000, seed=1))
    planner.find_a_plan()
    rest(planner)
    nodes = planner.scene("Object.fromEntries(scene.sites.map(({ id, x, y }) => [id, [x, y]]))")
    solid = [link for link in lines(planner, "link") if not link["dash"]]
    assert solid
    # While the view moves, the crowd is only shifted. That is what keeps a pan smooth.
    shift = "document.getElementById('lines').style.transform"
    pan = f"new Promise((done) => (it.panBy(37, -11), requestAnimationFrame(() => done({shift}))))"
    assert evaluate(planner, "viewport", pan) == "translate(37px, -11px) scale(1)"
    pixels, place = screenshot(planner), to_pixels(planner)
    scale = evaluate(planner, "viewport", "it.pixelsPerUnit()")
    for link in solid:
        corners = corners_at(link, nodes[link["source"]], nodes[link["target"]], scale)
        points = samples(place(corners), 2)[7:-7]
        found = [coloured(pixels[y, x], link["colour"]) for x, y in points.astype(int)]
        assert not found or np.mean(found) > 0.8
