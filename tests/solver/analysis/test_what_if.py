from dataclasses import replace

import pytest

import solver
from planner import samples
from solver import generate
from solver.analysis import what_if_open
from tests.brute_force import optimum, tiny_network


@pytest.mark.slow
def test_the_extra_cost_is_that_of_brute_force():
    outcomes = set()
    for seed in range(60):
        network = tiny_network(seed)
        plan = solver.solve(network)
        for facility in [site for site in network.facilities if plan.has_plan and site.id not in plan.open][:2]:
            answer = what_if_open(network, plan, facility.id)
            nodes = [replace(node, state="open") if node is facility else node for node in network.nodes]
            best = optimum(replace(network, nodes=nodes))
            assert answer.is_proved
            if best is None:
                assert answer.extra_cost is None
                assert answer.summary.startswith("It cannot open. ")
            else:
                assert answer.extra_cost == pytest.approx(best - optimum(network), abs=1e-6), seed
                assert facility.id in answer.solution.open
            outcomes.add(best is None)
    assert outcomes == {True, False}


def test_lifting_a_lock_may_save_money():
    nodes = [
        solver.Node("hub", "root", 0, 0),
        solver.Node("north", "facility", 0, 10, state="closed"),
        solver.Node("mill", "client", 0, 10, demand=5),
    ]
    network = solver.Network(nodes, disjoint_paths=1)
    answer = what_if_open(network, solver.solve(network), "north")
    assert answer.summary == "With north open, the plan costs 40 less: 10 in all (proved)."


def test_an_unproved_answer_says_so_and_keeps_the_runs_own_requirements():
    network, quick = generate.region(30), {"engine": "heuristic", "iterations": 200}
    plan = solver.solve(network, hop_limit=2, disjoint_paths=3, **quick)
    closed = next(site.id for site in network.facilities if site.id not in plan.open)
    answer = what_if_open(network, plan, closed, **quick)
    assert not answer.is_proved
    assert "not proved" in answer.summary
    assert (answer.solution.hop_limit, answer.solution.disjoint_paths) == (2, 3)


def test_an_open_facility_costs_nothing_more():
    assert what_if_open(*samples.first_start(), "north").extra_cost == 0


def two_sites(*more):
    nodes = [
        solver.Node("hub", "root", 0, 0),
        solver.Node("far", "facility", 0, -10, opening_cost=1),
        solver.Node("mill", "client", 0, 10, demand=5),
    ]
    return solver.Network([*nodes, *more], disjoint_paths=1)


def test_the_bound_of_another_network_proves_nothing_though_its_plan_holds():
    plan = solver.solve(two_sites())
    wider = two_sites(solver.Node("near", "facility", 0, 10))
    assert solver.check(wider, plan).total == pytest.approx(plan.lower_bound)
    answer = what_if_open(wider, plan, "far")
    assert (answer.solution.cost.total, answer.solution.lower_bound) == pytest.approx((21, 21))
    assert not answer.is_proved


def test_an_open_facility_is_not_called_optimal_on_another_networks_word():
    plan = solver.solve(two_sites(solver.Node("near", "facility", 0, 9, opening_cost=20)))
    wider = two_sites(solver.Node("near", "facility", 0, 9, opening_cost=20), solver.Node("on", "facility", 0, 10))
    answer = what_if_open(wider, plan, "near")
    assert not answer.is_proved and answer.solution.status == "feasible"


def test_a_plan_that_does_not_hold_is_refused():
    plan = solver.solve(two_sites())
    with pytest.raises(solver.InputError, match="does not belong to this network"):
        what_if_open(two_sites().with_settings(access_per_distance=0.5), plan, "far")


def test_a_plan_from_a_file_is_proved_again():
    network, plan = samples.first_start()
    assert what_if_open(network, replace(plan, network_fingerprint=None), "quarry").is_proved
