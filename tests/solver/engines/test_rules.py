"""`auto` and `mcf` under an operator's rules, against brute force. Set HOPPLAN_SEEDS to try more networks."""

import math
import os
import random
from collections import Counter
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

import solver
from benchmarks import ruled_networks
from solver import Status
from solver.engines import heuristic, mcf
from solver.engines.ruled import method as ruled
from solver.engines.ruled import relaxed_bound
from solver.engines.ruled.branch_and_cut import branch_and_cut
from solver.engines.ruled.service_prices import PRICED_RULES
from solver.engines.support.search import Search
from solver.problem.conversion import to_problem
from solver.problem.naming import to_solution
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment
from solver.running.pipeline import run_engine
from tests.ruled_brute_force import optimum, ruled_network

NUM_SEEDS = int(os.environ.get("HOPPLAN_SEEDS", "120"))


@cache
def case(seed):
    network = ruled_network(seed)
    best = optimum(network)
    return network, math.inf if best is None else best


def run_alone(run, network):
    """With no first plan and no heuristic. Whatever plan it ends with must pass the checker."""
    search = Search(to_problem(network)[0])
    run(search.problem, search)
    if search.plan is not None:
        assert_valid(network, search.plan)
    return search


def assert_valid(network, plan):
    solver.check(network, to_solution(*to_problem(network), plan, "test"))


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


def _offer_a_poor_plan(problem, search):
    oracle = PathOracle(problem)
    paths = {facility: own for facility in problem.facilities if (own := oracle.paths(facility))}
    search.offer_plan(problem.plan_over_links(paths, exact_assignment(problem, paths, gap=1)))


def _from_a_poor_plan(problem, search):
    _offer_a_poor_plan(problem, search)
    run_engine(replace(ruled.METHOD, start=lambda *_: None), search)


@pytest.mark.slow
def test_auto_equals_brute_force_without_the_heuristic(monkeypatch):
    monkeypatch.setattr(heuristic, "improve", lambda *_: iter(()))
    for seed in range(NUM_SEEDS):
        network, best = case(seed)
        if best < math.inf:
            search = run_alone(_from_a_poor_plan, network)
            assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"


@pytest.mark.slow
@pytest.mark.parametrize("are_prices_random", [False, True])
def test_the_relaxed_bound_never_passes_the_optimum(are_prices_random, monkeypatch):
    """From a poor plan that nothing improves, so that no plan's cost caps a wrong bound."""
    rng, num_tight = np.random.default_rng(0), 0

    def random_prices(problem, plan, _):
        rule = problem.service_rule
        return np.isfinite(rule.room) * rng.random(len(rule.room)) * problem.cost(plan) / (4 * rule.demand.sum() or 1)

    if are_prices_random:
        monkeypatch.setattr(relaxed_bound, "service_prices", random_prices)
    monkeypatch.setattr(relaxed_bound, "LEAST_GAIN", 0)
    for seed in range(NUM_SEEDS):
        network, best = case(seed)
        if best < math.inf:
            problem = to_problem(network)[0]
            _offer_a_poor_plan(problem, search := Search(problem))
            search.offer_plan = partial(assert_valid, network)
            relaxed_bound.offer_relaxed_bound(problem, search)
            assert search.bound <= best * (1 + 1e-6), f"seed {seed}"
            num_tight += bool(network.rules & PRICED_RULES) and search.bound > 0.9 * best
    assert num_tight > NUM_SEEDS / 30


@pytest.mark.slow
def test_auto_and_its_master_equal_mcf_where_the_cuts_fire():
    counts = Counter()
    for seed in range(NUM_SEEDS // 12):
        rng = random.Random(seed)
        names = [name for name in ruled_networks.RULES if rng.random() < 0.4]
        network = ruled_networks.region(rng.randint(8, 10), names, seed)
        network = network.with_settings(hop_limit=rng.choice([3, 3, 4]), disjoint_paths=rng.choice([1, 2, 2, 2, 3]))
        compact = solver.solve(network, engine="mcf", time_limit=None)
        best = compact.cost.total if compact.cost else math.inf
        assert_solved(network, best, f"seed {seed}")
        search = run_alone(branch_and_cut, network)
        assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"
        counts += search.statistics
    families = ("connectivity", "jump", "length", "partition", "site", "risk", "dual_homing")
    assert all(counts[f"{family}_cuts"] for family in families), counts
