"""One thread's share of the tree: take a node, tighten its LP with cuts, then close it or branch."""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from solver.engines.tree.cut_loop import CutLoop
from solver.engines.tree.open_nodes import Branch, TreeNode, packed
from solver.engines.tree.search_tree import SearchTree
from solver.lp.working_lp import WorkingLp
from solver.numeric.arrays import Ints
from solver.problem.oracle import PathOracle

WHOLE = 1e-6
# Going on with a child saves restoring a basis. It is worth it while the child's bound is within this share of the gap.
PLUNGE_SHARE = 0.05
# Cutting stops once this many rounds have closed less than this share of a node's gap.
ROOT_TAIL = 10, 0.015
NODE_TAIL = 1, 0.12


class NodeEnding(Enum):
    CLOSED = auto()
    FRACTIONAL = auto()
    UNRESOLVED = auto()


class NodeSolver:
    def __init__(self, tree: SearchTree, between_rounds: Callable[[], None] | None = None) -> None:
        self._between_rounds = between_rounds
        self._tree, self._relaxation, self._search = tree, tree.relaxation, tree.search
        assert tree.search.plan is not None
        self._lp = WorkingLp(
            tree.pool, tree.relaxation.cost, tree.relaxation.first_link, tree.relaxation.first_columns(tree.search.plan)
        )
        self._lp.add_rows(np.arange(len(tree.pool.permanent.rhs)))
        self._cut_loop = CutLoop(tree, self._lp)
        self._oracle = PathOracle(tree.relaxation.problem, tree.search.should_stop)
        self._objective = 0.0
        self._lower = self._upper = np.zeros(0)

    def dive(self) -> bool:
        """Work down from the most promising node. Returns False if no node was waiting."""
        open_nodes = self._tree.open_nodes
        node = open_nodes.take()
        if node is None:
            return False
        self._cut_loop.follow_pool()
        if node.bound < self._search.cutoff and node.basis and node.pool_number == self._cut_loop.pool_number:
            self._lp.restore(node.basis)
        while node is not None:
            node = self._process(node)
        self._tree.count("pivots", self._lp.num_pivots)
        self._lp.num_pivots = 0
        return True

    def _process(self, node: TreeNode) -> TreeNode | None:
        open_nodes, search = self._tree.open_nodes, self._search
        outcome = NodeEnding.CLOSED if node.bound >= search.cutoff else self._tighten(node)
        if outcome is NodeEnding.UNRESOLVED and not search.should_stop():
            self._tree.count("abandoned_nodes")
            open_nodes.abandon(node)
            return None
        if outcome is not NodeEnding.FRACTIONAL:
            open_nodes.replace(node, [] if outcome is NodeEnding.CLOSED else [node])
            return None
        children = self._branch(node)
        least = min(open_nodes.least_waiting, node.bound)
        if children and (node.bound <= least + PLUNGE_SHARE * (search.cost - least) or open_nodes.is_crowded):
            open_nodes.replace(node, children[1:], kept=children[0])
            return children[0]
        open_nodes.replace(node, children)
        return None

    def _tighten(self, node: TreeNode) -> NodeEnding:
        relaxation, lp, search = self._relaxation, self._lp, self._search
        self._tree.count("nodes")
        must, may = np.unpackbits(node.fixings, axis=1, count=len(relaxation.cost))
        self._lower, self._upper = must.astype(float), may * relaxation.largest
        lp.set_bounds(self._lower, self._upper)
        history: list[float] = []
        while not search.should_stop():
            if self._between_rounds:
                self._between_rounds()
            cutoff = self._cutoff(node)
            self._objective, is_solved = lp.solve(cutoff, search.should_stop)
            self._tree.count("rounds")
            if self._objective >= cutoff:
                outcome = NodeEnding.CLOSED
                break
            node.bound = max(node.bound, node.offset + self._rounded_up(self._objective))
            if not is_solved:
                return NodeEnding.UNRESOLVED
            history.append(self._objective)
            if node.depth == 0:
                self._tree.open_nodes.publish_bound()
                self._fix_by_reduced_cost(cutoff)
            is_whole = not len(self._fractional())
            if not is_whole and _has_tailed_off(history, cutoff, node.depth):
                outcome = NodeEnding.FRACTIONAL
                break
            if self._cut_loop.add_cuts(is_whole, is_root=node.depth == 0):
                continue
            if not is_whole:
                outcome = NodeEnding.FRACTIONAL
                break
            if self._accept_point():
                outcome = NodeEnding.CLOSED if self._objective >= self._cutoff(node) else NodeEnding.UNRESOLVED
                break
        else:
            return NodeEnding.UNRESOLVED
        if node.branch:
            self._tree.pseudo_costs.learn(node.branch, min(cutoff, self._objective))
        return outcome

    def _cutoff(self, node: TreeNode) -> float:
        """The LP objective from which a node holds no better plan."""
        cutoff, unit = self._search.cutoff - node.offset, self._relaxation.granularity
        return min(cutoff, (math.ceil(cutoff / unit) - 1 + 1e-3) * unit) if unit else cutoff

    def _rounded_up(self, objective: float) -> float:
        unit = self._relaxation.granularity
        if not unit or objective == -math.inf:
            return objective
        return max(objective, math.ceil(objective / unit - 1e-3) * unit)

    def _fractional(self) -> Ints:
        point = self._lp.point
        return np.flatnonzero((point > WHOLE) & (point < 1 - WHOLE) & self._relaxation.is_decision)

    def _accept_point(self) -> bool:
        """Offer the plan of a whole point, or cut the point off if its links do not carry the paths."""
        relaxation, lp, problem = self._relaxation, self._lp, self._relaxation.problem
        is_built = lp.point[relaxation.first_link :] > 0.5
        links = relaxation.links.links_of(is_built) if len(is_built) else np.flatnonzero(problem.link_cost == 0)
        paths = {}
        for facility in np.flatnonzero(lp.point[: problem.num_servers] > 0.5)[1:].tolist():
            own = self._oracle.paths(facility, links)
            if own is None:
                self._cut_loop.add_no_good(self._oracle, facility, is_built)
                return False
            paths[facility] = own
        self._search.offer_plan(self._search.problem.plan_over_links(paths))
        return True

    def _fix_by_reduced_cost(self, cutoff: float) -> None:
        reduced, room = self._lp.reduced_cost, cutoff - self._objective
        is_free = self._relaxation.is_decision & (self._lower < self._upper)
        self._upper[is_free & (reduced > room)] = 0
        self._lower[is_free & (reduced < -room)] = 1
        self._lp.set_bounds(self._lower, self._upper)

    def _branch(self, node: TreeNode) -> list[TreeNode]:
        lp, cutoff = self._lp, self._cutoff(node)
        if self._objective >= cutoff:  # Another thread has found a better plan meanwhile.
            return []
        self._fix_by_reduced_cost(cutoff)
        column = self._tree.pseudo_costs.choose(lp, self._fractional(), self._objective, cutoff)
        value, basis, pool = lp.point[column], lp.snapshot(), self._cut_loop.pool_number
        children = []
        for is_up in (value > 0.5, value <= 0.5):
            must, may = self._lower > 0, self._upper > 0
            must[column] = may[column] = is_up
            branch = Branch(column, is_up, abs(is_up - value), self._objective)
            children.append(TreeNode(node.bound, node.offset, packed(must, may), node.depth + 1, branch, basis, pool))
        return children


def _has_tailed_off(history: list[float], cutoff: float, depth: int) -> bool:
    """Whether the last rounds closed so little of the node's gap that branching will do better."""
    window, share = ROOT_TAIL if depth == 0 else NODE_TAIL
    return len(history) > window and history[-1] - history[-1 - window] < share * (cutoff - history[-1])
