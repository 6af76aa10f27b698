import math
import multiprocessing
import os
import threading
from dataclasses import replace
from functools import partial

import pytest

import solver
from solver import InputError, Network, Status, generate
from solver.analysis import sweep, sweep_csv, sweeps
from solver.analysis.pools import in_processes
from solver.analysis.sweep_grid import SweepGrid
from tests.brute_force import optimum, tiny_network

HOP_LIMITS, PATH_COUNTS = [1, 2, 3, None], [1, 2, 3]


def totals(solutions):
    return {(it.hop_limit, it.disjoint_paths): it.cost and pytest.approx(it.cost.total) for it in solutions}


def brute_force(network):
    cells = [(limit, count) for limit in HOP_LIMITS for count in PATH_COUNTS]
    return {cell: optimum(replace(network, hop_limit=cell[0], disjoint_paths=cell[1])) for cell in cells}


@pytest.mark.parametrize("seed", [0, 3, 4, 7, 9, 11])
def test_each_cell_is_the_optimum_and_starts_only_from_what_holds_for_it(seed, monkeypatch):
    network, starts = tiny_network(seed), []

    def watched(network, **options):
        starts.append(options | {"hop_limit": network.hop_limit, "disjoint_paths": network.disjoint_paths})
        return solver.solve(network, **options)

    monkeypatch.setattr(sweeps, "solve", watched)
    expected, solutions = brute_force(network), list(sweep(network, HOP_LIMITS, PATH_COUNTS))
    assert totals(solutions) == expected
    assert len(solutions) == len(starts) == len(expected)
    assert {it.status for it in solutions} <= {Status.OPTIMAL, Status.INFEASIBLE}
    for start in starts:
        cell = start["hop_limit"], start["disjoint_paths"]
        assert start["known_bound"] <= (math.inf if expected[cell] is None else expected[cell]) + 1e-9
        if start["warm_start"]:
            solver.check(network, replace(start["warm_start"], hop_limit=cell[0], disjoint_paths=cell[1]))
    if expected[2, 2]:
        assert any(start["warm_start"] for start in starts)
        assert any(start["known_bound"] for start in starts)


def test_open_cells_end_up_as_ordered_as_the_true_costs():
    network = generate.region(30)
    solutions = list(sweep(network, [2, 3, 4, 6], [1, 2, 3], engine="heuristic", iterations=3))
    final = {(it.hop_limit, it.disjoint_paths): it for it in solutions}
    assert len(final) == 12
    for cell, solution in final.items():
        solver.check(network, solution)
        for looser in (final[other] for other in final if other[0] >= cell[0] and other[1] <= cell[1]):
            assert looser.cost.total <= solution.cost.total
            assert looser.lower_bound <= solution.lower_bound


def test_a_plan_from_one_side_and_a_bound_from_the_other_prove_a_cell():
    network = generate.region(6, disjoint_paths=1)
    proved = solver.solve(network, hop_limit=None)
    grid = SweepGrid(network, {"hop_limit": [5, 6, None]})
    grid.record((6,), solver.Solution(Status.UNKNOWN, "auto", 6, 1))
    grid.record((5,), replace(proved, hop_limit=5, status=Status.FEASIBLE, lower_bound=0))
    news = grid.record((None,), proved)
    assert {it.settings["hop_limit"]: it.solution.status for it in news} == dict.fromkeys([5, 6, None], Status.OPTIMAL)


@pytest.mark.parametrize("workers", [0, 1])
@pytest.mark.slow
def test_stop_ends_a_sweep_that_would_run_for_hours(workers):
    stop, cells, others = threading.Event(), set(), set(multiprocessing.active_children())
    network = generate.region(80)
    for solution in sweep(network, [1, 5, 6], [2, 3], workers=workers, stop=stop, time_limit=None):
        stop.set()
        solver.check(network, solution)
        cells.add((solution.hop_limit, solution.disjoint_paths))
    assert 1 <= len(cells) <= 2
    assert set(multiprocessing.active_children()) <= others


@pytest.mark.slow
def test_processes_give_the_whole_table_though_one_is_killed():
    network = tiny_network(3)
    others = set(multiprocessing.active_children())
    results = sweep(network, HOP_LIMITS, PATH_COUNTS, workers=2)
    first = next(results)
    (set(multiprocessing.active_children()) - others).pop().kill()
    assert totals([first, *results]) == brute_force(network)


def test_a_cell_that_keeps_killing_its_worker_is_given_up():
    class Crashing(partial):
        def __reduce__(self):
            return os._exit, (1,)  # Ends the process that receives it.

    with in_processes(1, threading.Event()) as submit:
        solution = submit(Crashing(os.getpid, Network(hop_limit=2))).result()
    assert (solution.status, solution.hop_limit) == (Status.UNKNOWN, 2)
    assert "died" in solution.reasons[0]


def test_a_workers_refusal_reaches_the_caller():
    with pytest.raises(InputError, match="engine must be one of"):
        list(sweep(tiny_network(3), [2], [1], workers=1, engine="magic"))


@pytest.mark.parametrize(
    ("network", "hop_limits", "cause"),
    [(tiny_network(3), [], "at least one H"), (tiny_network(1), [0], "at least 1"), (Network(), [2], "no root")],
)
def test_bad_input_is_refused_before_any_work(network, hop_limits, cause):
    with pytest.raises(InputError, match=cause):
        sweep(network, hop_limits, [1])


def test_the_table_has_the_last_row_of_each_cell_in_order():
    plan = solver.Solution(Status.FEASIBLE, "auto", None, 1, 0.25, solver.Cost(6.5, 1, 2, 3.5), 5.0, ["a", "b"])
    rows = [replace(plan, lower_bound=0), plan, solver.Solution(Status.INFEASIBLE, "auto", 2, 1)]
    assert sweep_csv(rows).splitlines() == [
        "hop_limit,disjoint_paths,status,total,opening,access,core,lower_bound,open_facilities,seconds",
        "2,1,infeasible,,,,,0.0,,0.0",
        "none,1,feasible,6.5,1,2,3.5,5.0,2,0.25",
    ]
