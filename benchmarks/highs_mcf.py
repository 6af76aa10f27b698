"""The baseline: compact MCF, (1)-(8), handed whole to HiGHS on one thread with its default settings."""

from __future__ import annotations

import math

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.engines.formulations.layers import layered_arcs
from solver.model.solution import OPTIMALITY_TOLERANCE
from solver.numeric.arrays import ROOT, Ints
from solver.problem import Problem


class _Matrix:
    """A model whose columns lie between 0 and 1, built a block at a time."""

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)

    def columns(self, cost: np.ndarray, *, is_binary: bool = True) -> Ints:
        numbers = self.highs.getNumCol() + np.arange(len(cost))
        is_allowed = np.isfinite(cost)
        self.highs.addVars(len(cost), np.zeros(len(cost)), is_allowed * 1.0)
        self.highs.changeColsCost(len(cost), numbers, np.where(is_allowed, cost, 0.0))
        self.highs.changeColsIntegrality(len(cost), numbers, np.full(len(cost), is_binary, dtype=np.uint8))
        return numbers

    def rows(self, lower: float, upper: float, *terms: tuple[ArrayLike, ArrayLike, float]) -> None:
        """Each term is (row keys, columns, coefficient). Entries with equal keys make one row."""
        keys, columns, values = np.hstack([np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms])
        distinct, rows = np.unique(keys, return_inverse=True)
        count = len(distinct)
        block = sparse.csr_array((values, (rows, columns.astype(int))), shape=(count, self.highs.getNumCol()))
        bounds = np.full(count, lower), np.full(count, upper)
        self.highs.addRows(count, *bounds, block.nnz, block.indptr, block.indices, block.data)


def build(problem: Problem) -> highspy.Highs:
    model = _Matrix()
    y = model.columns(problem.opening_cost)
    z = model.columns(problem.cost_matrix[tuple(problem.links.T)])
    x = model.columns(problem.access_cost.ravel(), is_binary=False)
    client, server = np.divmod(np.arange(len(x)), problem.num_servers)
    locked = y[problem.must_open]
    model.rows(1, 1, (client, x, 1.0))
    model.rows(-math.inf, 0, (x, x, 1.0), (x, y[server], -1.0))
    model.rows(1, 1, (locked, locked, 1.0))
    for i in problem.facilities:
        arcs = layered_arcs(problem, problem.links, i)
        f = model.columns(np.zeros(len(arcs)))
        tails, heads = arcs.layer * problem.num_sites + arcs.tail, arcs.next_layer * problem.num_sites + arcs.head
        starts, ends = arcs.tail == ROOT, arcs.head == i
        used = np.unique(arcs.edge)
        model.rows(0, 0, (heads[~ends], f[~ends], 1.0), (tails[~starts], f[~starts], -1.0))
        model.rows(0, 0, (0, f[ends], 1.0), (0, y[i], -float(problem.disjoint_paths)))
        model.rows(-math.inf, 0, (arcs.edge, f, 1.0), (used, z[used], -1.0))
    return model.highs


def solve(highs: highspy.Highs, seconds: float) -> tuple[bool, float | None, float]:
    """Whether it ended in a proof, the best cost, and the bound. A proof is held to our own tolerance."""
    for name, value in {"threads": 1, "time_limit": seconds, "mip_rel_gap": OPTIMALITY_TOLERANCE}.items():
        highs.setOptionValue(name, value)
    highs.run()
    info = highs.getInfo()
    is_proved = highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else 0.0
    return is_proved, info.objective_function_value if has_plan else None, max(0.0, bound)
