"""Keeps one worker's LP small and tight: adds the deepest cuts, and drops the rows and links that lie idle."""

from __future__ import annotations

from itertools import takewhile

import numpy as np

from solver.engines.tree.cut_finder import CutFinder, CutRound
from solver.engines.tree.search_tree import SearchTree
from solver.lp.bit_rows import BitRows, deepest_rows
from solver.lp.working_lp import WorkingLp
from solver.numeric.arrays import Bools, Ints
from solver.problem.oracle import PathOracle

# A whole point must be cut off however narrowly it fails. A fractional one can be left to branching.
WHOLE_VIOLATION = 1e-7
FRACTIONAL_VIOLATION = 0.06
ACCESS_VIOLATION = 1e-4
# A few deep cuts need fewer pivots than many shallow ones.
CUTS_PER_ROUND = 25
ROWS_PER_EXTRA_CUT = 5
ENOUGH_CREEP_CUTS = 10
# Below the root, separation costs more than a small LP. So it waits while the pool has this many violated cuts.
ENOUGH_POOL_CUTS = 4
ROWS_PER_EXTRA_POOL_CUT = 8
CREEP = 0.01
ROOT_IDLE_ROUNDS, NODE_IDLE_ROUNDS = 2, 4  # Below the root, a slack row is often needed again by the next node.
LINKS_PER_ROW = 1.5
SPARSE_LINKS_PER_NODE = 4  # With no more than this, pricing links back in costs more than keeping them all.


class CutLoop:
    def __init__(self, tree: SearchTree, lp: WorkingLp) -> None:
        self._tree, self._lp = tree, lp
        self._finder = CutFinder(tree.relaxation, tree.families)
        self._is_dense = len(tree.relaxation.links.cost) > SPARSE_LINKS_PER_NODE * tree.relaxation.links.num_nodes
        self.pool_number = 0

    def follow_pool(self) -> None:
        self.pool_number, pool = self._tree.current_pool()
        if pool is not self._lp.pool:
            self._lp.move_to(pool)

    def add_cuts(self, is_whole: bool, is_root: bool) -> bool:
        """Take cuts from the pool, and separate new ones. Returns whether any was violated."""
        self.follow_pool()
        lp = self._lp
        least = WHOLE_VIOLATION if is_whole else FRACTIONAL_VIOLATION
        most = CUTS_PER_ROUND + len(lp.rows) // ROWS_PER_EXTRA_CUT
        recent = lp.pool.recent()  # First, so that the rows hold them all even if another thread adds some.
        found = [self._deepest(lp.pool.rows, recent, least, most)]
        has_enough = len(found[0]) >= max(ENOUGH_POOL_CUTS, len(lp.rows) // ROWS_PER_EXTRA_POOL_CUT)
        if self._tree.relaxation.has_clusters:
            found.append(self._keep("access", self._finder.access(lp.point), min(least, ACCESS_VIOLATION), 10 * most))
        if is_root or not has_enough:
            found += self._separate(least, most, is_whole, is_root)
        numbers = np.concatenate(found)
        if len(numbers):
            lp.drop_idle_rows(ROOT_IDLE_ROUNDS if is_root else NODE_IDLE_ROUNDS)
            if self._is_dense:
                lp.drop_dear_columns(int(LINKS_PER_ROW * len(lp.rows)) + 50)
            lp.add_rows(numbers)
        return len(numbers) > 0

    def add_no_good(self, oracle: PathOracle, facility: int, is_built: Bools) -> None:
        lp = self._lp
        cut = self._finder.no_good(oracle, facility, is_built, lp.reduced_cost[lp.first_link :])
        lp.add_rows(self._keep("no_good", cut, WHOLE_VIOLATION, 1))

    def _separate(self, least: float, most: int, is_whole: bool, is_root: bool) -> list[Ints]:
        """New cuts on links, as their numbers in the pool."""
        lp, found = self._lp, []
        reduced_cost = lp.open_reduced_cost()
        for creep in (CREEP, 0.0) if is_root else (0.0,):
            asked = CutRound(lp.point, reduced_cost, lp.is_active, least, creep, is_thorough=is_root or is_whole)
            families = takewhile(lambda _: not self._tree.search.should_stop(), self._finder.core(asked))
            found += [self._keep(family, rows, least, most) for family, rows in families]
            if sum(map(len, found)) >= ENOUGH_CREEP_CUTS:
                break
        return found

    def _deepest(self, rows: BitRows, numbers: Ints, least: float, most: int) -> Ints:
        lp = self._lp
        return deepest_rows(rows, numbers, lp.point, lp.first_link, lp.is_active, least, most)

    def _keep(self, family: str, rows: BitRows, least: float, most: int) -> Ints:
        if not len(rows.rhs):
            return np.zeros(0, np.int64)
        chosen = self._deepest(rows, np.arange(len(rows.rhs)), least, most)
        self._tree.count(f"{family}_cuts", len(chosen))
        return self._lp.pool.add(rows, chosen)
