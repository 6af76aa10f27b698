"""`auto` and `mcf` under an operator's rules, against brute force. Set HOPPLAN_SEEDS to try more networks."""

import math
import os
from dataclasses import replace
from functools import cache

import pytest

import solver
from solver import Status
from solver.engines import heuristic, mcf
from solver.engines.ruled import method as ruled
from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.support.search import Search
from solver.problem.conversion import to_problem
from solver.problem.naming import to_solution
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment
from solver.running.pipeline import run_engine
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


def assert_solved(network, best, message, **options):
    solution = solver.solve(network, time_limit=None, **options)
    assert solution.status is (Status.OPTIMAL if best < math.inf else Status.INFEASIBLE), message
    assert solution.cost.total == pytest.approx(best) if best < math.inf else solution.reasons, message


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "mcf"])
def test_solve_equals_brute_force(engine):
    for seed in range(NUM_SEEDS):
        assert_solved(*case(seed), f"seed {seed}", engine=engine)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rules",
    [["parallel", "roots", "penalty"], ["dual homing", "sites"], ["risks", "length", "own hops"], ["coverage"]],
    ids=" ".join,
)
def test_rules_that_the_plain_tree_takes_keep_their_optimum(rules, monkeypatch):
    """From the first plan that comes, so that the heuristic hides no fault of the reduction."""
    monkeypatch.setattr(heuristic, "improve", lambda *_: iter(()))
    for seed in range(NUM_SEEDS // 4):
        network = ruled_network(seed, rules)
        if (best := optimum(network)) is not None:
            search = run_alone(_from_a_poor_plan, network)
            assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"


def _from_a_poor_plan(problem, search):
    oracle = PathOracle(problem)
    paths = {facility: own for facility in problem.facilities if (own := oracle.paths(facility))}
    search.offer_plan(problem.plan_over_links(paths, exact_assignment(problem, paths, gap=1)))
    run_engine(replace(ruled.METHOD, start=lambda *_: None), search)


@pytest.mark.slow
def test_auto_equals_brute_force_without_the_heuristic(monkeypatch):
    monkeypatch.setattr(heuristic, "improve", lambda *_: iter(()))
    for seed in range(NUM_SEEDS):
        network, best = case(seed)
        if best < math.inf:
            search = run_alone(_from_a_poor_plan, network)
            assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"
