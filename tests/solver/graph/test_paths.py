import random
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from solver.graph import exact_paths as module
from solver.graph.flow import min_cuts
from solver.graph.request import Request
from solver.graph.suurballe import cheapest_flow


def request_for(graph, hop_limit, count):
    """From site 0 to the last, with no rule but H and λ."""
    ends, none = np.sort(np.array(graph.edges), axis=1), np.zeros(0, np.int64)
    home, size = np.where(ends[:, 0] == 0, 0, -1), len(graph)
    lengths, spans = np.zeros(len(ends)), np.zeros_like(ends)
    return Request(size, ends, home, lengths, spans, none, 0, 1, size - 1, count, hop_limit, np.inf, False, count)


def exists_by_enumeration(graph, target, hop_limit, count):
    paths = [set(map(frozenset, pairwise(path))) for path in nx.all_simple_paths(graph, 0, target, hop_limit)]
    return any(len(set().union(*chosen)) == sum(map(len, chosen)) for chosen in combinations(paths, count))


@pytest.mark.slow
@pytest.mark.parametrize("steps", [module.ENUMERATION_STEPS, 0], ids=["enumeration", "integer program"])
def test_finds_paths_exactly_when_networkx_does(monkeypatch, steps):
    monkeypatch.setattr(module, "ENUMERATION_STEPS", steps)
    outcomes = []
    for seed in range(1500):
        rng = random.Random(seed)
        graph = nx.gnm_random_graph(11, rng.randint(14, 21), seed)
        hop_limit, count = rng.randint(2, 5), rng.randint(1, 3)
        request = request_for(graph, hop_limit, count)
        paths = module.exact_paths(request)
        outcomes.append(paths is not None)
        assert outcomes[-1] == exists_by_enumeration(graph, 10, hop_limit, count)
        links = [link for path in paths or [] for link in path]
        assert len(set(links)) == len(links)
        for path in paths or []:
            assert len(paths) == count
            assert nx.shortest_path_length(nx.Graph(request.ends[path].tolist()), 0, 10) == len(path) <= hop_limit
    assert 0.2 < np.mean(outcomes) < 0.8


@pytest.mark.parametrize("seed", range(30))
def test_flows_agree_with_networkx(seed):
    graph = nx.gnm_random_graph(12, 30, seed)
    links = np.array(graph.edges)
    weights = np.random.default_rng(seed).integers(0, 9, len(links))
    for link, weight in zip(graph.edges, weights.tolist(), strict=True):
        graph.edges[link].update(capacity=weight, weight=weight)

    value, sides = min_cuts(12, links, weights / 1.0, 11)
    assert value == pytest.approx(nx.maximum_flow_value(graph, 0, 11))
    for side in sides:
        assert side[11] and not side[0]
        assert weights[side[links[:, 0]] != side[links[:, 1]]].sum() == pytest.approx(value)

    arcs = graph.to_directed()
    nx.set_edge_attributes(arcs, 1, "capacity")
    nx.set_node_attributes(arcs, {0: -2, 11: 2}, "demand")
    expected = nx.min_cost_flow_cost(arcs) if nx.edge_connectivity(graph, 0, 11) >= 2 else np.inf
    assert cheapest_flow(12, links, weights / 1.0, 11, 2)[0] == expected
