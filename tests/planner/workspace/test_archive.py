import json
from dataclasses import replace
from pathlib import Path

import pytest

from planner.workspace import Workspace
from planner.workspace.archive import is_archive
from solver import InputError
from tests.planner.workspace.support import VALLEY_COST, valley, valley_plan


@pytest.fixture
def sent(workspace):
    """Valley with two runs, of which the older is on the canvas."""
    for hop_limit in (2, 3):
        workspace.do("set_network", fields={"hop_limit": hop_limit})
        network = workspace.state().network
        workspace.do("open_network", network=network, solution=replace(valley_plan(network), seconds=hop_limit))
    first = workspace.state().runs[-1].id
    workspace.do("set_run_note", id=first, note="For the board")
    workspace.do("restore_run", id=first)
    workspace.do("update", ids=["mill"], fields={"note": "By the river"})
    workspace.do("set_backdrop", outline=[[[0, 0], [1, 1]]])
    return workspace


def test_an_archive_opens_whole_in_another_workspace(sent, tmp_path):
    before = sent.state()
    assert is_archive(sent.archive()) and len(before.runs) == 2
    with Workspace(tmp_path / "other") as other:
        other.do("delete_network", id=other.state().network_id)
        other.do("open_archive", content=sent.archive())
    with Workspace(tmp_path / "other") as other:
        after = other.state()
        assert (after.network, after.backdrop, after.notices) == (before.network, before.backdrop, ())
        assert after.is_result_current and after.result.solution == before.result.solution
        runs = [run for run in after.runs if run.network_id == after.network_id]
        for run, original in zip(runs, before.runs, strict=True):
            assert replace(run, id=original.id, network_id=original.network_id) == original
            result, expected = other.result(run.id), sent.result(original.id)
            assert (result.network, result.solution) == (expected.network, expected.solution)
            assert not result.solution.is_proved_for(result.network)


@pytest.mark.parametrize(
    "spoil, cause",
    [
        (lambda run: run["solution"]["links"].pop(), "Run 1: path 2 of 'north' uses"),
        (lambda run: run["solution"]["cost"].update(total=1), "Run 1: the total cost is given as 1"),
        (lambda run: run.pop("change"), "Run 1: it is damaged"),
        (lambda run: run["run"].update(name=7), "run 1 of the file: a run's text must be text"),
    ],
)
def test_a_run_that_fails_the_check_is_left_out_and_named(sent, spoil, cause):
    archive = json.loads(sent.archive())
    spoil(archive["runs"][0])
    sent.do("open_archive", content=json.dumps(archive).encode())
    state = sent.state()
    assert state.network.name == "Valley 2" and cause in state.notices[0].text
    assert [run.hop_limit for run in state.runs if run.network_id == state.network_id] == [3]


def test_a_cut_or_newer_archive_is_refused_by_name(sent):
    newer = sent.archive().replace(b'"version":1', b'"version":9', 1)
    for content, cause in ((sent.archive()[:300], "damaged or cut short"), (newer, "version 9")):
        with pytest.raises(InputError, match=f"sent.hopplan: .*{cause}"):
            sent.do("open_archive", content=content, name="sent.hopplan")
    assert len(sent.state().networks) == 1


def test_a_version_1_archive_opens(workspace):
    workspace.do("open_archive", content=Path(__file__).with_name("version_1.hopplan").read_bytes())
    state = workspace.state()
    assert state.network.nodes == valley().nodes and len(state.network.streets) == 2
    assert state.is_result_current and state.notices == ()
    assert [(run.note, run.total) for run in state.runs] == [("Half", VALLEY_COST), ("", VALLEY_COST)]
