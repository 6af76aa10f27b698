"""One thread's LP: some of the pool's rows, over the columns that have been priced in."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.lp import simplex
from solver.lp.basis import Basis, copy_basis, drop_idle, invert
from solver.lp.bit_rows import Selection, certify
from solver.lp.row_pool import RowPool
from solver.numeric.arrays import Bools, Floats, Ints

MAX_BASIS = 4_000
PRICING_TOLERANCE = 1e-6
PERTURBATION = 2e-8


class SavedBasis(NamedTuple):
    """Enough to return to a basis."""

    basic: NDArray[np.int32]
    tight: NDArray[np.int32]  # numbers in the pool
    columns: NDArray[np.int32]


class WorkingLp:
    def __init__(self, pool: RowPool, cost: Floats, first_link: int, is_active: Bools) -> None:
        self.pool = pool
        self.cost = cost
        self.first_link = first_link
        self.is_active = is_active.copy()
        self.rows = np.zeros(0, np.int64)
        self.reduced_cost = cost
        self.num_pivots = 0
        # Slightly uneven costs keep the simplex from stalling on ties. Bounds use the true ones, and lose least
        # if those are the higher, because most columns lie far below their upper bounds.
        unevenness = np.random.default_rng(0).uniform(0.5, 1, len(cost)) * PERTURBATION * np.clip(np.abs(cost), 10, 40)
        self._box = simplex.BoundedCosts(cost - unevenness, np.zeros(len(cost)), np.zeros(len(cost)))
        self._basis = self._spare = _new_basis(0, 0, len(cost))
        self._reserve(64, 64)

    @property
    def point(self) -> Floats:
        return self._basis.point

    def open_reduced_cost(self) -> Floats:
        """Infinite for a column that is fixed at 0."""
        return np.where(self._box.upper > 0, self.reduced_cost, np.inf)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self._box = self._box._replace(lower=lower, upper=upper)
        self._set_columns((self.is_active & (upper > 0)) | (lower > 0))

    def add_rows(self, numbers: Ints) -> None:
        first, last = len(self.rows), len(self.rows) + len(numbers)
        self._reserve(0, last)
        basis = self._basis
        basis.rows[first:last], self.rows = numbers, basis.rows[:last]
        basis.idle[first:last] = basis.duals[first:last] = basis.row_weight[first:last] = 0

    def require_rows(self, numbers: list[int]) -> None:
        """Add those of the rows that are missing."""
        if numbers and (missing := set(numbers).difference(self.rows.tolist())):
            self.add_rows(np.array(sorted(missing)))

    def drop_idle_rows(self, patience: int) -> None:
        """Drop the rows that have been slack at more than `patience` calls in a row."""
        self.rows = self._basis.rows[: drop_idle(self._basis, len(self.rows), patience)]

    def drop_dear_columns(self, keep: int) -> None:
        """Keep only the links of least reduced cost. Pricing brings the others back when they are needed."""
        if np.count_nonzero(self.is_active[self.first_link :]) > keep * 1.3:
            links = self.first_link + np.flatnonzero(self.is_active[self.first_link :])
            dear = links[np.argpartition(self.reduced_cost[links], keep)[keep:]]
            is_active = self.is_active.copy()
            is_active[dear[(self.point[dear] == 0) & (self.reduced_cost[dear] > 1e-3)]] = False
            self._set_columns(is_active)

    def move_to(self, pool: RowPool) -> None:
        self.rows[:], self.pool = pool.add(self.pool.rows, self.rows), pool

    def snapshot(self) -> SavedBasis:
        size = self._basis.size[0]
        parts = self._basis.basic[:size], self.rows[self._basis.tight[:size]], np.flatnonzero(self.is_active)
        self.pool.touch(parts[1])
        return SavedBasis(*(part.astype(np.int32) for part in parts))

    def restore(self, snapshot: SavedBasis) -> None:
        size = len(snapshot.basic)
        self._reserve(size + 16, 0)
        self.rows = self.rows[:0]
        self.add_rows(snapshot.tight.astype(np.int64))
        basis = self._basis
        basis.size[0], basis.basic[:size], basis.tight[:size] = size, snapshot.basic, np.arange(size)
        basis.column_weight[:] = 0
        self.is_active[:] = False
        self.is_active[snapshot.columns] = True
        self._set_columns(self.is_active)
        self._invert()

    def solve(self, cutoff: float, should_stop: Callable[[], bool]) -> tuple[float, bool]:
        """A proved bound over all columns, and whether `point` is optimal. Stops early at the `cutoff`."""
        target, is_fresh = cutoff + 1e-4, False
        for _ in range(1000):
            ending, objective = self._optimise(target, should_stop)
            _, lower, upper = self._box
            bound, self.reduced_cost = certify(
                self.pool.rows, self.rows, self._basis.duals, self.cost, lower, upper, self.first_link
            )
            if bound >= cutoff or ending not in (simplex.OPTIMAL, simplex.CUT_OFF):
                return bound, False
            wanted = ((self.reduced_cost < -PRICING_TOLERANCE) & (upper > 0) & ~self.is_active).nonzero()[0]
            if len(wanted):
                most = 20 + int(self._basis.size[0]) // 2
                self.is_active[wanted[np.argsort(self.reduced_cost[wanted], kind="stable")[:most]]] = True
            elif bound < objective - 1e-4 and ending == simplex.OPTIMAL and not is_fresh:
                self._invert()
                is_fresh = True
            elif ending == simplex.OPTIMAL:
                return bound, True
            elif target > cutoff + 1e4:
                break
            else:
                target += 10 * (target - cutoff)
        return bound, False

    def probe(self, column: int, value: float, max_pivots: int, cutoff: float) -> float:
        """Estimate the objective with one column fixed, and leave the LP as it was."""
        _, lower, upper = self._box
        self.is_active[column] = True
        copy_basis(self._basis, self._spare)
        before = lower[column], upper[column]
        lower[column] = upper[column] = value
        _, objective, pivots = simplex.optimise(self._selection(), self._spare, self._box, max_pivots, cutoff)
        lower[column], upper[column] = before
        self.num_pivots += pivots
        return objective

    def _optimise(self, cutoff: float, should_stop: Callable[[], bool]) -> tuple[int, float]:
        selection, failures = self._selection(), 0
        pivots_left = 5_000 + 50 * len(self.rows)
        while True:
            burst = 20 + min(300, 100_000_000 // len(self._basis.basic) ** 2)
            ending, objective, pivots = simplex.optimise(selection, self._basis, self._box, burst, cutoff)
            self.num_pivots += pivots
            pivots_left -= pivots + 1
            if ending in (simplex.OPTIMAL, simplex.CUT_OFF) or pivots_left < 0 or should_stop():
                return ending, objective
            if ending == simplex.FULL:
                if len(self._basis.basic) >= MAX_BASIS:
                    return ending, objective
                self._reserve(len(self._basis.basic) + 1, 0)
            elif ending == simplex.INACCURATE:
                failures = failures + 1 if pivots == 0 else 0
                if failures > 1:
                    self._basis.size[0] = 0
                    self._basis.row_weight[:] = 0
                self._invert()

    def _invert(self) -> None:
        invert(self._selection(), self._basis)

    def _selection(self) -> Selection:
        return Selection(self.pool.rows, self.rows, self.is_active, self.first_link)

    def _set_columns(self, is_active: Bools) -> None:
        is_active[: self.first_link] |= self._box.upper[: self.first_link] > 0
        is_active[self._basis.basic[: self._basis.size[0]]] = True
        self.point[~is_active] = 0
        self.is_active = is_active

    def _reserve(self, size: int, num_rows: int) -> None:
        """Make room for a basis of this size, and for so many rows."""
        old = self._basis
        if size > len(old.basic) or num_rows > len(old.rows):
            # Not a power of two, where the inverse's rows would collide in the cache.
            capacity = int(size * 1.3) // 16 * 16 + 24 if size > len(old.basic) else len(old.basic)
            shape = capacity, max(2 * num_rows, len(old.rows)), len(self.cost)
            self._basis, self._spare = _new_basis(*shape), _new_basis(*shape)
            copy_basis(old, self._basis)
            self.rows = self._basis.rows[: len(self.rows)]


def _new_basis(capacity: int, num_rows: int, num_columns: int) -> Basis:
    return Basis(
        size=np.zeros(1, np.int64),
        basic=np.zeros(capacity, np.int64),
        tight=np.zeros(capacity, np.int64),
        inverse=np.zeros((capacity, capacity)),
        point=np.zeros(num_columns),
        column_weight=np.zeros(num_columns),
        rows=np.zeros(num_rows, np.int64),
        idle=np.zeros(num_rows, np.int64),
        duals=np.zeros(num_rows),
        row_weight=np.zeros(num_rows),
    )
