from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import solver
from planner.drawing.picture import render
from planner.drawing.scene import build_scene
from planner.drawing.theme import LIGHT, blend, hop_colour
from solver import Link, Network, Node, Solution, Status
from solver.analysis import fail
from solver.model.solution import Cost
from solver.model.street import Street
from tests.planner.drawing.pixels import coloured, picture_of, samples
from tests.planner.drawing.test_scene import assert_whole, legend, node_style

RULED = Network(
    [
        Node("west", "root", 0, 0),
        Node("east", "root", 100, 0),
        Node("twin", "facility", 0, 60, capacity=10, opening_cost=1000),
        Node("hill", "facility", 60, 60),
        Node("mill", "client", 10, 75, demand=8, access_costs={"twin": 229}),
        Node("barn", "client", 70, 75, access_costs={"hill": 0.5}),
        Node("farm", "client", 110, 70, penalty=1),
    ],
    [
        Link("west", "twin", 1, id="duct", risks=("bridge",)),
        Link("twin", "west", 1, id="pole"),
        Link("hill", "east", 1, route=((60, 60), (90, 50), (80, 20), (100, 0))),
        Link("west", "hill", 1, risks=("bridge",)),
        Link("twin", "hill", 500, risks=("bridge",)),
    ],
    candidate_links="listed",
    currency="EUR",
    length_unit="m",
)
PLAN = Solution(
    Status.FEASIBLE,
    "test",
    3,
    2,
    cost=Cost(1234.5, 1000, 229.5, 4, 1),
    open=["twin", "hill"],
    assignment={"mill": "twin", "barn": "hill"},
    unserved=["farm"],
    links=[("west", "twin", "duct"), ("west", "twin", "pole"), ("east", "hill"), ("west", "hill")],
    levels={"west": 0, "east": 0, "twin": 1, "hill": 1},
    paths={"twin": [["west", "twin"], ["west", "twin"]], "hill": [["east", "hill"], ["west", "hill"]]},
    path_links={"twin": [[0], [1]], "hill": [[2], [3]]},
)
# A block, with a dead end that leads to the only facility.
TOWN = Network(
    [Node("hub", "root", 0, 0), Node("relay", "core", 0, 40), Node("end", "facility", 100, 40, state="open")],
    streets=[
        *map(Street, pairwise([(0, 0), (60, 0), (60, 40), (0, 40), (0, 0)])),
        Street(((60, 40), (100, 40)), state="duct"),
        Street(((0, 0), (60, 40)), state="forbidden"),
    ],
)

# The only link follows its route, over a site and a client.
PASSING = Network(
    [
        Node("hub", "root", 0, 0),
        Node("unused", "core", 30, 0),
        Node("home", "client", 60, 0),
        Node("end", "facility", 100, 50, state="open"),
    ],
    [Link("hub", "end", 1, route=((0, 0), (100, 0), (100, 50)))],
    candidate_links="listed",
    disjoint_paths=1,
)
# Six cabinets in a block, far from the root.
CROWDED = Network(
    [
        Node("exchange", "root", 0, 0),
        Node("outpost", "facility", 100, 60, state="open"),
        *(
            Node(f"cabinet {at}", "facility", 50 + 3.5 * (at % 3), 30 + 3.5 * (at // 3), state="open")
            for at in range(6)
        ),
    ],
    disjoint_paths=1,
    hop_limit=None,
)


def drawn(scene, **wanted):
    lines = (line | scene["line_styles"][line["style"]] for line in scene["lines"])
    return [line for line in lines if wanted.items() <= line.items()]


def runs_across(pixels, colour, x, y):
    """Where a row of pixels enters this colour, within 40 pixels of x."""
    return np.flatnonzero(np.diff(coloured(pixels[round(y), round(x) - 40 : round(x) + 40], colour).astype(int)) == 1)


def test_roots_loads_unserved_clients_and_units_are_shown():
    scene = build_scene(RULED, PLAN)
    assert_whole(scene)
    assert node_style(scene, "west") == node_style(scene, "east")
    assert scene["gauges"] == {"twin": {"share": 0.8, "text": "8/10"}}
    assert node_style(scene, "farm")["border"] == LIGHT.warning != node_style(scene, "barn")["border"]
    assert {"Load against capacity", "Client, not served"} <= set(legend(scene))
    assert "cost 1,234.50 EUR" in scene["subtitle"]
    assert scene["length_unit"] == "m"


def test_parallel_links_lie_side_by_side_and_a_route_is_followed():
    pixels, _, place = picture_of(build_scene(RULED, PLAN), LIGHT)
    assert len(runs_across(pixels, hop_colour(1, 1), *place(np.array([0, 30])))) == 2
    for x, y in place(samples([(66, 58), (90, 50), (80, 20), (95, 5)], 2)).round().astype(int):
        assert coloured(pixels[y, x], hop_colour(1, 1))


def test_paths_over_parallel_links_take_one_each():
    scene = build_scene(RULED, PLAN, paths_of="twin")
    assert [(line["id"], line["tag"]) for line in drawn(scene, role="path")] == [("duct", "1"), ("pole", "2")]
    pixels, _, place = picture_of(scene, LIGHT)
    (first,), (second,) = (runs_across(pixels, colour, *place(np.array([0, 20]))) for colour in LIGHT.paths[:2])
    assert abs(first - second) > 12


def test_a_picked_risk_shows_its_links_built_or_not():
    scene = build_scene(RULED, PLAN, risk="bridge")
    assert_whole(scene)
    picked = {(line["target"], line["id"], line["is_hollow"]) for line in drawn(scene, colour=LIGHT.risk)}
    assert picked == {("twin", "duct", False), ("hill", None, False), ("hill", None, True)}
    assert len(drawn(scene, opacity=1.0)) == 3
    assert len(drawn(build_scene(RULED, risk="bridge"), colour=LIGHT.risk, is_hollow=True)) == 3


def test_the_failure_of_a_risk_a_root_or_one_parallel_link_shows_what_breaks():
    def broken(*part, **named):
        scene = build_scene(RULED, PLAN, failure=fail(RULED, PLAN, *part, **named))
        assert_whole(scene)
        return {line["id"] or line["source"] for line in drawn(scene, role="link", colour=LIGHT.danger)}, scene

    assert broken(risk="bridge")[0] == {"duct", "west"}
    assert broken("west", "twin", "pole")[0] == {"pole"}
    links, scene = broken("east")
    assert links == {"east"}
    assert (node_style(scene, "east")["shape"], node_style(scene, "west")["shape"]) == ("cross", "star")


@pytest.fixture(scope="module")
def town():
    return TOWN, solver.solve(TOWN, engine="heuristic", iterations=10)


def test_links_follow_the_streets_and_streets_are_marked(town):
    network, plan = town
    scene = build_scene(network, plan)
    assert_whole(scene)
    assert {"Street", "Street with a duct", "Forbidden street", "No way around"} <= set(legend(scene))
    assert [group["streets"] for group in scene["street_groups"]] == [[4], [5]]
    marked = {scene["line_styles"][it["style"]]["meanings"][0]: sorted(it["points"]) for it in scene["stretches"]}
    assert marked["No way around"] == [[60, 40], [100, 40]]
    pixels, _, place = picture_of(scene, LIGHT)
    for route in plan.routes:
        points = place(samples(route, 3)).round().astype(int)
        assert np.mean([coloured(pixels[y, x], hop_colour(1, 1)) for x, y in points]) > 0.4  # one of them is dashed
    x, y = place(np.array([50, 20])).round().astype(int)  # on the straight line from hub to end
    assert coloured(pixels[y, x], LIGHT.background)


def test_a_selected_facilitys_own_shared_streets_stay_marked(town):
    scene = build_scene(*town, paths_of="end")
    pixels, _, place = picture_of(scene, LIGHT)
    x, y = place(np.array([80, 40])).astype(int)
    assert coloured(pixels[y - 25 : y + 25, x], blend(LIGHT.background, LIGHT.warning, 0.38), 10).sum() >= 8


def test_a_link_is_seen_to_pass_over_a_site_and_a_client():
    pixels, _, place = picture_of(build_scene(PASSING, solver.solve(PASSING)), LIGHT)
    for spot, colour in (((30, 0), hop_colour(1, 1)), ((60, 0), hop_colour(1, 1)), ((0, 0), LIGHT.ink)):
        x, y = place(np.array(spot)).astype(int)
        assert coloured(pixels[y, x], colour)


def test_every_site_of_a_crowded_plan_is_named():
    svg = render(build_scene(CROWDED, solver.solve(CROWDED, engine="heuristic", iterations=5)), "svg").decode()
    assert [node.id for node in CROWDED.nodes if f">{node.id}<" not in svg] == []


def test_paths_in_one_street_are_both_seen(town):
    pixels, _, place = picture_of(build_scene(*town, paths_of="end"), LIGHT)
    for x, y in place(samples([(66, 40), (95, 40)], 2)).round().astype(int):
        assert all(coloured(pixels[y - 20 : y + 20, x], colour).sum() >= 4 for colour in LIGHT.paths[:2])


def test_a_dig_shows_the_street_and_who_is_cut_off(town):
    scene = build_scene(*town, failure=fail(*town, street=(4, 0)))
    assert_whole(scene)
    assert {"Street dug up", "Cut off", "Failed link"} <= set(legend(scene))
    assert node_style(scene, "end")["halo"] == LIGHT.danger


def test_an_edit_does_not_project_the_streets_again(town):
    network = town[0]
    lines = build_scene(network)["streets"]
    assert build_scene(replace(network, nodes=network.nodes[:2]))["streets"] is lines
    assert build_scene(replace(network, streets=network.streets[:2]))["streets"] == lines[:2]
