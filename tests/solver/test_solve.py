import csv
import math
import os
import random
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pytest

import solver
from solver import InputError, Link, Network, Node, Pricing, Status, StopReason
from solver.running import first_plan
from tests.brute_force import optimum, tiny_network
from tests.reference import reference_file
from tests.solver.engines.networks import geometric_network


def proved_cost(network, **settings):
    solution = solver.solve(network, **settings)
    assert solution.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return solution.cost.total if solution.cost else math.inf


def hard_network():
    return geometric_network(1, num_facilities=40, num_core=30, num_clients=300, hop_limit=4)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.slow
def test_auto_equals_brute_force(threads):
    statuses = set()
    for seed in range(1000 * threads, 1000 * threads + 200):
        network = tiny_network(seed)
        solution, expected = solver.solve(network, threads=threads), optimum(network)
        statuses.add(solution.status)
        if expected is None:
            assert solution.status is Status.INFEASIBLE and solution.reasons
        else:
            assert solver.check(network, solution).total == pytest.approx(expected)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE}


@pytest.mark.slow
def test_the_heuristic_nearly_always_finds_the_optimum_of_a_tiny_network_and_claims_no_more():
    hits = []
    for seed in range(200):
        network = tiny_network(seed)
        solution, expected = solver.solve(network, engine="heuristic", iterations=2000), optimum(network)
        assert (solution.status is Status.INFEASIBLE) == (expected is None)
        if expected is not None:
            assert solution.lower_bound - 1e-9 <= expected <= solution.cost.total + 1e-9
            hits.append(math.isclose(solution.cost.total, expected))
    assert sum(hits) >= 0.95 * len(hits)


@pytest.mark.parametrize("engine", ["auto", "heuristic"])
def test_a_shortest_path_that_blocks_the_second_does_not_make_a_network_infeasible(engine):
    nodes = [Node("r", "root"), Node("t", "facility", state="open"), Node("a", "core"), Node("b", "core")]
    links = [Link("r", "a", 1), Link("a", "b", 1), Link("b", "t", 1), Link("r", "b", 10), Link("a", "t", 20)]
    network = Network(nodes, links, hop_limit=3, disjoint_paths=2, candidate_links="listed")
    assert solver.solve(network, engine=engine).cost.total == 32


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_cost_never_rises_with_h_and_never_falls_with_lambda(seed):
    network = geometric_network(seed)
    table = [[proved_cost(network, hop_limit=h, disjoint_paths=k) for h in (1, 2, 3, 4, 6, None)] for k in (1, 2, 3)]
    for row in table:
        assert all(looser <= tighter * (1 + 1e-6) for tighter, looser in pairwise(row))
    for column in zip(*table, strict=True):
        assert all(fewer <= more * (1 + 1e-6) for fewer, more in pairwise(column))
    assert table[0][-1] < table[-1][2]


@pytest.mark.parametrize("seed", range(4))
def test_renaming_and_reordering_change_nothing(seed):
    network = geometric_network(seed, hop_limit=3 + seed % 2)
    nodes = random.Random(seed).sample(network.nodes, len(network.nodes))
    shuffled = replace(network, nodes=[replace(node, id=f"n{index}") for index, node in enumerate(nodes)])
    assert proved_cost(shuffled) == pytest.approx(proved_cost(network), rel=1e-6)


@pytest.mark.parametrize("factor", [1e-9, 1e-3, 1e6, 1e12])
@pytest.mark.parametrize("disjoint_paths", [1, 2])
def test_scaling_every_cost_scales_the_optimum(factor, disjoint_paths):
    network = geometric_network(5, disjoint_paths=disjoint_paths)
    nodes = [replace(node, opening_cost=node.opening_cost * factor) for node in network.nodes]
    scaled = replace(network, nodes=nodes, pricing=Pricing(factor, factor))
    assert proved_cost(scaled) / factor == pytest.approx(proved_cost(network), rel=1e-6)


def test_huge_costs_beside_small_ones_fake_no_proof(monkeypatch):
    monkeypatch.setattr(first_plan, "DESCENT_MOVES_PER_SERVER", 0)
    for seed in range(60):
        network, rng = tiny_network(seed), random.Random(seed)
        links = [replace(link, cost=1e12) if rng.random() < 0.2 else link for link in network.links]
        nodes = [replace(node, opening_cost=node.opening_cost * 1e-3) for node in network.nodes]
        network = replace(network, nodes=nodes, links=links)
        expected = optimum(network)
        assert proved_cost(network) == pytest.approx(math.inf if expected is None else expected, rel=1e-6)


@pytest.mark.parametrize(
    ("nodes", "cost"),
    [
        ([], 0),
        ([Node("c", "client", 3, 4, demand=2)], 10),
        ([Node("f", "facility", 3, 4)], 0),
        ([Node("f", "facility", 3, 4, opening_cost=1, state="open"), Node("s", "core", 3, 0)], 13),
    ],
)
@pytest.mark.parametrize("engine", solver.ENGINES)
def test_networks_with_next_to_nothing_in_them(nodes, cost, engine):
    assert solver.solve(Network([Node("r", "root", 0, 0), *nodes]), engine=engine).cost.total == cost


def test_paths_are_as_short_as_the_built_links_allow():
    for seed in range(4):
        solution = solver.solve(geometric_network(seed, hop_limit=None), engine="heuristic", iterations=2000)
        for facility, paths in solution.paths.items():
            arcs = nx.Graph(solution.links).to_directed()
            nx.set_edge_attributes(arcs, {arc: {"capacity": 1, "weight": 1} for arc in arcs.edges})
            nx.set_node_attributes(arcs, {"root": -2, facility: 2}, "demand")
            assert sum(len(path) - 1 for path in paths) == nx.min_cost_flow_cost(arcs)


def test_a_huge_lambda_or_h_needs_no_huge_memory():
    solution = solver.solve(geometric_network(0), hop_limit=10**9, disjoint_paths=10**9)
    assert (solution.status, solution.open, solution.disjoint_paths) == (Status.OPTIMAL, [], 10**9)


@pytest.mark.slow
def test_progress_only_improves_and_every_plan_in_it_is_valid():
    network, reports = hard_network(), []
    solution = solver.solve(network, time_limit=1.5, on_progress=reports.append)
    costs = [report.cost for report in reports if report.cost is not None]
    bounds = [report.lower_bound for report in reports]
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds)
    assert all(solver.check(network, report.solution) for report in reports if report.is_new_plan)
    assert reports[-1].solution == solution
    assert (solution.status, solution.stop_reason) == (Status.FEASIBLE, StopReason.TIME_LIMIT)


@pytest.mark.parametrize("engine", ["auto", "heuristic"])
def test_stopping_keeps_the_plan(engine):
    stop = threading.Event()
    solution = solver.solve(
        hard_network(), engine=engine, time_limit=None, stop=stop, on_progress=lambda report: report.cost and stop.set()
    )
    assert (solution.status, solution.stop_reason) == (Status.FEASIBLE, StopReason.INTERRUPTED)


@pytest.mark.skipif(os.name != "posix", reason="sends itself SIGINT")
def test_ctrl_c_keeps_the_plan():
    signals = [signal.SIGINT]
    solution = solver.solve(
        hard_network(), on_progress=lambda report: report.cost and signals and signal.raise_signal(signals.pop())
    )
    assert (solution.status, solution.stop_reason) == (Status.FEASIBLE, StopReason.INTERRUPTED)


def test_a_gap_stops_the_run_once_it_is_proved():
    solution = solver.solve(hard_network(), gap=0.15, time_limit=None)
    assert solution.stop_reason is StopReason.GAP
    assert 0 < solution.gap <= 0.15


def test_an_iteration_limit_gives_the_same_plan_for_the_same_seed():
    runs = [solver.solve(hard_network(), engine="heuristic", iterations=3000, seed=seed) for seed in (7, 7, 8)]
    assert runs[0].links == runs[1].links != runs[2].links
    assert runs[0].stop_reason is StopReason.ITERATION_LIMIT


def test_a_warm_start_is_never_worse_than_the_plan_it_is_given():
    network, quick = hard_network(), {"engine": "heuristic", "iterations": 1}
    good = solver.solve(network, engine="heuristic", iterations=30_000)
    assert solver.solve(network, warm_start=good, **quick).cost.total <= good.cost.total
    assert solver.solve(network, **quick).cost.total > good.cost.total


@pytest.mark.slow
def test_a_warm_start_from_any_other_network_is_repaired():
    earlier = None
    for seed in range(120):
        network = tiny_network(seed)
        solution, expected = solver.solve(network, warm_start=earlier), optimum(network)
        assert (solution.cost and solution.cost.total) == (expected and pytest.approx(expected))
        earlier = solution


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"engine": "bender"}, "did you mean 'benders'"),
        ({"hop_limit": 0}, "at least 1"),
        ({"disjoint_paths": 0}, "at least 1"),
        ({"time_limit": math.nan}, "time_limit"),
        ({"gap": 5}, "0.01 is 1%"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        solver.solve(geometric_network(0), **settings)


def test_a_missing_root_or_position_is_named():
    with pytest.raises(InputError, match="no root"):
        solver.solve(Network([Node("f", "facility", 0, 0)]))
    with pytest.raises(InputError, match=r"node 'f'.*no x and y"):
        solver.solve(Network([Node("r", "root", 0, 0), Node("f", "facility")]))


def test_importing_the_library_loads_nothing_heavy():
    code = "import solver, sys; print({'dash', 'planner', 'numba', 'pyscipopt'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"


def test_the_trap_networks_cost_what_they_should():
    with reference_file("inputs/expected.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            assert proved_cost(solver.read(reference_file(f"inputs/{row['file']}"))) == float(row["cost"])


@pytest.mark.slow
def test_no_bound_exceeds_a_known_cost_and_proofs_match():
    with reference_file("bench/reference.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            network, known = solver.read(reference_file(f"bench/{row['file']}")), float(row["cost"])
            settings = {"hop_limit": int(row["H"]), "disjoint_paths": int(row["L"])}
            if row["status"] == "proved":
                assert proved_cost(network, time_limit=None, **settings) == pytest.approx(known, rel=1e-6), row
            else:
                assert solver.solve(network, time_limit=1, **settings).lower_bound <= known, row


def test_a_bound_from_another_network_is_refused_once_a_plan_refutes_it():
    network = geometric_network(0)
    with pytest.raises(InputError, match="known_bound"):
        solver.solve(network, known_bound=1.5 * proved_cost(network))


@pytest.mark.parametrize("engine", ["auto", "heuristic"])
def test_hop_levels_are_networkxs_distances(engine):
    for seed in range(4):
        solution = solver.solve(geometric_network(seed, hop_limit=4), engine=engine, iterations=500)
        assert solution.levels == nx.single_source_shortest_path_length(nx.Graph(solution.links), "root")
        assert max(solution.levels.values()) > 1
