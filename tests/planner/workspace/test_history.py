"""What a restart keeps: undo steps, deleted runs, sweeps and streets."""

import shutil
import time
from dataclasses import replace
from pathlib import Path

import pytest

from planner.workspace import Origin, Settings, Workspace
from solver import InputError, Link, Network, Node, Pricing, Status, Street, check
from tests.planner.workspace.support import VALLEY_COST, settled, valley, valley_plan, wait_until
from tests.planner.workspace.test_commands import EVERY_KIND_OF_EDIT, drawing, names

STREETS = [Street([(0, -30), (0, 0), (0, 8), (0, 9)], "High Street"), Street([(0, 0), (3, 4), (0, 8)])]


def copy_of(fixture, tmp_path):
    return shutil.copytree(Path(__file__).with_name(fixture), tmp_path / fixture)


def open_solved(workspace, network):
    workspace.do("open_network", network=network, solution=valley_plan(network))
    return workspace.state().runs[0]


def test_every_edit_is_undone_and_redone_across_restarts(tmp_path):
    with Workspace(tmp_path, valley()) as workspace:
        history = [drawing(workspace)]
        for name, arguments in EVERY_KIND_OF_EDIT:
            workspace.do(name, **arguments)
            history.append(drawing(workspace))
    for command, states in (("undo", history[-2::-1]), ("redo", history[1:])):
        with Workspace(tmp_path) as workspace:
            for expected in states:
                workspace.do(command)
                assert drawing(workspace) == expected
            assert workspace.state().notices == ()


def test_a_damaged_step_ends_the_history_and_costs_no_work(tmp_path):
    with Workspace(tmp_path, valley()) as workspace:
        workspace.do("delete", ids=["mill"])
        (first,) = tmp_path.glob("networks/*/steps/*.json")
        workspace.do("delete", ids=["relay"])
    first.write_text("{")
    with Workspace(tmp_path) as workspace:
        workspace.do("undo")
        with pytest.raises(InputError, match="no more to undo"):
            workspace.do("undo")
        state = workspace.state()
        assert (len(state.network.nodes), state.can_undo, state.can_redo) == (4, False, True)


@pytest.mark.slow
def test_each_network_counts_its_own_runs_and_they_keep_their_order_when_the_clock_is_set_back(tmp_path, monkeypatch):
    with Workspace(tmp_path, valley()) as workspace:
        open_solved(workspace, valley())
        first = open_solved(workspace, valley(name="Dale", currency="EUR"))
        monkeypatch.setattr(time, "time", lambda: 1.0)
        workspace.do("update", ids=["south"], fields={"opening_cost": 1200.5})
        workspace.do("solve")
        runs = settled(workspace).runs
    assert [(run.network_name, run.title) for run in runs] == [
        ("Dale", "Run 2"),
        ("Dale", "Run 1"),
        ("Valley", "Run 1"),
    ]
    assert (first.currency, runs[0].changes) == ("EUR", ("opening cost of south 50 EUR → 1,200.50 EUR",))


def test_deleting_a_run_is_undone_even_after_a_restart(tmp_path):
    with Workspace(tmp_path, valley()) as workspace:
        run = open_solved(workspace, valley())
        workspace.do("set_run_note", id=run.id, note="For the board")
        workspace.do("delete_run", id=run.id)
        state = workspace.state()
        assert (state.runs, [notice.text for notice in state.notices]) == ((), ["Run 1 was deleted."])
        workspace.do("delete", ids=["mill"])
        assert workspace.state().notices == ()
    with Workspace(tmp_path) as workspace:
        for command in ("undo", "undo", "redo", "undo"):
            workspace.do(command)
    with Workspace(tmp_path) as workspace:
        state = workspace.state()
        assert state.runs == (replace(run, note="For the board"),)
        assert state.is_result_current and state.result.solution.is_proved_for(valley())


def test_untouched_empty_networks_go_as_they_are_left(workspace):
    home = workspace.state().network_id
    for _ in range(3):
        workspace.do("new_network")
    assert names(workspace) == ["Untitled", "Valley"]
    workspace.do("place", kind="root", x=0, y=0)
    workspace.do("undo")
    workspace.do("new_network", name="Later")
    workspace.do("new_network")
    workspace.do("switch_network", id=home)
    assert names(workspace) == ["Later", "Untitled", "Valley"]
    assert len(list(workspace.data_dir.glob("networks/*.json"))) == 3


def test_streets_are_stored_once_and_go_with_their_last_user(tmp_path):
    def files():
        return sorted(tmp_path.glob("streets/*.json"))

    with Workspace(tmp_path, valley(streets=STREETS)) as workspace:
        first, (file,) = workspace.state().network_id, files()
        written = file.stat().st_mtime_ns
        workspace.do("duplicate_network")
        workspace.do("move", positions={"mill": [1, 9]})
        assert (files(), file.stat().st_mtime_ns) == ([file], written)
        workspace.do("update_streets", streets=[1], fields={"state": "duct"})
        assert len(files()) == 2
        workspace.do("delete_network", id=first)
    with Workspace(tmp_path) as workspace:
        assert [street.state for street in workspace.state().network.streets] == [None, "duct"]
        workspace.do("delete_network", id=workspace.state().network_id)
    assert files() == [] and len(list((tmp_path / "networks").iterdir())) == 2  # the new empty one, and its backup


def test_lost_streets_are_announced_and_the_rest_opens(tmp_path):
    Workspace(tmp_path, valley(streets=STREETS)).close()
    shutil.rmtree(tmp_path / "streets")
    with Workspace(tmp_path) as workspace:
        assert workspace.state().network == valley()
        assert "streets of Valley are lost" in workspace.state().notices[0].text


@pytest.mark.slow
def test_each_network_keeps_its_sweep_over_a_switch_and_a_restart(tmp_path):
    with Workspace(tmp_path, valley()) as workspace:
        home = workspace.state().network_id
        workspace.do("start_sweep", values={"link_fixed": [0, 5, 100]})
        wait_until(lambda: not workspace.state().sweep.is_running)
        workspace.do("new_network")
        assert workspace.state().sweep is None
    with Workspace(tmp_path) as workspace:
        workspace.do("switch_network", id=home)
        totals = {cell: solution.cost.total for cell, solution in workspace.state().sweep.cells.items()}
        assert totals == pytest.approx({(0,): VALLEY_COST, (5,): VALLEY_COST + 15, (100,): 90})
        workspace.do("update", ids=["north"], fields={"id": "peak"})
        workspace.do("show_cell", values={"link_fixed": 5})
        state = workspace.state()
        assert state.is_result_current and check(state.network, state.result.solution).total == VALLEY_COST + 15


def test_a_version_1_workspace_that_was_worked_in_opens_whole(tmp_path):
    """The first release wrote the fixture."""
    nodes = [
        Node("hub", "root", 7, 50, label="Köln"),
        Node("relay", "core", 7.15, 50.1),
        Node("north", "facility", 7, 50.2, opening_cost=2, state="open"),
        Node("south", "facility", 7, 49.7, opening_cost=50),
        Node("mill", "client", 7, 50.21, demand=10),
        Node("farm", "client", access_costs={"hub": 9, "north": 4}),
    ]
    links = [
        Link("hub", "relay", state="existing"),
        Link("hub", "north", 12.5),
        Link("south", "north", state="forbidden"),
    ]
    rhein = Network(nodes, links, "Rhein", None, 1, "geographic", Pricing(2, 0.5, True, 90))
    folder = copy_of("version_1_in_use", tmp_path)
    for _ in range(2):  # The second time, some of its files are version 2.
        with Workspace(folder) as workspace:
            state = workspace.state()
            assert (state.network, state.notices, state.settings) == (rhein, (), Settings("mcf", None))
            assert names(workspace) == ["Rhein", "Untitled", "Untitled 2"] and len(state.backdrop[0]) == 4
            assert [(run.title, run.origin, run.status, run.total) for run in state.runs] == [
                ("Run 4", Origin.OPENED, Status.OPTIMAL, 23.5),
                ("Run 3", Origin.SWEEP, Status.OPTIMAL, 23.5),
                ("Run 2", Origin.MANUAL, Status.INFEASIBLE, None),
                ("Base «1»", Origin.MANUAL, Status.OPTIMAL, 49.5),
            ]
            results = [workspace.result(run.id) for run in state.runs]
            assert [each.solution.is_proved_for(each.network) for each in results] == [False, True, True, True]
            assert check(results[3].network, results[3].solution).total == 49.5 and results[3].points
            assert not state.is_result_current
            workspace.do("move", positions={"relay": [7.1, 50.1]})
            assert workspace.state().is_result_current
            workspace.do("undo")


def test_a_version_2_workspace_opens_whole(tmp_path):
    with Workspace(copy_of("version_2", tmp_path)) as workspace:
        state = workspace.state()
        assert (state.network, state.notices) == (valley(streets=STREETS, min_coverage=0.5), ())
        assert [(run.note, run.changes) for run in state.runs] == [("Half", ("coverage target none → 50%",))]
        assert state.is_result_current and state.result.solution.is_proved_for(state.network)
        assert {cell: plan.cost.total for cell, plan in state.sweep.cells.items()} == {(1,): 20, (2,): VALLEY_COST}
        workspace.do("undo")
        workspace.do("undo")
        state = workspace.state()
        assert (state.network, state.is_result_current, len(state.runs)) == (valley(streets=STREETS), True, 2)
