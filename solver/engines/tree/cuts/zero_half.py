"""Zero-half cuts: add up whole-numbered rows until every coefficient is even, halve the sum, and round it up.

They capture parity that no single cut sees, as when three paths would each take half of two links.
Gaussian elimination modulo 2 finds the sums (Koster, Zymolka and Kutschka, 2009).
"""

from __future__ import annotations

import numpy as np

from solver.lp.rows import Rows
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine

MAX_SLACK = 0.1
LEAST_VIOLATION = 0.1
# Cuts are made from earlier cuts too, and these keep their coefficients from growing without end.
MAX_LINK_TERM = 2
MAX_TERM = 100


@kernel
def zero_half_cuts(rows: Rows, chosen: Ints, point: Floats, is_binary: Bools, first_link: int, most: int) -> Rows:
    """Cuts from the `chosen` rows that hold only binary columns; at `most` those that need the fewest rows."""
    num_columns = len(point)
    dense, slack, size = np.zeros((len(chosen), num_columns + 1), np.int16), np.zeros(len(chosen)), 0
    for row in chosen:
        slack[size] = _expand(rows, row, point, is_binary, first_link, dense[size])
        size += slack[size] < MAX_SLACK
    # Columns in the order in which an odd coefficient costs most: nearest to a half first.
    fractional, distance, width = np.zeros(num_columns, np.int64), np.zeros(num_columns), 0
    for column in range(num_columns):
        away = min(point[column], 1 - point[column])
        if is_binary[column] and away > 1e-6:
            place = width
            while place > 0 and distance[place - 1] < away:
                fractional[place], distance[place] = fractional[place - 1], distance[place - 1]
                place -= 1
            fractional[place], distance[place] = column, away
            width += 1

    # A line holds a sum's parities: of each fractional column, of each row's part in it, and of its right side.
    lines, is_pivot = np.zeros((size, width + size + 1), np.int8), np.zeros(size, np.bool_)
    for line in range(size):
        for place in range(width):
            lines[line, place] = dense[line, fractional[place]] & 1
        odd = dense[line, -1]
        for column in range(num_columns):
            odd += dense[line, column] if point[column] > 0.5 else 0
        lines[line, width + line], lines[line, -1] = 1, odd & 1
    weight = np.ones(size)
    for place in range(width):
        pivot, least = -1, np.inf
        for line in range(size):
            price = weight[line] + 1e3 * slack[line]
            if lines[line, place] and not is_pivot[line] and price < least:
                pivot, least = line, price
        if pivot >= 0:
            is_pivot[pivot] = True
            for line in range(size):
                if line != pivot and lines[line, place]:
                    weight[line] = _add_modulo_2(lines[line], lines[pivot])

    for line in range(size):
        loss, count = 0.0, 0
        for place in range(width):
            loss += lines[line, place] * distance[place]
        for part in range(size):
            loss += lines[line, width + part] * slack[part]
            count += lines[line, width + part]
        weight[line] = count / (1 - loss) if lines[line, -1] and loss < 1 - 2 * LEAST_VIOLATION else np.inf

    cuts = Rows(
        np.zeros((most, rows.links.shape[1]), np.uint64),
        np.zeros(most + 1, np.int64),
        np.empty(most * num_columns, np.int64),
        np.empty(most * num_columns),
        np.zeros(most),
    )
    total, count = np.zeros(num_columns + 1, np.int64), 0
    while count < most:
        best = -1
        for line in range(size):
            best = line if weight[line] < (weight[best] if best >= 0 else np.inf) else best
        if best < 0:
            break
        weight[best] = np.inf
        total[:] = 0
        for part in range(size):
            if lines[best, width + part]:
                for column in range(num_columns + 1):
                    total[column] += dense[part, column]
        _write_half(total, point, first_link, cuts, count)
        count += 1
    return Rows(cuts.links[:count], cuts.start[: count + 1], cuts.column, cuts.value, cuts.rhs[:count])


@subroutine
def _expand(rows: Rows, row: int, point: Floats, is_binary: Bools, first_link: int, dense: Ints) -> float:
    """Write the row's coefficients and then its right side. Returns its slack, or infinity if it is unfit."""
    dense[:] = 0
    if rows.rhs[row] != np.rint(rows.rhs[row]) or abs(rows.rhs[row]) > MAX_TERM:
        return np.inf
    dense[-1] = rows.rhs[row]
    for term in range(rows.start[row], rows.start[row + 1]):
        column, value = rows.column[term], rows.value[term]
        if (
            not is_binary[column]
            or value != np.rint(value)
            or abs(value) > (MAX_LINK_TERM if column >= first_link else MAX_TERM)
        ):
            return np.inf
        dense[column] = value
    for link in range(len(point) - first_link):
        dense[first_link + link] += (rows.links[row, link >> 6] >> np.uint64(link & 63)) & np.uint64(1)
    slack = -rows.rhs[row]
    for column in range(len(point)):
        slack += dense[column] * point[column]
    return abs(slack)


@subroutine
def _add_modulo_2(target: Ints, source: Ints) -> int:
    """Returns how many ones the sum has."""
    count = 0
    for place in range(len(target)):
        target[place] ^= source[place]
        count += target[place]
    return count


@subroutine
def _write_half(total: Ints, point: Floats, first_link: int, cuts: Rows, row: int) -> None:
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
