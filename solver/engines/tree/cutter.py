"""Keeps one worker's LP small and tight: adds the deepest cuts, and drops the rows and links that lie idle."""

from __future__ import annotations

import numpy as np

from solver.engines.tree.separation import Separator
from solver.engines.tree.tree import Tree
from solver.lp.program import Program
from solver.lp.rows import Rows, efficacies
from solver.numeric.arrays import Bools, Ints

# A whole point must be cut off however narrowly it fails. A fractional one can be left to branching.
WHOLE_VIOLATION = 1e-7
FRACTIONAL_VIOLATION = 0.06
ACCESS_VIOLATION = 1e-4
# Pivots cost far more than separation, and a few deep cuts need fewer of them than many shallow ones.
CUTS_PER_ROUND = 10
ROWS_PER_EXTRA_CUT = 5
CREEP = 0.01
IDLE_ROUNDS = 3
LINKS_PER_ROW = 1.5


class Cutter:
    def __init__(self, tree: Tree, program: Program) -> None:
        self._tree, self._program = tree, program
        self._separator = Separator(tree.model, tree.families)
        self.pool_number = 0

    def follow_pool(self) -> None:
        self.pool_number, pool = self._tree.current_pool()
        if pool is not self._program.pool:
            self._program.move_to(pool)

    def add_cuts(self, is_whole: bool, is_root: bool) -> bool:
        """Take cuts from the pool, and separate new ones if those are few. Returns whether any was violated."""
        self.follow_pool()
        program = self._program
        least = WHOLE_VIOLATION if is_whole else FRACTIONAL_VIOLATION
        most = CUTS_PER_ROUND + len(program.rows) // ROWS_PER_EXTRA_CUT
        recent = program.pool.recent()  # First, so that the rows hold them all even if another thread adds some.
        found = [self._deepest(program.pool.rows, recent, least, most)]
        if len(found[0]) < CUTS_PER_ROUND:
            access_cuts = self._separator.access(program.point)
            found.append(self._keep("access", access_cuts, min(least, ACCESS_VIOLATION), 10 * most))
            for creep in (CREEP, 0.0) if is_root else (0.0,):
                families = self._separator.core(program.point, program.is_active, least, creep)
                core_cuts = [self._keep(family, rows, least, most) for family, rows in families]
                found += core_cuts
                if sum(map(len, core_cuts)) >= CUTS_PER_ROUND:
                    break
        if not is_whole and sum(map(len, found)) < CUTS_PER_ROUND:
            sums = self._separator.zero_half(program.pool.rows, program.rows, program.point)
            found.append(self._keep("zero_half", sums, least, CUTS_PER_ROUND // 2))
        numbers = np.concatenate(found)
        if len(numbers):
            program.drop_idle_rows(IDLE_ROUNDS)
            program.drop_dear_columns(int(LINKS_PER_ROW * len(program.rows)) + 50)
            program.add_rows(numbers)
        return len(numbers) > 0

    def add_no_good(self, facility: int, is_built: Bools) -> None:
        program = self._program
        likeliest_first = np.argsort(program.reduced_cost[program.first_link :])
        cut = self._separator.no_good(facility, is_built, likeliest_first, self._tree.search.should_stop)
        program.add_rows(self._keep("no_good", cut, WHOLE_VIOLATION, 1))

    def _deepest(self, rows: Rows, numbers: Ints, least: float, most: int) -> Ints:
        program = self._program
        scores = efficacies(rows, numbers, program.point, program.first_link, program.is_active, least)
        violated = np.flatnonzero(scores)
        return numbers[violated if len(violated) <= most else violated[np.argsort(-scores[violated])[:most]]]

    def _keep(self, family: str, rows: Rows, least: float, most: int) -> Ints:
        if not len(rows.rhs):
            return np.zeros(0, np.int64)
        chosen = self._deepest(rows, np.arange(len(rows.rhs)), least, most)
        self._tree.count(f"{family}_cuts", len(chosen))
        return self._program.pool.add(rows, chosen)
