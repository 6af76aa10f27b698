import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import pytest

import solver
from solver import Kind, Link, Node, Status, check, generate, solve
from solver.engines.streets import teamwork
from solver.engines.streets.bounding.own_trenches import own_trenches
from solver.engines.streets.bounding.route_tree import RouteTree
from solver.engines.streets.moves.street_annealer import StreetAnnealer
from solver.engines.streets.sections import Sections
from solver.engines.support.search import Search
from solver.numeric.stopped import Stopped
from solver.problem.conversion import to_problem
from solver.problem.naming import to_solution
from solver.streets.cabling import Cabling
from tests.reference import reference_file
from tests.solver.streets.street_brute_force import optimum, tiny_town
from tests.solver.streets.towns import krems, ring_town, scattered_town, with_street

SEEDS = [*range(8, 44)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_tiny_street_grids_agree_with_brute_force(seed):
    network = tiny_town(seed, has_rules=seed % 2)
    expected, solution = optimum(network), solve(network, time_limit=None, threads=1 + seed // 2 % 2)
    assert solution.status is (Status.INFEASIBLE if expected is None else Status.OPTIMAL)
    assert expected is None or check(network, solution).total == pytest.approx(expected)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_the_tree_alone_finds_and_proves_the_optimum(seed):
    """With no plan from the annealing to hide behind, a cut or a branch that loses the optimum shows."""
    network = tiny_town(seed + 100, has_rules=seed % 2)
    expected, (problem, numbering) = optimum(network), to_problem(network)
    factor = 1e4 / (expected or Sections(problem).dearest_plan)
    search = Search(problem.scaled(factor))
    with suppress(Stopped):
        for _ in RouteTree(Sections(search.problem), search, lambda *_: None).steps():
            assert expected is None or search.bound <= expected * factor * (1 + 1e-7)
    assert search.is_proved
    if expected is None:
        assert search.plan is None
    else:
        assert check(network, to_solution(problem, numbering, search.plan, "auto")).total == pytest.approx(expected)


def test_diverse_streets_send_one_path_the_long_way_and_share_only_the_dead_end():
    network = ring_town(diverse_streets=True)
    solution = solve(network)
    cabling = Cabling(network, solution)
    assert (solution.status, solution.cost.total, cabling.exposed) == (Status.OPTIMAL, 14 + 22, {})
    assert [cabling.street_name(each) for each in cabling.unavoidable["mill"]] == ["Mill Lane"]


def test_a_longest_path_that_forbids_the_way_around_leaves_no_plan():
    assert solve(ring_town(max_path_length=21)).status is Status.OPTIMAL
    solution = solve(ring_town(max_path_length=21, diverse_streets=True))
    assert solution.status is Status.INFEASIBLE
    assert solution.reasons


def test_a_duct_draws_the_cable_off_the_shortest_route():
    network = ring_town(disjoint_paths=1, trench_per_distance=10)
    assert solve(network).cost.parts == {"opening": 0, "access": 0, "core": 14, "trench": 140}
    assert solve(with_street(network, 1, state="duct")).cost.parts == {
        "opening": 0,
        "access": 0,
        "core": 22,
        "trench": 40,
    }


@pytest.mark.parametrize("own", [{"state": "existing"}, {"route": ((0, 0), (5, 0), (10, 0), (14, 0)), "cost": 0}])
def test_a_new_path_keeps_away_from_a_cable_that_lies_in_the_street(own):
    nodes = [node for node in ring_town().nodes if node.kind is not Kind.CORE]
    links = [Link("root", "mill", id="old", **own), Link("root", "mill", id="new")]
    solution = solve(replace(ring_town(diverse_streets=True, trench_per_distance=1), nodes=nodes, links=links))
    assert (solution.status, solution.cost.core, solution.cost.trench) == (Status.OPTIMAL, 22, 22)


def test_a_site_without_a_position_can_relay_over_links_with_their_own_cost():
    network = ring_town(diverse_streets=True, trench_per_distance=1)
    links = [Link("root", "mast", 1), Link("mast", "mill", 1), Link("root", "mill")]
    network = replace(network, nodes=[*network.nodes, Node("mast", Kind.CORE)], links=links, candidate_links="listed")
    assert solve(network).cost.total == 2 + 14 + 14


@pytest.mark.parametrize(("hop_limit", "disjoint_paths"), [(2, 2), (None, 2), (3, 3), (1, 1)])
def test_the_heuristic_repeats_itself_for_nodes_off_the_streets(hop_limit, disjoint_paths):
    network = scattered_town(3, 6, 6, diverse_streets=True, trench_per_distance=1, hop_limit=hop_limit)
    first, second = (
        solve(network, engine="heuristic", iterations=300, disjoint_paths=disjoint_paths) for _ in range(2)
    )
    assert first.open
    assert (first.cost, first.routes) == (second.cost, second.routes)


def test_a_warm_start_keeps_its_routes_and_survives_a_moved_site():
    network = generate.town(14, streets=200, seed=2).with_settings(diverse_streets=True, trench_per_distance=30)
    good = solve(network, engine="heuristic", iterations=4000)
    assert solve(network, engine="heuristic", iterations=1, warm_start=good).cost.total <= good.cost.total * (1 + 1e-9)
    nodes = [replace(node, x=node.x + 60) if node.id == good.open[0] else node for node in network.nodes]
    moved = solve(replace(network, nodes=nodes), engine="heuristic", iterations=1, warm_start=good)
    assert moved.cost.total < 1.05 * good.cost.total
    assert solve(network, engine="heuristic", iterations=1, hop_limit=2, warm_start=good).has_plan


def test_the_annealing_prices_its_plans_as_the_checker_does():
    network = generate.town(14, streets=200).with_settings(diverse_streets=True, trench_per_distance=30, link_fixed=99)
    network = replace(network, nodes=[replace(node, capacity=150) for node in network.nodes])
    problem, numbering = to_problem(network)
    annealer = StreetAnnealer(Sections(problem), search := Search(problem))
    annealer.build({facility: [] for facility in problem.facilities})
    list(annealer.cool(1500, 0.5))
    assert check(network, to_solution(problem, numbering, search.plan, "auto")).total == pytest.approx(
        annealer.best_cost
    )


@pytest.mark.slow
def test_the_moves_also_run_uncompiled_as_they_do_in_a_cold_start():
    script = (
        "from solver import generate, solve\n"
        "town = generate.town(7, streets=40).with_settings(diverse_streets=True, trench_per_distance=1)\n"
        "print(len(solve(town, engine='heuristic', iterations=20).routes))"
    )
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert int(done.stdout) > 0


def test_half_open_neighbours_do_not_get_by_with_half_a_trench():
    network = generate.town(14, streets=200, seed=2).with_settings(trench_per_distance=30)
    good, problem = solve(network, engine="heuristic", iterations=4000), to_problem(network)[0]
    search = Search(problem.scaled(1e4 / good.cost.total))
    for _ in RouteTree(Sections(search.problem), search, lambda *_: None).steps():
        if search.statistics["nodes"] > 1:
            break
    assert 0.98e4 < search.bound <= 1e4 * (1 + 1e-7)


def test_without_the_tree_the_bound_is_the_optimum_on_shortest_routes(monkeypatch):
    monkeypatch.setattr(teamwork, "MAX_TREE_LINKS", 0)
    solution = solve(ring_town(diverse_streets=True), time_limit=None, iterations=50)
    assert (solution.status, solution.cost.total, solution.lower_bound) == (Status.FEASIBLE, 36, pytest.approx(28))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_the_trenches_that_facilities_must_dig_by_themselves_never_exceed_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(teamwork, "MAX_TREE_LINKS", 0)
    network = tiny_town(seed, has_rules=seed % 2)
    if (expected := optimum(network)) is not None:
        assert solve(network, time_limit=None, iterations=1).lower_bound <= expected * (1 + 1e-7)


@pytest.mark.parametrize(("is_diverse", "dug"), [(False, 7), (True, 7 + 7 - 4)])
def test_a_facility_digs_half_way_to_the_root_and_twice_where_it_has_a_way_around(is_diverse, dug):
    problem = to_problem(ring_town(diverse_streets=is_diverse, trench_per_distance=3))[0]
    assert own_trenches(Sections(problem)).tolist() == [0, 3 * dug]


@pytest.mark.slow
def test_krems_is_proved_on_street_distances():
    network = krems(reference_file("towns"))
    solution = solve(network, time_limit=None)
    assert (solution.status, round(solution.cost.total, 2)) == (Status.OPTIMAL, 890_945.79)
    assert len(Cabling(network, solution).exposed) == 7


@pytest.mark.slow
def test_the_reference_checker_accepts_a_plan_for_krems(tmp_path):
    folder, tool = reference_file("towns"), reference_file("tools/check_streets.py")
    network = krems(folder).with_settings(diverse_streets=True, trench_per_distance=30_000)
    solution = solve(network, engine="heuristic", iterations=3000)
    solver.write(network, tmp_path / "network.json")
    solver.write(solution, tmp_path / "plan.json")
    files = tmp_path / "network.json", folder / "krems-streets.geojson", tmp_path / "plan.json"
    said = subprocess.run([sys.executable, tool, *files], capture_output=True, text=True, check=True).stdout
    assert f"valid, cost {solution.cost.total:.3f}; one avoidable dig cuts off 0 of" in said
