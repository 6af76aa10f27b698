"""Branch and bound on vertices: each is either made a terminal or removed, and the rest is reduced again."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable

import numpy as np

from solver.engines.sparse.construction import best_tree_near, grow_tree
from solver.engines.sparse.dual_ascent import Ascent, ascend, edge_bounds
from solver.engines.sparse.instance import Instance
from solver.engines.sparse.reductions import WORTHWHILE, reduce
from solver.numeric.arrays import Ints

FIRST_ROOTS = 6  # Dual ascents from different roots in a round on the whole instance.
LATER_ROOTS = 2  # The same after branching.
PASSES = 3  # over the vertices, as a tree is improved
RECENT_TREES = 6  # kept for merging
MOST_STORED_EDGES = 5_000_000  # Beyond this the search goes depth first, which stores little.
IMPROVING_STEPS = 10_000_000  # Trying a vertex takes a pass over all, so on a large graph only some are tried.


class SteinerSearch:
    """`cutoff` gives the cost above which a tree is of no interest, and `offer` takes the links of a better one."""

    def __init__(
        self,
        instance: Instance,
        cutoff: Callable[[], float],
        offer: Callable[[list[int]], None],
        should_stop: Callable[[], bool],
        seed: int,
    ) -> None:
        self._cutoff, self._offer, self._should_stop = cutoff, offer, should_stop
        self._random = np.random.default_rng(seed)
        self._numbers = itertools.count(0, -1)  # Of equal bounds, the newest goes first.
        self._waiting: list[tuple[float, int, Instance]] = [(0.0, 0, instance)]
        self._diving: list[tuple[float, int, Instance]] = []
        self._stored_edges = len(instance.cost)
        self.num_nodes = 0
        self.recent_trees: deque[list[int]] = deque(maxlen=RECENT_TREES)  # as links

    @property
    def bound(self) -> float:
        """No tree within the cutoff costs less. It is infinite once the search is over."""
        return min((bound for bound, _, _ in [*self._waiting[:1], *self._diving]), default=math.inf)

    def step(self) -> None:
        """Close one node, or replace it by its two children."""
        bound, _, instance = self._diving.pop() if self._diving else heapq.heappop(self._waiting)
        self._stored_edges -= len(instance.cost)
        num_roots, self.num_nodes = LATER_ROOTS if self.num_nodes else FIRST_ROOTS, self.num_nodes + 1
        instance, bound, vertex = self._tighten(instance, bound, num_roots)
        if bound > self._cutoff():
            return
        for child in (
            [instance] if vertex is None else [instance.without_vertex(vertex), instance.with_terminal(vertex)]
        ):
            self._stored_edges += len(child.cost)
            if self._stored_edges > MOST_STORED_EDGES:
                self._diving.append((bound, 0, child))
            else:
                heapq.heappush(self._waiting, (bound, next(self._numbers), child))

    def _tighten(self, instance: Instance, bound: float, num_roots: int) -> tuple[Instance, float, int | None]:
        """Reduce and bound in turn while the graph shrinks. Also returns a vertex to branch on, unless stopped."""
        while bound <= self._cutoff() and not self._should_stop():
            instance = reduce(instance, self._should_stop)
            if len(instance.terminals) <= 1:
                self._consider(instance, np.zeros(0, np.int64))
                return instance, math.inf, None
            ascents: list[Ascent] = []
            while len(ascents) < num_roots:
                terminals = self._random.permutation(instance.terminals)
                ascents.append(ascend(instance, int(terminals[0]), terminals))
                bound = max(bound, ascents[-1].bound)
                if bound > self._cutoff() or self._should_stop():
                    return instance, bound, None
            ascents.sort(key=lambda ascent: -ascent.bound)
            trees = [self._tree_from(instance, ascent) for ascent in ascents[: max(1, num_roots // 2)]]
            if instance.is_terminal.all():  # Those were minimum spanning trees.
                return instance, math.inf, None
            is_kept = np.max([edge_bounds(instance, ascent) for ascent in ascents], axis=0) <= self._cutoff()
            if is_kept.mean() >= WORTHWHILE:
                return instance, bound, _busiest_relay(instance, trees)
            instance = instance.keeping(is_kept)
        return instance, bound, None

    def _tree_from(self, instance: Instance, ascent: Ascent) -> Ints:
        """Arcs of no reduced cost reach every terminal, and a good tree lies mostly among them."""
        cost = np.repeat(instance.cost, 2) * self._random.uniform(1, 1.1, len(ascent.reduced_cost))
        is_member = grow_tree(instance, ascent.root, np.where(ascent.reduced_cost > 0, np.inf, cost))
        assert is_member is not None
        vertices = self._random.permutation(np.flatnonzero(~instance.is_terminal))
        vertices = np.tile(vertices, PASSES)
        tree = best_tree_near(instance, is_member, vertices[: IMPROVING_STEPS // instance.num_vertices])
        self._consider(instance, tree)
        return tree

    def _consider(self, instance: Instance, tree: Ints) -> None:
        self.recent_trees.append(links := instance.links_of(tree))
        if instance.fixed_cost + instance.cost[tree].sum() <= self._cutoff():
            self._offer(links)


def _busiest_relay(instance: Instance, trees: list[Ints]) -> int:
    """Removing the vertex that good trees lean on most changes the bound most. Its degree breaks ties."""
    in_trees = np.bincount(instance.ends[np.concatenate(trees)].ravel(), minlength=instance.num_vertices)
    score = in_trees + instance.degree / (instance.degree.max() + 1)
    return int(np.where(instance.is_terminal, -1, score).argmax())
