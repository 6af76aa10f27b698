"""Reliability branching: probe a column until its past gains predict its next."""

from __future__ import annotations

import numpy as np

from solver.engines.tree.open_nodes import Branch
from solver.lp.working_lp import WorkingLp
from solver.numeric.arrays import Ints

RELIABLE_COUNT = 8
PROBE_PIVOTS = 25
LOOKAHEAD = 8


class PseudoCosts:
    def __init__(self, num_columns: int) -> None:
        self._gains = np.zeros((2, num_columns))
        self._counts = np.zeros((2, num_columns))

    def learn(self, branch: Branch, objective: float) -> None:
        self._gains[int(branch.is_up), branch.column] += max(0.0, objective - branch.parent_objective) / branch.distance
        self._counts[int(branch.is_up), branch.column] += 1

    def choose(self, lp: WorkingLp, candidates: Ints, objective: float, cutoff: float) -> int:
        """The fractional column whose two branches promise to raise the bound most."""
        values = lp.point[candidates]
        distances = np.array([values, 1 - values])
        counts = self._counts[:, candidates]
        known = self._counts.sum()
        usual = self._gains.sum() / known if known else 1.0
        gains = distances * np.where(counts > 0, self._gains[:, candidates] / np.maximum(counts, 1), usual)
        floor = 1e-3 * (cutoff - objective)
        scores = np.prod(gains + floor, axis=0)
        best, best_score, misses = -1, -1.0, 0
        for index in np.argsort(-scores).tolist():
            column, score = int(candidates[index]), scores[index]
            if counts[:, index].min() < RELIABLE_COUNT:
                score = 1.0
                for is_up in (False, True):
                    probed = min(cutoff, lp.probe(column, float(is_up), PROBE_PIVOTS, cutoff))
                    self.learn(Branch(column, is_up, distances[int(is_up), index], objective), probed)
                    score *= max(0.0, probed - objective) + floor
            if score > best_score:
                best, best_score, misses = column, score, 0
            elif (misses := misses + 1) >= LOOKAHEAD:
                break
        return best
