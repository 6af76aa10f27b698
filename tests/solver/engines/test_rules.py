"""`auto` and `mcf` under an operator's rules, against brute force. Set HOPPLAN_SEEDS to try more networks."""

import math
import os
from functools import cache

import pytest

import solver
from solver.engines import mcf
from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.support.search import Search
from solver.problem.conversion import to_problem
from solver.problem.naming import to_solution
from tests.ruled_brute_force import optimum, ruled_network

NUM_SEEDS = int(os.environ.get("HOPPLAN_SEEDS", "150"))


@cache
def case(seed):
    network = ruled_network(seed)
    best = optimum(network)
    return network, math.inf if best is None else best


def run_alone(run, network):
    """With no first plan and no heuristic. Whatever plan it ends with must pass the checker."""
    problem, numbering = to_problem(network)
    search = Search(problem)
    run(problem, search)
    if search.plan is not None:
        solver.check(network, to_solution(problem, numbering, search.plan, "test"))
    return search


@pytest.mark.slow
@pytest.mark.parametrize("run", [branch_and_cut, mcf.run], ids=["branch and cut", "mcf"])
def test_the_model_alone_equals_brute_force(run):
    for seed in range(NUM_SEEDS):
        network, best = case(seed)
        search = run_alone(run, network)
        assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"
    assert 0.1 < sum(case(seed)[1] == math.inf for seed in range(NUM_SEEDS)) / NUM_SEEDS < 0.5
