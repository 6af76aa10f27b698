"""Branch and bound on vertices: each is either made a terminal or removed, and the rest is reduced again."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable

import numpy as np

from solver.engines.sparse.construction import best_tree_near, grow_tree
from solver.engines.sparse.cut_lp import LpSolution, solve_cut_lp
from solver.engines.sparse.dual_ascent import Ascent, ascend, edge_bounds
from solver.engines.sparse.instance import Instance
from solver.engines.sparse.reductions import WORTHWHILE, reduce
from solver.numeric.arrays import Floats, Ints

FIRST_ROOTS = 6  # Dual ascents from different roots in a round on the whole instance.
LATER_ROOTS = 2  # The same after branching.
PASSES = 3  # over the vertices, as a tree is improved
RECENT_TREES = 6  # kept for merging
MOST_STORED_EDGES = 5_000_000  # Beyond this the search goes depth first, which stores little.
IMPROVING_STEPS = 10_000_000  # Trying a vertex takes a pass over all, so on a large graph only some are tried.
MOST_LP_EDGES = 20_000
LP_WORTHWHILE = 0.8  # As WORTHWHILE, for a round that costs an LP.


class SteinerSearch:
    """`cutoff` gives the cost above which a tree is of no interest, and `offer` takes the links of a better one."""

    def __init__(
        self,
        instance: Instance,
        cutoff: Callable[[], float],
        offer: Callable[[list[int]], None],
        should_stop: Callable[[], bool],
        seed: int,
        uses_lp: bool = False,
    ) -> None:
        self._cutoff, self._offer, self._should_stop = cutoff, offer, should_stop
        self._random = np.random.default_rng(seed)
        self._numbers = itertools.count(0, -1)  # Of equal bounds, the newest goes first.
        self._waiting: list[tuple[float, int, Instance]] = [(0.0, 0, instance)]
        self._diving: list[tuple[float, int, Instance]] = []
        self._stored_edges = len(instance.cost)
        self._uses_lp = uses_lp
        self.num_nodes = 0
        self.reduced = instance  # The whole of it, as small as the first node made it.
        self.recent_trees: deque[list[int]] = deque(maxlen=RECENT_TREES)  # as links

    @property
    def bound(self) -> float:
        """No tree within the cutoff costs less. It is infinite once the search is over."""
        return min((bound for bound, _, _ in [*self._waiting[:1], *self._diving]), default=math.inf)

    @property
    def is_over(self) -> bool:
        return self.bound > self._cutoff()

    def step(self) -> None:
        """Close one node, or replace it by its two children."""
        bound, _, instance = self._diving.pop() if self._diving else heapq.heappop(self._waiting)
        self._stored_edges -= len(instance.cost)
        num_roots, self.num_nodes = LATER_ROOTS if self.num_nodes else FIRST_ROOTS, self.num_nodes + 1
        bound, children = self._explore(instance, bound, num_roots)
        for child in children if bound <= self._cutoff() else ():
            self._stored_edges += len(child.cost)
            if self._stored_edges > MOST_STORED_EDGES:
                self._diving.append((bound, 0, child))
            else:
                heapq.heappush(self._waiting, (bound, next(self._numbers), child))

    def _explore(self, instance: Instance, bound: float, num_roots: int) -> tuple[float, list[Instance]]:
        """Reduce and bound in turn while the graph shrinks. Returns the bound, and what is left to search."""
        while bound <= self._cutoff() and not self._should_stop():
            instance = reduce(instance, self._should_stop)
            if len(instance.terminals) <= 1:
                self._consider(instance, np.zeros(0, np.int64))
                return math.inf, []
            ascents = self._ascents(instance, num_roots)
            bound = max(bound, ascents[0].bound)
            if bound > self._cutoff() or self._should_stop():
                break
            trees = [
                self._tree_from(instance, ascent.root, np.where(ascent.reduced_cost > 0, np.inf, 1.0))
                for ascent in ascents[: max(1, num_roots // 2)]
            ]
            if instance.is_terminal.all():  # Those were minimum spanning trees.
                return math.inf, []
            least_cost = np.max([edge_bounds(instance, ascent) for ascent in ascents], axis=0)
            if (least_cost <= self._cutoff()).mean() >= WORTHWHILE:
                vertex = _busiest_relay(instance, trees)
                self.reduced = instance if self.num_nodes == 1 else self.reduced
                has_lp = self._uses_lp and len(instance.cost) <= MOST_LP_EDGES
                if has_lp and (lp := solve_cut_lp(instance, ascents[0].root, self._cutoff(), self._should_stop)):
                    bound, vertex = max(bound, lp.ascent.bound), _most_doubtful(instance, lp, vertex)
                    for _ in range(num_roots if bound <= self._cutoff() else 0):
                        self._tree_from(instance, lp.ascent.root, 1.01 - lp.arcs)
                    least_cost = np.maximum(least_cost, edge_bounds(instance, lp.ascent))
                if (is_kept := least_cost <= self._cutoff()).mean() >= (LP_WORTHWHILE if has_lp else WORTHWHILE):
                    without = instance.keeping(is_kept & (instance.ends != vertex).all(axis=1))
                    return bound, [without, instance.with_terminal(vertex).keeping(is_kept)]
            instance = instance.keeping(least_cost <= self._cutoff())
        return bound, [instance]

    def _ascents(self, instance: Instance, count: int) -> list[Ascent]:
        """From several roots, the best first. There are fewer if one settles the matter."""
        ascents: list[Ascent] = []
        while len(ascents) < count and not (ascents and (ascents[-1].bound > self._cutoff() or self._should_stop())):
            terminals = self._random.permutation(instance.terminals)
            ascents.append(ascend(instance, int(terminals[0]), terminals))
        return sorted(ascents, key=lambda ascent: -ascent.bound)

    def _tree_from(self, instance: Instance, root: int, weight: Floats) -> Ints:
        """A good tree, grown mostly over the arcs whose costs have a small weight."""
        cost = np.repeat(instance.cost, 2) * self._random.uniform(1, 1.1, len(weight))
        is_member = grow_tree(instance, root, np.where(weight < np.inf, cost, 1.0) * weight)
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


def _most_doubtful(instance: Instance, lp: LpSolution, otherwise: int) -> int:
    """A well-linked vertex that the LP has half in the tree."""
    doubt = np.minimum(lp.vertices, 1 - lp.vertices)
    return int((doubt * instance.degree).argmax()) if doubt.max() > 0.01 else otherwise
