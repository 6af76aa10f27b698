from dataclasses import replace

import pytest

from solver import CheckError, Cost, Link, Solution, Status, check, solve
from solver.pricing.built import built_cost, built_length
from solver.streets.cabling import Cabling
from solver.streets.stretches import stretches_at
from tests.solver.streets.towns import ring_town, scattered_town, with_street

SOUTH = [(0, 0), (5, 0), (10, 0), (14, 0)]
NORTH = [(0, 0), (0, 4), (10, 4), (10, 0), (14, 0)]


def ring_plan(direct, core, trench=0):
    """The mill has one link from the root, over the route `direct`, and two links through the relay."""
    return Solution(
        Status.FEASIBLE,
        "auto",
        3,
        2,
        cost=Cost(core + trench, 0, 0, core, trench=trench),
        open=["mill"],
        links=[("root", "mill"), ("root", "relay"), ("relay", "mill")],
        routes=[direct, SOUTH[:2], SOUTH[1:]],
        levels={"root": 0, "relay": 1, "mill": 1},
        paths={"mill": [["root", "mill"], ["root", "relay", "mill"]]},
    )


def test_a_link_is_priced_by_its_own_route():
    network, plan = ring_town(link_per_distance=2), ring_plan(NORTH, 72)
    assert check(network, plan).core == 72
    assert (built_length(network, plan, 0), built_cost(network, plan, 0)) == (22, 44)
    with pytest.raises(CheckError, match="core cost"):
        check(network, ring_plan(NORTH, 56))


def test_the_longest_path_applies_to_the_routed_length():
    check(ring_town(max_path_length=20), ring_plan(SOUTH, 28))
    with pytest.raises(CheckError, match="is 22 long"):
        check(ring_town(max_path_length=20), ring_plan(NORTH, 36))


def test_a_trench_is_paid_once_and_a_duct_is_free():
    network = ring_town(trench_per_distance=10)
    assert check(network, ring_plan(SOUTH, 28, 140)).trench == 140
    assert check(network, ring_plan(NORTH, 36, 320)).trench == 320
    network = with_street(network, 1, state="duct")
    assert check(network, ring_plan(NORTH, 36, 140)).trench == 140
    cabling = Cabling(network, ring_plan(NORTH, 36, 140))
    assert (cabling.trench_length, cabling.duct_length, len(cabling.trenches)) == (14, 18, 3)


def test_an_existing_link_needs_no_trench_but_can_be_dug_up():
    links = [Link("root", "relay", state="existing"), Link("relay", "mill", state="existing")]
    network = replace(ring_town(trench_per_distance=10), links=links)
    assert check(network, ring_plan(NORTH, 22, 220)).total == 242
    assert list(Cabling(network, ring_plan(SOUTH, 14, 140)).exposed) == ["mill"]


def test_diverse_streets_allow_only_the_street_with_no_way_around():
    network = ring_town(diverse_streets=True)
    check(network, ring_plan(NORTH, 36))
    with pytest.raises(CheckError, match="all paths of 'mill' follow 'South Street'"):
        check(network, ring_plan(SOUTH, 28))
    check(with_street(network, 1, state="forbidden"), ring_plan(SOUTH, 28))


def test_the_cabling_says_what_each_dig_would_do():
    network = ring_town()
    cabling = Cabling(network, ring_plan(SOUTH, 28))
    (west,), (east,), (lane,) = (stretches_at(network, *piece) for piece in ((0, 0), (0, 1), (2, 0)))
    assert (cabling.exposed, cabling.unavoidable) == ({"mill": [west, east]}, {"mill": [lane]})
    assert cabling.links_in == {west: [0, 1], east: [0, 2], lane: [0, 2]}
    assert (cabling.street_name(lane), cabling.stretches.points(lane)) == ("Mill Lane", [(10, 0), (14, 0)])


@pytest.mark.parametrize(
    ("route", "fault"),
    [
        ([(0, 0), (10, 0), (14, 0)], "skips a vertex"),
        ([(0, 0), (7, 7), (14, 0)], "leaves the streets"),
        (SOUTH[::-1], "first site to its second"),
        ([], "first site to its second"),
    ],
)
def test_a_route_must_follow_the_streets(route, fault):
    with pytest.raises(CheckError, match=fault):
        check(ring_town(), ring_plan(route, 28))


def test_a_route_may_not_follow_a_forbidden_street_or_be_missing():
    with pytest.raises(CheckError, match="forbidden street, 'North Loop'"):
        check(with_street(ring_town(), 1, state="forbidden"), ring_plan(NORTH, 36))
    with pytest.raises(CheckError, match="3 links, and 1 routes"):
        check(ring_town(), replace(ring_plan(NORTH, 36), routes=[NORTH]))


@pytest.mark.parametrize("engine", ["auto", "heuristic", "mcf"])
def test_every_engine_gives_routes(engine):
    network = scattered_town(1, round_distances=engine == "mcf")
    solution = solve(network, engine=engine, iterations=200)
    assert len(solution.routes) == len(solution.links) > 0
    assert check(network, solution).total == pytest.approx(solution.cost.total)
