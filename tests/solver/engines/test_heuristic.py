"""The first plan, the quick bound and the heuristic, against brute force and the checker."""

import csv
import math
import random
import tracemalloc
from collections import deque
from functools import cache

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
