"""The tree's reductions on sparse networks, where relays form chains, dead ends and parallel routes."""

import random
from dataclasses import replace

import pytest

from solver import Link, Node
from solver.engines.tree import reductions
from solver.problem.conversion import to_problem
from tests.brute_force import optimum, tiny_network
from tests.solver.engines.proving import one_tree, prove


def with_relays(network, seed):
    """Some links get a relay in the middle, some a second route over one, and one site a dead end."""
    rng, links = random.Random(seed), list(network.links[:8])
    relays = [Node(f"relay {number}", "core") for number in range(5)]
    links.append(Link(links[0].source, relays[0].id, 1))
    for relay, link in zip(relays[1:], rng.choices(links[:3], k=4), strict=True):
        if link in links and rng.random() < 0.5:
            links.remove(link)
        links += [Link(end, relay.id, rng.randint(0, 8)) for end in (link.source, link.target)]
    return replace(network, nodes=[*network.nodes, *relays], links=links)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("names", "hop_limit"),
    [
        (["drop_out_of_reach"], 3),
        (["drop_dead_ends"], 4),
        (["join_chains"], None),
        (["join_chains", "drop_spare_parallels"], None),
    ],
)
def test_a_reduction_keeps_the_optimum(names, hop_limit, monkeypatch):
    chosen = [reduction for reduction in reductions.REDUCTIONS if reduction.apply.__name__ in names]
    num_reduced = 0
    for seed in range(40):
        network = with_relays(tiny_network(seed, hop_limit), seed)
        if (expected := optimum(network)) is None:
            continue
        problem, sizes = to_problem(network)[0], []
        for used in (chosen[:-1], chosen):
            monkeypatch.setattr(reductions, "REDUCTIONS", used)
            sizes.append(len(reductions.reduced_links(problem, problem.link_cost >= 0).cost))
        num_reduced += sizes[1] < sizes[0]
        assert prove(network, one_tree())[0] == pytest.approx(expected), seed
    assert num_reduced >= 5
