"""The linear algebra of one pivot. A variable is a column's number, or ~row for that row's slack."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.lp.basis import ZERO, Basis, add_multiple, copy_into, dot, two_dots
from solver.lp.bit_rows import LpMatrix, Sparse
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import subroutine


class PivotArrays(NamedTuple):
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
    # For each variable that may enter:
    candidate: Ints
    candidate_rate: Floats
    candidate_room: Floats  # its dual or reduced cost, which the dual step uses up


@subroutine
def add_line(lines: Sparse, target: Floats, factor: float, line: int) -> None:
    """Add a multiple of one row or column, whichever `lines` holds."""
    start, index, value = lines
    for entry in range(start[line], start[line + 1]):
        target[index[entry]] += factor * value[entry]


@subroutine
def combine_inverse(matrix: LpMatrix, basis: Basis, work: PivotArrays, row: int) -> None:
    size, (start, index, value) = basis.size[0], matrix.by_row
    work.tight_rate[:size] = 0.0
    for entry in range(start[row], start[row + 1]):
        if work.position[index[entry]] >= 0:
            add_multiple(work.tight_rate, value[entry], basis.inverse[work.position[index[entry]]], size)


@subroutine
def rates_of_leaving(matrix: LpMatrix, basis: Basis, work: PivotArrays, leaving: int) -> None:
    """How it grows with each tight row's slack, and with each column that is not basic."""
    size = basis.size[0]
    work.column_rate[:] = 0.0
    if leaving >= 0:
        copy_into(work.tight_rate, basis.inverse[work.position[leaving]], size)
    else:
        combine_inverse(matrix, basis, work, ~leaving)
        add_line(matrix.by_row, work.column_rate, 1.0, ~leaving)
    for place in range(size):
        if abs(work.tight_rate[place]) > ZERO:
            add_line(matrix.by_row, work.column_rate, -work.tight_rate[place], basis.tight[place])
        else:
            work.tight_rate[place] = 0.0
    for column in basis.basic[:size]:
        work.column_rate[column] = 0.0


@subroutine
def rates_of_entering(matrix: LpMatrix, basis: Basis, work: PivotArrays, entering: int, leaving: int) -> float:
    """Also each basic variable's overlap with the leaving one, for the weights. Returns the pivot."""
    size = basis.size[0]
    work.slack_rate[:] = 0.0
    if entering >= 0:
        add_line(matrix.by_column, work.slack_rate, 1.0, entering)
        for place in range(size):
            work.buffer[place] = -work.slack_rate[basis.tight[place]]
    else:
        work.buffer[:size] = 0.0
        work.buffer[work.row_position[~entering]] = 1.0
    for place in range(size):
        rate, work.overlap[place] = two_dots(basis.inverse[place], work.buffer, work.tight_rate, size)
        work.basic_rate[place] = rate if abs(rate) > ZERO else 0.0
    _rates_of_slacks(matrix, basis, work)
    if entering < 0:
        work.slack_rate[~entering] = 1.0
    return work.basic_rate[work.position[leaving]] if leaving >= 0 else work.slack_rate[~leaving]


@subroutine
def _rates_of_slacks(matrix: LpMatrix, basis: Basis, work: PivotArrays) -> None:
    """Add what the basic columns do to each row that is not tight."""
    start, index, value = matrix.by_column
    slack_rate, slack_overlap = work.slack_rate, work.slack_overlap
    slack_overlap[:] = 0.0
    for place in range(basis.size[0]):
        column, rate, overlap = basis.basic[place], work.basic_rate[place], work.overlap[place]
        for entry in range(start[column], start[column + 1]):
            row, factor = index[entry], value[entry]
            slack_rate[row] += rate * factor
            slack_overlap[row] += overlap * factor
    for row in basis.tight[: basis.size[0]]:
        slack_rate[row] = slack_overlap[row] = 0.0


@subroutine
def move_duals(matrix: LpMatrix, basis: Basis, work: PivotArrays, leaving: int, sign: float, step: float) -> None:
    for column in matrix.columns:
        work.reduced[column] -= step * sign * work.column_rate[column]
    for place in range(basis.size[0]):
        basis.duals[basis.tight[place]] -= step * sign * work.tight_rate[place]
    if leaving >= 0:
        work.reduced[leaving] = step * sign
    else:
        basis.duals[~leaving] = step


@subroutine
def move_point(basis: Basis, work: PivotArrays, entering: int, pivot: float, shortfall: float) -> None:
    for place in range(basis.size[0]):
        basis.point[basis.basic[place]] += shortfall / pivot * work.basic_rate[place]
    add_multiple(work.slack, shortfall / pivot, work.slack_rate, len(work.slack))
    if entering >= 0:
        basis.point[entering] += shortfall / pivot


@subroutine
def exchange(basis: Basis, work: PivotArrays, entering: int, leaving: int, pivot: float) -> None:
    """Update the weights and the inverse, which grows, shrinks or keeps its size."""
    size, inverse = basis.size[0], basis.inverse
    weight = dot(work.tight_rate, work.tight_rate, size) + (leaving < 0)
    _update_weights(basis, work, weight, pivot)
    line = work.position[leaving] if leaving >= 0 else size
    slot = work.row_position[~entering] if entering < 0 else size
    for place in range(size):
        ratio = work.basic_rate[place] / pivot
        if ratio != 0:
            add_multiple(inverse[place], -ratio, work.tight_rate, size)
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
def _update_weights(basis: Basis, work: PivotArrays, weight: float, pivot: float) -> None:
    """Forrest and Goldfarb's update of the weights that are known, from that of the leaving variable."""
    for row in range(len(work.slack)):
        ratio, old = work.slack_rate[row] / pivot, basis.row_weight[row]
        basis.row_weight[row] = max(1.0, old + ratio * (ratio * weight - 2 * work.slack_overlap[row])) if old else 0.0
    for place in range(basis.size[0]):
        ratio, column = work.basic_rate[place] / pivot, basis.basic[place]
        if basis.column_weight[column]:
            changed = basis.column_weight[column] + ratio * (ratio * weight - 2 * work.overlap[place])
            basis.column_weight[column] = max(1e-6, changed)


@subroutine
def _shrink(basis: Basis, work: PivotArrays, line: int, slot: int) -> None:
    last = basis.size[0] = basis.size[0] - 1
    if line != last:
        copy_into(basis.inverse[line], basis.inverse[last], last + 1)
        basis.basic[line], work.position[basis.basic[last]] = basis.basic[last], line
    if slot != last:
        for place in range(last):
            basis.inverse[place, slot] = basis.inverse[place, last]
        basis.tight[slot], work.row_position[basis.tight[last]] = basis.tight[last], slot
