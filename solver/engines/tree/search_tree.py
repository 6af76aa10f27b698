"""What the workers on one tree share."""

from __future__ import annotations

import threading

from solver.engines.support.search import Search
from solver.engines.tree.branching import PseudoCosts
from solver.engines.tree.cut_finder import CutFamily
from solver.engines.tree.demands import split_access_cost
from solver.engines.tree.link_columns import LinkColumns
from solver.engines.tree.open_nodes import OpenNodes, TreeNode, packed
from solver.engines.tree.relaxation import Relaxation, ceiling_above
from solver.lp.row_pool import RowPool
from solver.problem import Problem


class SearchTree:
    def __init__(
        self, relaxation: Relaxation, search: Search, nodes: list[TreeNode], families: CutFamily = CutFamily.ALL
    ) -> None:
        self.relaxation, self.search, self.families = relaxation, search, families
        self.open_nodes = OpenNodes(search, nodes)
        self.pool = RowPool(relaxation.first_rows())
        self.pseudo_costs = PseudoCosts(len(relaxation.cost) + len(relaxation.sums.has_link))
        self._pool_number = 0
        self._lock = threading.Lock()

    def current_pool(self) -> tuple[int, RowPool]:
        """The pool and its number. A full one is replaced, and each worker carries over the rows it is using."""
        with self._lock:
            if self.pool.is_full:
                self._pool_number, self.pool = self._pool_number + 1, RowPool(self.pool.permanent)
            return self._pool_number, self.pool

    def count(self, what: str, amount: int = 1) -> None:
        self.search.statistics[what] += amount


def whole_problem(
    problem: Problem, search: Search, links: LinkColumns, max_groups: int, families: CutFamily = CutFamily.ALL
) -> SearchTree:
    """One tree that chooses the facilities and the links together."""
    assert search.plan is not None
    is_open = problem.must_open.copy()
    is_open[list(search.plan.paths)] = True
    ceiling = ceiling_above(search.cost)
    relaxation = Relaxation(problem, links, split_access_cost(problem, ceiling, is_open, max_groups), ceiling)
    root = TreeNode(
        search.bound,
        relaxation.demands.base_cost,
        packed(*relaxation.fixings(problem.must_open, problem.is_worth_opening)),
    )
    return SearchTree(relaxation, search, [root], families)
