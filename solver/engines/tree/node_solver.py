"""One thread's share of the tree: take a node, tighten its LP with cuts, then close it or branch."""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum, auto
from functools import partial

import numpy as np

from solver.engines.tree.branching import candidates
from solver.engines.tree.cut_loop import CutLoop
from solver.engines.tree.open_nodes import Branch, TreeNode, packed
from solver.engines.tree.search_tree import SearchTree
from solver.lp.working_lp import WorkingLp
from solver.numeric.arrays import Ints
from solver.problem.oracle import PathOracle

WHOLE = 1e-6
PROBE_PIVOTS = 25
# Going on with a child saves restoring a basis. It is worth it while the child's bound is within this share of the gap.
PLUNGE_SHARE = 0.1
# Cutting stops once this many rounds have closed less than this share of a node's gap.
ROOT_TAIL = 10, 0.015
NODE_TAIL = 1, 0.06


class NodeEnding(Enum):
    CLOSED = auto()
    FRACTIONAL = auto()
    UNRESOLVED = auto()


class NodeSolver:
    def __init__(
        self, tree: SearchTree, between_rounds: Callable[[], None] | None = None, lp_class: type[WorkingLp] = WorkingLp
    ) -> None:
        self._between_rounds = between_rounds
        self._tree, self._relaxation, self._search = tree, tree.relaxation, tree.search
        assert tree.search.plan is not None
        self.lp = lp_class(
            tree.pool, tree.relaxation.cost, tree.relaxation.first_link, tree.relaxation.first_columns(tree.search.plan)
        )
        self.lp.add_rows(np.arange(tree.relaxation.num_limits, len(tree.pool.permanent.rhs)))
        self._cut_loop = CutLoop(tree, self.lp)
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
            self.lp.restore(node.basis)
        while node is not None:
            node = self._process(node)
        self._tree.count("pivots", self.lp.num_pivots)
        self.lp.num_pivots = 0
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
        relaxation, lp, search = self._relaxation, self.lp, self._search
        self._tree.count("nodes")
        must, may = np.unpackbits(node.fixings, axis=1, count=len(relaxation.cost))
        self._lower, self._upper = must.astype(float), may * relaxation.largest
        for column, value in node.sum_limits:
            self._lower[column] = self._upper[column] = value
        lp.set_bounds(self._lower, self._upper)
        lp.require_rows([column - relaxation.first_limit for column, _ in node.sum_limits])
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
        point = self.lp.point
        return ((abs(point - 0.5) < 0.5 - WHOLE) & self._relaxation.is_decision).nonzero()[0]

    def _accept_point(self) -> bool:
        """Offer the plan of a whole point, or cut the point off if its links do not carry the paths."""
        relaxation, lp, problem = self._relaxation, self.lp, self._relaxation.problem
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
        reduced, room = self.lp.reduced_cost, cutoff - self._objective
        is_free = self._relaxation.is_decision & (self._lower < self._upper)
        self._upper[is_free & (reduced > room)] = 0
        self._lower[is_free & (reduced < -room)] = 1
        self.lp.set_bounds(self._lower, self._upper)

    def _branch(self, node: TreeNode) -> list[TreeNode]:
        lp, cutoff = self.lp, self._cutoff(node)
        if self._objective >= cutoff:  # Another thread has found a better plan meanwhile.
            return []
        self._fix_by_reduced_cost(cutoff)
        choices = candidates(self._relaxation, lp.point, self._fractional())
        branches = self._tree.pseudo_costs.choose(choices, partial(self._probe, cutoff), self._objective, cutoff)
        basis, pool = lp.snapshot(), self._cut_loop.pool_number
        self._tree.count("sum_branches", branches[0].candidate >= len(lp.cost))
        children = []
        for branch in branches:
            must, may, limits = self._lower > 0, self._upper > 0, node.sum_limits
            column, value = self._fixing(branch)
            if column == branch.candidate:
                must[column] = may[column] = value
            else:
                limits += ((column, value),)
            fixings = packed(must, may)
            children.append(TreeNode(node.bound, node.offset, fixings, node.depth + 1, branch, basis, pool, limits))
        return children

    def _fixing(self, branch: Branch) -> tuple[int, int]:
        """The column that a branch fixes, and its value."""
        number = branch.candidate - len(self._relaxation.cost)
        if number < 0:
            return branch.candidate, branch.limit
        return self._relaxation.sum_limit(number, branch.is_up, branch.limit)

    def _probe(self, cutoff: float, branch: Branch) -> float:
        column, value = self._fixing(branch)
        if column != branch.candidate:
            self.lp.require_rows([column - self._relaxation.first_limit])
        return self.lp.probe(column, value, PROBE_PIVOTS, cutoff)


def _has_tailed_off(history: list[float], cutoff: float, depth: int) -> bool:
    """Whether the last rounds closed so little of the node's gap that branching will do better."""
    window, share = ROOT_TAIL if depth == 0 else NODE_TAIL
    return len(history) > window and history[-1] - history[-1 - window] < share * (cutoff - history[-1])
