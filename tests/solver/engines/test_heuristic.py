"""The first plan, the quick bound and the heuristic, against brute force and the checker."""

import csv
import math
import os
import random
import subprocess
import sys
import tracemalloc
from collections import deque
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import solver
from solver import Link, Network, Node
from solver.check import check
from solver.engines import heuristic
from solver.engines.annealing.annealer import Annealer
from solver.engines.annealing.free_ways import MAX_FREE_WAYS
from solver.engines.support.search import Options, Search
from solver.problem.conversion import to_problem
from solver.problem.naming import earlier_paths, to_solution
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment
from solver.running.first_plan import find_first_plan
from tests import brute_force, ruled_brute_force
from tests.reference import reference_file


@cache
def cases(kind, count=300):
    if kind == "plain":
        return [(network := brute_force.tiny_network(seed), brute_force.optimum(network)) for seed in range(count)]
    networks = map(ruled_brute_force.ruled_network, range(count))
    return [(network, ruled_brute_force.optimum(network)) for network in networks]


class CheckedSearch(Search):
    """Puts every plan that it is offered before the checker, and keeps bounds as they were offered."""

    def __init__(self, network, seed=0):
        problem, self.numbering = to_problem(network)
        super().__init__(problem, Options(seed=seed))
        self.network, self.offered_bound = network, 0

    def solution(self, plan=None):
        return to_solution(self.problem, self.numbering, plan or self.plan, "heuristic")

    def offer_plan(self, plan):
        check(self.network, self.solution(plan))
        return super().offer_plan(plan)

    def offer_bound(self, bound):
        self.offered_bound = max(self.offered_bound, bound)
        super().offer_bound(bound)


def opening_every_facility(problem):
    """A poor plan that owes nothing to the heuristic."""
    oracle = PathOracle(problem)
    paths = {facility: found for facility in problem.facilities if (found := oracle.paths(facility))}
    return problem.plan_over_links(paths, exact_assignment(problem, paths, bool, gap=1))


def searched(network, num_moves=0, seed=0, warm_start=None):
    search = CheckedSearch(network, seed)
    earlier = warm_start and earlier_paths(search.problem, search.numbering, warm_start)
    problem = find_first_plan(search.problem, search, earlier)
    deque(heuristic.improve(problem, search, num_moves), maxlen=0)
    return search


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "ruled"])
def test_there_is_a_first_plan_exactly_when_brute_force_finds_one_and_the_bound_holds(kind):
    shares = []
    for seed, (network, best) in enumerate(cases(kind)):
        search = searched(network)
        assert (search.plan is None) == (best is None) == (search.offered_bound == math.inf), seed
        if best:
            assert search.offered_bound <= best <= search.cost * (1 + 1e-9), seed
            shares.append(search.offered_bound / best)
    assert 100 < len(shares) < 290
    assert sum(shares) / len(shares) > 0.75


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "ruled"])
def test_the_heuristic_nearly_always_reaches_the_optimum_of_a_tiny_network(kind):
    solvable = [(seed, network, best) for seed, (network, best) in enumerate(cases(kind)) if best is not None]
    missed = [seed for seed, network, best in solvable if searched(network, 1000).cost > best * (1 + 1e-9)]
    assert len(missed) <= 0.02 * len(solvable), missed


def street_grid(side, num_facilities, **settings):
    """Listed links only, with the root in the middle. Every facility must open."""
    rng, root = random.Random(0), side // 2 * (side + 1)
    chosen = set(rng.sample([site for site in range(side * side) if site != root], num_facilities))
    nodes = []
    for site in range(side * side):
        kind = "root" if site == root else "facility" if site in chosen else "core"
        x, y = site % side + rng.uniform(-0.3, 0.3), site // side + rng.uniform(-0.3, 0.3)
        nodes.append(Node(str(site), kind, x, y, **{"state": "open", "opening_cost": 0} if site in chosen else {}))
    links = [Link(str(site), str(site + 1)) for site in range(side * side) if (site + 1) % side]
    links += [Link(str(site), str(site + side)) for site in range(side * (side - 1))]
    return Network(nodes, links, candidate_links="listed", **settings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hop_limit", "num_paths", "disjoint"), [(None, 1, "links"), (None, 2, "sites"), (66, 2, "links")]
)
def test_a_core_too_large_to_search_whole_gets_valid_plans_that_share_links(hop_limit, num_paths, disjoint):
    search = searched(street_grid(61, 400, hop_limit=hop_limit, disjoint_paths=num_paths, disjoint=disjoint), 200)
    assert MAX_FREE_WAYS < len(search.plan.links) < 2000 * num_paths  # By themselves, paths take 30 links each.


@pytest.mark.slow
def test_the_work_and_memory_of_a_first_plan_grow_with_the_links_and_the_paths():
    problem = to_problem(street_grid(121, 1500, hop_limit=130, disjoint_paths=2))[0]
    Annealer(problem, 0).route({}, np.array([1]), bool)  # The compiler's memory is not the search's.
    tracemalloc.start()
    try:
        annealer = Annealer(problem, 0)
        paths, _ = annealer.route({}, annealer.nearest_first(np.array(problem.facilities)), bool)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(paths) > 1450
    assert annealer.work < 500 * sum(len(path) for own in paths.values() for path in own)
    assert peak < 2500 * len(problem.links)  # A byte for each pair of sites would be three times as much.


@pytest.mark.slow
@pytest.mark.parametrize("row", range(8))
def test_rings_come_within_one_percent_of_their_best_known_cost(row):
    folder = reference_file("hard/rings.csv").parent
    case = list(csv.DictReader((folder / "rings.csv").read_text().splitlines()))[row]
    network = solver.read(folder / case["file"]).with_settings(hop_limit=int(case["H"]), disjoint_paths=int(case["L"]))
    assert searched(network, 20_000).cost <= 1.01 * float(case["best_known"])


def dense_ruled_network(seed):
    """Large enough for both searches, with a random few of the rules."""
    rng = random.Random(seed)

    def maybe(value):
        return value if rng.random() < 0.4 else None

    def node(name, kind, **fields):
        return Node(name, kind, rng.uniform(0, 100), rng.uniform(0, 100), **fields)

    capacity, penalty, num_roots = maybe(25), maybe(60), rng.choice([1, 2])
    nodes = [node(f"r{i}", "root", capacity=capacity) for i in range(num_roots)]
    for i in range(9):
        own = {"hop_limit": maybe(rng.randint(2, 5)), "disjoint_paths": maybe(rng.randint(1, 3))}
        nodes.append(node(f"f{i}", "facility", opening_cost=rng.randint(0, 30), capacity=capacity, **own))
    nodes += [node(f"s{i}", "core") for i in range(3)]
    pairs = rng.sample(list(combinations([each.id for each in nodes], 2)), 25)
    links = [Link(*pair, risks=(rng.choice("abcdef"),)) for pair in maybe(pairs) or ()]
    nodes += [node(f"c{i}", "client", demand=rng.randint(1, 5), penalty=penalty) for i in range(30)]
    rules = {"dual_homing": num_roots > 1, "max_path_length": maybe(160), "min_coverage": maybe(0.9)}
    return Network(nodes, links, hop_limit=4, disjoint_paths=2, disjoint=maybe("sites") or "links", **rules)


@pytest.mark.slow
def test_restarts_merges_and_covers_give_only_valid_plans_under_rules(monkeypatch):
    monkeypatch.setattr("solver.engines.rewiring.rounds.RECOMBINING_WORK", 0)
    monkeypatch.setattr(heuristic, "_rewiring_share", lambda _: 20)
    num_improved = 0
    for seed in range(20):
        network = dense_ruled_network(seed)
        num_improved += searched(network, 5000).cost < searched(network).cost
    assert num_improved >= 10


UNCOMPILED = """
from solver.engines.annealing.annealer import Annealer
from solver.engines.rewiring import rounds
from tests.solver.engines.test_heuristic import CheckedSearch, dense_ruled_network, opening_every_facility

rounds.RECOMBINING_WORK = 0
search = CheckedSearch(dense_ruled_network(0))
start, annealer = opening_every_facility(search.problem), Annealer(search.problem, 0)
search.offer_plan(start)
list(rounds.RewiringRounds(annealer, 0).next_round(search, 2))
list(annealer.cool(search, search.plan, 3, 0.1, 0.1))
print(search.statistics["moves"], search.cost < search.problem.cost(start))
"""


@pytest.mark.slow
def test_both_searches_run_as_plain_python_as_they_do_during_a_cold_start():
    env, project = {**os.environ, "NUMBA_DISABLE_JIT": "1"}, Path(__file__).parents[3]
    result = subprocess.run(
        [sys.executable, "-c", UNCOMPILED], capture_output=True, text=True, env=env, cwd=project, timeout=600
    )
    assert result.stdout == "5 True\n", result.stderr


def test_a_plan_too_large_to_load_is_left_as_it_is(monkeypatch):
    monkeypatch.setattr("solver.engines.annealing.annealer.MAX_HOPS", 10)
    search = searched(street_grid(7, 10, hop_limit=None, disjoint_paths=2), 100)
    assert search.plan and search.statistics["moves"] == 0
