import json

import pytest

from planner.views.exchange import exchange
from planner.views.open_pages import OpenPage, OpenPages, PageView
from planner.workspace import Workspace
from solver import Network

GRID = {"kind": "grid", "longitude": 0, "latitude": 0}


@pytest.fixture
def workspace(tmp_path):
    with Workspace(tmp_path, Network()) as workspace:
        yield workspace


def talk(workspace, page, *entries, **view):
    return json.loads(exchange(workspace, page, PageView(**view), page.serial, list(entries)))


def entry(number, command, **more):
    return {"number": number, "seen": None, "command": command, **more}


def place(number):
    return entry(number, {"do": "place_at", "kind": "client", "x": number, "y": 0, "projection": GRID})


def test_a_reply_holds_only_what_changed(workspace):
    page = OpenPage("a")
    assert talk(workspace, page, place(1))["rows"]["nodes"]["is_whole"]
    assert [key for key, _ in talk(workspace, page, place(2))["rows"]["nodes"]["put"]] == ["client-2"]
    idle = talk(workspace, page, selection=["client-2"])  # The last reply suggested this, and was drawn for it.
    assert (idle["props"], idle["rows"]) == ([], {})


def test_commands_resent_to_a_server_that_forgot_the_page_are_not_repeated(workspace):
    talk(workspace, OpenPage("a"), place(1))
    reply = talk(workspace, OpenPage("a"), place(1), place(2))
    assert (reply["stored"], reply["message"], len(workspace.state().network.nodes)) == (2, None, 2)


def test_a_command_that_fails_does_not_block_the_next(workspace):
    reply = talk(workspace, OpenPage("a"), entry(1, {"do": "place_at"}), entry(2, {"do": "undo"}), place(3))
    assert (reply["applied"], len(workspace.state().network.nodes)) == (3, 1)
    assert reply["message"]["text"] == "There is nothing to undo."


def test_the_selection_is_what_earlier_commands_selected_though_the_page_has_not_heard(workspace):
    stale = {"ids": ["client-1"], "link": None, "at": 1}
    talk(
        workspace,
        OpenPage("a"),
        place(1),
        place(2),
        entry(3, {"do": "delete_selection", "ids": "selection"}, selection=stale),
    )
    assert list(workspace.state().network.by_id) == ["client-1"]


def test_only_recent_pages_are_remembered():
    pages = OpenPages()
    first, kept = pages["first"], pages["kept"]
    for number in range(50):
        assert pages[str(number)] is not kept
        assert pages["kept"] is kept
    assert pages["first"] is not first
