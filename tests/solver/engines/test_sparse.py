"""The Steiner tree method, and each of its steps, against a brute force over sets of vertices."""

import math
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import solver
from solver import Link, Network, Node, Status
from solver.engines.sparse import branching, reductions
from solver.engines.sparse.cut_lp import solve_cut_lp
from solver.engines.sparse.dual_ascent import ascend, edge_bounds
from solver.engines.sparse.instance import Instance
from tests.reference import reference_file


def random_instance(seed, size=9):
    """Few different costs, zero among them, since ties are where reductions go wrong."""
    rng = random.Random(seed)
    pairs = {(rng.randrange(v), v) for v in range(1, size)}
    pairs |= set(rng.sample(list(combinations(range(size), 2)), rng.randint(0, 2 * size)))
    costs = rng.choice([[1], [0, 1, 2], [2, 3], [1, 2, 3, 5, 8], [0.1, 0.2, 0.3]])
    is_terminal = np.isin(np.arange(size), rng.sample(range(size), rng.randint(2, size * 2 // 3)))
    cost = np.array([rng.choice(costs) for _ in pairs], float)
    return Instance(np.array(sorted(pairs)), cost, is_terminal, np.arange(len(pairs)).astype(object))


def trees(instance):
    """The cost and the edges of the cheapest tree over each set of vertices that holds the terminals."""
    terminals, others = instance.terminals.tolist(), np.flatnonzero(~instance.is_terminal).tolist()
    edges = sorted(zip(instance.cost.tolist(), instance.ends.tolist(), range(len(instance.cost)), strict=True))
    for count in range(len(others) + 1):
        for chosen in combinations(others, count):
            part, tree = {vertex: vertex for vertex in [*terminals, *chosen]}, []
            for _, (u, v), edge in edges:
                if u in part and v in part and part[u] != part[v]:
                    part = {vertex: part[u] if label == part[v] else label for vertex, label in part.items()}
                    tree.append(edge)
            if len(tree) == len(part) - 1:
                yield instance.fixed_cost + instance.cost[tree].sum(), tree


def optimum(instance):
    return min(trees(instance), default=(math.inf, []))


@pytest.mark.parametrize(
    "step",
    [reductions.bypass_relays, reductions.drop_long_edges, reductions.contract_short_edges, reductions.reduce],
)
@pytest.mark.slow
def test_a_reduction_keeps_the_optimum_and_the_way_back_to_it(step):
    num_removed = 0
    for seed in range(500):
        whole = random_instance(seed)
        smaller = step(whole)
        cost, tree = optimum(smaller)
        assert cost == pytest.approx(optimum(whole)[0]), seed
        links = smaller.links_of(np.array(tree, int))
        assert whole.cost[links].sum() == pytest.approx(cost)
        built = nx.Graph(whole.ends[links].tolist())
        assert set(whole.terminals) <= nx.node_connected_component(built, whole.terminals[0])
        num_removed += len(whole.cost) - len(smaller.cost)
    assert num_removed > 500


@pytest.mark.parametrize("uses_lp", [False, True], ids=["dual ascent", "LP"])
@pytest.mark.slow
def test_no_tree_costs_less_than_the_bound_of_any_of_its_edges(uses_lp):
    num_tight = 0
    for seed in range(300):
        instance = random_instance(seed)
        ascent = ascend(instance, int(instance.terminals[seed % 2]), instance.terminals)
        if uses_lp:
            ascent = solve_cut_lp(instance, ascent.root, optimum(instance)[0] + 1e-6, bool).ascent
        bounds = edge_bounds(instance, ascent)
        for cost, tree in trees(instance):
            degree = np.bincount(instance.ends[tree].ravel(), minlength=instance.num_vertices)
            if instance.is_terminal[degree == 1].all():
                assert max(ascent.bound, *bounds[tree]) <= cost + 1e-9, seed
        num_tight += ascent.bound == pytest.approx(optimum(instance)[0])
    assert num_tight > 250


def as_network(instance):
    root = instance.terminals[0]
    nodes = [
        Node(str(vertex), "root" if vertex == root else "facility" if is_terminal else "core", state="open")
        for vertex, is_terminal in enumerate(instance.is_terminal)
    ]
    links = [Link(str(u), str(v), cost) for (u, v), cost in zip(instance.ends, instance.cost, strict=True)]
    return Network(nodes, links, hop_limit=None, disjoint_paths=1, candidate_links="listed")


def covering_instance(seed):
    """Terminals that only relays reach, which leaves a gap and so makes the search branch."""
    rng = random.Random(seed)
    pairs = [(0, relay) for relay in range(1, 9)]
    pairs += [(relay, terminal) for terminal in range(9, 23) for relay in rng.sample(range(1, 9), rng.randint(2, 3))]
    cost = np.array([rng.choice([9.0, 10.0, 11.5]) for _ in pairs])
    return Instance(np.array(pairs), cost, ~np.isin(np.arange(23), range(1, 9)), np.arange(len(pairs)).astype(object))


@pytest.mark.slow
def test_the_search_with_the_lp_finds_the_brute_force_optimum_by_itself(monkeypatch):
    monkeypatch.setattr(branching, "PASSES", 0)
    num_branched = 0
    for instance in [*map(random_instance, range(40)), *map(covering_instance, range(30))]:
        costs = [instance.cost.sum()]
        search = branching.SteinerSearch(
            instance,
            lambda costs=costs: min(costs) - 1e-6,
            lambda links, costs=costs, instance=instance: costs.append(instance.cost[links].sum()),
            bool,
            seed=0,
            uses_lp=True,
        )
        while not search.is_over:
            search.step()
        assert min(costs) == pytest.approx(optimum(instance)[0])
        num_branched += search.num_nodes > 1
    assert num_branched >= 2


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("most_stored", [0, branching.MOST_STORED_EDGES], ids=["depth first", "best first"])
@pytest.mark.slow
def test_the_search_proves_the_brute_force_optimum_even_with_poor_trees(monkeypatch, most_stored, threads):
    monkeypatch.setattr(branching, "PASSES", 0)
    monkeypatch.setattr(branching, "MOST_STORED_EDGES", most_stored)
    monkeypatch.setattr("solver.engines.sparse.method.MERGING_NODES", 0)
    num_branched = 0
    for instance in [*map(random_instance, range(60)), *map(covering_instance, range(20))]:
        solution = solver.solve(as_network(instance), threads=threads)
        assert (solution.status, solution.cost.total) == (Status.OPTIMAL, pytest.approx(optimum(instance)[0]))
        num_branched += solution.statistics.get("nodes", 0) + solution.statistics.get("lp_nodes", 0) > 1
    assert num_branched >= 3


def test_a_terminal_that_no_link_reaches_is_infeasible():
    nodes = [Node("r", "root"), Node("a", "facility", state="open"), Node("b", "facility", state="open")]
    network = Network(nodes, [Link("r", "a", 1)], hop_limit=None, disjoint_paths=1, candidate_links="listed")
    assert solver.solve(network).status is Status.INFEASIBLE


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "cost"), {"c05": 1579, "c18": 113, "d05": 3250, "d08": 1072, "d18": 223, "e05": 8128, "e13": 1280}.items()
)
def test_steinlibs_published_optima_are_proved(name, cost):
    solution = solver.solve(solver.read(reference_file(f"hard/{name}.stp")), time_limit=None)
    assert (solution.status, solution.cost.total) == (Status.OPTIMAL, cost)
