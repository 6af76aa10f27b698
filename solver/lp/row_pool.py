"""Every row that has been generated, under a number that does not change. Threads share one pool."""

from __future__ import annotations

import threading

import numpy as np

from solver.lp.bit_rows import BitRows, copy_rows, count_terms
from solver.numeric.arrays import Ints

MAX_BYTES = 250_000_000
RECENT_ROWS = 1000
STALE_ROWS = 200  # So many may be added before the list of recent rows is made anew.


class RowPool:
    def __init__(self, permanent: BitRows) -> None:
        self.permanent = permanent
        self.rows = _empty(0, 0, permanent.links.shape[1])
        self.size = 0
        self._last_used = np.zeros(0, np.int64)  # The pool's size when the row was last needed.
        self._recent = 0, np.zeros(0, np.int64)  # The pool's size when they were listed, and the rows.
        self._lock = threading.Lock()
        self.add(permanent, np.arange(len(permanent.rhs)))
        self._last_used[: self.size] = np.iinfo(np.int64).max

    @property
    def is_full(self) -> bool:
        return self.size * self.rows.links.strides[0] + 16 * int(self.rows.start[self.size]) > MAX_BYTES

    def add(self, source: BitRows, chosen: Ints) -> Ints:
        with self._lock:
            first, size = self.size, self.size + len(chosen)
            num_terms = self.rows.start[first] + count_terms(source, chosen)
            if size > len(self.rows.rhs) or num_terms > len(self.rows.column):
                # Readers may go on with the old arrays: a row never changes once it is written.
                grown = _empty(2 * size + 64, 2 * num_terms + 256, source.links.shape[1])
                copy_rows(self.rows, np.arange(first), grown, 0)
                self._last_used = np.concatenate([self._last_used[:first], np.zeros(len(grown.rhs) - first, np.int64)])
                self.rows = grown
            copy_rows(source, chosen, self.rows, first)
            self._last_used[first:size] = size
            self.size = size
            return np.arange(first, size)

    def touch(self, numbers: Ints) -> None:
        self._last_used[numbers[numbers >= len(self.permanent.rhs)]] = self.size

    def recent(self) -> Ints:
        """The rows worth testing against a new point."""
        (listed_at, listed), size = self._recent, self.size
        if size > listed_at + STALE_ROWS:
            listed_at, listed = self._recent = size, np.flatnonzero(self._last_used[:size] > size - RECENT_ROWS)
        return np.concatenate([listed, np.arange(listed_at, size)])


def _empty(num_rows: int, num_terms: int, num_words: int) -> BitRows:
    return BitRows(
        np.zeros((num_rows, num_words), np.uint64),
        np.zeros(num_rows + 1, np.int64),
        np.zeros(num_terms, np.int64),
        np.zeros(num_terms),
        np.zeros(num_rows),
    )
