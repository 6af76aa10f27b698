"""Rows of the form: a sum of links + a few other terms >= rhs. The links, the last columns, are kept as bits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import brief_kernel, kernel, lowest_bit, step, subroutine, wide

Bits = NDArray[np.uint64]
Indices = NDArray[np.uint32]  # Unsigned, which spares the inner loops a test for negative indices.


class BitRows(NamedTuple):
    links: Bits  # row x word
    start: Ints  # where each row's other terms start
    column: Ints
    value: Floats
    rhs: Floats


class Selection(NamedTuple):
    """The rows and columns that an LP works on."""

    rows: BitRows
    chosen: Ints
    is_active: Bools
    first_link: int


class Sparse(NamedTuple):
    start: Indices
    index: Indices  # type: ignore[assignment]
    value: Floats


class LpMatrix(NamedTuple):
    """A `Selection`, written out. Columns keep their numbers."""

    by_row: Sparse
    by_column: Sparse
    rhs: Floats
    columns: Ints


def pack(mask: Bools) -> Bits:
    padded = np.zeros((*mask.shape[:-1], -(-mask.shape[-1] // 64) * 64), bool)
    padded[..., : mask.shape[-1]] = mask
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8").astype(np.uint64, copy=False)


def make_rows(links: Bits, terms: list[dict[int, float]], rhs: list[float]) -> BitRows:
    return BitRows(
        links,
        np.cumsum([0, *map(len, terms)], dtype=np.int64),
        np.array([column for row in terms for column in row], np.int64),
        np.array([value for row in terms for value in row.values()], float),
        np.array(rhs, float),
    )


@brief_kernel
def count_terms(rows: BitRows, chosen: Ints) -> int:
    count = 0
    for row in chosen:
        count += rows.start[row + 1] - rows.start[row]
    return count


@brief_kernel
def copy_rows(source: BitRows, chosen: Ints, target: BitRows, first: int) -> None:
    for offset in range(len(chosen)):
        row, place = chosen[offset], first + offset
        for word in range(source.links.shape[1]):
            target.links[place, word] = source.links[row, word]
        end = target.start[place]
        for term in range(source.start[row], source.start[row + 1]):
            target.column[end], target.value[end] = source.column[term], source.value[term]
            end += 1
        target.start[place + 1], target.rhs[place] = end, source.rhs[row]


@kernel
def deepest_rows(
    rows: BitRows, chosen: Ints, point: Floats, first_link: int, is_active: Bools, least: float, most: int
) -> Ints:
    """Of the chosen rows that the point misses by more than `least`, the `most` that lie farthest from it."""
    active, (places, sums) = _pack(is_active[first_link:]), _sums_by_byte(point[first_link:])
    best, depths, count = np.zeros(most + 1, np.int64), np.zeros(most + 1), 0
    for row in chosen:
        shortfall = rows.rhs[row]
        for term in range(rows.start[row], rows.start[row + 1]):
            shortfall -= rows.value[term] * point[np.uint64(rows.column[term])]
        for index in range(len(places)):
            word = rows.links[row, places[index] >> np.uint64(6)]
            shortfall -= sums[index, word >> (places[index] & np.uint64(63)) & np.uint64(255)]
        if shortfall > least:
            depth, place = shortfall / _norm(rows, row, active), count
            while place > 0 and depths[place - 1] < depth:
                best[place], depths[place] = best[place - 1], depths[place - 1]
                place -= 1
            best[place], depths[place], count = row, depth, min(count + 1, most)
    return best[:count]


@step
def _sums_by_byte(built: Floats) -> tuple[Bits, Floats]:
    """Each run of eight links that the point uses: its first link, and the point's sum over each subset of the run."""
    places, count = np.zeros(len(built) // 8 + 1, np.uint64), 0
    for link in range(len(built)):
        if built[link] > 0 and (count == 0 or places[count - 1] != link & ~7):
            places[count], count = link & ~7, count + 1
    sums = np.zeros((count, 256))
    for index in range(count):
        first = wide(places[index])
        for bit in range(min(8, len(built) - first)):
            for subset in range(1 << bit):
                sums[index, subset + (1 << bit)] = sums[index, subset] + built[first + bit]
    return places[:count], sums


@subroutine
def _norm(rows: BitRows, row: int, active: Bits) -> float:
    squares = 1e-9
    for term in range(rows.start[row], rows.start[row + 1]):
        squares += rows.value[term] ** 2
    for word in range(len(active)):
        squares += _count(rows.links[row, word] & active[word])
    return np.sqrt(squares)


@kernel
def certify(
    rows: BitRows, chosen: Ints, duals: Floats, cost: Floats, lower: Floats, upper: Floats, first_link: int
) -> tuple[float, Floats]:
    """The Lagrangian bound of these duals over all columns, and the reduced costs behind it.

    Every column is bounded, so any duals give a valid bound, whether or not the LP was solved well.
    """
    reduced, is_alive = np.zeros(len(cost)), np.zeros(len(cost), np.bool_)
    for column in range(len(cost)):
        reduced[column], is_alive[column] = cost[column], upper[column] > 0
    alive = _pack(is_alive[first_link:])
    bound = magnitude = 0.0
    for offset in range(len(chosen)):
        row, dual = chosen[offset], duals[offset]
        if not dual > 0:
            continue
        bound += dual * rows.rhs[row]
        magnitude += dual
        for term in range(rows.start[row], rows.start[row + 1]):
            reduced[rows.column[term]] -= dual * rows.value[term]
        for word in range(len(alive)):
            bits = rows.links[row, word] & alive[word]
            while bits:
                reduced[np.uint64(first_link + 64 * word) + lowest_bit(bits)] -= dual
                bits &= bits - np.uint64(1)
    for column in range(len(cost)):
        bound += reduced[column] * (lower[column] if reduced[column] > 0 else upper[column])
    # Huge duals cancel in these sums, so allow for their rounding error. Overflow gives no bound at all.
    return (bound - 1e-12 * magnitude if magnitude < 1e30 else -np.inf), reduced


@kernel
def gather(selection: Selection) -> LpMatrix:
    rows, chosen, is_active, first_link = selection
    active = _pack(is_active[first_link:])
    size = count_terms(rows, chosen)
    for row in chosen:
        for word in range(len(active)):
            size += _count(rows.links[row, word] & active[word])
    start, index, value = np.zeros(len(chosen) + 1, np.uint32), np.empty(size, np.uint32), np.empty(size)
    rhs, end = np.zeros(len(chosen)), 0
    for offset in range(len(chosen)):
        row = chosen[offset]
        for term in range(rows.start[row], rows.start[row + 1]):
            index[end], value[end] = rows.column[term], rows.value[term]
            end += is_active[rows.column[term]]
        for word in range(len(active)):
            bits = rows.links[row, word] & active[word]
            while bits:
                index[end], value[end] = np.uint64(first_link + 64 * word) + lowest_bit(bits), 1.0
                end += 1
                bits &= bits - np.uint64(1)
        start[offset + 1], rhs[offset] = end, rows.rhs[row]
    columns, num_columns = np.zeros(len(is_active), np.int64), 0
    for column in range(len(is_active)):
        columns[num_columns] = column
        num_columns += is_active[column]
    by_row = Sparse(start, index, value)
    by_column = Sparse(np.zeros(len(is_active) + 2, np.uint32), np.empty(size, np.uint32), np.empty(size))
    _transpose(by_row, by_column)
    return LpMatrix(by_row, by_column, rhs, columns[:num_columns])


@subroutine
def _transpose(source: Sparse, target: Sparse) -> None:
    for entry in range(source.start[-1]):
        target.start[source.index[entry] + 2] += 1
    for column in range(2, len(target.start)):
        target.start[column] += target.start[column - 1]
    for row in range(len(source.start) - 1):
        for entry in range(source.start[row], source.start[row + 1]):
            place = target.start[source.index[entry] + 1]
            target.index[place], target.value[place] = row, source.value[entry]
            target.start[source.index[entry] + 1] = place + 1


@step
def _pack(mask: Bools) -> Bits:
    words = np.zeros((len(mask) + 63) // 64, np.uint64)
    for link in range(len(mask)):
        words[link >> 6] |= np.uint64(mask[link]) << np.uint64(link & 63)
    return words


@subroutine
def _count(bits: np.uint64) -> int:
    """The compiler knows this loop, and makes one instruction of it."""
    count = 0
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count
