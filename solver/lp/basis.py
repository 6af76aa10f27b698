"""A basis is k basic columns, k tight rows and the dense inverse of where they cross.

Most cuts are slack, so k stays small, and slack rows come and go without touching the inverse.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.lp.bit_rows import Selection, Sparse, gather
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import brief_kernel, kernel, subroutine

ZERO = 1e-11


class Basis(NamedTuple):
    size: Ints  # k, in an array so that compiled code can change it
    basic: Ints
    tight: Ints
    inverse: Floats  # position in `basic` x position in `tight`
    # By column:
    point: Floats
    column_weight: Floats  # steepest-edge weights; 0 where one is not known yet
    # By row, with room for more:
    rows: Ints  # numbers in the pool
    idle: Ints  # for how many rounds the row has been slack
    duals: Floats
    row_weight: Floats


@kernel
def invert(selection: Selection, basis: Basis) -> None:
    """Compute the inverse by Gauss-Jordan. If the basis is singular, fall back to the empty one."""
    size, inverse = basis.size[0], basis.inverse
    _write_crossing(gather(selection).by_row, basis, np.zeros(len(basis.point), np.int64))
    pivots, pivot_row = np.zeros(size, np.int64), np.zeros(size)
    for stage in range(size):
        pivots[stage] = _eliminate(inverse, stage, pivot_row)
        if pivots[stage] < 0:
            basis.size[0] = 0
            basis.duals[:] = 0.0
            basis.row_weight[:] = 0.0
            return
    for place in range(size):
        line = inverse[place]
        for stage in range(size - 1, -1, -1):
            line[stage], line[pivots[stage]] = line[pivots[stage]], line[stage]


@subroutine
def _write_crossing(by_row: Sparse, basis: Basis, position: Ints) -> None:
    """Put the tight rows' entries in the basic columns where the inverse will be."""
    size = basis.size[0]
    for place in range(size):
        position[basis.basic[place]] = place + 1
    for place in range(size):
        basis.inverse[place, :size] = 0.0
        for entry in range(by_row.start[basis.tight[place]], by_row.start[basis.tight[place] + 1]):
            if position[by_row.index[entry]]:
                basis.inverse[place, position[by_row.index[entry]] - 1] = by_row.value[entry]


@subroutine
def _eliminate(inverse: Floats, stage: int, pivot_row: Floats) -> int:
    """Swap in the row with this column's largest entry, and clear the column with it. Returns that row, or -1."""
    size, best = len(pivot_row), stage
    for place in range(stage + 1, size):
        if abs(inverse[place, stage]) > abs(inverse[best, stage]):
            best = place
    if not abs(inverse[best, stage]) > 1e-9:
        return -1
    scale, inverse[best, stage] = 1 / inverse[best, stage], 1.0
    for other in range(size):
        pivot_row[other] = inverse[best, other] * scale
        inverse[best, other] = inverse[stage, other]
        inverse[stage, other] = pivot_row[other]
    for place in range(size):
        factor = inverse[place, stage]
        if place != stage and factor != 0:
            inverse[place, stage] = 0.0
            if abs(factor) > ZERO * ZERO:
                add_multiple(inverse[place], -factor, pivot_row, size)
    return best


@brief_kernel
def drop_idle(basis: Basis, num_rows: int, patience: int) -> int:
    """Close up the rows over those that have been slack at more than `patience` calls. Returns how many are left."""
    new_place, count = np.zeros(num_rows, np.int64), 0
    for row in basis.tight[: basis.size[0]]:
        basis.idle[row] = -1
    for row in range(num_rows):
        new_place[row], idle = count, basis.idle[row] + 1
        basis.rows[count], basis.idle[count] = basis.rows[row], idle
        basis.duals[count], basis.row_weight[count] = basis.duals[row], basis.row_weight[row]
        count += idle <= patience
    for place in range(basis.size[0]):
        basis.tight[place] = new_place[basis.tight[place]]
    return count


@subroutine
def add_multiple(target: Floats, factor: float, source: Floats, size: int) -> None:
    for index in range(size):
        target[index] += factor * source[index]


@subroutine
def dot(first: Floats, second: Floats, size: int) -> float:
    total = 0.0
    for index in range(size):
        total += first[index] * second[index]
    return total


@subroutine
def two_dots(shared: Floats, first: Floats, second: Floats, size: int) -> tuple[float, float]:
    one = other = 0.0
    for index in range(size):
        one += shared[index] * first[index]
        other += shared[index] * second[index]
    return one, other


@subroutine
def copy_into(target: Floats | Ints, source: Floats | Ints, size: int) -> None:
    for index in range(size):
        target[index] = source[index]


@brief_kernel
def copy_basis(source: Basis, target: Basis) -> None:
    size = target.size[0] = source.size[0]
    copy_into(target.basic, source.basic, size)
    copy_into(target.tight, source.tight, size)
    for place in range(size):
        copy_into(target.inverse[place], source.inverse[place], size)
    copy_into(target.point, source.point, len(source.point))
    copy_into(target.column_weight, source.column_weight, len(source.point))
    copy_into(target.rows, source.rows, len(source.duals))
    copy_into(target.idle, source.idle, len(source.duals))
    copy_into(target.duals, source.duals, len(source.duals))
    copy_into(target.row_weight, source.row_weight, len(source.duals))
