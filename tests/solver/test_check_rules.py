"""One valid plan, and for each rule a network under which it is not."""

from dataclasses import replace

import pytest

from solver import CheckError, Cost, Link, Network, Node, Solution, Status, check

NETWORK = Network(
    [
        Node("west", "root", capacity=1),
        Node("east", "root"),
        Node("relay", "core"),
        Node("town", "facility", opening_cost=7, capacity=5),
        Node("mill", "client", demand=5, access_costs={"town": 2, "west": 1}),
        Node("farm", "client", demand=3, access_costs={"town": 9}, penalty=4),
    ],
    [
        Link("west", "relay", 1, id="a", length=0.1),
        Link("west", "relay", 2, id="b", length=1),
        Link("relay", "town", 3, id="c", length=0.2, risks=("duct",)),
        Link("relay", "town", 4, id="d", length=2),
        Link("east", "relay", 5, length=1),
        Link("east", "town", 6, length=1),
    ],
    candidate_links="listed",
)
PLAN = Solution(
    Status.FEASIBLE,
    "auto",
    hop_limit=3,
    disjoint_paths=2,
    cost=Cost(23, 7, 2, 10, penalty=4),
    open=["town"],
    assignment={"mill": "town"},
    unserved=["farm"],
    links=[("west", "relay", "a"), ("west", "relay", "b"), ("relay", "town", "c"), ("relay", "town", "d")],
    levels={"west": 0, "east": 0, "relay": 1, "town": 2},
    paths={"town": [["west", "relay", "town"]] * 2},
    path_links={"town": [[0, 2], [1, 3]]},
)


def with_node(name, **fields):
    return replace(NETWORK, nodes=[replace(node, **fields) if node.id == name else node for node in NETWORK.nodes])


def with_link(name, **fields):
    return replace(NETWORK, links=[replace(link, **fields) if link.id == name else link for link in NETWORK.links])


@pytest.mark.parametrize(
    "network",
    [
        NETWORK,
        replace(NETWORK, max_path_length=3, min_coverage=0.625),
        replace(with_node("town", max_path_length=3), max_path_length=1),
        with_link("a", risks=("duct",)),
    ],
    ids=["as it is", "limits just met", "an own length replaces the network's", "one path meets a risk twice"],
)
def test_a_valid_plan_gives_its_cost(network):
    assert check(network, PLAN) == PLAN.cost


@pytest.mark.parametrize(
    ("network", "fault"),
    [
        (replace(NETWORK, disjoint="sites"), "shares the site 'relay'"),
        (replace(NETWORK, dual_homing=True), "dual homing needs two roots"),
        (with_link("b", risks=("bridge", "duct")), "shares the risk 'duct'"),
        (with_node("town", hop_limit=1), "has 2 links, and H is 1"),
        (with_node("town", disjoint_paths=3), "needs 3 paths"),
        (replace(NETWORK, max_path_length=2.999999), "is 3 long"),
        (with_node("town", max_path_length=2), "the longest path is 2"),
        (with_node("town", capacity=4.9999), "serves a demand of 5"),
        (with_node("farm", penalty=None), "'farm' must be served"),
        (with_node("farm", penalty=5), "penalty cost"),
        (replace(NETWORK, min_coverage=0.63), "coverage target needs 5.04"),
        (with_link("d", state="forbidden"), "not a candidate"),
    ],
)
def test_each_broken_rule_is_named(network, fault):
    with pytest.raises(CheckError, match=fault):
        check(network, PLAN)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"assignment": {"mill": "west"}}, "'west' serves a demand of 5, and its capacity is 1"),
        ({"unserved": []}, "'farm' is not assigned"),
        ({"unserved": ["farm", "farm"]}, "listed twice"),
        ({"unserved": ["farm", "mill"]}, "both assigned and unserved"),
        ({"unserved": ["farm", "relay"]}, "not a client"),
        ({"path_links": {}}, "which of the parallel ones"),
        ({"path_links": {"town": [[0, 2], [0, 3]]}}, "shares the link"),
        ({"path_links": {"town": [[0, 2], [3, 1]]}}, "not built"),
        ({"path_links": {"town": [[0, 2], [1]]}}, "one link for each step"),
        ({"links": [("west", "relay"), *PLAN.links[1:]]}, "not a candidate"),
        (
            {"paths": {"town": [["west", "relay", "town"], ["west", "relay", "east", "town"]]}},
            "through the root 'east'",
        ),
        ({"levels": {"west": 0, "relay": 1, "town": 2}}, "hop level of 'east'"),
    ],
)
def test_each_fault_in_a_ruled_plan_is_named(change, fault):
    with pytest.raises(CheckError, match=fault):
        check(NETWORK, replace(PLAN, **change))
