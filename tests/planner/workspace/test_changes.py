import json
from dataclasses import replace
from operator import attrgetter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.workspace.changes import Change, Content, ListChange
from planner.workspace.same_problem import is_same_problem, problem_key
from planner.workspace.storage.stored_records import decode_change, encode_change
from solver import InputError, Link, Network, Node, Street
from tests.planner.workspace.support import valley
from tests.ruled_brute_force import ruled_network

NODES = st.lists(st.builds(Node, st.sampled_from("abcdefg"), st.just("client"), demand=st.integers(1, 2)), max_size=7)


@given(NODES, NODES)
def test_a_change_turns_one_list_into_the_other_and_back(old, new):
    change = ListChange.between(tuple(old), tuple(new), attrgetter("id"))
    assert change.applied(old) == tuple(new)
    assert ListChange(change.added, change.removed).applied(new) == tuple(old)


@pytest.mark.parametrize("seed", range(10))
def test_a_stored_change_turns_any_network_into_any_other(seed):
    streets = [Street([(0, 0), (seed, 1)], "High Street", "duct")]
    old, new = (
        Content(ruled_network(seed)),
        Content(replace(ruled_network(seed + 1), streets=streets), [[[0, 0], [1, 1]]]),
    )
    change = decode_change(json.loads(json.dumps(encode_change(Change.between(old, new)))))
    assert change.applied(old) == new and change.reversed().applied(new) == old
    with pytest.raises(InputError, match="another state"):
        change.applied(Content(valley()))


def test_a_small_edit_of_a_large_network_is_a_small_change():
    nodes = tuple(Node(f"c{number}", "client") for number in range(1000))
    edited = (*nodes[:10], *nodes[12:500], Node("new", "core"), *nodes[500:])
    assert Change.between(Content(Network(nodes)), Content(Network(edited))).num_records == 3


def test_names_and_ids_change_no_problem_and_all_else_does():
    def network(first="a", second="b", link=("r", "a"), served_by="a", demand=1, state=None, **settings):
        nodes = [Node("r", "root"), Node(first, "facility", opening_cost=1), Node(second, "facility", opening_cost=2)]
        nodes.append(Node("c", "client", demand=demand, access_costs={served_by: 1}))
        return Network(nodes, [Link(*link, 1)], streets=[Street([(0, 0), (1, 1)], state=state)], **settings)

    for same in (network(name="Other", currency="EUR"), network("b", "a", ("r", "b"), "b")):
        assert is_same_problem(network(), same) and problem_key(network()) == problem_key(same)
    others = [network("b", "a"), network(link=("r", "b")), network(served_by="b"), network(demand=2)]
    for other in [*others, network(state="duct"), network(dual_homing=True)]:
        assert not is_same_problem(network(), other)
