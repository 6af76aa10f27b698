from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pytest

import solver
from solver import InputError, Link, Network, Node, generate
from solver.analysis import fail, rank_failures


@pytest.fixture(scope="module")
def bow_tie():
    """Two rings that meet at `waist`, so both of north's paths pass through it."""
    nodes = [Node("hub", "root"), Node("north", "facility"), *(Node(name, "core") for name in ("a", "waist", "b"))]
    nodes += [
        Node("mill", "client", demand=3, access_costs={"north": 1}),
        Node("inn", "client", access_costs={"hub": 1}),
    ]
    rings = ["hub", "a", "waist", "b", "north", "waist", "hub"]
    links = [Link(*pair, 1) for pair in pairwise(rings)]
    network = Network(nodes, links, hop_limit=4, disjoint_paths=2, candidate_links="listed")
    return network, solver.solve(network)


@pytest.mark.parametrize("seed", range(9))
def test_every_failure_agrees_with_networkx(seed):
    network = generate.region(24, hop_limit=3 + seed // 3, disjoint_paths=1 + seed % 3, seed=seed)
    plan = solver.solve(network, engine="heuristic", iterations=300)
    built = nx.Graph(plan.links)
    before = nx.shortest_path_length(built, "root")
    failures = rank_failures(network, plan)
    assert len(failures) == built.number_of_edges() + built.number_of_nodes() - 1
    for failure in failures:
        left = nx.restricted_view(built, *(([], [failure.part]) if failure.is_link else (failure.part, [])))
        after = nx.shortest_path_length(left, "root")
        assert set(failure.cut_off) == set(plan.open) - after.keys() - set(failure.sites)
        lost = [client for client in network.clients if plan.assignment[client.id] not in after]
        assert sorted(failure.lost_clients) == sorted(client.id for client in lost)
        assert failure.demand_lost == sum(client.demand for client in lost)
        assert failure.hops_added == sum(after[name] - before[name] for name in plan.open if name in after)
        for reroute in failure.rerouted:
            assert (reroute.path[0], reroute.path[-1]) == ("root", reroute.facility)
            assert all(left.has_edge(*step) for step in pairwise(reroute.path))
            assert reroute.hops == after[reroute.facility]
            assert reroute.exceeds_hop_limit == (reroute.hops > plan.hop_limit)
    weak = {failure.part[0] for failure in failures if failure.is_single_point_of_failure}
    assert weak == set(nx.articulation_points(built)) - {"root"}
    ranks = [(failure.demand_lost, failure.hops_added) for failure in failures]
    assert ranks == sorted(ranks, reverse=True)


def test_a_site_on_all_paths_is_a_single_point_of_failure(bow_tie):
    failure = fail(*bow_tie, "waist")
    assert failure.is_single_point_of_failure
    assert failure.summary == "If waist fails, north is cut off; 1 client loses service (demand 3)."


def test_a_failed_facility_loses_its_clients_and_is_not_itself_cut_off(bow_tie):
    failure = fail(*bow_tie, "north")
    assert (failure.cut_off, failure.lost_clients, failure.is_single_point_of_failure) == ([], ["mill"], False)


def test_a_plan_of_another_network_is_refused(bow_tie):
    network, plan = bow_tie
    other = replace(network, links=network.links[1:])
    for ask in (lambda: fail(other, plan, "waist"), lambda: rank_failures(other, plan)):
        with pytest.raises(InputError, match="does not belong to this network"):
            ask()


def test_a_link_fails_from_either_end(bow_tie):
    assert fail(*bow_tie, "hub", "waist").rerouted == fail(*bow_tie, "waist", "hub").rerouted
    assert fail(*bow_tie, "hub", "waist").summary == "If the link hub – waist fails, north is rerouted over 3 hops."


def test_a_link_off_the_usual_route_costs_only_a_spare_path(bow_tie):
    assert fail(*bow_tie, "a", "waist").summary == "If the link a – waist fails, north loses a spare path."
    assert fail(*bow_tie, "a", "b").summary == "If the link a – b fails, nothing changes."


def test_the_root_takes_every_client_with_it(bow_tie):
    assert sorted(fail(*bow_tie, "hub").lost_clients) == ["inn", "mill"]


@pytest.mark.parametrize("part", [(), ("mill",), ("a", "a"), ("a", "b", "hub"), ("nowhere",)])
def test_only_a_site_or_a_link_can_fail(bow_tie, part):
    with pytest.raises(InputError):
        fail(*bow_tie, *part)
