"""`mcf`, `hl-mcf` and `benders`: by themselves on an empty search, and through `solve`."""

import math
import threading
import time
from collections import Counter
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import pytest
from pyscipopt import SCIP_PARAMSETTING

import solver
from solver import InputError, Link, Network, Node, Status, StopReason, engines, generate
from solver.engines.formulations import separation
from solver.engines.formulations.program import Program
from solver.engines.hl_mcf import HlMcf
from solver.engines.mcf import Mcf
from solver.engines.support.search import Options, Search
from solver.problem.conversion import to_problem
from solver.problem.naming import to_solution
from solver.problem.oracle import PathOracle, Stopped
from tests.brute_force import optimum, tiny_network
from tests.reference import reference_file

METHODS = ["mcf", "hl-mcf", "benders"]
WITH_LEVELS = ["hl-mcf", "benders"]


def run_method(engine, problem, search):
    engines.load(engine).method_for(problem).run(problem, search)


def run_alone(engine, network, **options):
    """With no first plan to lean on. Whatever plan it ends with must pass the checker."""
    problem, numbering = to_problem(network)
    search = Search(problem, Options(**options))
    run_method(engine, problem, search)
    if search.plan is not None:
        solver.check(network, to_solution(problem, numbering, search.plan, engine))
    return search


@cache
def tiny_case(seed):
    network = tiny_network(seed)
    best = optimum(network)
    return network, math.inf if best is None else best


def trap(routes, hop_limit, disjoint_paths, without_t=None):
    """Root r and facility t, which is locked open unless the root serves a client for `without_t`.

    `routes` gives the cost of each link along strings of one-letter sites.
    """
    links = [Link(u, v, cost) for route, cost in routes.items() for u, v in pairwise(route)]
    nodes = [Node("r", "root"), Node("t", "facility", state=None if without_t else "open")]
    nodes += [Node(name, "core") for name in sorted(set("".join(routes)) - {"r", "t"})]
    nodes += [Node("client", "client", access_costs={"r": without_t, "t": 0})] if without_t else []
    return Network(nodes, links, hop_limit=hop_limit, disjoint_paths=disjoint_paths, candidate_links="listed")


# Half a unit fits on each of four paths of up to six links, but no two whole paths do.
HALVES = {"rabcfet": 1, "rdc": 1, "de": 1, "fght": 1}

TRAPS = {
    "halves need a dear link": (trap(HALVES | {"rt": 40}, 6, 2), 43),
    "halves must close": (trap(HALVES, 6, 2, without_t=70), 70),
    "halves have no plan": (trap(HALVES, 6, 2), math.inf),
    "the cheapest path blocks the second": (trap({"rabt": 1, "rb": 5, "at": 7}, 3, 2), 14),
    "a path steps back a level": (trap({"rt": 2, "rabct": 3}, 4, 2), 14),
    "the step back must be paid for": (trap({"rt": 1, "rab": 1, "bt": 30}, 3, 2), 33),
    "flow may not start at the facility": (trap({"rt": 9, "rat": 9, "tbct": 1}, 5, 2), 27),
    "a hop too many": (trap({"rabt": 1, "rt": 20}, 2, 1), 20),
    "no hop limit": (trap({"rabcdeft": 1, "rt": 20}, None, 1), 7),
    "the root alone": (Network([Node("r", "root", 0, 0), Node("c", "client", 3, 4)]), 5),
}


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.slow
def test_equals_brute_force(engine):
    for seed in range(200):
        network, best = tiny_case(seed)
        search = run_alone(engine, network)
        assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"
    assert 10 < sum(tiny_case(seed)[1] == math.inf for seed in range(200)) < 100


@pytest.mark.slow
def test_benders_equals_brute_force_without_step_two():
    cuts = Counter()
    for seed in range(200):
        network, best = tiny_case(seed)
        search = run_alone("benders", network, connectivity_cuts=False)
        assert (search.cost, search.bound) == pytest.approx((best, best)), f"seed {seed}"
        cuts.update(search.statistics)
    assert cuts["connectivity_cuts"] == 0 < cuts["benders_cuts"]


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.slow
def test_equals_brute_force_from_a_first_plan(engine):
    for seed in range(200, 260):
        network, best = tiny_case(seed)
        solution = solver.solve(network, engine=engine, time_limit=None)
        assert solution.status is (Status.OPTIMAL if best < math.inf else Status.INFEASIBLE), f"seed {seed}"
        assert best == math.inf or solution.cost.total == pytest.approx(best), f"seed {seed}"


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.parametrize("name", TRAPS)
def test_avoids_the_trap(engine, name):
    network, best = TRAPS[name]
    search = run_alone(engine, network)
    assert (search.cost, search.bound) == pytest.approx((best, best))


@pytest.mark.parametrize("engine", METHODS)
def test_gets_the_reference_costs(engine):
    for line in reference_file("inputs/expected.csv").read_text(encoding="utf-8").split()[1:]:
        name, cost = line.split(",")
        network = solver.read(reference_file(f"inputs/{name}"))
        solution = solver.solve(network, engine=engine, time_limit=None)
        assert (solution.status, solution.cost.total) == (Status.OPTIMAL, float(cost))
        assert run_alone(engine, network).cost == float(cost)


@pytest.mark.slow
def test_benders_proves_an_instance_of_the_papers_size():
    solution = solver.solve(solver.read(reference_file("bench/mp1-20.json")), engine="benders", time_limit=None)
    assert (solution.status, solution.cost.total) == (Status.OPTIMAL, pytest.approx(2713.678))


@pytest.mark.parametrize(("hop_limit", "disjoint_paths"), [(2, 2), (3, 3), (4, 2), (None, 2)])
def test_the_methods_agree_beyond_brute_force(hop_limit, disjoint_paths):
    network = generate.region(9, clients=40, hop_limit=hop_limit, disjoint_paths=disjoint_paths, seed=3)
    searches = [run_alone(engine, network) for engine in ("mcf", "benders")]
    searches.append(run_alone("benders", network, connectivity_cuts=False))
    assert [search.bound for search in searches] == pytest.approx([searches[0].cost] * 3)


def lp_bound(formulate, network):
    problem = to_problem(network)[0]
    program = Program(problem, Search(problem))
    formulate(program)
    program.scip.relax()
    program.scip.optimize()
    return program.scip.getObjVal() if program.scip.getStatus() == "optimal" else math.inf


@pytest.mark.slow
def test_hop_levels_never_weaken_the_lp_and_sometimes_strengthen_it():
    """Lemma 2.1"""
    stronger = 0
    for seed in range(100):
        network, best = tiny_case(seed)
        plain, with_levels = lp_bound(Mcf, network), lp_bound(HlMcf, network)
        assert plain - 1e-6 <= with_levels <= best + 1e-6, f"seed {seed}"
        stronger += with_levels > plain + 1e-3
    assert stronger > 0


def test_step_four_changes_the_answer_where_fractional_flow_misleads(monkeypatch):
    network, best = TRAPS["halves need a dear link"]
    search = run_alone("benders", network)
    assert search.cost == best
    assert search.statistics["feasibility_cuts"] > 0

    monkeypatch.setattr(PathOracle, "paths", lambda *_: [])  # An integer subproblem that never objects.
    credulous = Search(search.problem)
    bounds = []
    monkeypatch.setattr(Program, "offer_plan", lambda program, _: bounds.append(program.scip.getPrimalbound()))
    run_method("benders", search.problem, credulous)
    assert bounds[-1] == pytest.approx(12)


def test_benders_records_its_cuts_and_nodes():
    network = generate.region(12, seed=1)
    with_step_two = solver.solve(network, engine="benders", time_limit=None)
    without = solver.solve(network, engine="benders", time_limit=None, connectivity_cuts=False)
    assert with_step_two.cost.total == pytest.approx(without.cost.total)
    assert with_step_two.statistics["connectivity_cuts"] > 0 == without.statistics["connectivity_cuts"]
    assert with_step_two.statistics["benders_cuts"] < without.statistics["benders_cuts"]
    assert with_step_two.statistics["nodes"] > 0


@pytest.mark.parametrize("engine", WITH_LEVELS)
def test_levels_come_from_the_solved_w(engine):
    network = TRAPS["a path steps back a level"][0]
    site_ids = to_problem(network)[1].site_ids
    levels = run_alone(engine, network).plan.levels
    assert {site_ids[site]: level for site, level in levels.items()} == {"r": 0, "t": 1, "a": 1, "b": 2, "c": 2}


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.parametrize("hop_limit", [3, None])
def test_scip_accepts_a_known_plan_as_its_start(engine, hop_limit, monkeypatch):
    network = generate.region(7, clients=30, hop_limit=hop_limit, seed=2)
    known = run_alone("mcf", network)
    assert known.plan.paths
    search, starts = Search(known.problem), []
    search.offer_plan(known.plan)
    optimise = Program.optimise

    def presolve_only(program, formulation):
        program.scip.setParam("limits/nodes", 0)
        optimise(program, formulation)
        starts.append(program.scip.getPrimalbound())

    monkeypatch.setattr(Program, "optimise", presolve_only)
    run_method(engine, known.problem, search)
    assert starts == [pytest.approx(known.cost)]


@pytest.mark.parametrize("engine", METHODS)
def test_a_huge_cost_does_no_harm(engine):
    network = trap({"rat": 2, "rbt": 3, "rct": 1, "rt": 1e30}, 2, 2)
    solution = solver.solve(network, engine=engine, time_limit=None)
    assert (solution.status, solution.cost.total) == (Status.OPTIMAL, 6)


@pytest.mark.parametrize("engine", METHODS)
def test_a_model_that_cannot_fit_is_refused(engine):
    with pytest.raises(InputError, match=r"variables.*'auto'"):
        run_alone(engine, generate.region(400, clients=10, hop_limit=8))


@pytest.mark.parametrize("formulate", [Mcf, HlMcf])
@pytest.mark.parametrize("hop_limit", [1, 2, 3, 5, None])
def test_the_size_is_not_underestimated(formulate, hop_limit):
    problem = to_problem(generate.region(9, hop_limit=hop_limit))[0]
    program = Program(problem, Search(problem))
    formulate(program)
    assert program.scip.getNVars() <= formulate.size(problem) < 3 * program.scip.getNVars()


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.slow
def test_stop_ends_the_solver_and_keeps_the_plan_without_a_proof(engine):
    def threads(name):
        return [thread for thread in threading.enumerate() if thread.name == name]

    scip_is_running = SimpleNamespace(is_set=lambda: bool(threads("scip-watcher")))
    network = generate.region(26, hop_limit=4)
    solution = solver.solve(network, engine=engine, time_limit=None, stop=scip_is_running)
    assert (solution.status, solution.stop_reason) == (Status.FEASIBLE, StopReason.INTERRUPTED)
    for thread in threads("hopplan-engine"):
        thread.join(timeout=120)
        assert not thread.is_alive()


@pytest.mark.parametrize("engine", METHODS)
@pytest.mark.slow
def test_the_time_limit_ends_a_run_that_would_take_hours(engine):
    problem = to_problem(generate.region(45, hop_limit=4, disjoint_paths=3))[0]
    search = Search(problem, deadline=time.monotonic() + 0.5)
    run_method(engine, problem, search)
    assert search.bound < search.cutoff


@pytest.mark.parametrize("engine", METHODS)
def test_an_unfinished_tree_proves_nothing(engine, monkeypatch):
    """SCIP reports a closed gap while it frees the nodes that were left open."""
    problem = to_problem(generate.region(10, clients=60, seed=5))[0]
    best = Search(problem)
    run_method("benders", problem, best)
    optimise = Program.optimise

    def stop_after_the_first_lp(program, formulation):
        program.scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        program.scip.setParams({"limits/totalnodes": 1, "separating/maxroundsroot": 0, "lp/rootiterlim": 5})
        optimise(program, formulation)

    monkeypatch.setattr(Program, "optimise", stop_after_the_first_lp)
    search = Search(problem)
    search.offer_plan(problem.plan_over_sites({}))
    run_method(engine, problem, search)
    assert search.bound < best.cost < search.cost


def test_a_subproblem_that_is_cut_short_proves_nothing(monkeypatch):
    def give_up(*_):
        raise Stopped

    monkeypatch.setattr(PathOracle, "paths", give_up)
    network, best = TRAPS["the cheapest path blocks the second"]
    search = run_alone("benders", network)
    assert search.plan is None
    assert search.bound <= best


def test_an_error_in_a_callback_surfaces_as_itself(monkeypatch):
    monkeypatch.setattr(separation, "min_cuts", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        run_alone("benders", generate.region(8, seed=1))
