from dataclasses import replace

import pytest

import solver
from planner import samples
from solver import generate
from solver.analysis import what_if_open
from tests.brute_force import optimum, tiny_network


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
