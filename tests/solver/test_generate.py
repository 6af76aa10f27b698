import statistics

import pytest

import solver
from solver import InputError, Network, Node, generate
from tests.reference import reference_file


@pytest.mark.parametrize("recipe", [generate.paper, generate.region])
def test_the_seed_decides_the_network(recipe):
    assert recipe(seed=4) == recipe(seed=4) != recipe(seed=5)


def test_the_papers_recipe_counts_the_root_among_sixty_sites_and_the_facilities():
    network = generate.paper(30, clients=300)
    assert (len(network.sites), len(network.facilities), len(network.clients)) == (60, 29, 300)
    assert len({(site.x, site.y) for site in network.sites}) == 60
    assert all(len(client.access_costs) == 30 for client in network.clients)


def test_the_papers_costs_trade_opening_against_access():
    network = generate.paper(40)
    opening = [facility.opening_cost for facility in network.facilities]
    access = [sum(c.access_costs[facility.id] for c in network.clients) for facility in network.facilities]
    assert 100 <= min(opening) < max(opening) <= 600
    assert statistics.correlation(opening, access) < -0.75


def test_few_facilities_open_in_the_papers_recipe_and_many_in_a_region():
    def num_open(network):
        return len(solver.solve(network, engine="heuristic", iterations=5000, time_limit=None).open)

    assert all(1 <= num_open(generate.paper(seed=seed)) <= 3 for seed in range(3))
    assert num_open(generate.region(40)) >= 8


def test_the_papers_recipe_keeps_each_borrowed_facilitys_costs_together():
    facilities = [Node(f"w{i}", "facility", opening_cost=i) for i in range(9)]
    client = Node("shop", "client", access_costs={f"w{i}": 100 + i for i in range(9)})
    network = generate.paper(5, costs=Network([*facilities, client]))
    (client,) = network.clients
    assert [client.access_costs[f.id] - f.opening_cost for f in network.facilities] == [100] * 4


def test_the_papers_recipe_takes_a_ufllib_file():
    network = generate.paper(20, costs=solver.read(reference_file("data/ufllib/Kcapmq1.txt")))
    assert (len(network.facilities), len(network.clients)) == (19, 300)


def test_a_region_has_distinct_points_until_the_grid_is_full():
    small, large = generate.region(150, clients=2000), generate.region(600, clients=20_000)
    assert len({(node.x, node.y) for node in small.nodes}) == 2150
    assert len({(node.x, node.y) for node in large.nodes}) == 101 * 101
    assert len({(site.x, site.y) for site in large.sites} - {(c.x, c.y) for c in large.clients}) == 600
    assert len(large.clients) == 20_000


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: generate.region(5, facilities=5), "facilities must be at most 4"),
        (lambda: generate.region(0), "sites must be a whole number of at least 1"),
        (lambda: generate.region(clients=10**9), "clients must be at most"),
        (lambda: generate.paper(61), "at most 60"),
        (lambda: generate.paper(costs=generate.region(6)), "cover only 3"),
    ],
)
def test_impossible_sizes_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
