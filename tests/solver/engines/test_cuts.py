"""No cut may remove any plan. An optimum can survive an invalid cut by luck, so each is tested against all plans."""

from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from solver.engines.tree import link_columns
from solver.engines.tree.cut_finder import CutFamily, CutFinder, CutRound
from solver.engines.tree.cuts.jump import open_demands
from solver.engines.tree.demands import split_access_cost
from solver.engines.tree.relaxation import Relaxation
from solver.problem.conversion import to_problem
from tests.brute_force import routings, tiny_network
from tests.solver.engines.networks import as_matrix

CEILING = 4096.0


def plans_as_columns(network, relaxation, site_ids):
    """A row for each way to route up to three facilities, with the LP's columns as that plan sets them."""
    problem, graph = relaxation.problem, relaxation.links
    column = {tuple(ends): relaxation.first_link + index for index, ends in enumerate(graph.ends.tolist())}
    number = {name: index for index, name in enumerate(site_ids)}
    ways = {facility: sorted(routings(network, site_ids[facility]), key=len)[:40] for facility in problem.facilities}
    plans = []
    for opened in (chosen for size in range(4) for chosen in combinations(problem.facilities, size)):
        for core in {
            frozenset().union(*choice) for choice in product(*(ways[f][: 40 // len(opened) ** 2] for f in opened))
        }:
            links = [tuple(sorted(number[end] for end in link)) for link in core]
            if graph.is_directed:
                tree = nx.bfs_tree(nx.Graph([(0, 0), *links]), 0)
                layer = {
                    site: min(max(depth - 1, 0), graph.num_layers - 1)
                    for site, depth in nx.shortest_path_length(tree, 0).items()
                }
                links = [tuple(site + graph.num_sites * layer[site] for site in arc) for arc in tree.edges]
            if all(link in column for link in links):
                plan = np.zeros(len(relaxation.cost))
                plan[: relaxation.num_demands] = [
                    bool({0, *opened} & set(members)) for members in relaxation.demands.members
                ]
                plan[[column[link] for link in links]] = 1
                plans.append(plan)
    return np.array(plans)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("graph", "disjoint_paths", "families"),
    [
        (link_columns.undirected, 2, {"connectivity", "jump", "partition"}),
        (link_columns.undirected, 3, {"connectivity", "jump", "partition"}),
        (link_columns.directed, 1, {"connectivity", "jump"}),
        (link_columns.layered, 1, {"connectivity"}),
    ],
)
def test_every_cut_at_random_points_holds_for_every_plan(graph, disjoint_paths, families):
    seen = set()
    for seed in range(60):
        rng, network = np.random.default_rng(seed), tiny_network(seed, disjoint_paths=disjoint_paths)
        problem, numbering = to_problem(network)
        site_ids = numbering.site_ids
        relaxation = Relaxation(
            problem, graph(problem, CEILING), split_access_cost(problem, CEILING, problem.must_open, 20), CEILING
        )
        plans, separator = plans_as_columns(network, relaxation, site_ids), CutFinder(relaxation, CutFamily.ALL)
        for creep in [0.0, 0.0, 0.01] * 5:
            point = rng.choice([0, 0, 0.25, 0.5, 1], len(relaxation.cost))
            point[: relaxation.num_demands] = rng.choice([0, 0.5, 1, 1], relaxation.num_demands)
            asked = CutRound(point, relaxation.cost * rng.random(len(point)), np.ones(len(point), bool), 1e-3, creep)
            for family, rows in separator.core(asked):
                matrix = as_matrix(rows, relaxation.first_link, len(relaxation.links.cost))
                assert (plans @ matrix.T >= rows.rhs - 1e-9).all(), (seed, family)
                seen |= {family} if len(rows.rhs) else set()
    assert seen == families


def test_a_group_is_separated_only_if_it_asks_for_more_than_every_demand_within_it():
    values = {(0,): 1, (1,): 0.5, (2,): 0.5, (3,): 0.25, (4,): 0, (1, 2): 1, (3, 4): 0.25}
    values |= {(1, 3): 0.75, (1, 2, 3): 1, (1, 3, 4): 0.75, (2, 3, 4): 0.75}
    demands = list(values)
    start = np.cumsum([0, *map(len, demands)])
    chosen = open_demands(np.array([*values.values()], float), start, np.concatenate(demands), 0.01)
    assert [demands[number] for number in chosen] == [(1,), (2,), (3,), (1, 2), (1, 3), (2, 3, 4)]
