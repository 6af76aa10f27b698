import inspect

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import planner.workspace
from planner.workspace import Workspace
from planner.workspace.commands import COMMANDS
from planner.workspace.edits import EDITS
from solver import InputError, Network, Node
from solver.formats import network_json
from tests.planner.workspace.support import place, valley

EVERY_KIND_OF_EDIT = [
    ("place", {"kind": "core", "x": 5, "y": 5}),
    ("move", {"positions": {"relay": [4, 4], "mill": [1, 9]}}),
    ("set_link", {"source": "hub", "target": "north", "fields": {"state": "existing"}}),
    ("update_links", {"links": [["hub", "relay"]], "fields": {"risks": ["bridge"]}}),
    ("add_parallel_link", {"source": "hub", "target": "north"}),
    ("set_streets", {"streets": [{"points": [[0, 0], [0, 8]]}]}),
    ("update_streets", {"streets": [0], "fields": {"state": "duct"}}),
    ("merge_network", {"network": Network([Node("far", "core", 50, 50)])}),
    ("apply_changes", {"settings": {"dual_homing": True}, "nodes": {"north": {"capacity": 3}}}),
    ("update", {"ids": ["north"], "fields": {"id": "peak", "state": "open"}}),
    ("copy", {"ids": ["peak", "hub"]}),
    ("paste", {"nodes": [{"id": "new", "kind": "core"}]}),
    ("scatter", {"count": 30}),
    ("delete", {"ids": ["peak"]}),
    ("set_network", {"fields": {"hop_limit": 4}}),
    ("set_backdrop", {"outline": [[[0, 0], [1, 1]]]}),
    ("rename_network", {"name": "Other"}),
    ("replace_network", {"network": network_json.to_dict(Network())}),
]


def drawing(workspace):
    state = workspace.state()
    return state.network, state.backdrop


def names(workspace):
    return [name for _, name in workspace.state().networks]


def test_every_command_is_documented():
    assert [name for name in [*EDITS, *COMMANDS] if name not in planner.workspace.__doc__] == []


def test_every_edit_is_one_step_to_undo_and_redo(workspace):
    assert EDITS.keys() <= {name for name, _ in EVERY_KIND_OF_EDIT}
    history = [drawing(workspace)]
    for name, arguments in EVERY_KIND_OF_EDIT:
        workspace.do(name, **arguments)
        assert drawing(workspace) != history[-1]
        history.append(drawing(workspace))
    for expected in reversed(history[:-1]):
        workspace.do("undo")
        assert drawing(workspace) == expected
    assert not workspace.state().can_undo
    for expected in history[1:]:
        workspace.do("redo")
        assert drawing(workspace) == expected
    with pytest.raises(InputError, match="nothing to redo"):
        workspace.do("redo")


def test_an_edit_ends_the_redo_and_an_idle_edit_is_no_step(workspace):
    workspace.do("delete", ids=["mill"])
    workspace.do("undo")
    workspace.do("set_network", fields={"hop_limit": 2})
    assert (workspace.state().can_undo, workspace.state().can_redo) == (False, True)
    workspace.do("delete", ids=["relay"])
    assert (workspace.state().can_undo, workspace.state().can_redo) == (True, False)


def test_resent_commands_are_applied_once_and_answered_again(workspace):
    first = workspace.submit("page", [place(1), place(2, x=101)])
    again = workspace.submit("page", [place(1), place(2, x=101), place(3)])
    assert (first.acknowledged, again.acknowledged) == (2, 3)
    assert again.outcomes[:2] == first.outcomes
    assert [outcome.created for outcome in again.outcomes] == [("client-1",), (), ("client-2",)]
    assert "there already" in again.outcomes[1].refusal


def test_each_page_counts_for_itself(workspace):
    workspace.submit("before the reload", [place(1), place(2)])
    assert workspace.submit("after", [place(1, x=50)]).acknowledged == 1
    assert len(workspace.state().network.clients) == 4


def test_a_resent_undo_is_not_repeated_after_a_restart(tmp_path):
    commands = [place(1), place(2), {"number": 3, "do": "undo"}]
    for _ in range(2):
        with Workspace(tmp_path, None if any(tmp_path.iterdir()) else valley()) as workspace:
            receipt = workspace.submit("page", commands)
            assert (receipt.acknowledged, receipt.outcomes[2].refusal) == (3, None)
            assert [node.id for node in workspace.state().network.clients] == ["mill", "client-1"]


def set_cost(number, node, cost, seen):
    return {"number": number, "seen": seen, "do": "update", "ids": [node], "fields": {"opening_cost": cost}}


def test_a_tab_cannot_overwrite_a_change_that_it_has_not_seen(workspace):
    seen = workspace.state().stamp
    workspace.submit("first", [set_cost(1, "north", 6, seen), set_cost(2, "north", 7, seen)])
    late = [set_cost(1, "north", 8, seen), {"number": 2, "seen": seen, "do": "undo"}, set_cost(3, "south", 9, seen)]
    refusals = [outcome.refusal for outcome in workspace.submit("second", late).outcomes]
    assert "another tab" in refusals[0] and "another tab" in refusals[1] and refusals[2] is None
    assert [node.opening_cost for node in workspace.state().network.facilities] == [7, 9]
    workspace.submit("second", [set_cost(4, "north", 8, workspace.state().stamp)])
    assert workspace.state().network.by_id["north"].opening_cost == 8


def test_an_edit_reaches_the_network_that_its_user_meant(workspace):
    before = workspace.state()
    workspace.submit("first", [{"number": 1, "do": "new_network"}, place(2, seen=before.stamp)])
    workspace.submit("second", [place(1, x=55, seen=before.stamp)])
    assert [node.x for node in workspace.state().network.nodes] == [102]
    workspace.do("switch_network", id=before.network_id)
    assert workspace.state().network.nodes[-1].x == 55


def test_networks_are_made_renamed_duplicated_and_deleted(workspace):
    first = workspace.state().network_id
    workspace.do("duplicate_network")
    workspace.do("delete", ids=["mill"])
    workspace.do("new_network")
    workspace.do("new_network")
    workspace.do("rename_network", id=first, name="Dale")
    assert names(workspace) == ["Dale", "Untitled", "Valley copy"]
    workspace.do("switch_network", id=first)
    assert workspace.state().network == valley(name="Dale")
    for network_id, _ in workspace.state().networks:
        workspace.do("delete_network", id=network_id)
    assert names(workspace) == ["Untitled"]
    assert len(list(workspace.data_dir.glob("networks/*.json"))) == 1


def test_opening_a_file_again_never_replaces_an_edited_copy(workspace):
    workspace.do("open_network", network=valley())
    assert names(workspace) == ["Valley"]
    workspace.do("delete", ids=["mill"])
    workspace.do("open_network", network=valley())
    assert names(workspace) == ["Valley", "Valley 2"]


WORDS = st.sampled_from(["hub", "north", "mill", "root", "client", "id", "kind", "x", "state", "name", "cost", ""])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 9) | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=400, suppress_health_check=list(HealthCheck))
@given(data=st.data(), name=st.sampled_from(sorted({*EDITS, *COMMANDS} - {"solve", "start_sweep", "what_if_open"})))
@pytest.mark.slow
def test_any_arguments_are_carried_out_or_refused_in_our_own_words(workspace, data, name):
    workspace.do("replace_network", network=valley())
    parameters = list(inspect.signature({**EDITS, **COMMANDS}[name]).parameters)[1:]
    arguments = {parameter: data.draw(VALUES) for parameter in parameters}
    try:
        workspace.do(name, **arguments)
    except InputError:
        assert workspace.state().network == valley()
