"""The first plan, the quick bound and the heuristic, against brute force and the checker."""

import math
from collections import deque
from functools import cache

import pytest

from solver.check import check
from solver.engines import heuristic
from solver.engines.support.search import Options, Search
from solver.problem.conversion import to_problem
from solver.problem.naming import earlier_paths, to_solution
from solver.running.first_plan import find_first_plan
from tests import brute_force, ruled_brute_force


@cache
def cases(kind, count=400):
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
    assert 150 < len(shares) < 390
    assert sum(shares) / len(shares) > 0.75


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "ruled"])
def test_the_heuristic_nearly_always_reaches_the_optimum_of_a_tiny_network(kind):
    solvable = [(seed, network, best) for seed, (network, best) in enumerate(cases(kind)) if best is not None]
    missed = [seed for seed, network, best in solvable if searched(network, 2000).cost > best * (1 + 1e-9)]
    assert len(missed) <= 0.02 * len(solvable), missed
