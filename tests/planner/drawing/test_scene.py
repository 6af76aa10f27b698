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
    assert len({(it["role"], it["source"], it["target"], it["id"]) for it in scene["lines"]}) == len(scene["lines"])
    assert all(entry["style"] in scene["line_styles"] | scene["node_styles"] for entry in scene["legend"])
    assert set(scene["access_styles"]) <= ids
    for line in scene["lines"]:  # Dashes have one meaning.
        style = scene["line_styles"][line["style"]]
        assert bool(style["dash"]) == ("Within one level" in style["meanings"]) or not style["meanings"]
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
    assert node_style(scene, "ford")["border"] == theme.faint


def test_listed_links_and_locks_are_shown_and_explained():
    scene = build_scene(samples.load("islands"))
    assert len(line_styles(scene, "candidate")) == len(samples.load("islands").links)
    assert {"Existing", "Candidate", "Forbidden", "Facility, locked open"} <= set(legend(scene))


def test_a_facilitys_paths_are_drawn_and_the_rest_is_dimmed():
    scene = build_scene(VALLEY, PLAN, paths_of="north")
    steps = line_styles(scene, "path")
    for number, (colour, path) in enumerate(zip(LIGHT.paths, PLAN.paths["north"], strict=False), 1):
        styles = [steps.pop(frozenset(step)) for step in pairwise(path)]
        assert {style["colour"] for style in styles} == {colour}
        assert "".join(style["tag"] for style in styles) == str(number)
    assert not steps
    assert "1. hub → millbrook → north (2 hops)" in legend(scene)
    assert node_style(scene, "quarry")["opacity"] < 0.5 < node_style(scene, "millbrook")["opacity"]
    assert build_scene(VALLEY, PLAN, paths_of="quarry") == build_scene(VALLEY, PLAN)


def test_a_failure_shows_the_broken_link_and_the_new_routes():
    failure = fail(VALLEY, PLAN, "millbrook", "hub")
    scene = build_scene(VALLEY, PLAN, failure=failure)
    assert [set(ends) for ends, style in line_styles(scene, "link").items() if style["is_crossed"]] == [
        {"hub", "millbrook"}
    ]
    assert line_styles(scene, "path").keys() == {frozenset(it) for one in failure.rerouted for it in pairwise(one.path)}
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
    expected = {ends: LIGHT.muted if ends in old else LIGHT.added for ends in new} | dict.fromkeys(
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


def test_demand_shows_in_the_size_of_clients_and_of_facilities():
    nodes = {node["id"]: node for node in build_scene(VALLEY, PLAN)["nodes"]}
    loads = {
        name: sum(VALLEY.by_id[it].demand for it, to in PLAN.assignment.items() if to == name) for name in PLAN.open
    }
    for amounts, word in (({client.id: client.demand for client in VALLEY.clients}, "demand"), (loads, "load")):
        scales = [nodes[name]["scale"] for name in sorted(amounts, key=amounts.get)]
        assert scales == sorted(scales)
        assert scales[0] < scales[-1]
        assert all(nodes[name]["detail"] == f"{word} {amount:g}" for name, amount in amounts.items())


def test_an_edit_leaves_the_other_clients_entries_as_they_were():
    """Or the page would be sent thousands of them again."""
    edited = replace(VALLEY, nodes=(*VALLEY.nodes, Node("new", "client", 1, 1)))
    before, after = (
        [node for node in scene["nodes"] if node["kind"] == "client"]
        for scene in (build_scene(VALLEY, PLAN), build_scene(edited, PLAN, is_stale=True, theme=DARK))
    )
    assert after[:-1] == before


def test_made_up_positions_are_marked():
    nodes = [Node("hub", "root", 0, 0), Node("east", "facility", 9, 0), Node("lost", "facility")]
    scene = build_scene(Network(nodes))
    assert [node_style(scene, node.id)["badges"] for node in nodes] == [[], [], ["question"]]
    assert "Position made up" in legend(scene)
    assert scene["caption"].startswith("1 position is made up")
    scene = build_scene(Network(nodes[2:], coordinates="geographic"))
    assert scene["caption"].startswith("All positions are made up")
    assert not (scene["has_basemap"] or scene["graticule"] or scene["length_unit"])
    assert build_scene(VALLEY)["caption"] == ""


def test_a_hidden_layer_leaves_the_picture_and_the_legend():
    assert not any("Client" in label for label in legend(build_scene(VALLEY, PLAN, hidden=["clients"])))
    assert not line_styles(build_scene(VALLEY, PLAN, hidden=["links"]), "link")
    assert node_style(build_scene(VALLEY, PLAN, hidden=["sites"]), "hub")["opacity"] == 0
    with pytest.raises(solver.InputError, match="did you mean 'clients'"):
        build_scene(VALLEY, hidden=["client"])
