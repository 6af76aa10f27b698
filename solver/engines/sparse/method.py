"""Solves a problem that is a Steiner tree problem in its links."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

import numpy as np

from solver.engines.sparse.branching import SteinerSearch
from solver.engines.sparse.construction import best_tree_near, grow_tree
from solver.engines.sparse.instance import Instance
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.numeric.arrays import ROOT
from solver.problem import Plan, Problem
from solver.problem.plan import PathsByFacility

MERGING_NODES = 5


def start(problem: Problem, search: Search, earlier: PathsByFacility | None) -> None:
    instance = _instance(problem)
    is_member = grow_tree(instance, ROOT, np.repeat(instance.cost, 2))
    if is_member is None or _service_cost(problem) == math.inf:
        search.offer_bound(math.inf)
        return
    search.offer_plan(_plan(problem, best_tree_near(instance, is_member, np.zeros(0, np.int64)).tolist()))
    if earlier and all(earlier.get(facility) for facility in instance.terminals[1:].tolist()):
        search.offer_plan(_plan(problem, [link for paths in earlier.values() for path in paths for link in path]))


def run(problem: Problem, search: Search) -> None:
    service_cost, unit = _service_cost(problem), _unit(problem)

    def cutoff() -> float:
        """Where costs are multiples of a unit, a better tree is better by a whole one."""
        return min(search.cutoff, search.cost - 0.999 * unit) - service_cost

    def offer(links: list[int]) -> None:
        search.offer_plan(_plan(problem, links))

    def merge(trees: Iterable[list[int]]) -> bool:
        """Search briefly on the links of the best plan and of other trees. Returns whether the plan improved."""
        assert search.plan is not None
        before, links = search.cost, np.unique([*search.plan.links, *chain.from_iterable(trees)])
        merged = SteinerSearch(whole.keeping(links), cutoff, offer, search.should_stop, tree.num_nodes)
        while merged.num_nodes < MERGING_NODES and merged.bound <= cutoff():
            merged.step()
        return search.cost < before

    whole, next_merge, wait = _instance(problem), 1, 1
    tree = SteinerSearch(whole, cutoff, offer, search.should_stop, search.options.seed)
    while not search.should_stop():
        tree.step()
        if tree.num_nodes == next_merge and tree.bound <= cutoff():
            wait = 1 if merge(tree.recent_trees) else wait + 1
            next_merge += wait
        search.statistics["nodes"] = tree.num_nodes
        search.offer_bound(service_cost + tree.bound if tree.bound <= cutoff() else math.inf)


def _instance(problem: Problem) -> Instance:
    is_terminal = np.zeros(problem.num_sites, bool)
    is_terminal[: problem.num_servers] = problem.must_open
    return Instance(problem.links, problem.link_cost, is_terminal, np.arange(len(problem.links)).astype(object))


def _service_cost(problem: Problem) -> float:
    access = problem.access_cost[:, problem.must_open].min(axis=1).sum()
    return float(access + problem.opening_cost[problem.must_open].sum())


def _unit(problem: Problem) -> float:
    """The largest power of two of which every link's cost is a multiple."""
    mantissas, exponents = np.frexp(problem.link_cost[problem.link_cost > 0])
    digits = (mantissas * 2.0**53).astype(np.int64)
    return float(np.ldexp((digits & -digits).astype(float), exponents - 53).min()) if len(digits) else 0.0


def _plan(problem: Problem, links: list[int]) -> Plan:
    """Each open facility's path of fewest hops over links that reach them all."""
    neighbours = defaultdict(list)
    for link, (u, v) in zip(links, problem.links[links].tolist(), strict=True):
        neighbours[u].append((v, link))
        neighbours[v].append((u, link))
    arrival, queue = {ROOT: (ROOT, -1)}, [ROOT]
    for site in queue:
        for neighbour, link in neighbours[site]:
            if neighbour not in arrival:
                arrival[neighbour] = site, link
                queue.append(neighbour)
    facilities = np.flatnonzero(problem.must_open)[1:].tolist()
    paths, path_links = {}, {}
    for facility in facilities:
        sites, steps = [facility], []
        while sites[-1] != ROOT:
            site, link = arrival[sites[-1]]
            sites.append(site)
            steps.append(link)
        paths[facility], path_links[facility] = [sites[::-1]], [steps[::-1]]
    return Plan(paths, path_links, problem.cheapest_assignment(facilities))


def load_kernels() -> None:
    """A grid with terminals at its corners, which no reduction solves alone."""
    cells = np.arange(25).reshape(5, 5)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])]
    ends = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
    is_terminal = np.isin(cells.ravel(), (0, 4, 12, 20, 24))
    grid = Instance(ends, np.ones(len(ends)), is_terminal, np.arange(len(ends)).astype(object))
    SteinerSearch(grid, lambda: 100.0, lambda _: None, bool, seed=0).step()


METHOD = Method(run, kernel_loaders=(load_kernels,), start=start)
