"""One thread's share of the tree: take a node, tighten its LP with cuts, then close it or branch."""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from solver.engines.tree.cutter import Cutter
from solver.engines.tree.frontier import Branch, Node, packed
from solver.engines.tree.tree import Tree
from solver.graph.paths import paths_over
from solver.lp.program import Program
from solver.numeric.arrays import Ints

WHOLE = 1e-6
# Going on with a child saves restoring a basis. It is worth it while the child's bound is within this share of the gap.
PLUNGE_SHARE = 0.05
# Cutting stops once this many rounds have closed less than this share of a node's gap.
ROOT_TAIL = 10, 0.015
NODE_TAIL = 1, 0.12


class Outcome(Enum):
    CLOSED = auto()
    FRACTIONAL = auto()
    UNRESOLVED = auto()


class Worker:
    def __init__(self, tree: Tree, between_rounds: Callable[[], None] | None = None) -> None:
        self._between_rounds = between_rounds
        self._tree, self._model, self._search = tree, tree.model, tree.search
        assert tree.search.plan is not None
        self._program = Program(
            tree.pool, tree.model.cost, tree.model.first_link, tree.model.first_columns(tree.search.plan)
        )
        self._program.add_rows(np.arange(len(tree.pool.permanent.rhs)))
        self._cutter = Cutter(tree, self._program)
        self._objective = 0.0
        self._lower = self._upper = np.zeros(0)

    def dive(self) -> bool:
        """Work down from the most promising node. Returns False if no node was waiting."""
        frontier = self._tree.frontier
        node = frontier.take()
        if node is None:
            return False
        self._cutter.follow_pool()
        if node.bound < self._search.cutoff and node.basis and node.pool_number == self._cutter.pool_number:
            self._program.restore(node.basis)
        while node is not None:
            node = self._process(node)
        self._tree.count("pivots", self._program.num_pivots)
        self._program.num_pivots = 0
        return True

    def _process(self, node: Node) -> Node | None:
        frontier, search = self._tree.frontier, self._search
        outcome = Outcome.CLOSED if node.bound >= search.cutoff else self._tighten(node)
        if outcome is Outcome.UNRESOLVED and not search.should_stop():
            self._tree.count("abandoned_nodes")
            frontier.abandon(node)
            return None
        if outcome is not Outcome.FRACTIONAL:
            frontier.replace(node, [] if outcome is Outcome.CLOSED else [node])
            return None
        children = self._branch(node)
        least = min(frontier.least_waiting, node.bound)
        if children and (node.bound <= least + PLUNGE_SHARE * (search.cost - least) or frontier.is_crowded):
            frontier.replace(node, children[1:], kept=children[0])
            return children[0]
        frontier.replace(node, children)
        return None

    def _tighten(self, node: Node) -> Outcome:
        model, program, search = self._model, self._program, self._search
        self._tree.count("nodes")
        must, may = np.unpackbits(node.fixings, axis=1, count=len(model.cost))
        self._lower, self._upper = must.astype(float), may * model.largest
        program.set_bounds(self._lower, self._upper)
        history: list[float] = []
        while not search.should_stop():
            if self._between_rounds:
                self._between_rounds()
            cutoff = self._cutoff(node)
            self._objective, is_solved = program.solve(cutoff, search.should_stop)
            self._tree.count("rounds")
            if self._objective >= cutoff:
                outcome = Outcome.CLOSED
                break
            node.bound = max(node.bound, node.offset + self._rounded_up(self._objective))
            if not is_solved:
                return Outcome.UNRESOLVED
            history.append(self._objective)
            if node.depth == 0:
                self._tree.frontier.publish_bound()
                self._fix_by_reduced_cost(cutoff)
            is_whole = not len(self._fractional())
            if not is_whole and _has_tailed_off(history, cutoff, node.depth):
                outcome = Outcome.FRACTIONAL
                break
            if self._cutter.add_cuts(is_whole, is_root=node.depth == 0):
                continue
            if not is_whole:
                outcome = Outcome.FRACTIONAL
                break
            if self._accept_point():
                outcome = Outcome.CLOSED if self._objective >= self._cutoff(node) else Outcome.UNRESOLVED
                break
        else:
            return Outcome.UNRESOLVED
        if node.branch:
            self._tree.pseudo_costs.learn(node.branch, min(cutoff, self._objective))
        return outcome

    def _cutoff(self, node: Node) -> float:
        """The LP objective from which a node holds no better plan."""
        cutoff, unit = self._search.cutoff - node.offset, self._model.granularity
        return min(cutoff, (math.ceil(cutoff / unit) - 1 + 1e-3) * unit) if unit else cutoff

    def _rounded_up(self, objective: float) -> float:
        unit = self._model.granularity
        if not unit or objective == -math.inf:
            return objective
        return max(objective, math.ceil(objective / unit - 1e-3) * unit)

    def _fractional(self) -> Ints:
        point = self._program.point
        return np.flatnonzero((point > WHOLE) & (point < 1 - WHOLE) & self._model.is_decision)

    def _accept_point(self) -> bool:
        """Offer the plan of a whole point, or cut the point off if its links do not carry the paths."""
        model, program, problem = self._model, self._program, self._model.problem
        is_built = program.point[model.first_link :] > 0.5
        links = (
            np.unique(np.sort(model.arcs.sites[is_built]), axis=0)
            if len(is_built)
            else problem.links[problem.link_cost == 0]
        )
        paths = {}
        for facility in np.flatnonzero(program.point[: problem.num_servers] > 0.5)[1:].tolist():
            own = paths_over(
                problem.num_sites, links, facility, problem.hop_limit, problem.disjoint_paths, self._search.should_stop
            )
            if own is None:
                self._cutter.add_no_good(facility, is_built)
                return False
            paths[facility] = own
        self._search.offer_plan(self._search.problem.plan_over_sites(paths))
        return True

    def _fix_by_reduced_cost(self, cutoff: float) -> None:
        reduced, room = self._program.reduced_cost, cutoff - self._objective
        is_free = self._model.is_decision & (self._lower < self._upper)
        self._upper[is_free & (reduced > room)] = 0
        self._lower[is_free & (reduced < -room)] = 1
        self._program.set_bounds(self._lower, self._upper)

    def _branch(self, node: Node) -> list[Node]:
        program, cutoff = self._program, self._cutoff(node)
        if self._objective >= cutoff:  # Another thread has found a better plan meanwhile.
            return []
        self._fix_by_reduced_cost(cutoff)
        column = self._tree.pseudo_costs.choose(program, self._fractional(), self._objective, cutoff)
        value, basis, pool = program.point[column], program.snapshot(), self._cutter.pool_number
        children = []
        for is_up in (value > 0.5, value <= 0.5):
            must, may = self._lower > 0, self._upper > 0
            must[column] = may[column] = is_up
            branch = Branch(column, is_up, abs(is_up - value), self._objective)
            children.append(Node(node.bound, node.offset, packed(must, may), node.depth + 1, branch, basis, pool))
        return children


def _has_tailed_off(history: list[float], cutoff: float, depth: int) -> bool:
    """Whether the last rounds closed so little of the node's gap that branching will do better."""
    window, share = ROOT_TAIL if depth == 0 else NODE_TAIL
    return len(history) > window and history[-1] - history[-1 - window] < share * (cutoff - history[-1])
