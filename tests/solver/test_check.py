from dataclasses import replace

import pytest

from solver import CheckError, Cost, Link, Network, Node, Pricing, Solution, Status, check

NETWORK = Network(
    [
        Node("hub", "root", 0, 0),
        Node("relay", "core", 3, 0),
        Node("north", "facility", 3, 4, opening_cost=7),
        Node("south", "facility", 0, -4, state="closed"),
        Node("mill", "client", 3, 5, demand=2),
        Node("farm", "client", access_costs={"hub": 1.5}),
    ],
    [Link("hub", "relay", state="existing"), Link("south", "north", state="forbidden")],
)
PLAN = Solution(
    Status.OPTIMAL,
    "auto",
    hop_limit=2,
    disjoint_paths=2,
    cost=Cost(19.5, 7, 3.5, 9),
    lower_bound=19.5,
    open=["north"],
    assignment={"mill": "north", "farm": "hub"},
    links=[("hub", "north"), ("hub", "relay"), ("relay", "north")],
    levels={"hub": 0, "north": 1, "relay": 1},
    paths={"north": [["hub", "north"], ["hub", "relay", "north"]]},
)


def test_a_valid_plan_gives_its_cost():
    assert check(NETWORK, PLAN) == Cost(19.5, 7, 3.5, 9)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"status": Status.UNKNOWN, "cost": None}, "holds no plan"),
        ({"open": ["north", "relay"]}, "not a facility"),
        ({"open": ["north", "north"]}, "listed twice"),
        ({"open": ["north", "south"]}, "locked closed"),
        ({"open": []}, "not open"),
        ({"assignment": {"mill": "north"}}, "'farm' is not assigned"),
        ({"assignment": {"mill": "north", "farm": "north"}}, "may not serve"),
        ({"assignment": {**PLAN.assignment, "ghost": "hub"}}, "not a client"),
        ({"links": [*PLAN.links, ("north", "south")]}, "not a candidate"),
        ({"links": [*PLAN.links, ("north", "mill")]}, "not a candidate"),
        ({"links": [*PLAN.links, ("north", "ghost")]}, "not a candidate"),
        ({"links": [*PLAN.links, ("north", "hub")]}, "listed twice"),
        ({"links": PLAN.links[:2]}, "not built"),
        ({"disjoint_paths": 3}, "needs 3 paths"),
        ({"hop_limit": 1}, "H is 1"),
        ({"paths": {"north": [["hub", "north"], ["hub", "north"]]}}, "shares the link"),
        ({"paths": {"north": [["hub", "north"], ["relay", "north"]]}}, "does not run from the root"),
        ({"paths": {"north": [["hub", "north"], ["hub", "relay", "hub", "north"]]}}, "twice"),
        ({"levels": {**PLAN.levels, "north": 2}}, "hop level of 'north'"),
        ({"levels": {**PLAN.levels, "south": 1}}, "hop level of 'south'"),
        ({"cost": Cost(19.5, 7, 4.5, 8)}, "access cost"),
        ({"cost": Cost(19, 7, 3.5, 9)}, "total cost"),
        ({"lower_bound": 20}, "exceeds the cost"),
        ({"lower_bound": 19}, "called optimal"),
    ],
)
def test_each_fault_is_named(change, fault):
    with pytest.raises(CheckError, match=fault):
        check(NETWORK, replace(PLAN, **change))


def test_a_client_out_of_reach_may_not_be_served():
    with pytest.raises(CheckError, match="may not serve"):
        check(replace(NETWORK, pricing=Pricing(max_access_distance=0.5)), PLAN)
