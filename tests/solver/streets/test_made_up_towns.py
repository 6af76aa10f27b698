from dataclasses import replace

import pytest

import solver
from planner import samples
from solver import InputError, Status, generate
from solver.streets.cabling import Cabling
from solver.streets.fit import check_streets
from solver.streets.graph import street_graph


@pytest.mark.parametrize(("sites", "streets"), [(1, 30), (8, 30), (20, 300), (33, 1000)])
def test_a_town_has_what_was_asked_for_on_connected_streets(sites, streets):
    network = generate.town(sites, streets=streets, seed=sites)
    assert (len(network.sites), len(network.clients)) == (sites, 9 * sites)
    assert len(network.streets) == pytest.approx(streets, rel=0.3)
    assert len({(node.x, node.y) for node in network.sites}) == sites
    assert not street_graph(network).district.any()
    assert any(street.name.endswith("Bridge") for street in network.streets)
    assert check_streets(network) == []


def test_the_seed_decides_the_town():
    assert generate.town(9, streets=99) == generate.town(9, streets=99) != generate.town(9, streets=99, seed=1)


def test_too_many_sites_for_the_streets_are_refused():
    with pytest.raises(InputError, match="ask for more streets"):
        generate.town(200, streets=30)


def test_the_sample_town_is_generated_and_shows_what_it_says():
    network = samples.load("town")
    assert network == replace(generate.town(21, streets=600, clients=160, seed=1), name=network.name)
    plain = solver.solve(network)
    assert plain.status is Status.OPTIMAL
    assert Cabling(network, plain).exposed
    diverse = network.with_settings(diverse_streets=True)
    assert not Cabling(diverse, solver.solve(diverse, engine="heuristic", iterations=200)).exposed
