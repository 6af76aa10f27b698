import gc
import subprocess
import sys
import threading
import tracemalloc
from dataclasses import replace

import psutil
import pytest

from planner.workspace import Origin, Workspace
from planner.workspace.background import job_queue, tasks
from planner.workspace.storage.run_store import AUTOMATIC_RUNS
from solver import InputError, Node, Status, StopReason, check, generate, solve
from tests.planner.workspace.support import VALLEY_COST, is_gone, settled, solved, valley, wait_until, workers

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One workspace for many tests, so that its worker is warmed up only once."""
    with Workspace(tmp_path_factory.mktemp("runs"), valley()) as opened:
        yield opened


@pytest.fixture
def warm(shared):
    shared.do("set_settings", fields={"engine": "auto", "time_limit": None, "auto_solve": False})
    shared.do("new_network")
    shared.do("replace_network", network=valley())
    for run in shared.state().runs:
        shared.do("delete_run", id=run.id)
    yield shared
    shared.do("stop")


def start_a_long_run(workspace):
    workspace.do("replace_network", network=generate.region(sites=120, clients=300, seed=1))
    workspace.do("solve")
    wait_until(lambda: workspace.state().is_result_current)
    assert workspace.state().solving is not None


def test_a_run_is_shown_and_kept_with_its_progress(warm):
    state = solved(warm)
    assert state.is_result_current and state.result.solution.status is Status.OPTIMAL
    assert state.result.points[-1].cost == pytest.approx(VALLEY_COST)
    assert [(run.id, run.origin) for run in state.runs] == [(state.result.run_id, Origin.MANUAL)]


def test_an_edit_puts_the_plan_out_of_date_and_undo_brings_it_back(warm):
    solved(warm)
    warm.do("rename_network", name="A name changes no plan")
    assert warm.state().is_result_current
    warm.do("move", positions={"relay": [4, 4]})
    assert not warm.state().is_result_current
    assert warm.state().result.network == valley()
    warm.do("undo")
    assert warm.state().is_result_current


def test_new_names_and_ids_keep_the_plan_and_start_no_run(warm):
    warm.do("add_parallel_link", source="hub", target="north")
    first = solved(warm).result
    warm.do("set_settings", fields={"auto_solve": True})
    warm.do("update", ids=["north"], fields={"id": "peak", "note": "on the roof"})
    warm.do("update", ids=["mill"], fields={"label": "Old mill"})
    warm.do("set_link", source="hub", target="peak", id="link-2", fields={"id": "spare"})
    warm.do("set_network", fields={"name": "Dale", "currency": "EUR"})
    state = warm.state()
    assert state.is_result_current and state.solving is None and state.result.run_id == first.run_id
    assert state.result.solution.open == ["peak"] and state.result.solution.is_proved_for(state.network)
    assert check(state.network, state.result.solution) == first.solution.cost


def test_undo_and_redo_bring_back_the_plans_that_were_found_on_the_way(warm):
    first = solved(warm).result.run_id
    warm.do("update", ids=["north"], fields={"id": "peak"})
    warm.do("delete", ids=["relay"])
    second = solved(warm).result.run_id
    warm.do("set_settings", fields={"auto_solve": True})
    for command, run_id in (("undo", first), ("undo", first), ("redo", first), ("redo", second)):
        warm.do(command)
        state = warm.state()
        assert (state.is_result_current, state.result.run_id, state.solving) == (True, run_id, None)
        check(state.network, state.result.solution)


def test_a_run_says_what_changed_since_the_one_before(warm):
    first = solved(warm).runs[0]
    warm.do("set_network", fields={"hop_limit": 3, "name": "Dale"})
    warm.do("move", positions={"relay": [4, 4]})
    warm.do("update", ids=["south"], fields={"opening_cost": 5})
    warm.do("scatter", count=2)
    run = solved(warm).runs[0]
    assert run.changes == ("H 2 → 3", "2 clients added", "relay moved", "opening cost of south 50 → 5")
    assert (first.changes_since, run.changes_since) == (None, first.number)


def test_auto_solve_starts_from_the_old_plan_under_its_new_names(warm, monkeypatch):
    solved(warm)
    starts, submit = [], job_queue.JobQueue.submit

    def watched(queue, job):
        starts.extend([job.arguments["warm_start"]] if job.task is tasks.solve else [])
        return submit(queue, job)

    monkeypatch.setattr(job_queue.JobQueue, "submit", watched)
    warm.do("set_settings", fields={"auto_solve": True})
    warm.do("update", ids=["north"], fields={"id": "peak"})
    warm.do("move", positions={"relay": [4, 4]})
    assert settled(warm).is_result_current
    assert [start.open for start in starts] == [["peak"]]


def test_stopping_before_a_plan_never_contradicts_a_plan_that_is_shown(warm):
    def solve_and_stop():
        [worker] = workers()
        worker.suspend()
        warm.submit(
            f"page {len(warm.state().network.nodes)}", [{"number": 1, "do": "solve"}, {"number": 2, "do": "stop"}]
        )
        worker.resume()
        return warm.state()

    solved(warm)
    state = solve_and_stop()
    assert (state.result.solution.status, state.solve_error) == (Status.OPTIMAL, None)
    warm.do("delete", ids=["relay"])
    assert solve_and_stop().solve_error == "Stopped before a plan was found."
    warm.do("undo")
    assert warm.state().solve_error is None


def test_leaving_a_network_during_its_run_keeps_the_plan_and_says_so(warm):
    start_a_long_run(warm)
    warm.do("new_network")
    state = warm.state()
    assert "was stopped, as you left that network. Its best plan so far is kept" in state.notices[-1].text
    warm.submit("going back", [{"number": 1, **state.notice_actions[state.notices[-1].id].command}])
    assert warm.state().is_result_current and warm.state().notices == ()


@pytest.mark.parametrize("more, status", [([], Status.OPTIMAL), ([Node("near", "core", 0, 4)], Status.FEASIBLE)])
def test_the_bound_of_an_opened_plan_is_proved_again(warm, more, status):
    plan = replace(solve(valley()), network_fingerprint=None)
    warm.do("open_network", network=replace(valley(), nodes=[*valley().nodes, *more], name="Opened"), solution=plan)
    wait_until(lambda: not warm.state().notices)
    shown = warm.state().result.solution
    assert (shown.status, shown.cost, warm.state().runs[0].status) == (status, plan.cost, status)
    assert shown.lower_bound == pytest.approx(VALLEY_COST - 2 * len(more))


def test_a_plan_that_opens_nothing_says_why_nothing_can(warm):
    warm.do("set_network", fields={"hop_limit": 1})
    assert solved(warm).result.solution.open == []
    assert "No facility can open" in wait_until(lambda: warm.state().diagnosis).reasons[0]


@pytest.mark.parametrize("gone, cause", [(["hub"], "no root yet"), (["north", "south"], "no facility yet")])
def test_an_unfinished_network_is_told_what_it_lacks(warm, gone, cause):
    warm.do("set_settings", fields={"auto_solve": True})
    warm.do("delete", ids=gone)
    assert cause in warm.state().solve_error
    with pytest.raises(InputError, match=cause):
        warm.do("solve")


def test_the_solvers_refusal_is_shown(warm):
    warm.do("update", ids=["relay"], fields={"x": None, "y": None})
    warm.do("solve")
    assert "node 'relay'" in settled(warm).solve_error


def test_stop_keeps_the_best_plan_of_the_network_that_was_solved(warm):
    start_a_long_run(warm)
    solving = warm.state().network
    warm.do("scatter", count=1)
    warm.do("stop")
    state = warm.state()
    assert state.solving is None and not state.is_result_current
    assert state.result.solution.stop_reason is StopReason.INTERRUPTED
    assert check(solving, state.result.solution).total == pytest.approx(state.runs[0].total)


def test_auto_solve_drops_the_old_run_and_keeps_the_worker(warm):
    solved(warm)
    before = workers()
    warm.do("set_settings", fields={"auto_solve": True})
    for cost in range(3, 13):
        warm.do("update", ids=["north"], fields={"opening_cost": cost})
    state = settled(warm)
    assert state.is_result_current and state.result.solution.cost.total == pytest.approx(VALLEY_COST + 10)
    assert workers() == before


def test_a_crashed_worker_costs_only_the_rest_of_its_run(warm):
    start_a_long_run(warm)
    for worker in workers():
        worker.kill()
    state = settled(warm)
    assert "stopped unexpectedly" in state.solve_error and state.is_result_current
    warm.do("undo")
    assert solved(warm).result.solution.cost.total == pytest.approx(VALLEY_COST)


def test_a_worker_that_ignores_stop_is_replaced(warm):
    start_a_long_run(warm)
    [stuck] = workers()
    stuck.suspend()
    warm.do("undo")
    assert solved(warm).result.solution.cost.total == pytest.approx(VALLEY_COST)
    assert is_gone(stuck)


def test_many_solves_leave_nothing_behind_but_the_runs_that_matter(warm):
    def solve_often(times):
        for step in range(times):
            warm.do("set_network", fields={"link_per_distance": 1 + step % 2 / 10, "hop_limit": 3})
            assert settled(warm).is_result_current
        gc.collect()
        processes = workers()
        threads = sum(process.num_threads() for process in processes)
        return processes, threading.active_count(), threads, sum(process.memory_info().rss for process in processes)

    manual = solved(warm).runs[0].id
    warm.do("set_settings", fields={"auto_solve": True})
    solve_often(2)
    named = warm.state().runs[0].id
    warm.do("rename_run", id=named, name="Keep")
    *before, worker_threads, worker_memory = solve_often(25)
    tracemalloc.start()
    try:
        *after, threads, memory = solve_often(60)
        grown, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert after == before and threads <= worker_threads + 2
    assert memory < worker_memory + 20e6 and grown < 1e6
    assert [run.id for run in warm.state().runs[AUTOMATIC_RUNS:]] == [named, manual]
    assert len(list(warm.data_dir.glob("runs/*.result.json"))) == AUTOMATIC_RUNS + 2


def test_a_restored_run_brings_its_network_plan_and_settings_and_can_be_undone(warm):
    first = solved(warm).result
    warm.do("set_settings", fields={"auto_solve": True, "time_limit": 9})
    warm.do("delete", ids=["relay"])
    edited = settled(warm).network
    warm.do("restore_run", id=first.run_id)
    state = warm.state()
    assert (state.network, state.result.solution, state.solving) == (valley(), first.solution, None)
    assert state.settings.time_limit is None
    warm.do("undo")
    assert warm.state().network == edited


def test_an_infeasible_network_is_explained_until_it_is_edited(warm):
    warm.do("update", ids=["north"], fields={"state": "open"})
    warm.do("set_network", fields={"hop_limit": 1})
    assert solved(warm).result.solution.status is Status.INFEASIBLE
    assert "north" in wait_until(lambda: warm.state().diagnosis).marked
    warm.do("undo")
    assert warm.state().diagnosis is None


def test_a_facility_that_cannot_open_says_why(warm):
    for other in ("hub", "relay"):
        warm.do("set_link", source="south", target=other, fields={"state": "forbidden"})
    solved(warm)
    assert list(wait_until(lambda: warm.state().cannot_open)) == ["south"]


def test_runs_outlive_a_restart_and_studies_end_with_the_workspace(tmp_path):
    others = workers()
    with Workspace(tmp_path, valley()) as workspace:
        result = solved(workspace).result
        workspace.do("rename_run", id=result.run_id, name="Base")

        workspace.do("what_if_open", facility="south")
        workspace.do("start_sweep", hop_limits=[1, 2], disjoint_paths=[1, 2])
        wait_until(lambda: not (workspace.state().what_if.is_running or workspace.state().sweep.is_running))
        state = workspace.state()
        assert state.what_if.answer.extra_cost == pytest.approx(50 + 30 + 38 - 10)  # The relay is spared.
        totals = {cell: solution.cost.total for cell, solution in state.sweep.cells.items()}
        assert totals == pytest.approx({(1, 1): 20, (2, 1): 20, (1, 2): 90, (2, 2): VALLEY_COST})

        workspace.do("show_cell", hop_limit=1, disjoint_paths=1)
        state = workspace.state()
        assert state.is_result_current and state.result.solution.cost.total == 20 and state.what_if is None
        workspace.do("delete", ids=["relay"])
        with pytest.raises(InputError, match="changed since this sweep"):
            workspace.do("show_cell", hop_limit=2, disjoint_paths=2)

        workspace.do("replace_network", network=generate.region(sites=120, clients=300, seed=1))
        workspace.do("start_sweep", hop_limits=[3, 4], disjoint_paths=[2])
        workspace.do("stop_sweep")
        assert not workspace.state().sweep.is_running
    assert workers() == others
    with Workspace(tmp_path) as workspace:
        assert [run.title for run in workspace.state().runs] == ["Run 2", "Base"]
        stored = workspace.result(result.run_id)
        assert (stored.network, stored.solution, stored.points) == (valley(), result.solution, result.points)


SOLVE_FOR_EVER = """
import sys
from planner.workspace import Workspace
from tests.planner.workspace.test_runs import start_a_long_run, valley
start_a_long_run(Workspace(sys.argv[1], valley()))
print("solving", flush=True)
input()
"""


def test_no_worker_outlives_a_killed_planner(tmp_path):
    command = [sys.executable, "-c", SOLVE_FOR_EVER, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as planner:
        assert planner.stdout.readline().strip() == b"solving"
        children = psutil.Process(planner.pid).children(recursive=True)
        planner.kill()
    assert children
    wait_until(lambda: all(map(is_gone, children)), seconds=20)
