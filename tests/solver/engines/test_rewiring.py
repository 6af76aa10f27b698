"""The search that exchanges links, by itself: against brute force, and its pool of cores."""

from collections import deque

import numpy as np
import pytest

from solver import Link, Network, Node
from solver.engines.rewiring.pool import POOL_SIZE, FoundCore, with_core
from solver.engines.rewiring.rewirer import SHARED_ROOM, Rewirer
from solver.problem.oracle import PathOracle
from tests.solver.engines.test_heuristic import CheckedSearch, cases, opening_every_facility


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "ruled"])
def test_every_core_that_rewiring_keeps_is_a_plan_at_its_stated_cost_and_most_are_optimal(kind):
    num_poor_starts = num_mended = 0
    for seed, (network, best) in enumerate(cases(kind)):
        search = CheckedSearch(network, seed)
        problem = search.problem
        if best is None or not (start := opening_every_facility(problem)).paths:
            continue
        rewirer, oracle = Rewirer(problem, seed), PathOracle(problem)
        core = rewirer.core_of(start)
        for hot in (4.0, 1.0):
            deque(rewirer.cool(search, core, 150, hot, 0.2), maxlen=0)
            if found := rewirer.best_core():
                paths = {facility: oracle.paths(facility, sorted(found.links)) for facility in found.facilities}
                assert all(paths.values()), seed
                plan = problem.plan_over_links(paths, found.assignment)
                search.offer_plan(plan)
                unused = problem.link_cost[sorted(found.links - set(plan.links))].sum()
                assert found.cost == pytest.approx(problem.cost(plan) + unused, abs=1e-9 * core.cost), seed
        rewirer.recombine(search, core)
        if core.cost > best * (1 + 1e-9) and not problem.rules & SHARED_ROOM:
            num_poor_starts += 1
            num_mended += search.cost <= best * (1 + 1e-9)
    assert num_mended > 0.5 * num_poor_starts > 10


def test_set_covering_takes_the_better_side_of_each_of_two_cores():
    sites = [Node(name, "facility", state="open", opening_cost=0) for name in "ewn"]
    relays = [Node(name, "core") for name in ("via e", "via w")]
    links = [Link("root", "n", 1)]
    for name in "ew":
        links += [Link("root", name, 9), Link("root", f"via {name}", 1), Link(f"via {name}", name, 1)]
    network = Network([Node("root", "root"), *sites, *relays], links, disjoint_paths=1, candidate_links="listed")
    search = CheckedSearch(network)
    problem, number = search.problem, {name: site for site, name in enumerate(search.numbering.site_ids)}
    rewirer = Rewirer(problem, 0)
    for relayed in "ew":
        paths = {name: ["root", *[f"via {name}"] * (name == relayed), name] for name in "ewn"}
        plan = problem.plan_over_sites({number[end]: [[number[name] for name in path]] for end, path in paths.items()})
        search.offer_plan(plan)
        deque(rewirer.cool(search, rewirer.core_of(plan), 0, 1.0, 1.0), maxlen=0)
    assert search.cost == 12
    rewirer.recombine(search, rewirer.core_of(search.plan))
    assert search.cost == 5


def core(cost, links):
    return FoundCore(cost, frozenset(links), [1], None)


def test_a_core_replaces_dearer_ones_that_are_like_it_and_no_others():
    best, other = core(10, range(10)), core(12, range(20, 30))
    assert with_core([best, other], core(11, range(1, 11))) == [best, other]
    better = core(11, range(21, 31))
    assert with_core([best, other], better) == [best, better]


def test_a_full_pool_drops_its_dearest_core():
    pool = []
    for cost in (5, 9, 1, 7, 3, 8, 2, 6):
        pool = with_core(pool, core(cost, [cost]))
    assert [each.cost for each in pool] == [1, 2, 3, 5, 6, 7, 8, 9][:POOL_SIZE]


def test_a_merged_core_pays_once_for_a_link_that_both_have():
    merged = core(103, [0, 1]).merged(core(50, [1, 2]), np.array([1.0, 2.0, 4.0]))
    assert (merged.cost, merged.links) == (107, {0, 1, 2})
