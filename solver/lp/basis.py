"""A basis is k basic columns, k tight rows and the dense inverse of where they cross.

Most cuts are slack, so k stays small, and slack rows come and go without touching the inverse.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.lp.bit_rows import LpMatrix
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import kernel, subroutine

ZERO = 1e-11


class Basis(NamedTuple):
    size: Ints  # k, in an array so that compiled code can change it
    basic: Ints
    tight: Ints
    inverse: Floats  # position in `basic` x position in `tight`
    # By column:
    point: Floats
    column_weight: Floats  # steepest-edge weights; 0 where one is not known yet
    # By row:
    duals: Floats
    row_weight: Floats


@kernel
def invert(matrix: LpMatrix, basis: Basis) -> None:
    """Compute the inverse by Gauss-Jordan. If the basis is singular, fall back to the empty one."""
    size, inverse, by_row = basis.size[0], basis.inverse, matrix.by_row
    position, pivots = np.zeros(len(basis.point), np.int64), np.zeros(size, np.int64)
    for place in range(size):
        position[basis.basic[place]] = place + 1
    for place in range(size):
        inverse[place, :size] = 0.0
        for entry in range(by_row.start[basis.tight[place]], by_row.start[basis.tight[place] + 1]):
            if position[by_row.index[entry]]:
                inverse[place, position[by_row.index[entry]] - 1] = by_row.value[entry]
    pivot_row = np.zeros(size)
    for step in range(size):
        best = step
        for place in range(step + 1, size):
            if abs(inverse[place, step]) > abs(inverse[best, step]):
                best = place
        if not abs(inverse[best, step]) > 1e-9:
            basis.size[0] = 0
            basis.duals[:] = 0.0
            basis.row_weight[:] = 0.0
            return
        pivots[step], scale = best, 1 / inverse[best, step]
        inverse[best, step] = 1.0
        for other in range(size):
            pivot_row[other] = inverse[best, other] * scale
            inverse[best, other] = inverse[step, other]
            inverse[step, other] = pivot_row[other]
        for place in range(size):
            factor = inverse[place, step]
            if place != step and factor != 0:
                inverse[place, step] = 0.0
                if abs(factor) > ZERO * ZERO:
                    add_multiple(inverse[place], -factor, pivot_row, size)
    for place in range(size):
        line = inverse[place]
        for step in range(size - 1, -1, -1):
            line[step], line[pivots[step]] = line[pivots[step]], line[step]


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


@kernel
def copy_basis(source: Basis, target: Basis) -> None:
    size = target.size[0] = source.size[0]
    copy_into(target.basic, source.basic, size)
    copy_into(target.tight, source.tight, size)
    for place in range(size):
        copy_into(target.inverse[place], source.inverse[place], size)
    copy_into(target.point, source.point, len(source.point))
    copy_into(target.column_weight, source.column_weight, len(source.point))
    copy_into(target.duals, source.duals, len(source.duals))
    copy_into(target.row_weight, source.row_weight, len(source.duals))
