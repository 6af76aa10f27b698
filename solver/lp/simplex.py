"""Dual simplex with steepest-edge pricing, for: least cost·x with Ax >= rhs and lower <= x <= upper.

All columns have whole numbers as bounds, so any basis with non-negative duals is a valid start.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.lp import pivot
from solver.lp.basis import Basis, add_multiple, dot
from solver.lp.bit_rows import LpMatrix, Selection, gather
from solver.lp.pivot import PivotArrays
from solver.numeric.arrays import Floats
from solver.numeric.compiled import kernel, subroutine, wide

OPTIMAL, CUT_OFF, UNFINISHED, INACCURATE, FULL = range(5)
NONE = 1 << 40
PRIMAL_TOLERANCE = 1e-8
DUAL_TOLERANCE = 1e-8
SMALLEST_PIVOT = 1e-7


class BoundedCosts(NamedTuple):
    cost: Floats
    lower: Floats
    upper: Floats


@kernel
def optimise(
    selection: Selection, basis: Basis, box: BoundedCosts, max_pivots: int, cutoff: float
) -> tuple[int, float, int]:
    """Returns how it ended, the objective (an estimate from below) and the number of pivots."""
    matrix = gather(selection)
    n, m, k = len(box.cost), len(matrix.rhs), len(basis.basic)
    work = PivotArrays(
        np.empty(n, np.int64), np.empty(n), np.empty(n),
        np.empty(m, np.int64), np.empty(m), np.empty(m), np.empty(m),
        np.empty(k), np.empty(k), np.empty(k), np.empty(k),
        np.empty(n + k, np.int64), np.empty(n + k), np.empty(n + k),
    )  # fmt: skip
    objective = _refresh(matrix, basis, box, work)
    if not np.isfinite(objective):
        return INACCURATE, -np.inf, 0
    for pivots in range(max_pivots):
        if objective >= cutoff:
            return CUT_OFF, objective, pivots
        leaving, shortfall = _choose_leaving(matrix, basis, box, work)
        if leaving == NONE:
            return OPTIMAL, objective, pivots
        if basis.size[0] == k:
            return FULL, objective, pivots
        sign = 1.0 if shortfall > 0 else -1.0
        pivot.rates_of_leaving(matrix, basis, work, leaving)
        entering, step = _choose_entering(matrix, basis, box, work, sign)
        if entering == NONE:
            # No point satisfies these rows. Follow the dual ray far enough for the bound to show it.
            pivot.move_duals(
                matrix, basis, work, leaving, sign, (cutoff - objective + abs(cutoff) + 1) / abs(shortfall)
            )
            return CUT_OFF, np.inf, pivots
        rate = pivot.rates_of_entering(matrix, basis, work, entering, leaving)
        expected = work.column_rate[entering] if entering >= 0 else work.tight_rate[work.row_position[~entering]]
        if not abs(rate - expected) <= 1e-6 * abs(expected):
            return INACCURATE, objective, pivots
        objective += step * abs(shortfall)
        pivot.move_duals(matrix, basis, work, leaving, sign, step)
        pivot.move_point(basis, work, entering, rate, shortfall)
        pivot.exchange(basis, work, entering, leaving, rate)
    return UNFINISHED, objective, max_pivots


@subroutine
def _refresh(matrix: LpMatrix, basis: Basis, box: BoundedCosts, work: PivotArrays) -> float:
    """Derive duals, point and slacks from the basis. Returns the objective, or infinity if the inverse is off."""
    objective = _derive_duals(matrix, basis, box, work) + _move_to_bounds(matrix, basis, box, work)
    return objective if _derive_point(matrix, basis, work) else np.inf


@subroutine
def _derive_duals(matrix: LpMatrix, basis: Basis, box: BoundedCosts, work: PivotArrays) -> float:
    """Also the reduced costs. Returns the rows' share of the objective."""
    size = basis.size[0]
    work.position[:] = -1
    work.row_position[:] = -1
    work.buffer[:size] = 0.0
    basis.duals[:] = 0.0
    for place in range(size):
        work.position[basis.basic[place]] = work.row_position[basis.tight[place]] = place
        add_multiple(work.buffer, box.cost[basis.basic[place]], basis.inverse[place], size)
    for column in matrix.columns:
        work.reduced[column] = box.cost[column]
    objective = 0.0
    for place in range(size):
        row = basis.tight[place]
        dual = basis.duals[row] = max(0.0, work.buffer[place])
        objective += dual * matrix.rhs[row]
        if dual > 0:
            pivot.add_line(matrix.by_row, work.reduced, -dual, row)
    return objective


@subroutine
def _move_to_bounds(matrix: LpMatrix, basis: Basis, box: BoundedCosts, work: PivotArrays) -> float:
    """Put each column that is not basic at its cheaper bound. Returns the columns' share of the objective."""
    point, objective = basis.point, 0.0
    for column in matrix.columns:
        reduced = work.reduced[column]
        if work.position[column] >= 0:
            if abs(reduced) > 1e-5:
                return np.inf
            work.reduced[column] = point[column] = 0.0
        else:
            is_up = point[column] >= box.upper[column] if abs(reduced) < 10 * DUAL_TOLERANCE else reduced < 0
            point[column] = box.upper[column] if is_up else box.lower[column]
            objective += reduced * point[column]
    return objective


@subroutine
def _derive_point(matrix: LpMatrix, basis: Basis, work: PivotArrays) -> bool:
    """Solve for the basic columns and the slacks. Returns whether the tight rows have come out tight."""
    size, point = basis.size[0], basis.point
    for row in range(len(work.slack)):
        work.slack[row] = -matrix.rhs[row]
    for column in matrix.columns:
        if point[column] != 0:
            pivot.add_line(matrix.by_column, work.slack, point[column], column)
    for place in range(size):
        work.buffer[place] = -work.slack[basis.tight[place]]
    for place in range(size):
        column = basis.basic[place]
        point[column] = dot(basis.inverse[place], work.buffer, size)
        pivot.add_line(matrix.by_column, work.slack, point[column], column)
    is_tight = True
    for row in basis.tight[:size]:
        is_tight &= abs(work.slack[row]) <= PRIMAL_TOLERANCE
    return is_tight


@subroutine
def _choose_leaving(matrix: LpMatrix, basis: Basis, box: BoundedCosts, work: PivotArrays) -> tuple[int, float]:
    """The variable whose violation is steepest, and how much it must grow."""
    size = basis.size[0]
    leaving, shortfall, steepest = NONE, 0.0, 0.0
    for place in range(size):
        column = basis.basic[place]
        missing = min(max(basis.point[column], box.lower[column]), box.upper[column]) - basis.point[column]
        if abs(missing) > PRIMAL_TOLERANCE:
            if basis.column_weight[column] == 0:
                basis.column_weight[column] = dot(basis.inverse[place], basis.inverse[place], size)
            if missing * missing > steepest * basis.column_weight[column]:
                leaving, shortfall, steepest = column, missing, missing * missing / basis.column_weight[column]
    for row in range(len(work.slack)):
        missing = -work.slack[row]
        if missing > PRIMAL_TOLERANCE and work.row_position[row] < 0:
            if basis.row_weight[row] == 0:
                pivot.combine_inverse(matrix, basis, work, row)
                basis.row_weight[row] = 1 + dot(work.tight_rate, work.tight_rate, size)
            if missing * missing > steepest * basis.row_weight[row]:
                leaving, shortfall, steepest = ~row, missing, missing * missing / basis.row_weight[row]
    return leaving, shortfall


@subroutine
def _choose_entering(
    matrix: LpMatrix, basis: Basis, box: BoundedCosts, work: PivotArrays, sign: float
) -> tuple[int, float]:
    """Harris's ratio test: of the variables that nearly tie for the shortest dual step, the largest pivot."""
    count = _list_candidates(matrix, basis, box, work, sign)
    rates, rooms = work.candidate_rate, work.candidate_room
    limit = np.inf
    for index in range(count):
        limit = min(limit, (rooms[index] + DUAL_TOLERANCE) / rates[index])
    entering, step, largest = NONE, 0.0, 0.0
    for index in range(count):
        if rooms[index] <= limit * rates[index] and rates[index] > largest:
            entering, step, largest = work.candidate[index], rooms[index] / rates[index], rates[index]
    return entering, step


@subroutine
def _list_candidates(matrix: LpMatrix, basis: Basis, box: BoundedCosts, work: PivotArrays, sign: float) -> int:
    """The variables that can move the leaving one the right way. Returns their number.

    Each is written and then counted or not, because a processor could not predict an `if` here.
    """
    count = np.uint64(0)
    for place in range(basis.size[0]):
        row, rate = basis.tight[place], sign * work.tight_rate[place]
        work.candidate[count], work.candidate_rate[count] = ~row, rate
        work.candidate_room[count] = max(0.0, basis.duals[row])
        count += np.uint64(rate > SMALLEST_PIVOT)
    for number in matrix.columns:
        column = np.uint64(number)
        side = 2.0 * (basis.point[column] <= box.lower[column]) - 1.0
        rate = side * sign * work.column_rate[column]
        work.candidate[count], work.candidate_rate[count] = number, rate
        work.candidate_room[count] = max(0.0, side * work.reduced[column])
        count += np.uint64((rate > SMALLEST_PIVOT) & (box.lower[column] < box.upper[column]))
    return wide(count)
