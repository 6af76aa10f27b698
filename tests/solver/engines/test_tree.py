"""Each exact method, cut family and reduction of `auto` by itself, from a poor first plan."""

import math
from functools import cache

import numpy as np
import pytest

import solver
from solver.engines.facility_first.set_roots import facility_first
from solver.engines.tree import demands, link_columns, open_nodes
from solver.engines.tree.cut_finder import CutFamily
from solver.lp import row_pool
from solver.problem.conversion import to_problem
from solver.running.quick_bound import quick_bound
from tests.brute_force import optimum, tiny_network
from tests.solver.engines.all_plans import LINKS, NUM_SITES, minimal_plans
from tests.solver.engines.networks import geometric_network
from tests.solver.engines.proving import one_tree, prove

pytestmark = pytest.mark.slow


@cache
def solvable_cases(count, **settings):
    networks = (tiny_network(seed, **settings) for seed in range(count))
    return [(network, cost) for network in networks if (cost := optimum(network)) is not None]


def by_sets(graph):
    return lambda problem, search: facility_first(problem, search, graph(problem, search.cost))


def assert_equals_brute_force(cases, plant, evidence):
    uses = 0
    for network, expected in cases:
        cost, statistics = prove(network, plant)
        assert cost == pytest.approx(expected, rel=1e-6), network.links
        uses += statistics[evidence] > 0
    assert uses >= 5


@pytest.mark.parametrize(
    ("families", "evidence"),
    [
        (CutFamily(0), "no_good_cuts"),
        (CutFamily.CONNECTIVITY, "connectivity_cuts"),
        (CutFamily.JUMP, "jump_cuts"),
        (CutFamily.PARTITION, "partition_cuts"),
        (CutFamily.ALL, "access_cuts"),
    ],
)
@pytest.mark.parametrize("groups", [0, 20])
def test_each_cut_family_equals_brute_force(families, evidence, groups):
    evidence = "jump_cuts" if groups and families is CutFamily.ALL else evidence
    assert_equals_brute_force(solvable_cases(300), one_tree(groups=groups, families=families), evidence)


@pytest.mark.parametrize("graph", [link_columns.directed, link_columns.layered])
@pytest.mark.parametrize("families", [CutFamily(0), CutFamily.ALL])
def test_directed_models_equal_brute_force(graph, families):
    evidence = "connectivity_cuts" if families else "no_good_cuts"
    assert_equals_brute_force(solvable_cases(150, disjoint_paths=1), one_tree(graph, 20, families), evidence)


def test_parity_cuts_for_an_odd_lambda_equal_brute_force():
    plant = one_tree(groups=20, families=CutFamily.PARTITION)
    assert_equals_brute_force(solvable_cases(300, disjoint_paths=3), plant, "partition_cuts")


def test_facility_first_equals_brute_force():
    assert_equals_brute_force(solvable_cases(300), by_sets(link_columns.undirected), "facility_sets")
    assert_equals_brute_force(solvable_cases(150, disjoint_paths=1), by_sets(link_columns.layered), "facility_sets")


def test_clients_in_shared_clusters_equal_brute_force(monkeypatch):
    monkeypatch.setattr(demands, "MAX_CLUSTERS", 2)
    assert_equals_brute_force(solvable_cases(300), one_tree(), "access_cuts")


def test_rounding_bounds_up_never_loses_a_plan_that_is_better_by_the_least_step():
    for network, expected in solvable_cases(300):
        for plant in (one_tree(groups=20), by_sets(link_columns.undirected)):
            assert prove(network, plant, cost_to_beat=expected + 1)[0] == pytest.approx(expected)


def test_the_quick_bound_never_exceeds_the_optimum_and_is_not_far_below():
    shares = [quick_bound(to_problem(network)[0]) / cost for network, cost in solvable_cases(300) if cost]
    assert max(shares) <= 1
    assert sum(shares) / len(shares) > 0.8


def test_a_free_core_is_plain_facility_location():
    cases = []
    for network, _ in solvable_cases(150, disjoint_paths=1, hop_limit=None):
        links = [solver.Link(network.root.id, facility.id, 0) for facility in network.facilities]
        star = solver.Network(network.nodes, links, hop_limit=1, disjoint_paths=1, candidate_links="listed")
        cases.append((star, optimum(star)))
    assert_equals_brute_force(cases, one_tree(lambda problem, _: link_columns.no_links(problem)), "access_cuts")


@pytest.mark.parametrize("seed", range(8))
def test_methods_agree_on_networks_too_large_for_brute_force(seed):
    network = geometric_network(
        seed, num_facilities=7, num_core=3, hop_limit=3 + seed % 3, disjoint_paths=2 + seed % 4 // 3
    )
    plants = [
        one_tree(groups=50),
        one_tree(families=CutFamily.CONNECTIVITY | CutFamily.JUMP),
        by_sets(link_columns.undirected),
    ]
    costs = [prove(network, plant)[0] for plant in plants]
    assert costs == pytest.approx([min(costs)] * 3, rel=1e-6)


@pytest.mark.parametrize(("hop_limit", "num_paths"), [(3, 2), (4, 2), (3, 3)])
def test_branching_on_sums_of_root_links_equals_the_cheapest_of_all_plans(hop_limit, num_paths):
    is_served, is_built = minimal_plans(hop_limit, num_paths)
    plans, cases = is_built[is_served.all(axis=1)], []
    nodes = [solver.Node("0", "root")]
    nodes += [solver.Node(str(site), "facility", opening_cost=0, state="open") for site in range(1, NUM_SITES)]
    for seed in range(40):
        points = np.random.default_rng(seed).uniform(0, 100, (NUM_SITES, 2))
        costs = [math.dist(points[u], points[v]) for u, v in LINKS]
        links = [solver.Link(str(u), str(v), cost) for (u, v), cost in zip(LINKS, costs, strict=True)]
        network = solver.Network(nodes, links, hop_limit=hop_limit, disjoint_paths=num_paths, candidate_links="listed")
        cases.append((network, (plans @ costs).min()))
    assert_equals_brute_force(cases, one_tree(families=CutFamily.JUMP), "sum_branches")


def test_running_out_of_room_for_cuts_and_bases_changes_no_result(monkeypatch):
    network = geometric_network(3, num_facilities=9, num_core=3, hop_limit=4, disjoint_paths=2)
    expected, statistics = prove(network, one_tree())
    assert statistics["nodes"] > 3
    monkeypatch.setattr(row_pool, "MAX_BYTES", 15_000)
    monkeypatch.setattr(open_nodes, "MAX_BYTES", 0)
    assert math.isclose(prove(network, one_tree())[0], expected, rel_tol=1e-6)
