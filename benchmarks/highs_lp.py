"""The tree's LP with HiGHS in place of our simplex. The rows, the pricing and the certified bounds stay the same."""

from __future__ import annotations

import time
from collections.abc import Callable

import highspy
import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus

from solver.lp import simplex
from solver.lp.bit_rows import LpMatrix, gather
from solver.lp.row_pool import RowPool
from solver.lp.working_lp import WorkingLp
from solver.numeric.arrays import Bools, Floats

STATUSES = np.array([HighsBasisStatus.kLower, HighsBasisStatus.kUpper, HighsBasisStatus.kBasic], object)
AT_LOWER, AT_UPPER, BASIC = range(3)
DEVEX = 1  # Steepest-edge weights would be computed afresh for every new basis, which takes longer than it saves.
NO_LIMIT = 2**31 - 1


class HighsLp(WorkingLp):
    """Every solve starts from the last basis."""

    def __init__(self, pool: RowPool, cost: Floats, first_link: int, is_active: Bools) -> None:
        super().__init__(pool, cost, first_link, is_active)
        self.seconds_in_highs = 0.0
        self._highs, self._loaded = highspy.Highs(), b""
        options = {"output_flag": False, "presolve": "off", "simplex_scale_strategy": 0}
        for name, value in (options | {"simplex_dual_edge_weight_strategy": DEVEX}).items():
            self._highs.setOptionValue(name, value)

    def probe(self, column: int, value: float, max_pivots: int, cutoff: float) -> float:
        self.is_active[column] = True
        lower, upper = self._box.lower.copy(), self._box.upper.copy()
        lower[column] = upper[column] = value
        return self._run(lower, upper, max_pivots, cutoff)[1]

    def _invert(self) -> None:
        """HiGHS keeps its own factors."""

    def _optimise(self, cutoff: float, should_stop: Callable[[], bool]) -> tuple[int, float]:
        status, objective = self._run(self._box.lower, self._box.upper, NO_LIMIT, cutoff)
        basis, columns, solution = self._basis, np.flatnonzero(self.is_active), self._highs.getSolution()
        basis.point[columns], basis.duals[: len(self.rows)] = solution.col_value, solution.row_dual
        if len(self.rows):
            self._read_basis()
        if status == HighsModelStatus.kInfeasible:
            basis.duals[: len(self.rows)] += 1e3 * abs(cutoff) * np.maximum(0, self._highs.getDualRay()[2])
        if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kObjectiveBound):
            return simplex.CUT_OFF, objective
        return simplex.OPTIMAL if status == HighsModelStatus.kOptimal else simplex.UNFINISHED, objective

    def _run(self, lower: Floats, upper: Floats, max_pivots: int, cutoff: float) -> tuple[HighsModelStatus, float]:
        highs, columns = self._highs, np.flatnonzero(self.is_active)
        if (wanted := self.rows.tobytes() + self.is_active.tobytes()) != self._loaded:
            self._load(gather(self._selection()))
            self._loaded = wanted
        highs.changeColsBounds(len(columns), np.arange(len(columns)), lower[columns], upper[columns])
        self._write_basis(upper)
        highs.setOptionValue("simplex_iteration_limit", max_pivots)
        highs.setOptionValue("objective_bound", cutoff)
        start = time.perf_counter()
        highs.run()
        self.seconds_in_highs += time.perf_counter() - start
        status = highs.getModelStatus()
        return status, np.inf if status == HighsModelStatus.kInfeasible else highs.getObjectiveValue()

    def _load(self, matrix: LpMatrix) -> None:
        highs, columns, (start, index, value) = self._highs, matrix.columns, matrix.by_row
        places, size = np.cumsum(self.is_active) - 1, start[-1]
        highs.clearModel()
        highs.addVars(len(columns), np.zeros(len(columns)), np.zeros(len(columns)))
        highs.changeColsCost(len(columns), np.arange(len(columns)), self.cost[columns])
        unlimited = np.full(len(matrix.rhs), np.inf)
        highs.addRows(len(matrix.rhs), matrix.rhs, unlimited, size, start[:-1], places[index[:size]], value[:size])

    def _write_basis(self, upper: Floats) -> None:
        ours, theirs = self._basis, highspy.HighsBasis()
        of_column, of_row = np.where(ours.point >= upper, AT_UPPER, AT_LOWER), np.full(len(self.rows), BASIC)
        of_column[ours.basic[: ours.size[0]]], of_row[ours.tight[: ours.size[0]]] = BASIC, AT_LOWER
        theirs.col_status, theirs.row_status = STATUSES[of_column[self.is_active]].tolist(), STATUSES[of_row].tolist()
        theirs.valid, theirs.alien = True, False
        self._highs.setBasis(theirs)

    def _read_basis(self) -> None:
        _, variables = self._highs.getBasicVariables()
        basic = np.flatnonzero(self.is_active)[variables[variables >= 0]]
        self._reserve(len(basic), 0)
        self._basis.size[0], self._basis.basic[: len(basic)] = len(basic), basic
        self._basis.tight[: len(basic)] = np.setdiff1d(np.arange(len(self.rows)), ~variables[variables < 0])
