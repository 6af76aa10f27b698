"""A plan in each map format, read back with GDAL."""

import json
import re

import pytest

import solver
from solver import Link, Network, Node, Pricing
from solver.formats import encode, plan_suffixes
from solver.formats.hop_colours import hop_colour
from solver.model.solution import Cost, Solution, Status
from solver.model.street import Street
from solver.pricing.costs import link_cost
from tests.solver.formats.gis_support import features_in
from tests.solver.formats.support import network_of, refusal

BEND = ((8, 51), (7.5, 50.5), (8, 50))
NETWORK = Network(
    (
        Node("hub", "root", 8, 50, serves_clients=False),
        Node("<b>", "core", 8, 51),
        Node("east", "facility", 9, 51, "Öst\x07", opening_cost=5, capacity=4),
        Node("mill", "client", 9, 52, demand=3, access_costs={"east": 2}),
        Node("farm", "client", 9, 53, demand=3, penalty=11, access_costs={"east": 2}),
    ),
    (
        Link("<b>", "hub", 10, id="north", route=BEND, risks=("bridge",)),
        Link("hub", "<b>", 20, id="south"),
        Link("<b>", "east", 30, id="one"),
        Link("<b>", "east", 40, id="two"),
    ),
    coordinates="geographic",
    candidate_links="listed",
)
PLAN = Solution(
    Status.FEASIBLE,
    "by hand",
    3,
    2,
    cost=Cost(118, 5, 2, 100, 11),
    open=["east"],
    assignment={"mill": "east"},
    unserved=["farm"],
    links=[("hub", "<b>", "north"), ("hub", "<b>", "south"), ("<b>", "east", "one"), ("<b>", "east", "two")],
    levels={"hub": 0, "<b>": 1, "east": 2},
    paths={"east": [["hub", "<b>", "east"]] * 2},
    path_links={"east": [[0, 2], [1, 3]]},
)


@pytest.mark.parametrize("suffix", sorted(set(plan_suffixes()) - {".ofds.json"}))
def test_gdal_finds_the_links_routes_loads_and_costs(suffix, tmp_path):
    solver.write(PLAN, tmp_path / f"plan{suffix}", network=NETWORK)

    features = features_in(tmp_path / f"plan{suffix}")

    links = [each for each in features if each["kind"] == "link"]
    assert [(each["source"], each["target"], each["level"], each["cost"]) for each in links] == [
        *(("hub", "<b>", 1, cost) for cost in (10, 20)),
        *(("<b>", "east", 2, cost) for cost in (30, 40)),
    ]
    assert (tuple(links[0]["geometry"].coords), links[0]["risks"]) == (BEND[::-1], "bridge")
    assert [(each["load"], each["capacity"]) for each in features if each["kind"] == "facility"] == [(3, 4)]
    assert [bool(each["unserved"]) for each in features if each["kind"] == "client"] == [False, True]
    assert sum(each.get("cost") or 0 for each in features) == 118
    assert "map layer of a plan" in refusal((tmp_path / f"plan{suffix}").read_bytes())


@pytest.mark.parametrize("suffix", sorted(set(plan_suffixes()) - {".ofds.json"}))
def test_gdal_finds_the_nodes_and_links_of_a_network(suffix, tmp_path):
    solver.write(NETWORK, tmp_path / f"network{suffix}")

    # In KML, newer versions of GDAL keep the name 'id' for the placemark's own.
    features = {each.get("id2") or each["id"]: each for each in features_in(tmp_path / f"network{suffix}")}

    points = {name: each["geometry"].coords[0] for name, each in features.items() if each["kind"] != "link"}
    assert points == {node.id: (node.x, node.y) for node in NETWORK.nodes}
    assert [features[link.id]["cost"] for link in NETWORK.links] == [10, 20, 30, 40]
    assert tuple(features["north"]["geometry"].coords) == BEND
    assert (features["east"]["capacity"], features["farm"]["penalty"]) == (4, 11)


def test_kml_links_have_the_colours_of_their_hop_levels():
    text = encode(PLAN, ".kml", network=NETWORK).decode()

    colours = dict(re.findall(r'<Style id="([^"]+)">.*<LineStyle><color>ff(\w{6})', text))
    styles = re.findall(r"<styleUrl>#([^<]+)</styleUrl>.*>link<", text)
    shown = ["#" + bytes.fromhex(colours[style])[::-1].hex() for style in styles]
    assert shown == [hop_colour(level, 2) for level in (1, 1, 2, 2)]


def test_a_plan_as_ofds_is_its_sites_and_built_links():
    data = encode(PLAN, ".ofds.json", network=NETWORK)

    [written] = json.loads(data)["networks"]
    assert [node["id"] for node in written["nodes"]] == ["hub", "<b>", "east"]
    assert {span["status"] for span in written["spans"]} == {"proposed"}
    assert [(link.id, link.cost) for link in network_of(data).links] == [
        ("north", 10),
        ("south", 20),
        ("one", 30),
        ("two", 40),
    ]


@pytest.mark.slow
def test_links_access_and_trenches_follow_the_streets():
    network = Network(
        (Node("hub", "root", 0, 0, serves_clients=False), Node("east", "facility", 4, 3), Node("mill", "client", 6, 5)),
        disjoint_paths=1,
        pricing=Pricing(trench_per_distance=10),
        streets=(Street(((0, 0), (4, 0), (4, 3)), "High Street"), Street(((4, 3), (6, 3), (6, 5)))),
    )
    plan = Solution(
        Status.FEASIBLE,
        "by hand",
        3,
        1,
        cost=Cost(81, 0, 4, link_cost(network, "hub", "east"), trench=70),
        open=["east"],
        assignment={"mill": "east"},
        links=[("hub", "east")],
        levels={"hub": 0, "east": 1},
        paths={"east": [["hub", "east"]]},
        routes=[[(0, 0), (4, 0), (4, 3)]],
    )

    features = json.loads(encode(plan, ".geojson", network=network))["features"][3:]

    assert [
        (each["properties"]["kind"], each["properties"]["cost"], each["geometry"]["coordinates"]) for each in features
    ] == [
        ("link", 7, [[0, 0], [4, 0], [4, 3]]),
        ("access", 4, [[4, 3], [6, 3], [6, 5]]),
        ("trench", 70, [[0, 0], [4, 0], [4, 3]]),
    ]
