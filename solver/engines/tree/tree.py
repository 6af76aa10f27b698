"""What the workers on one tree share."""

from __future__ import annotations

import threading

from solver.engines.support.search import Search
from solver.engines.tree import arcs
from solver.engines.tree.branching import PseudoCosts
from solver.engines.tree.demands import split_access_cost
from solver.engines.tree.frontier import Frontier, Node, packed
from solver.engines.tree.model import Model, ceiling_above
from solver.engines.tree.separation import Cuts
from solver.lp.pool import Pool
from solver.problem import Problem


class Tree:
    def __init__(self, model: Model, search: Search, nodes: list[Node], families: Cuts = Cuts.ALL) -> None:
        self.model, self.search, self.families = model, search, families
        self.frontier = Frontier(search, nodes)
        self.pool = Pool(model.first_rows())
        self.pseudo_costs = PseudoCosts(len(model.cost))
        self._pool_number = 0
        self._lock = threading.Lock()

    def current_pool(self) -> tuple[int, Pool]:
        """The pool and its number. A full one is replaced, and each worker carries over the rows it is using."""
        with self._lock:
            if self.pool.is_full:
                self._pool_number, self.pool = self._pool_number + 1, Pool(self.pool.permanent)
            return self._pool_number, self.pool

    def count(self, what: str, amount: int = 1) -> None:
        self.search.statistics[what] += amount


def whole_problem(
    problem: Problem, search: Search, graph: arcs.Arcs, max_groups: int, families: Cuts = Cuts.ALL
) -> Tree:
    """One tree that chooses the facilities and the links together."""
    assert search.plan is not None
    is_open = problem.must_open.copy()
    is_open[list(search.plan.paths)] = True
    ceiling = ceiling_above(search.cost)
    model = Model(problem, graph, split_access_cost(problem, ceiling, is_open, max_groups), ceiling)
    root = Node(
        search.bound, model.demands.base_cost, packed(*model.fixings(problem.must_open, problem.is_worth_opening))
    )
    return Tree(model, search, [root], families)
