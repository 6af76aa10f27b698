"""Flows to sets of sinks, against networkx."""

import networkx as nx
import numpy as np
import pytest

from solver.graph.flow import cut_sides, residual_graph

NODES, SINK = 14, "sink"


@pytest.mark.parametrize("seed", range(25))
def test_a_flow_past_closed_nodes_is_the_largest_and_both_its_cuts_are_the_least(seed):
    rng = np.random.default_rng(seed)
    tails, heads = np.nonzero((rng.random((NODES, NODES)) < 0.3) & ~np.eye(NODES, dtype=bool))
    tails, heads, capacity = tails.copy(), heads.copy(), rng.integers(1, 9, len(tails)) / 8
    sinks, closed = np.split(rng.permutation(np.arange(1, NODES))[:4], [rng.integers(1, 4)])
    is_open = ~np.isin(heads, closed)
    theirs = nx.DiGraph([(sink, SINK) for sink in sinks])
    theirs.add_node(0)
    theirs.add_weighted_edges_from(zip(tails[is_open], heads[is_open], capacity[is_open], strict=True), "capacity")
    largest = nx.maximum_flow_value(theirs, 0, SINK)

    graph = residual_graph(NODES, tails, heads, capacity, np.zeros(len(tails)))
    wanted = np.array([largest / 2, np.inf])
    twice = [(np.arange(3) * len(nodes), np.tile(nodes, 2)) for nodes in (sinks, closed)]
    values, sides = cut_sides(graph, *twice, wanted)

    assert largest / 2 <= values[0] <= largest
    assert values[1] == largest
    for side in sides[1]:
        assert side[sinks].all() and side[closed].all() and not side[0]
        assert capacity[is_open & side[heads] & ~side[tails]].sum() == largest
