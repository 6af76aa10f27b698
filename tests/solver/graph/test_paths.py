import random
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from solver.graph import paths as module
from solver.graph.flow import min_cuts
from solver.graph.paths import Stopped, disjoint_paths
from solver.graph.suurballe import cheapest_flow


def matrix_of(graph):
    return nx.to_numpy_array(graph, nodelist=sorted(graph), nonedge=np.inf)


def exists_by_enumeration(graph, target, hop_limit, count):
    paths = [set(map(frozenset, pairwise(path))) for path in nx.all_simple_paths(graph, 0, target, hop_limit)]
    return any(len(set().union(*chosen)) == sum(map(len, chosen)) for chosen in combinations(paths, count))


@pytest.mark.parametrize("steps", [module.BACKTRACK_STEPS, 0], ids=["backtracking", "integer program"])
def test_finds_paths_exactly_when_enumeration_does(monkeypatch, steps):
    monkeypatch.setattr(module, "BACKTRACK_STEPS", steps)
    outcomes = []
    for seed in range(1500):
        rng = random.Random(seed)
        graph = nx.gnm_random_graph(11, rng.randint(14, 21), seed)
        hop_limit, count = rng.randint(2, 5), rng.randint(1, 3)
        paths = disjoint_paths(matrix_of(graph), 10, hop_limit, count)
        outcomes.append(paths is not None)
        assert outcomes[-1] == exists_by_enumeration(graph, 10, hop_limit, count)
        steps_taken = [frozenset(step) for path in paths or [] for step in pairwise(path)]
        assert len(set(steps_taken)) == len(steps_taken)
        for path in paths or []:
            assert nx.is_simple_path(graph, path)
            assert (path[0], path[-1], len(paths)) == (0, 10, count)
            assert len(path) <= hop_limit + 1
    assert 0.2 < np.mean(outcomes) < 0.8


def test_a_stopped_search_proves_nothing(monkeypatch):
    monkeypatch.setattr(module, "BACKTRACK_STEPS", 0)
    num_stopped = 0
    for seed in range(600):
        graph = nx.gnm_random_graph(11, 19, seed)
        try:
            paths = disjoint_paths(matrix_of(graph), 10, 3, 3, should_stop=lambda: True)
        except Stopped:
            num_stopped += 1
        else:
            assert (paths is not None) == exists_by_enumeration(graph, 10, 3, 3)
    assert num_stopped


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
