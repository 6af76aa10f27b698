import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from solver import Link, Network, Node
from solver.graph import exact_paths
from solver.problem.conversion import to_problem
from solver.problem.oracle import PathOracle, Stopped
from solver.problem.oracle_assignment import exact_assignment
from solver.problem.path_choices import try_every_choice
from tests.ruled_brute_force import routings, ruled_network, service_costs


def questions(seeds):
    """An oracle, a facility, some links, and every union of paths that the facility may have, as link numbers."""
    for seed in seeds:
        network = ruled_network(seed)
        problem, numbering = to_problem(network)
        number = {network.links[position]: link for link, position in enumerate(numbering.listed)}
        rng = random.Random(seed)
        for facility in problem.facilities:
            node = network.by_id[numbering.site_ids[facility]]
            unions = [set(map(number.get, links)) for links in routings(network, node)]
            yield problem, facility, [link for link in number.values() if rng.random() < 0.85], unions


@pytest.mark.slow
@pytest.mark.parametrize(
    "left_out",
    [[], ["ENUMERATION_STEPS"], ["ENUMERATION_STEPS", "CONFLICT_CHOICES"]],
    ids=["enumeration", "conflicts", "integer program"],
)
def test_finds_paths_exactly_when_they_exist(monkeypatch, left_out):
    for budget in left_out:
        monkeypatch.setattr(exact_paths, budget, 0)
    outcomes = Counter()
    for problem, facility, links, unions in questions(range(700)):
        paths = PathOracle(problem).paths(facility, links)
        outcomes[paths is None] += 1
        assert (paths is None) == (not any(union <= set(links) for union in unions))
        if paths:
            assert {link for path in paths for link in path} in [union for union in unions if union <= set(links)]
            assert all(problem.sites_on(path)[-1] == facility for path in paths)
            assert max(map(len, paths)) <= problem.path_rule.hop_limit[facility]
    assert min(outcomes.values()) > 300


def test_trying_every_choice_finds_paths_exactly_when_they_exist():
    outcomes = Counter()
    for problem, facility, links, unions in questions(range(200)):
        paths = try_every_choice(problem, facility, links, problem.path_rule.num_paths[facility], bool)
        outcomes[paths is None] += 1
        possible = [union for union in unions if union <= set(links)]
        assert {link for path in paths for link in path} in possible if paths else not possible
    assert min(outcomes.values()) > 80


@pytest.mark.parametrize("max_trials", [3, 200])
def test_every_routing_crosses_a_cut(max_trials):
    num_cuts = 0
    for problem, facility, links, unions in questions(range(120)):
        oracle = PathOracle(problem)
        if unions and oracle.ask(facility, links[:6]).paths is None:
            cut = set(oracle.cut(facility, links[:6], max_trials=max_trials).tolist())
            num_cuts += 1
            assert cut.isdisjoint(links[:6])
            assert all(union & cut for union in unions)
            if max_trials > 3:
                assert all(any(union & cut == {link} for union in unions) for link in cut)
    assert num_cuts > 40


def test_a_stopped_search_proves_nothing(monkeypatch):
    monkeypatch.setattr(exact_paths, "ENUMERATION_STEPS", 0)
    num_stopped = 0
    for problem, facility, links, unions in questions(range(150)):
        try:
            paths = PathOracle(problem, lambda: True).paths(facility, links)
        except Stopped:
            num_stopped += 1
        else:
            assert (paths is None) == (not any(union <= set(links) for union in unions))
    assert num_stopped


def test_a_few_links_of_a_large_network_keep_their_numbers():
    nodes = [Node("r", "root"), *(Node(f"s{i}", "core") for i in range(900)), Node("f", "facility")]
    chain = [Link(a.id, b.id, 1) for a, b in pairwise(nodes)]
    network = Network(nodes, [*chain, Link("s0", "f", 1), Link("r", "s899", 1)], candidate_links="listed")
    problem, numbering = to_problem(network)
    near = [k for k in range(len(problem.links)) if {"r", "f"} & set(numbering.link_name(k))]
    found = [
        [numbering.site_ids[site] for site in problem.sites_on(path)] for path in PathOracle(problem).paths(1, near)
    ]
    assert sorted(found) == [["r", "s0", "f"], ["r", "s899", "f"]]


def test_the_assignment_is_the_cheapest_that_the_rules_allow():
    outcomes = Counter()
    for seed in range(120):
        network = ruled_network(seed, ["capacity", *[["penalty"], ["coverage"], ["roots"]][seed % 3]])
        problem, numbering = to_problem(network)
        ids = {numbering.site_ids[facility] for facility in problem.facilities}
        best = min((cost for used, cost in service_costs(network).items() if used <= ids), default=math.inf)
        assignment = exact_assignment(problem, problem.facilities)
        outcomes[assignment is None] += 1
        assert (assignment is None) == (best == math.inf)
        if assignment is not None:
            assert problem.cost(problem.plan_over_links({}, assignment)) == pytest.approx(best)
    assert min(outcomes.values()) > 5


def test_a_load_just_over_a_capacity_is_refused():
    costs = {"r": 10.0, "f": 0.0}
    clients = [Node(f"c{j}", "client", demand=500_000.00001, access_costs=costs) for j in range(2)]
    problem, _ = to_problem(Network([Node("r", "root", 0, 0), Node("f", "facility", 1, 0, capacity=1e6), *clients]))
    assert sorted(exact_assignment(problem, [1])) == [0, 1]
    closed_root = replace(problem, access_cost=np.array([[np.inf, 0.0]] * 2))
    assert exact_assignment(closed_root, [1]) is None


def test_two_bridges_rule_out_three_paths_without_an_integer_program(monkeypatch):
    monkeypatch.setattr(exact_paths, "ENUMERATION_STEPS", 0)
    monkeypatch.setattr(exact_paths, "solve_integer_flow", lambda *_: pytest.fail("the risks should have decided"))
    relays = [Node(f"s{i}", "core") for i in range(6)]
    links = [Link("hub", relay.id, 1) for relay in relays]
    links += [Link(relay.id, "town", 1, risks=(f"bridge {i % 2}",)) for i, relay in enumerate(relays)]
    nodes = [Node("hub", "root"), Node("town", "facility"), *relays]
    problem, _ = to_problem(Network(nodes, links, disjoint_paths=3, candidate_links="listed"))
    assert PathOracle(problem).paths(1) is None
