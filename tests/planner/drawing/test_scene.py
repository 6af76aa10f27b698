import json
from dataclasses import replace
from itertools import pairwise

import pytest

import solver
from planner import samples
from planner.drawing.scene import build_scene
from planner.drawing.theme import DARK, LIGHT, hop_colour
from solver import Network, Node
from solver.analysis import fail, rank_failures
from solver.diagnose import diagnose
from tests.brute_force import tiny_network

VALLEY, PLAN = samples.first_start()


def node_style(scene, name):
    return next(scene["node_styles"][node["style"]] for node in scene["nodes"] if node["id"] == name)


def line_styles(scene, role):
    lines = (line for line in scene["lines"] if line["role"] == role)
    return {frozenset((line["source"], line["target"])): scene["line_styles"][line["style"]] for line in lines}


def legend(scene):
    return [entry["label"] for entry in scene["legend"]]


def assert_whole(scene):
    assert json.loads(json.dumps(scene, allow_nan=False)) == scene
    ids = {node["id"] for node in scene["nodes"]}
    assert all({line["source"], line["target"]} <= ids for line in scene["lines"])
    assert len({(it["role"], it["source"], it["target"], it["offset"]) for it in scene["lines"]}) == len(scene["lines"])
    assert all(entry["style"] in scene[f"{entry['sample']}_styles"] for entry in scene["legend"])
    left, bottom, right, top = scene["bounds"]
    assert left < right and bottom < top


def test_sites_and_links_take_the_colour_of_their_hop_level():
    scene = build_scene(VALLEY, PLAN)
    for site in PLAN.open:
        assert node_style(scene, site)["fill"] == hop_colour(PLAN.levels[site], 3)
    links = line_styles(scene, "link")
    assert links.keys() == set(map(frozenset, PLAN.links))
    for ends, style in links.items():
        levels = {PLAN.levels[end] for end in ends}
        assert style["colour"] == hop_colour(max(levels), 3)
        assert bool(style["dash"]) == (len(levels) == 1)
    assert {"1", "2", "3", "Within one level"} <= set(legend(scene))
    assert scene["subtitle"] == "H 4, λ 2 · cost 1,413 (optimal)"


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_kinds_differ_by_shape_and_closed_facilities_are_hollow(theme):
    scene = build_scene(VALLEY, PLAN, theme=theme)
    assert len({node_style(scene, name)["shape"] for name in ("hub", "ford", "north", VALLEY.clients[0].id)}) == 4
    assert node_style(scene, "quarry")["fill"] == theme.background
    assert node_style(scene, "ford")["fill"] == theme.faint


def test_listed_links_and_locks_are_shown_and_explained():
    scene = build_scene(samples.load("islands"))
    assert len(line_styles(scene, "candidate")) == len(samples.load("islands").links)
    assert {"Existing", "Candidate", "Forbidden", "Facility, locked open"} <= set(legend(scene))


def test_a_facilitys_paths_get_lanes_and_the_rest_is_dimmed():
    scene = build_scene(VALLEY, PLAN, paths_of="north")
    lanes = line_styles(scene, "lane")
    for colour, path in zip(LIGHT.lanes, PLAN.paths["north"], strict=False):
        assert {lanes.pop(frozenset(step))["colour"] for step in pairwise(path)} == {colour}
    assert not lanes
    assert "1. hub → millbrook → north (2 hops)" in legend(scene)
    assert node_style(scene, "quarry")["opacity"] < 0.5 < node_style(scene, "millbrook")["opacity"]
    assert build_scene(VALLEY, PLAN, paths_of="quarry") == build_scene(VALLEY, PLAN)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (-1, 1)])
def test_paths_along_one_row_of_sites_never_share_a_lane(count, direction):
    kinds = ["core", "root", *["core"] * (count - 2), "facility"]
    nodes = [Node(str(i), kind, i * direction[0], i * direction[1], state="open") for i, kind in enumerate(kinds)]
    network = Network(nodes, disjoint_paths=count)
    plan = solver.solve(network, engine="heuristic", iterations=10)
    lanes = [line for line in build_scene(network, plan, paths_of=str(count))["lines"] if line["role"] == "lane"]
    assert len({int(lane["source"]) < int(lane["target"]) for lane in lanes}) == 1
    for lane in lanes:
        assert all(abs(lane["offset"] - other["offset"]) >= 5 for other in lanes if other["style"] != lane["style"])


def test_a_failure_shows_the_broken_link_and_the_new_routes():
    failure = fail(VALLEY, PLAN, "millbrook", "hub")
    scene = build_scene(VALLEY, PLAN, failure=failure)
    assert [set(ends) for ends, style in line_styles(scene, "link").items() if style["is_crossed"]] == [
        {"hub", "millbrook"}
    ]
    assert line_styles(scene, "lane").keys() == {frozenset(it) for one in failure.rerouted for it in pairwise(one.path)}
    assert scene["notes"] == [failure.summary]


def test_a_failed_site_is_a_cross_and_its_clients_turn_red():
    scene = build_scene(VALLEY, PLAN, failure=fail(VALLEY, PLAN, "north"))
    assert node_style(scene, "north")["shape"] == "cross"
    for client, server in PLAN.assignment.items():
        assert (node_style(scene, client)["fill"] == LIGHT.danger) == (server == "north")


def test_a_comparison_shows_a_facility_that_has_since_been_deleted():
    network = replace(VALLEY, nodes=[node for node in VALLEY.nodes if node.id != "north"])
    plan = solver.solve(network, engine="heuristic", iterations=100)
    scene = build_scene(network, plan, before=(VALLEY, PLAN))
    assert_whole(scene)
    old, new = set(map(frozenset, PLAN.links)), set(map(frozenset, plan.links))
    expected = {ends: LIGHT.faint if ends in old else LIGHT.added for ends in new} | dict.fromkeys(
        old - new, LIGHT.dropped
    )
    assert {ends: style["colour"] for ends, style in line_styles(scene, "link").items()} == expected
    assert node_style(scene, "north")["halo"] == LIGHT.dropped
    assert "Client moved" in legend(scene)


def test_a_stale_plan_is_faint_and_claims_no_cost():
    network = replace(VALLEY, nodes=[node for node in VALLEY.nodes if node.id != "north"])
    scene = build_scene(network, PLAN, is_stale=True, paths_of="north")
    assert_whole(scene)
    assert all(style["opacity"] < 0.5 for style in line_styles(scene, "link").values())
    assert "out of date" in scene["subtitle"]
    assert "cost" not in scene["subtitle"]


def test_every_overlay_is_whole_on_networks_of_every_kind():
    earlier = VALLEY, PLAN
    for seed in range(40):
        network = tiny_network(seed)
        plan = solver.solve(network, engine="heuristic", iterations=20)
        overlays = [{"marked": diagnose(network).marked}, {"before": earlier}]
        if plan.has_plan:
            overlays += [{"paths_of": name} for name in plan.open]
            overlays += [{"failure": it} for it in [fail(network, plan, "r"), *rank_failures(network, plan)]]
        for overlay in overlays:
            assert_whole(build_scene(network, plan, **overlay))
        assert_whole(build_scene(network, earlier[1], is_stale=True))
        earlier = network, plan


@pytest.mark.parametrize("coordinates", ["grid", "geographic"])
@pytest.mark.parametrize("points", [[], [(5, 5)], [(5, 5), (5, 5)], [(None, None)], [(5, 5), (None, None)]])
@pytest.mark.parametrize("kind", ["core", "client"])
def test_the_smallest_networks_have_a_scene(coordinates, points, kind):
    nodes = [Node(str(index), kind, *point) for index, point in enumerate(points)]
    assert_whole(build_scene(Network(nodes, coordinates=coordinates)))


@pytest.mark.parametrize("side", [1, -1])
def test_a_lane_moves_away_from_a_path_that_runs_close_by(side):
    nodes = [
        Node("hub", "root", 0, 0),
        Node("relay", "core", 50, 2 * side),
        Node("east", "facility", 100, 0, state="open"),
    ]
    network = Network(nodes)
    lanes = [it for it in build_scene(network, solver.solve(network), paths_of="east")["lines"] if it["role"] == "lane"]
    for lane in lanes:  # All run eastwards, so a positive offset is to the south.
        assert (lane["offset"] * side < 0) == ("relay" in (lane["source"], lane["target"]))
    assert len(lanes) == 3
