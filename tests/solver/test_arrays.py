import math
import random

import numpy as np
import pytest

from solver import InputError, Link, Network, Node, Pricing
from solver.pricing import costs
from solver.problem import candidates, conversion


@pytest.mark.parametrize("seed", range(20))
def test_the_matrices_hold_the_checkers_prices(seed):
    rng = random.Random(seed)
    kinds = ["root", *rng.choices(["facility", "core"], k=7), *["client"] * 12]
    # Half steps put many distances exactly on the edge of rounding and of the reach.
    nodes = [
        Node(
            f"n{i}",
            kind,
            rng.randint(0, 8) / 2,
            rng.randint(0, 8) / 2,
            demand=rng.randint(0, 3),
            serves_clients=seed > 4,
        )
        for i, kind in enumerate(kinds)
    ]
    network = Network(
        nodes,
        [Link("n0", "n1", 5), Link("n1", "n2", 5, "existing"), Link("n3", "n2", 5, "forbidden"), Link("n4", "n5")],
        coordinates=rng.choice(["grid", "geographic"]),
        pricing=Pricing(rng.choice([0, 1.5]), rng.choice([0, 2]), seed % 2 == 0, rng.choice([None, 0, 2.5, 200])),
        candidate_links=rng.choice(["all", "listed"]),
    )
    problem, numbering = conversion.to_problem(network)
    sites = numbering.site_ids
    links = [[costs.link_cost(network, u, v) for v in sites] for u in sites]
    access = [[costs.access_cost(network, c.id, s) for s in sites[: problem.num_servers]] for c in network.clients]
    link_cost = np.full((len(sites), len(sites)), math.inf)
    link_cost[tuple(problem.links.T)] = link_cost[tuple(problem.links.T[::-1])] = problem.link_cost
    for matrix, prices in ((link_cost, links), (problem.access_cost, access)):
        assert matrix.ravel().tolist() == pytest.approx([math.inf if p is None else p for row in prices for p in row])


def test_a_quarter_of_the_equator_is_a_quarter_of_the_earths_circumference():
    network = Network([Node("a", "root", 170, 0), Node("b", "core", -100, 0)], coordinates="geographic")
    assert conversion.to_problem(network)[0].link_cost[0] == pytest.approx(10007.557, abs=1e-3)


def test_a_network_too_large_to_solve_is_refused_before_any_matrix_is_made():
    nodes = [Node("r", "root", 0, 0), *(Node(f"s{i}", "core", i, 1) for i in range(candidates.MAX_SITES_ALL_PAIRS))]
    with pytest.raises(InputError, match="5,001 sites"):
        conversion.to_problem(Network(nodes))
