"""An integer program that is written in whole arrays and solved by HiGHS."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from solver.numeric.arrays import Floats, Ints
from solver.numeric.stopped import Stopped

if TYPE_CHECKING:
    import highspy

PIVOTS_AT_A_TIME = 300

Terms = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, columns and coefficients, which broadcast together


class IntegerProgram:
    """Minimises over columns that lie between 0 and 1."""

    def __init__(self, **options: float | str | bool) -> None:
        import highspy

        self.highs: highspy.Highs = highspy.Highs()
        self.highs.silent()
        for name, value in {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, **options}.items():
            self.highs.setOptionValue(name, value)

    def add_columns(self, cost: Floats, is_binary: bool = True) -> Ints:
        """Returns their numbers."""
        count = len(cost)
        columns = np.arange(count, dtype=np.int32) + self.highs.getNumCol()
        self.highs.addVars(count, np.zeros(count), np.ones(count))
        self.highs.changeColsCost(count, columns, cost)
        if is_binary:
            self.highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        return columns.astype(np.int64)

    def set_lower_bounds(self, lower: Floats) -> None:
        count = len(lower)
        self.highs.changeColsBounds(count, np.arange(count, dtype=np.int32), lower, np.ones(count))

    def add_rows(self, count: int, *terms: Terms, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """Rows are numbered from 0 in each call. Terms in the same row and column add up."""
        parts = [[array.ravel() for array in np.broadcast_arrays(*each)] for each in terms]
        rows, columns, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        width = max(1, self.highs.getNumCol())
        cells, position = np.unique(rows.astype(np.int64) * width + columns.astype(np.int64), return_inverse=True)
        self.highs.addRows(
            count,
            np.broadcast_to(lower, count).astype(float),
            np.broadcast_to(upper, count).astype(float),
            len(cells),
            np.searchsorted(cells, np.arange(count) * width).astype(np.int32),
            (cells % width).astype(np.int32),
            np.bincount(position, values.astype(float), len(cells)).astype(float),
        )

    def solve(self, should_stop: Callable[[], bool] | None = None) -> Floats | None:
        """The best point that HiGHS finds within its options' limits. None proves that there is none."""
        from highspy import HighsModelStatus as Status

        if should_stop is not None:
            if should_stop():
                raise Stopped
            self.highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
        self.highs.run()
        self.highs.clearCallbacks()
        if self.highs.getModelStatus() in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            return None
        solution = self.highs.getSolution()
        if not solution.value_valid:
            raise Stopped
        return np.array(solution.col_value)

    def solve_lp(self, should_stop: Callable[[], bool]) -> tuple[Floats, Floats] | None:
        """Where no column is binary: an optimal point and its reduced costs, or None if the solver ended without."""
        from highspy import HighsModelStatus as Status

        # HiGHS resumes from its basis, and a call back at every pivot would cost more than the pivot.
        self.highs.setOptionValue("simplex_iteration_limit", PIVOTS_AT_A_TIME)
        while not should_stop():
            self.highs.run()
            if (status := self.highs.getModelStatus()) == Status.kOptimal:
                solution = self.highs.getSolution()
                return np.array(solution.col_value), np.array(solution.col_dual)
            if status != Status.kIterationLimit:
                break
        return None
