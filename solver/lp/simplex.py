"""Dual simplex with steepest-edge pricing, for: least cost·x with Ax >= rhs and lower <= x <= upper.

All columns have whole numbers as bounds, so any basis with non-negative duals is a valid start.
A variable is a column's number, or ~row for that row's slack.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.compiled import kernel, subroutine
from solver.lp.basis import ZERO, Basis, add_multiple, copy_into, dot
from solver.lp.rows import Matrix
from solver.problem import Floats, Ints

OPTIMAL, CUT_OFF, UNFINISHED, INACCURATE, FULL = range(5)
NONE = 1 << 40
PRIMAL_TOLERANCE = 1e-8
DUAL_TOLERANCE = 1e-8
SMALLEST_PIVOT = 1e-7


class Box(NamedTuple):
    cost: Floats
    lower: Floats
    upper: Floats


class Work(NamedTuple):
    # By column:
    position: Ints  # in `basic`, or -1
    reduced: Floats
    column_rate: Floats  # of the leaving variable, as the column grows
    # By row:
    row_position: Ints  # in `tight`, or -1
    slack: Floats
    slack_rate: Floats  # of the slack, as the entering variable grows
    slack_overlap: Floats
    # By position:
    tight_rate: Floats  # of the leaving variable, as a tight row's slack grows
    basic_rate: Floats  # of a basic column, as the entering variable grows
    overlap: Floats  # of each row of the inverse with `tight_rate`
    buffer: Floats


@kernel
def optimise(matrix: Matrix, basis: Basis, box: Box, max_pivots: int, cutoff: float) -> tuple[int, float, int]:
    """Returns how it ended, the objective (an estimate from below) and the number of pivots."""
    n, m, k = len(box.cost), len(matrix.rhs), len(basis.basic)
    work = Work(
        np.empty(n, np.int64), np.empty(n), np.empty(n),
        np.empty(m, np.int64), np.empty(m), np.empty(m), np.empty(m),
        np.empty(k), np.empty(k), np.empty(k), np.empty(k),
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
        _rates_of_leaving(matrix, basis, work, leaving)
        entering, step = _choose_entering(matrix, basis, box, work, sign)
        if entering == NONE:
            # No point satisfies these rows. Follow the dual ray far enough for the bound to show it.
            _move_duals(matrix, basis, work, leaving, sign, (cutoff - objective + abs(cutoff) + 1) / abs(shortfall))
            return CUT_OFF, np.inf, pivots
        pivot = _rates_of_entering(matrix, basis, work, entering, leaving)
        expected = work.column_rate[entering] if entering >= 0 else work.tight_rate[work.row_position[~entering]]
        if not abs(pivot - expected) <= 1e-6 * abs(expected):
            return INACCURATE, objective, pivots
        objective += step * abs(shortfall)
        _move_duals(matrix, basis, work, leaving, sign, step)
        _move_point(basis, work, entering, pivot, shortfall)
        _exchange(basis, work, entering, leaving, pivot)
    return UNFINISHED, objective, max_pivots


@subroutine
def _refresh(matrix: Matrix, basis: Basis, box: Box, work: Work) -> float:
    """Derive duals, point and slacks from the basis. Returns the objective, or infinity if the inverse is off."""
    size, point, by_row = basis.size[0], basis.point, matrix.by_row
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
            for entry in range(by_row.start[row], by_row.start[row + 1]):
                work.reduced[by_row.index[entry]] -= dual * by_row.value[entry]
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
    for row in range(len(work.slack)):
        work.slack[row] = -matrix.rhs[row]
    for column in matrix.columns:
        if point[column] != 0:
            _add_column(matrix, work.slack, point[column], column)
    for place in range(size):
        work.buffer[place] = -work.slack[basis.tight[place]]
    for place in range(size):
        column = basis.basic[place]
        point[column] = dot(basis.inverse[place], work.buffer, size)
        _add_column(matrix, work.slack, point[column], column)
    for row in basis.tight[:size]:
        if abs(work.slack[row]) > PRIMAL_TOLERANCE:
            return np.inf
    return objective


@subroutine
def _add_column(matrix: Matrix, target: Floats, factor: float, column: int) -> None:
    start, index, value = matrix.by_column
    for entry in range(start[column], start[column + 1]):
        target[index[entry]] += factor * value[entry]


@subroutine
def _choose_leaving(matrix: Matrix, basis: Basis, box: Box, work: Work) -> tuple[int, float]:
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
                _combine_inverse(matrix, basis, work, row)
                basis.row_weight[row] = 1 + dot(work.tight_rate, work.tight_rate, size)
            if missing * missing > steepest * basis.row_weight[row]:
                leaving, shortfall, steepest = ~row, missing, missing * missing / basis.row_weight[row]
    return leaving, shortfall


@subroutine
def _combine_inverse(matrix: Matrix, basis: Basis, work: Work, row: int) -> None:
    size, (start, index, value) = basis.size[0], matrix.by_row
    work.tight_rate[:size] = 0.0
    for entry in range(start[row], start[row + 1]):
        if work.position[index[entry]] >= 0:
            add_multiple(work.tight_rate, value[entry], basis.inverse[work.position[index[entry]]], size)


@subroutine
def _rates_of_leaving(matrix: Matrix, basis: Basis, work: Work, leaving: int) -> None:
    size, (start, index, value), rate = basis.size[0], matrix.by_row, work.column_rate
    for column in matrix.columns:
        rate[column] = 0.0
    if leaving >= 0:
        copy_into(work.tight_rate, basis.inverse[work.position[leaving]], size)
    else:
        _combine_inverse(matrix, basis, work, ~leaving)
        for entry in range(start[~leaving], start[~leaving + 1]):
            rate[index[entry]] = value[entry]
    for place in range(size):
        factor, row = work.tight_rate[place], basis.tight[place]
        if abs(factor) <= ZERO:
            work.tight_rate[place] = 0.0
            continue
        for entry in range(start[row], start[row + 1]):
            rate[index[entry]] -= factor * value[entry]


@subroutine
def _choose_entering(matrix: Matrix, basis: Basis, box: Box, work: Work, sign: float) -> tuple[int, float]:
    """Harris's ratio test: of the variables that nearly tie for the shortest dual step, the largest pivot."""
    limit, entering, step, largest = np.inf, NONE, 0.0, 0.0
    for is_choosing in (False, True):
        for candidate in range(-basis.size[0], len(matrix.columns)):
            if candidate < 0:
                variable = ~basis.tight[~candidate]
                rate, room = sign * work.tight_rate[~candidate], basis.duals[~variable]
            else:
                variable = matrix.columns[candidate]
                side = sign if basis.point[variable] <= box.lower[variable] else -sign
                rate, room = side * work.column_rate[variable], side * sign * work.reduced[variable]
            if rate <= SMALLEST_PIVOT or room > limit * rate:
                continue
            if variable >= 0 and (work.position[variable] >= 0 or box.lower[variable] == box.upper[variable]):
                continue
            if not is_choosing:
                limit = min(limit, (max(room, 0.0) + DUAL_TOLERANCE) / rate)
            elif rate > largest:
                entering, step, largest = variable, max(room, 0.0) / rate, rate
    return entering, step


@subroutine
def _rates_of_entering(matrix: Matrix, basis: Basis, work: Work, entering: int, leaving: int) -> float:
    """Also each basic variable's overlap with the leaving one, for the weights. Returns the pivot."""
    size, (start, index, value) = basis.size[0], matrix.by_column
    work.slack_rate[:] = 0.0
    work.slack_overlap[:] = 0.0
    if entering >= 0:
        _add_column(matrix, work.slack_rate, 1.0, entering)
        for place in range(size):
            work.buffer[place] = -work.slack_rate[basis.tight[place]]
    for place in range(size):
        line, column = basis.inverse[place], basis.basic[place]
        rate = dot(line, work.buffer, size) if entering >= 0 else line[work.row_position[~entering]]
        overlap = work.overlap[place] = dot(line, work.tight_rate, size)
        work.basic_rate[place] = rate if abs(rate) > ZERO else 0.0
        if abs(rate) > ZERO or abs(overlap) > ZERO:
            for entry in range(start[column], start[column + 1]):
                work.slack_rate[index[entry]] += rate * value[entry]
                work.slack_overlap[index[entry]] += overlap * value[entry]
    return work.basic_rate[work.position[leaving]] if leaving >= 0 else work.slack_rate[~leaving]


@subroutine
def _move_duals(matrix: Matrix, basis: Basis, work: Work, leaving: int, sign: float, step: float) -> None:
    for column in matrix.columns:
        work.reduced[column] -= step * sign * work.column_rate[column]
    for place in range(basis.size[0]):
        basis.duals[basis.tight[place]] -= step * sign * work.tight_rate[place]
    if leaving >= 0:
        work.reduced[leaving] = step * sign
    else:
        basis.duals[~leaving] = step


@subroutine
def _move_point(basis: Basis, work: Work, entering: int, pivot: float, shortfall: float) -> None:
    for place in range(basis.size[0]):
        basis.point[basis.basic[place]] += shortfall / pivot * work.basic_rate[place]
    add_multiple(work.slack, shortfall / pivot, work.slack_rate, len(work.slack))
    if entering >= 0:
        basis.point[entering] += shortfall / pivot


@subroutine
def _exchange(basis: Basis, work: Work, entering: int, leaving: int, pivot: float) -> None:
    """Update the weights and the inverse, which grows, shrinks or keeps its size."""
    size, inverse = basis.size[0], basis.inverse
    weight = dot(work.tight_rate, work.tight_rate, size) + (leaving < 0)
    for row in range(len(work.slack)):
        ratio, old = work.slack_rate[row] / pivot, basis.row_weight[row]
        basis.row_weight[row] = max(1.0, old + ratio * (ratio * weight - 2 * work.slack_overlap[row])) if old else 0.0
    line = work.position[leaving] if leaving >= 0 else size
    slot = work.row_position[~entering] if entering < 0 else size
    for place in range(size):
        ratio, column = work.basic_rate[place] / pivot, basis.basic[place]
        if ratio != 0:
            add_multiple(inverse[place], -ratio, work.tight_rate, size)
            if basis.column_weight[column]:
                changed = basis.column_weight[column] + ratio * (ratio * weight - 2 * work.overlap[place])
                basis.column_weight[column] = max(1e-6, changed)
        if leaving < 0:
            inverse[place, slot] = ratio
    if leaving >= 0:
        work.position[leaving] = -1
        # It lands on a bound, and the ratio test tells which by comparing with the lower one.
        basis.point[leaving] = np.rint(basis.point[leaving])
    else:
        basis.tight[slot], work.row_position[~leaving] = ~leaving, slot
    if entering >= 0:
        basis.basic[line], work.position[entering], basis.column_weight[entering] = entering, line, weight / pivot**2
        for place in range(size):
            inverse[line, place] = -work.tight_rate[place] / pivot
        if leaving < 0:
            inverse[size, size] = 1 / pivot
            basis.size[0] += 1
    else:
        work.row_position[~entering], basis.duals[~entering], basis.row_weight[~entering] = -1, 0.0, weight / pivot**2
        if leaving >= 0:
            _shrink(basis, work, line, slot)


@subroutine
def _shrink(basis: Basis, work: Work, line: int, slot: int) -> None:
    last = basis.size[0] = basis.size[0] - 1
    if line != last:
        copy_into(basis.inverse[line], basis.inverse[last], last + 1)
        basis.basic[line], work.position[basis.basic[last]] = basis.basic[last], line
    if slot != last:
        for place in range(last):
            basis.inverse[place, slot] = basis.inverse[place, last]
        basis.tight[slot], work.row_position[basis.tight[last]] = basis.tight[last], slot
