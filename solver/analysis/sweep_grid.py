"""The cells of a sweep, and what one cell's result proves about the others.

Cost never rises with H and never falls with λ. So a plan holds in every looser cell, and a bound in every tighter one.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from solver.check import check, hop_levels
from solver.model import validate
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import requirement
from solver.model.solution import OPTIMALITY_TOLERANCE, Solution, Status, StopReason
from solver.pricing.costs import link_cost


class Cell(NamedTuple):
    hop_limit: int | None
    disjoint_paths: int

    def is_within(self, other: Cell) -> bool:
        """Whether every plan of this cell is one of the other's too."""
        is_shorter = (self.hop_limit or math.inf) <= (other.hop_limit or math.inf)
        return is_shorter and self.disjoint_paths >= other.disjoint_paths


class Grid:
    """Cells are solved like a chessboard: the white ones from scratch, each black one from its white neighbours.

    What a cell starts from then depends neither on timing nor on the number of workers.
    """

    def __init__(self, network: Network, hop_limits: Iterable[int | None], disjoint_paths: Iterable[int]) -> None:
        limits = {limit if limit is None else validate.count(limit, "hop_limit (H)") for limit in hop_limits}
        counts = {validate.count(count, "disjoint_paths (λ)") for count in disjoint_paths}
        if not limits or not counts:
            raise InputError("a sweep needs at least one H and one λ")
        board = {
            (row, column): Cell(limit, count)
            for row, limit in enumerate(sorted(limits, key=lambda limit: limit or math.inf))
            for column, count in enumerate(sorted(counts))
        }
        self._network = network
        self._waiting = {
            cell: [board[near] for near in ((i - 1, j), (i, j + 1), (i + 1, j), (i, j - 1)) if near in board]
            if (i + j) % 2
            else []
            for (i, j), cell in board.items()
        }
        self._solved: dict[Cell, Solution] = {}
        self._best: dict[Cell, Solution] = {}

    def take_ready(self) -> dict[Cell, dict[str, Any]]:
        """The cells that can start now, each with the `warm_start` and `known_bound` that its neighbours give."""
        ready = [cell for cell, neighbours in self._waiting.items() if all(near in self._solved for near in neighbours)]
        return {cell: self._start(cell, self._waiting.pop(cell)) for cell in ready}

    def _start(self, cell: Cell, neighbours: list[Cell]) -> dict[str, Any]:
        known = {near: self._solved[near] for near in neighbours}
        return {"warm_start": self._best_plan(cell, known), "known_bound": _best_bound(cell, known)}

    def record(self, cell: Cell, solution: Solution) -> list[Solution]:
        """Take in a result. Return it, and every earlier one that is now better."""
        self._solved[cell] = solution
        news = []
        for other, own in {cell: solution, **self._best}.items():
            self._best[other] = self._improved(other, own)
            if other == cell or self._best[other] is not own:
                news.append(self._best[other])
        return news

    def _improved(self, cell: Cell, own: Solution) -> Solution:
        if own.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return own
        for other, solution in self._solved.items():
            if solution.status is Status.INFEASIBLE and cell.is_within(other):
                reasons = [f"There is no plan even with {requirement(*other)}."]
                return replace(own, status=Status.INFEASIBLE, reasons=reasons, stop_reason=StopReason.PROVED)
        best = min(own, self._best_plan(cell, self._solved) or own, key=_total)
        bound = min(max(own.lower_bound, _best_bound(cell, self._solved)), _total(best))
        if best is own and bound <= own.lower_bound:
            return own
        best = replace(best, lower_bound=bound, seconds=own.seconds, stop_reason=own.stop_reason)
        if bound >= _total(best) * (1 - OPTIMALITY_TOLERANCE):
            best = replace(best, status=Status.OPTIMAL, stop_reason=StopReason.PROVED)
        if best.has_plan:
            check(self._network, best)
        return best

    def _best_plan(self, cell: Cell, known: dict[Cell, Solution]) -> Solution | None:
        plans = (self._loosened(it, cell) for other, it in known.items() if other != cell and other.is_within(cell))
        return min(filter(None, plans), key=_total, default=None)

    def _loosened(self, solution: Solution, cell: Cell) -> Solution | None:
        """A tighter cell's plan, less the paths and links that this cell does not need."""
        if solution.cost is None or self._network.root is None:
            return None
        paths = {name: sorted(own, key=len)[: cell.disjoint_paths] for name, own in solution.paths.items()}
        used = {frozenset(step) for own in paths.values() for path in own for step in pairwise(path)}
        links = [link for link in solution.links if frozenset(link) in used]
        core = math.fsum(link_cost(self._network, *link) or 0.0 for link in links)
        return replace(
            solution,
            status=Status.FEASIBLE,
            hop_limit=cell.hop_limit,
            disjoint_paths=cell.disjoint_paths,
            cost=replace(solution.cost, core=core, total=solution.cost.opening + solution.cost.access + core),
            lower_bound=0.0,
            links=links,
            levels=hop_levels([self._network.root.id], links),
            paths=paths,
        )


def _best_bound(cell: Cell, known: dict[Cell, Solution]) -> float:
    looser = (it for other, it in known.items() if cell.is_within(other) and it.status is not Status.INFEASIBLE)
    return max((solution.lower_bound for solution in looser), default=0.0)


def _total(solution: Solution) -> float:
    return solution.cost.total if solution.cost else math.inf
