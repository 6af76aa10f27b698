import errno
import json
import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from planner.workspace import Origin, Settings, Workspace
from solver import HopplanError, InputError, Network, check
from tests.planner.workspace.support import VALLEY_COST, place, valley, wait_until

FIXTURE = Path(__file__).with_name("version_1")


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FIXTURE, tmp_path / "stored"))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.json*")}


def autosave(folder):
    current = json.loads((FIXTURE / "workspace.json").read_bytes())["current"]
    return folder / "networks" / f"{current}.json"


def test_a_version_1_workspace_opens(folder):
    with Workspace(folder) as workspace:
        state = workspace.state()
        assert (state.network, state.notices) == (valley(), ())
        assert [name for _, name in state.networks] == ["Empty", "Valley"]
        assert state.backdrop == [[[0, 0], [1, 1], [2, 0]]]
        assert state.settings == Settings("heuristic", 5, auto_solve=False)
        assert [(run.title, run.origin, run.total) for run in state.runs] == [("First", Origin.MANUAL, VALLEY_COST)]
        assert state.is_result_current
        assert check(state.network, state.result.solution).total == VALLEY_COST
        assert workspace.submit("page", []).acknowledged == 2


def test_the_first_start_shows_a_solved_sample_and_the_second_adds_none(tmp_path):
    for _ in range(2):
        with Workspace(tmp_path) as workspace:
            state = workspace.state()
            assert state.is_result_current and state.result.solution.open
            assert (len(state.networks), len(state.runs)) == (1, 1)


@pytest.mark.slow
def test_every_acknowledged_edit_survives_twenty_kills_and_none_is_applied_twice(tmp_path):
    Workspace(tmp_path, Network()).close()
    chance, acknowledged = random.Random(6), 0
    for _ in range(20):
        command = [sys.executable, "-m", "tests.planner.workspace.editor", tmp_path, str(acknowledged)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as editor:
            first = editor.stdout.readline()
            time.sleep(chance.uniform(0, 0.02))
            editor.kill()
            acknowledged = int((first + editor.stdout.read()).split(b"\n")[-2])
        with Workspace(tmp_path) as workspace:
            state, stored = workspace.state(), workspace.submit("page", []).acknowledged
        assert state.notices == ()
        assert len(state.network.nodes) == stored >= acknowledged
        assert len(json.loads(next(tmp_path.glob("networks/*.json")).read_bytes())["undo"]) == min(stored, 500)
        assert {node.x for node in state.network.nodes} >= set(range(101, 101 + acknowledged, 2))
    assert list(tmp_path.rglob("*.tmp")) == []


DAMAGE = {
    "empty": lambda data: b"",
    "cut off": lambda data: data[: len(data) // 2],
    "binary": lambda data: bytes(range(256)),
    "other JSON": lambda data: b"[1]",
    "no fields": lambda data: b"{}",
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_damaged_files_are_set_aside_and_their_last_good_copies_open(folder, damage):
    damaged = {path: damage(path.read_bytes()) for path in folder.rglob("*.json")}
    for path, data in damaged.items():
        path.write_bytes(data)
    with Workspace(folder) as workspace:
        state = workspace.state()
        assert state.network == valley() and state.is_result_current and state.backdrop
        assert len(state.notices) == len(damaged)
        assert all("damaged" in notice.text and "set-aside" in notice.text for notice in state.notices)
        workspace.do("dismiss_notice", id=state.notices[0].id)
        assert workspace.state().notices == state.notices[1:]
    assert sorted(contents(folder / "set-aside").values()) == sorted(damaged.values())
    with Workspace(folder) as workspace:
        assert workspace.state().notices == ()


def test_a_network_with_no_good_copy_is_set_aside_and_the_others_open(folder):
    for path in folder.glob(f"networks/{autosave(folder).name}*"):
        path.write_bytes(b"ruined")
    with Workspace(folder) as workspace:
        assert workspace.state().network.name == "Empty"
        assert "no good copy" in workspace.state().notices[0].text
        workspace.do("restore_run", id=workspace.state().runs[0].id)
        assert workspace.state().network == valley()
    assert list(contents(folder / "set-aside").values()) == [b"ruined"] * 2


def test_a_file_changed_behind_the_planners_back_is_not_overwritten(folder):
    with Workspace(folder) as workspace:
        autosave(folder).write_bytes(b"someone else's")
        workspace.do("delete", ids=["mill"])
        assert "changed outside" in workspace.state().notices[0].text
    assert list(contents(folder / "set-aside").values()) == [b"someone else's"]


@pytest.mark.parametrize("kind", ["workspace", "autosave", "network", "run"])
def test_a_newer_format_is_refused_by_name_and_left_alone(folder, kind):
    for path, data in contents(folder).items():
        header = f'"hopplan-{kind}","version":'.encode()
        path.write_bytes(data.replace(header + b"1", header + b"9"))
    before = contents(folder)
    with pytest.raises(InputError, match=f"hopplan-{kind} version 9"):
        Workspace(folder)
    assert contents(folder) == before


def break_the_disk(patch, call, code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    patch.setattr(os, call, fail)


@pytest.mark.parametrize("call, code, cause", [("fsync", errno.ENOSPC, "full"), ("replace", errno.EROFS, "read-only")])
def test_work_that_cannot_be_saved_stays_unacknowledged_until_it_can(folder, call, code, cause):
    with Workspace(folder) as workspace:
        with pytest.MonkeyPatch.context() as patch:
            break_the_disk(patch, call, code)
            workspace.submit("tab", [place(1)])
            receipt = workspace.submit("tab", [place(1), place(2)])
            assert (receipt.acknowledged, receipt.applied) == (0, 2)
            assert cause in workspace.state().save_error
            assert len(workspace.state().network.clients) == 3
        assert workspace.submit("tab", [place(1), place(2)]).acknowledged == 2
        assert workspace.state().save_error is None
    with Workspace(folder) as workspace:
        assert len(workspace.state().network.clients) == 3


@pytest.mark.slow
def test_a_folder_that_cannot_be_made_is_reported_and_used_once_it_can(tmp_path):
    (tmp_path / "blocked").write_text("a file")
    with Workspace(tmp_path / "blocked" / "data", valley()) as workspace:
        assert "Not saved" in workspace.state().save_error
        (tmp_path / "blocked").unlink()
        wait_until(lambda: workspace.state().save_error is None)
    with Workspace(tmp_path / "blocked" / "data") as workspace:
        assert workspace.state().network == valley()


def test_a_second_planner_is_refused_until_the_first_has_gone(folder):
    with Workspace(folder), pytest.raises(HopplanError, match="another planner is using this data folder"):
        Workspace(folder)
    Workspace(folder).close()


def test_users_text_is_stored_as_it_is_and_names_no_file(tmp_path):
    texts = ["../../escape", "<script>", "=SUM(A1)", "a\"b'c", "$x$", "東京", "CON", "a\0b"]
    with Workspace(tmp_path / "data", Network(name="first")) as workspace:
        for text in texts:
            workspace.do("new_network", name=text)
            workspace.do("place", kind="root", x=0, y=0, fields={"id": text})
    with Workspace(tmp_path / "data") as workspace:
        assert {name for _, name in workspace.state().networks} == {"first", *texts}
        assert workspace.state().network.root.id == texts[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
    assert all(path.name.split(".")[0].isalnum() and path.name.isascii() for path in tmp_path.rglob("*"))
