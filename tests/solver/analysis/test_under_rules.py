"""Failures and sweeps of networks with an operator's rules, against networkx and brute force."""

from collections import Counter
from dataclasses import replace
from itertools import product

import networkx as nx
import pytest

import solver
from solver import InputError, Link, Network, Node, Rule, Status, Street, generate
from solver.analysis import compare, fail, rank_failures, sweep_csv, sweep_settings, sweeps, what_if_open
from solver.analysis.sweep_axes import AXES
from tests.ruled_brute_force import optimum, ruled_network


def routes_left(network, plan, failure, facility):
    """The hops and the length of every route from a root that avoids the failed part."""
    graph, by_name = nx.MultiGraph(), {(link.ends, link.id): link for link in network.links}
    graph.add_nodes_from(site.id for site in network.sites if site.id not in failure.sites)
    for name in plan.links:
        link = by_name[frozenset(name[:2]), (*name, None)[2]]
        is_hit = {"link": name == failure.part, "risk": failure.part[0] in link.risks}.get(failure.kind, False)
        if not is_hit and link.ends <= set(graph):
            graph.add_edge(*name[:2], length=link.length)
    roots = [root.id for root in network.roots if root.id in graph]
    paths = (path for root in roots for path in nx.all_simple_edge_paths(graph, root, facility))
    return [(len(path), sum(graph.edges[step]["length"] for step in path)) for path in paths]


@pytest.mark.slow
def test_every_failure_agrees_with_a_list_of_all_routes():
    seen = Counter()
    for seed in range(120):
        network = ruled_network(seed, ["roots", "risks", "own hops", "own paths", "length", "parallel", "penalty"])
        plan = solver.solve(network)
        for failure in rank_failures(network, plan) if plan.has_plan else ():
            seen[failure.kind] += 1
            left = {name: routes_left(network, plan, failure, name) for name in plan.open if name not in failure.sites}
            assert set(failure.cut_off) == {name for name, routes in left.items() if not routes}
            lost = {*failure.cut_off, *failure.sites}
            assert set(failure.lost_clients) == {client for client, server in plan.assignment.items() if server in lost}
            for reroute in failure.rerouted:
                node = network.by_id[reroute.facility]
                most_hops = node.hop_limit or plan.hop_limit or 99
                longest = next(it for it in (node.max_path_length, network.max_path_length, 99) if it is not None)
                allowed = [hops for hops, length in left[node.id] if hops <= most_hops and length <= longest + 1e-9]
                assert reroute.hops == min(allowed or [hops for hops, _ in left[node.id]]), seed
                assert (reroute.exceeds_hop_limit or reroute.exceeds_path_length) == (not allowed), seed
                assert not set(reroute.links) & set(failure.links)
                seen["rerouted" if allowed else "beyond its limits"] += 1
    assert seen.keys() == {"site", "root", "link", "risk", "rerouted", "beyond its limits"}


def twin_cables():
    nodes = [
        Node("hub", "root"),
        Node("north", "facility", state="open"),
        Node("mill", "client", access_costs={"north": 1}),
    ]
    links = [
        Link("hub", "north", cost, id=name, risks=[risk])
        for name, cost, risk in zip("abc", (1, 2, 3), "xxy", strict=True)
    ]
    return Network(nodes, links, candidate_links="listed")


def test_one_of_two_parallel_links_fails_by_its_id():
    network = twin_cables()
    plan = solver.solve(network)
    failures = [fail(network, plan, "north", "hub", name) for name in "ac"]
    assert [(len(failure.links), failure.cut_off) for failure in failures] == [(1, []), (1, [])]
    assert fail(network, plan, risk="x").links == failures[0].links
    with pytest.raises(InputError, match="add the id of one"):
        fail(network, plan, "hub", "north")
    with pytest.raises(InputError, match="no link has the risk 'z'"):
        fail(network, plan, risk="z")


def test_a_comparison_tells_parallel_links_apart_and_counts_clients_left_out():
    network = twin_cables()
    nodes = [*network.nodes[:2], replace(network.nodes[2], penalty=0.25)]
    change = compare(solver.solve(network), solver.solve(replace(network, nodes=nodes, links=network.links[1:])))
    assert ([link[2] for link in change.links_added], [link[2] for link in change.links_dropped]) == (["b"], ["a"])
    assert change.summary().splitlines() == [
        "Cost +0.25 (+5.0%): opening ±0, access −1, core +1, penalty +0.25.",
        "1 link added, 1 link dropped, 1 client no longer served.",
    ]


def test_digging_up_a_street_breaks_every_link_in_it():
    """Both paths leave the hub by Bridge Street, though Ferry Lane goes around. The Drive is north's only way in."""
    streets = [
        Street([(0, 0), (5, 0), (10, 0)], "Bridge Street"),
        Street([(0, 0), (5, -30), (10, 0)], "Ferry Lane"),
        Street([(10, 0), (15, 5), (20, 0)], "Hill Road"),
        Street([(10, 0), (20, 0)], "High Street"),
        Street([(20, 0), (25, 0)], "The Drive"),
    ]
    nodes = [Node("hub", "root", 0, 0), Node("relay", "core", 15, 5), Node("north", "facility", 25, 0, state="open")]
    network = Network([*nodes, Node("mill", "client", 25, 0, demand=3)], streets=streets)
    plan = solver.solve(network)
    ranked = [failure for failure in rank_failures(network, plan) if failure.kind == "street"]
    assert {(it.name, it.demand_lost, it.is_unavoidable) for it in ranked} == {
        ("Bridge Street", 3, False),
        ("The Drive", 3, True),
        ("High Street", 0, False),
        ("Hill Road", 0, False),
    }
    assert all(fail(network, plan, street=failure.street) == failure for failure in ranked)
    bridge = fail(network, plan, street=(0, 1))
    assert bridge.summary == "If Bridge Street is dug up, north is cut off; 1 client loses service (demand 3)."
    assert sorted(bridge.dig) == [(0, 0), (5, 0), (10, 0)]
    assert fail(network, plan, street=(1, 0)).summary == "If Ferry Lane is dug up, nobody is cut off."
    with pytest.raises(InputError, match="no step 2 of street 0"):
        fail(network, plan, street=(0, 2))


VALUES = {
    "hop_limit": [1, 2, None],
    "disjoint_paths": [1, 2, 3],
    "max_path_length": [0.6, 1.2, None],
    "min_coverage": [0.3, 1, None],
    "facility_capacity": [2, 6, None],
    "client_penalty": [0, 20, None],
}


@pytest.mark.slow
@pytest.mark.parametrize("seed, names", list(enumerate(product(list(VALUES)[:3], list(VALUES)[3:]))))
def test_each_cell_is_the_optimum_and_is_given_only_what_holds_for_it(seed, names, monkeypatch):
    starts = []

    def watched(network, **options):
        starts.append((network, options))
        return solver.solve(network, **options)

    monkeypatch.setattr(sweeps, "solve", watched)
    network = next(
        each for each in map(ruled_network, range(50 * seed, 999)) if len(each.clients) > 2 and optimum(each)
    )
    cells = list(sweep_settings(network, {name: VALUES[name] for name in names}))
    best = {cell.network.fingerprint: optimum(cell.network) for cell in cells}
    assert len(cells) == 9
    for _, own, solution in cells:
        assert (solution.cost and solution.cost.total) == pytest.approx(best[own.fingerprint])
        assert solution.is_proved_for(own)
    for own, start in starts:
        assert best[own.fingerprint] is None or start["known_bound"] <= best[own.fingerprint] * (1 + 1e-9)
        assert start["warm_start"] is None or solver.check(own, start["warm_start"])
    assert any(start["known_bound"] for _, start in starts)


@pytest.mark.parametrize("name", ["link_per_distance", "access_per_distance", "link_fixed", "max_link_length"])
def test_unproved_cells_of_a_price_or_a_reach_end_up_in_order(name):
    network = generate.region(14, clients=30)
    values = [30, 45, 60, 90] if name == "max_link_length" else [8, 4, 2, 1]
    cells = {
        cell.settings[name]: cell for cell in sweep_settings(network, {name: values}, engine="heuristic", iterations=1)
    }
    totals = [solver.check(cells[value].network, cells[value].solution).total for value in values]
    assert totals == sorted(totals, reverse=True) and totals[0] > totals[-1]


def test_nothing_passes_where_no_order_is_proved():
    paths, coverage = AXES["disjoint_paths"], AXES["min_coverage"]
    assert paths.is_at_least_as_hard(3, 2, frozenset())
    assert not paths.is_at_least_as_hard(3, 2, frozenset({Rule.DIVERSE_STREETS}))
    assert not coverage.is_at_least_as_hard(None, 0.5, frozenset()) and not coverage.is_at_least_as_hard(
        0.5, None, frozenset()
    )


def test_the_table_of_a_coverage_sweep_says_who_is_served():
    nodes = [Node("hub", "root", 0, 0), Node("near", "client", 0, 1, demand=3), Node("far", "client", 0, 10)]
    rows = sweep_csv(sweep_settings(Network(nodes), {"min_coverage": [1, 0.7]})).splitlines()
    header, *rows = [row.split(",") for row in rows]
    shown = [
        [row[header.index(name)] for name in ("min_coverage", "total", "unserved_clients", "coverage")] for row in rows
    ]
    assert shown == [["0.7", "3.0", "1", "0.75"], ["1", "13.0", "0", "1.0"]]


@pytest.mark.parametrize(
    "values, cause",
    [
        ({"min_coverag": [1]}, "did you mean 'min_coverage'"),
        ({"min_coverage": [95]}, "Coverage target is a share"),
        ({"trench_per_distance": [1]}, "no streets"),
        ({"link_fixed": 5}, "needs a list"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(values, cause):
    with pytest.raises(InputError, match=cause):
        sweep_settings(twin_cables(), values)


@pytest.mark.slow
def test_what_a_facility_costs_is_that_of_brute_force():
    answers = []
    for network in map(ruled_network, range(40)):
        plan = solver.solve(network)
        for facility in [site for site in network.facilities if plan.has_plan and site.id not in plan.open][:1]:
            answers.append(what_if_open(network, plan, facility.id))
            best = optimum(
                replace(network, nodes=[replace(it, state="open") if it is facility else it for it in network.nodes])
            )
            assert answers[-1].is_proved
            assert (answers[-1].solution.cost and answers[-1].solution.cost.total) == pytest.approx(best)
    assert {answer.solution.status for answer in answers} == {Status.OPTIMAL, Status.INFEASIBLE}
