"""The linear Benders subproblem SUB^i, (21)-(27) at fixed a, and the cuts (28) that its dual gives."""

from __future__ import annotations

from itertools import pairwise

import highspy
import numpy as np
from scipy import sparse

from solver.engines.formulations.layers import Arcs, layered_arcs
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.stopped import Stopped
from solver.problem import Problem


class Subproblem:
    """Asks how much flow the level copies `edges` can carry to a facility, and prices them to show why no more."""

    def __init__(self, problem: Problem, edges: Ints) -> None:
        self.problem = problem
        self.edges = edges
        self.num_nodes = (problem.hop_limit + 1) * problem.num_sites
        self.level, self.site = np.divmod(np.arange(self.num_nodes), problem.num_sites)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("presolve", "off")

    def cuts(self, facility: int, a: Floats, wanted: float, seconds: float) -> list[Floats]:
        """Unless `wanted` units fit, prices at which a is worth less than that, and every plan at least λ y.

        The LP holds only the edges where a is positive. Its duals are spread to the rest once from each end.
        """
        support = self.edges[a > 1e-9]
        flow, duals = self._max_flow(facility, support, a[a > 1e-9], seconds)
        if flow >= wanted:
            return []
        from_root = self._distances(self.site == ROOT, support, duals)
        to_facility = self._distances(self.site == facility, support, duals)
        near_root, near_facility = self._prices(facility, from_root), self._prices(facility, 1 - to_facility[::-1])
        return [near_root] if np.allclose(near_root, near_facility) else [near_root, near_facility]

    def _max_flow(self, facility: int, edges: Ints, capacity: Floats, seconds: float) -> tuple[float, Floats]:
        """The most flow over these edges, and the duals of their capacities."""
        arcs = layered_arcs(self.problem, edges, facility)
        arrives = self.site[arcs.head] == facility
        if not arrives.any():
            return 0.0, np.zeros(len(edges))
        self.highs.passModel(self._flow_lp(arcs, arrives, capacity))
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise Stopped
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended a Benders subproblem with {status}")
        duals = np.array(self.highs.getSolution().row_dual[: len(edges)])
        return -self.highs.getObjectiveValue(), np.maximum(-duals, 0.0)

    def _flow_lp(self, arcs: Arcs, arrives: Bools, capacity: Floats) -> highspy.HighsLp:
        """Maximise (22), subject to a row (23)-(27) for each edge, then a row (21) for each copy of a node."""
        entering, leaving = np.flatnonzero(~arrives), np.flatnonzero(arcs.tail != ROOT)
        heads, tails = arcs.next_layer * self.num_nodes + arcs.head, arcs.layer * self.num_nodes + arcs.tail
        copies, balance_rows = np.unique(np.concatenate([heads[entering], tails[leaving]]), return_inverse=True)
        rows = np.concatenate([arcs.edge, len(capacity) + balance_rows])
        columns = np.concatenate([np.arange(len(arcs)), entering, leaving])
        signs = np.repeat([1.0, 1.0, -1.0], [len(arcs), len(entering), len(leaving)])
        matrix = sparse.csc_array((signs, (rows, columns)), shape=(len(capacity) + len(copies), len(arcs)))

        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_ = -arrives.astype(np.float64)
        lp.col_lower_, lp.col_upper_ = np.zeros(len(arcs)), np.full(len(arcs), np.inf)
        lp.row_lower_ = np.concatenate([np.full(len(capacity), -np.inf), np.zeros(len(copies))])
        lp.row_upper_ = np.concatenate([capacity, np.zeros(len(copies))])
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
        return lp

    def _distances(self, is_start: Bools, support: Ints, lengths: Floats) -> Floats:
        """By h and node, the shortest way from a start in at most h hops over the support, capped at 1.

        A node off the support takes its site's distance, or the master would dodge the cut by changing levels.
        """
        tail, head = np.concatenate([support, support[:, ::-1]]).T
        distance = np.tile(np.where(is_start, 0.0, 1.0), (self.problem.hop_limit + 1, 1))
        for before, after in pairwise(distance):
            after[:] = before
            np.minimum.at(after, head, before[tail] + np.tile(lengths, 2))
        by_site = distance.reshape(len(distance), -1, self.problem.num_sites).min(axis=1)
        return np.where(np.isin(np.arange(self.num_nodes), tail), distance, by_site[:, self.site])

    def _prices(self, facility: int, potential: Floats) -> Floats:
        """Price every edge by the largest rise in potential, by hop and node, that it could bridge.

        A short path rises from 0 to 1, so its price is at least 1 and the cut is valid, whatever the LP's accuracy.
        """
        potential[:, ROOT] = potential[-1] = 0.0
        potential[:, self.site == facility] = 1.0
        potential[np.arange(len(potential))[:, None] < self.level] = 1.0  # No path is at level l in under l hops.
        p, q = self.edges.T
        prices = np.zeros(len(self.edges))
        for before, after in pairwise(potential):
            prices = np.maximum(prices, np.maximum(after[q] - before[p], after[p] - before[q]))
        return prices
