"""Pseudo-cost branching: a candidate's past gains predict its next, and a few pivots probe one that has no past.

A candidate is a fractional column, or a fractional sum of links. Sums are numbered after the columns.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.engines.tree.open_nodes import Branch
from solver.engines.tree.relaxation import Relaxation
from solver.numeric.arrays import ROOT, Floats, Ints

LOOKAHEAD = 4
FLOOR = 1e-3
LEAST_SUM_FRACTION = 0.1
# Once the facilities and the root's links are whole, the cuts are much stronger. No single branch shows that gain.
EARLY_WEIGHT = 6.0


class BranchChoices(NamedTuple):
    numbers: Ints
    values: Floats
    weights: Floats  # on their scores


def candidates(relaxation: Relaxation, point: Floats, fractional: Ints) -> BranchChoices:
    """The `fractional` columns, and the sums that are clearly fractional."""
    totals = relaxation.sums.has_link @ point[relaxation.first_link + relaxation.sums.links]
    sums = np.flatnonzero(abs(totals - np.rint(totals)) > LEAST_SUM_FRACTION)
    numbers = np.concatenate([fractional, len(point) + sums])
    weights = np.full(len(numbers), EARLY_WEIGHT)
    links = np.flatnonzero(fractional >= relaxation.first_link)
    weights[links[relaxation.links.ends[fractional[links] - relaxation.first_link, 0] != ROOT]] = 1.0
    return BranchChoices(numbers, np.concatenate([point[fractional], totals[sums]]), weights)


class PseudoCosts:
    """What each candidate's branches have raised the objective by, for each unit that they moved it."""

    def __init__(self, num_candidates: int) -> None:
        self._gains = np.zeros((2, num_candidates))
        self._moved = np.zeros((2, num_candidates))

    def learn(self, branch: Branch, objective: float) -> None:
        place = int(branch.is_up), branch.candidate
        self._gains[place] += max(0.0, objective - branch.parent_objective)
        self._moved[place] += branch.distance

    def choose(
        self, choices: BranchChoices, probe: Callable[[Branch], float], objective: float, cutoff: float
    ) -> list[Branch]:
        """The two branches that promise to raise the bound most, the nearer first. `probe` estimates an objective."""
        numbers, values, weights = choices
        distances = np.array([values % 1, 1 - values % 1])
        usual = self._gains.sum() / moved if (moved := self._moved.sum()) else 1.0
        rates = self._gains[:, numbers] / np.maximum(self._moved[:, numbers], 1e-9)
        gains = distances * np.where(self._moved[:, numbers] > 0, rates, usual)
        floor = FLOOR * (cutoff - objective)
        scores = weights * np.prod(gains + floor, axis=0)
        best: list[Branch] = []
        best_score, misses = -1.0, 0
        for index in np.argsort(-scores).tolist():
            score, is_known = scores[index], self._moved[:, numbers[index]].all()
            if not is_known or score > best_score:
                branches = [Branch(int(numbers[index]), values[index], is_up, objective) for is_up in (False, True)]
            if not is_known:
                score = weights[index]
                for branch in branches:
                    probed = min(cutoff, probe(branch))
                    self.learn(branch, probed)
                    score *= max(0.0, probed - objective) + floor
            if score > best_score:
                best, best_score, misses = branches, score, 0
            elif (misses := misses + 1) >= LOOKAHEAD:
                break
        return sorted(best, key=lambda branch: branch.distance)
