import math
import random
from dataclasses import replace
from itertools import combinations

import pytest

from solver import Coordinates, InputError, Kind, Network, Node, Street
from solver.pricing.costs import link_length
from solver.streets.fit import check_streets, street_notes
from solver.streets.joining import join_streets
from solver.streets.proposals import clients_of, propose_facilities
from tests.solver.streets.towns import grid_streets, ring_town, with_street


def way(lines, start, end, snap, coordinates=Coordinates.GRID):
    streets = join_streets([Street(line) for line in lines], coordinates, snap, [])
    nodes = [Node("a", Kind.ROOT, *start), Node("b", Kind.CORE, *end)]
    return link_length(Network(nodes, streets=streets, coordinates=coordinates), "a", "b")


@pytest.mark.parametrize(
    ("side_street", "snap", "length"),
    [
        ([(4, 5), (4, 0)], 0, 9),
        ([(4, 0.2), (4, 5)], 0.5, 9),
        ([(4, 5), (4, 0.2)], 0.1, math.inf),
        ([(4, 5), (4, -0.2)], 0.5, 9.4),
        ([(4, 5), (4, -5)], 0.5, math.inf),
        ([(4, 5), (4, 0.01)], None, 9),
    ],
)
def test_a_line_joins_the_one_that_it_ends_on_but_not_one_that_it_crosses(side_street, snap, length):
    assert way([[(0, 0), (10, 0)], side_street], (0, 0), (4, 5), snap) == pytest.approx(length)


def test_several_ends_join_one_piece_and_each_other():
    lines = [[(10, 0), (0, 0)], [(7, 5), (7, 0)], [(3, 5), (3, 0)], [(7, 5.1), (7, 9)], [(6.9, 5.05), (5, 5.05)]]
    assert way(lines, (3, 5), (7, 9), 0.3) == pytest.approx(18)
    assert way(lines, (7, 9), (5, 5.05), 0.3) == pytest.approx(6, abs=0.2)


def test_streets_that_already_meet_are_left_alone():
    streets, notes = (*grid_streets(random.Random(0), 4, 4), Street(((50, 0), (50.1, 0), (50.2, 0), (60, 0)))), []
    assert join_streets(streets, Coordinates.GRID, 0.5, notes) == streets
    assert notes == []


def test_on_the_globe_the_usual_snap_is_a_metre():
    for gap, is_joined in ((0.5e-5, True), (2e-5, False)):
        lines = [[(10, 50), (10.01, 50)], [(10.005, 50.01), (10.005, 50 + gap)]]
        assert math.isfinite(way(lines, (10, 50), (10.005, 50.01), None, Coordinates.GEOGRAPHIC)) == is_joined


def test_a_far_node_a_cut_off_district_and_another_place_are_named():
    network = ring_town()
    assert check_streets(network) == []
    (note,) = check_streets(replace(network, nodes=[*network.nodes, Node("farm", Kind.CLIENT, 5, 44)]))
    assert note.startswith("farm is far from any street, 40,")
    island = replace(network, nodes=[*network.nodes, Node("farm", Kind.CLIENT, 5, 8)])
    (note,) = check_streets(replace(island, streets=[*network.streets, Street(((4, 8), (6, 8)))]))
    assert note.startswith("No street connects farm to a root: it lies in a district that is cut off.")
    assert (
        "allow a forbidden street"
        in check_streets(with_street(with_street(network, 0, state="forbidden"), 1, points=((0, 0), (0, 4))))[0]
    )
    elsewhere = replace(network, nodes=[replace(node, y=node.y + 900) for node in network.nodes])
    with pytest.raises(InputError, match="streets are in another place"):
        check_streets(elsewhere)
    assert street_notes(elsewhere)[0].startswith("The streets are in another place")


def test_many_buildings_are_grouped_without_losing_any():
    rng = random.Random(0)
    buildings = [(10 + rng.random() / 100, 50 + rng.random() / 100) for _ in range(900)]
    assert [(node.x, node.y) for node in clients_of(buildings[:9], [])] == buildings[:9]
    clients = clients_of(buildings, [])
    assert (len(clients), sum(client.demand for client in clients)) == (400, 900)


def test_buildings_that_no_street_reaches_are_left_out_with_a_note():
    streets, notes = [Street(((10, 50), (10.02, 50))), Street(((10, 50.01), (10.01, 50.01)))], []
    assert len(clients_of([(10, 50.001), (10, 50.009), (11, 50)], notes, streets)) == 1
    assert notes[:2] == [
        "Left out 1 building far from any street.",
        "Left out 1 building in a district that is cut off.",
    ]


def test_proposed_facilities_are_spread_over_free_junctions():
    network = Network([Node("cabinet 1", Kind.CORE, 0, 0)], streets=grid_streets(random.Random(0), 9, 9))
    facilities = propose_facilities(network, 4)
    points = [(node.x, node.y) for node in facilities]
    assert [node.id for node in facilities] == [f"cabinet {number}" for number in (2, 3, 4, 5)]
    assert set(points) <= {street.points[end] for street in network.streets for end in (0, -1)}
    assert min(math.dist(*pair) for pair in combinations(points, 2)) > 20
    assert len(propose_facilities(network, 500)) == 81
