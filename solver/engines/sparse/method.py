"""Solves a problem that is a Steiner tree problem in its links."""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np

from solver.engines.sparse.branching import SteinerSearch
from solver.engines.sparse.construction import best_tree_near, grow_tree
from solver.engines.sparse.cut_lp import solve_cut_lp
from solver.engines.sparse.instance import Instance
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.engines.support.threads import alongside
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
    """Two searches race, since neither is always the faster: one bounds by dual ascent alone, and one by the LP too."""
    by_ascent = _Attempt(problem, search, search.should_stop)
    by_ascent.step()
    if search.should_stop():
        return
    if search.options.threads == 1:
        _take_turns(problem, search, by_ascent)
        return
    with alongside(search, lambda should_stop: _Attempt(problem, search, should_stop, after=by_ascent).finish()):
        by_ascent.finish()


def _take_turns(problem: Problem, search: Search, by_ascent: _Attempt) -> None:
    """One LP can take seconds, so the other search catches up whenever it is asked whether to stop."""
    started = time.monotonic()

    def should_stop() -> bool:
        while 2 * by_ascent.seconds < time.monotonic() - started and not search.should_stop():
            by_ascent.step()
        return search.should_stop()

    _Attempt(problem, search, should_stop, after=by_ascent).finish()


class _Attempt:
    """A whole branch and bound, which offers its trees and bounds to the search."""

    def __init__(
        self, problem: Problem, search: Search, should_stop: Callable[[], bool], after: _Attempt | None = None
    ) -> None:
        """The one that comes `after` another starts from the graph that it has reduced, and uses the LP."""
        self._problem, self._search, self._should_stop, self._uses_lp = problem, search, should_stop, after is not None
        self._whole, self._service_cost, self._unit = _instance(problem), _service_cost(problem), _unit(problem)
        self._tree: SteinerSearch = self._search_in(after._tree.reduced if after else self._whole, search.options.seed)
        self._next_merge, self._wait, self.seconds = 1 if after else 2, 1, 0.0

    def finish(self) -> None:
        while not self._should_stop():
            self.step()

    def step(self) -> None:
        tree, started = self._tree, time.monotonic()
        tree.step()
        self._search.statistics["lp_nodes" if self._uses_lp else "nodes"] = tree.num_nodes
        self._search.offer_bound(math.inf if tree.is_over else self._service_cost + tree.bound)
        if tree.num_nodes == self._next_merge and not tree.is_over:
            self._wait = 1 if self._merge(tree.recent_trees) else self._wait + 1
            self._next_merge += self._wait
        self.seconds += time.monotonic() - started

    def _merge(self, trees: Iterable[list[int]]) -> bool:
        """Search briefly on the links of the best plan and of other trees. Returns whether the plan improved."""
        assert self._search.plan is not None
        before, links = self._search.cost, np.unique([*self._search.plan.links, *chain.from_iterable(trees)])
        merged = self._search_in(self._whole.keeping(links), self._tree.num_nodes)
        while merged.num_nodes < MERGING_NODES and not merged.is_over:
            merged.step()
        return self._search.cost < before

    def _search_in(self, instance: Instance, seed: int) -> SteinerSearch:
        return SteinerSearch(instance, self._cutoff, self._offer, self._should_stop, seed, self._uses_lp)

    def _cutoff(self) -> float:
        """Where costs are multiples of a unit, a better tree is better by a whole one."""
        return min(self._search.cutoff, self._search.cost - 0.999 * self._unit) - self._service_cost

    def _offer(self, links: list[int]) -> None:
        self._search.offer_plan(_plan(self._problem, links))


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
    solve_cut_lp(grid, ROOT, 100.0, bool)


METHOD = Method(run, kernel_loaders=(load_kernels,), start=start)
