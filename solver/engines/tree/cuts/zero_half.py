"""Zero-half cuts: add up rows with whole coefficients to a·x ≥ b, and take ⌈a / 2⌉·x ≥ ⌈b / 2⌉.

Every column x is 0 or 1 in a plan. Rounding a coefficient up is valid because x ≥ 0, and the left side is then whole,
so the right side may be rounded up too. Where the point is near 1, adding -x ≥ -1 to an odd coefficient loses less.

They capture parity that no single cut sees, as when three paths would each take half of two links.
Gaussian elimination modulo 2 finds sums with an odd b and few odd coefficients (Koster, Zymolka and Kutschka, 2009).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engines.tree.holds_under import ANY_PATH_RULE, SERVICE_RULES
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine

RULES = ANY_PATH_RULE | SERVICE_RULES  # They hold wherever the rows that they add up do.
MAX_SLACK = 0.1
LEAST_VIOLATION = 0.1
# Cuts are made from earlier cuts too, and these keep their coefficients from growing without end.
MAX_LINK_TERM = 2
MAX_TERM = 100

Coefficients = NDArray[np.int16]  # At most MAX_TERM each. The last entry of a row is its right side.


class Parities(NamedTuple):
    """One line for each sum of rows. It holds, modulo 2: each fractional column, each row's share, the right side."""

    lines: NDArray[np.int8]
    slack: Floats  # of each row
    distance: Floats  # of each fractional column from its nearer bound


@kernel
def zero_half_cuts(rows: BitRows, chosen: Ints, point: Floats, is_binary: Bools, first_link: int, most: int) -> BitRows:
    """Cuts from the nearly tight `chosen` rows; at `most` those that need the fewest rows."""
    num_columns = len(point)
    dense, slack, size = np.zeros((len(chosen), num_columns + 1), np.int16), np.zeros(len(chosen)), 0
    for row in chosen:
        slack[size] = _expand(rows, row, point, is_binary, first_link, dense[size])
        size += slack[size] < MAX_SLACK
    fractional, distance = np.zeros(num_columns, np.int64), np.zeros(num_columns)
    width = _sort_fractional(point, is_binary, fractional, distance)

    parities = Parities(np.zeros((size, width + size + 1), np.int8), slack[:size], distance[:width])
    _start_lines(dense, point, fractional, parities)
    price = np.zeros(size)
    _eliminate(parities, price, np.zeros(size, np.bool_))
    _price_sums(parities, price)

    cuts = BitRows(
        np.zeros((most, rows.links.shape[1]), np.uint64),
        np.zeros(most + 1, np.int64),
        np.empty(most * num_columns, np.int64),
        np.empty(most * num_columns),
        np.zeros(most),
    )
    total, count = np.zeros(num_columns + 1, np.int64), 0
    while count < most:
        line = _take_cheapest(price)
        if line < 0:
            break
        _add_up(dense, parities.lines[line, width:-1], total)
        _write_half(total, point, first_link, cuts, count)
        count += 1
    return BitRows(cuts.links[:count], cuts.start[: count + 1], cuts.column, cuts.value, cuts.rhs[:count])


@subroutine
def _expand(rows: BitRows, row: int, point: Floats, is_binary: Bools, first_link: int, dense: Coefficients) -> float:
    """Write out a row. Returns its slack, or infinity unless it has small whole coefficients on binary columns."""
    if rows.rhs[row] != np.rint(rows.rhs[row]) or abs(rows.rhs[row]) > MAX_TERM:
        return np.inf
    dense[:] = 0
    dense[-1] = rows.rhs[row]
    for term in range(rows.start[row], rows.start[row + 1]):
        column, value = rows.column[term], rows.value[term]
        largest = MAX_LINK_TERM if column >= first_link else MAX_TERM
        if not is_binary[column] or value != np.rint(value) or abs(value) > largest:
            return np.inf
        dense[column] = value
    for link in range(len(point) - first_link):
        dense[first_link + link] += (rows.links[row, link >> 6] >> np.uint64(link & 63)) & np.uint64(1)
    slack = -rows.rhs[row]
    for column in range(len(point)):
        slack += dense[column] * point[column]
    return abs(slack)


@subroutine
def _sort_fractional(point: Floats, is_binary: Bools, fractional: Ints, distance: Floats) -> int:
    """List the fractional columns, first those nearest a half, where an odd coefficient costs most."""
    count = 0
    for column in range(len(point)):
        away = min(point[column], 1 - point[column])
        if is_binary[column] and away > 1e-6:
            place = count
            while place > 0 and distance[place - 1] < away:
                fractional[place], distance[place] = fractional[place - 1], distance[place - 1]
                place -= 1
            fractional[place], distance[place] = column, away
            count += 1
    return count


@subroutine
def _start_lines(dense: Coefficients, point: Floats, fractional: Ints, parities: Parities) -> None:
    """Each line starts as one row. A column near 1 moves its coefficient to the right side."""
    lines, width = parities.lines, len(parities.distance)
    for line in range(len(lines)):
        for place in range(width):
            lines[line, place] = dense[line, fractional[place]] & 1
        right_side = dense[line, -1]
        for column in range(len(point)):
            right_side += dense[line, column] if point[column] > 0.5 else 0
        lines[line, width + line], lines[line, -1] = 1, right_side & 1


@subroutine
def _eliminate(parities: Parities, num_ones: Floats, is_pivot: Bools) -> None:
    """Clear each fractional column from all lines but one. That pivot is a tight row's line, with few ones."""
    lines = parities.lines
    for place in range(len(parities.distance)):
        pivot, least = -1, np.inf
        for line in range(len(lines)):
            price = num_ones[line] + 1e3 * parities.slack[line]
            if lines[line, place] and not is_pivot[line] and price < least:
                pivot, least = line, price
        if pivot >= 0:
            is_pivot[pivot] = True
            for line in range(len(lines)):
                if line != pivot and lines[line, place]:
                    num_ones[line] = _add_modulo_2(lines[line], lines[pivot])


@subroutine
def _add_modulo_2(target: NDArray[np.int8], source: NDArray[np.int8]) -> int:
    """Returns how many ones the sum has."""
    count = 0
    for place in range(len(target)):
        target[place] ^= source[place]
        count += target[place]
    return count


@subroutine
def _price_sums(parities: Parities, price: Floats) -> None:
    """Rows per unit of violation, or infinity. An odd right side gains 1, less the slacks and the odd columns."""
    lines, width = parities.lines, len(parities.distance)
    for line in range(len(lines)):
        gain, num_rows = 1.0 * lines[line, -1], 0
        for place in range(width):
            gain -= lines[line, place] * parities.distance[place]
        for row in range(len(lines)):
            gain -= lines[line, width + row] * parities.slack[row]
            num_rows += lines[line, width + row]
        price[line] = num_rows / gain if gain > 2 * LEAST_VIOLATION else np.inf


@subroutine
def _take_cheapest(price: Floats) -> int:
    """The line of least price, which is then used up, or -1."""
    best, least = -1, np.inf
    for line in range(len(price)):
        if price[line] < least:
            best, least = line, price[line]
    if best >= 0:
        price[best] = np.inf
    return best


@subroutine
def _add_up(dense: Coefficients, is_in_sum: NDArray[np.int8], total: Ints) -> None:
    total[:] = 0
    for row in range(len(is_in_sum)):
        if is_in_sum[row]:
            for column in range(len(total)):
                total[column] += dense[row, column]


@subroutine
def _write_half(total: Ints, point: Floats, first_link: int, cuts: BitRows, row: int) -> None:
    """Make odd coefficients even with the column's nearer bound, then halve."""
    rhs, end = total[-1], cuts.start[row]
    for column in range(len(point)):
        is_up = point[column] > 0.5
        rhs -= total[column] & 1 if is_up else 0
        value, link = (total[column] + (0 if is_up else 1)) >> 1, column - first_link
        if value == 1 and link >= 0:
            cuts.links[row, link >> 6] |= np.uint64(1) << np.uint64(link & 63)
        elif value != 0:
            cuts.column[end], cuts.value[end] = column, value
            end += 1
    cuts.start[row + 1], cuts.rhs[row] = end, (rhs + 1) >> 1
