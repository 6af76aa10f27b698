"""`auto` against the compact MCF, which shares none of its cuts, on networks too large for brute force."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

import solver
from solver import Link, Pricing
from solver.running import first_plan
from tests.solver.engines.networks import geometric_network


def awkward_network(seed):
    """Sparse or complete, with locks, existing links, limited reach and rounding mixed in."""
    rng = random.Random(seed)
    network = geometric_network(seed, rng.randint(4, 7), rng.randint(0, 4), rng.choice([0, 10, 25]))
    nodes = [replace(node, state="open") if rng.random() < 0.25 else node for node in network.nodes]
    pairs = list(combinations([site.id for site in network.sites], 2))
    is_sparse = rng.random() < 0.6
    links = [
        Link(u, v, rng.choice([None, rng.randint(1, 60)]), "existing" if rng.random() < 0.1 else None)
        for u, v in rng.sample(pairs, min(len(pairs), 2 * len(network.sites) + 3 if is_sparse else 4))
    ]
    return replace(
        network,
        nodes=nodes,
        links=links,
        candidate_links="listed" if is_sparse else "all",
        pricing=Pricing(1, rng.choice([0.25, 1]), rng.random() < 0.5, rng.choice([None, None, 60])),
        hop_limit=rng.choice([2, 3, 3, 4, 4, 5, 6]),
        disjoint_paths=rng.choice([1, 2, 2, 2, 3, 3]),
    )


@pytest.mark.parametrize("seed", [*range(30), 705, 1129])
@pytest.mark.slow
def test_auto_proves_what_the_compact_model_proves(seed, monkeypatch):
    network = awkward_network(seed)
    expected = solver.solve(network, engine="mcf", time_limit=None)
    # With next to no heuristic, the tree has to find the optimum and not merely confirm it.
    monkeypatch.setattr(first_plan, "DESCENT_MOVES_PER_SERVER", 0)
    solution = solver.solve(network, iterations=1, time_limit=None)
    assert solution.status == expected.status
    assert solution.lower_bound == pytest.approx(expected.lower_bound, rel=2e-6)
