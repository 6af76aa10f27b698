"""The cells of a sweep, and what one cell's result proves about the others.

A harder cell's plan holds in an easier cell, and an easier cell's bound in a harder one. `sweep_axes` says which of two
cells is the harder, where that is proved.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from solver.analysis.sweep_axes import AXES, Value, checked_axes, describe_values, rank, with_values
from solver.analysis.sweep_plans import plan_in
from solver.check import check
from solver.model.network import Network
from solver.model.solution import OPTIMALITY_TOLERANCE, Solution, Status, StopReason

Values = tuple[Value, ...]  # a cell: one value for each axis


class SweepCell(NamedTuple):
    """One result of a sweep."""

    settings: dict[str, Value]
    network: Network  # with those settings
    solution: Solution


class SweepGrid:
    """Cells are solved like a chessboard: the white ones from scratch, each black one from its white neighbours.

    What a cell starts from then depends neither on timing nor on the number of workers.
    """

    def __init__(self, network: Network, values: Mapping[str, Iterable[Value]]) -> None:
        axes = {name: sorted(stated, key=rank) for name, stated in checked_axes(network, values).items()}
        self._network, self._names = network, tuple(axes)
        self.cells: list[Values] = list(product(*axes.values()))
        board = dict(zip(product(*(range(len(each)) for each in axes.values())), self.cells, strict=True))
        self._waiting = {
            cell: [board[near] for near in _beside(place) if near in board] if sum(place) % 2 else []
            for place, cell in board.items()
        }
        self._rules = network.rules | {rule for name in axes if (rule := AXES[name].field.rule)}
        self._networks: dict[Values, Network] = {}
        self._solved: dict[Values, Solution] = {}
        self._best: dict[Values, Solution] = {}
        self._moved: dict[tuple[Values, Values], Solution | None] = {}

    def _settings(self, cell: Values) -> dict[str, Value]:
        return dict(zip(self._names, cell, strict=True))

    def network_of(self, cell: Values) -> Network:
        if cell not in self._networks:
            self._networks[cell] = with_values(self._network, self._settings(cell))
        return self._networks[cell]

    def is_at_least_as_hard(self, cell: Values, other: Values) -> bool:
        pairs = zip(self._names, cell, other, strict=True)
        return all(AXES[name].is_at_least_as_hard(own, others, self._rules) for name, own, others in pairs)

    def take_ready(self) -> dict[Values, dict[str, Any]]:
        """The cells that can start now, each with the `warm_start` and `known_bound` that its neighbours give."""
        ready = [cell for cell, neighbours in self._waiting.items() if all(near in self._solved for near in neighbours)]
        return {cell: self._start(cell, self._waiting.pop(cell)) for cell in ready}

    def _start(self, cell: Values, neighbours: list[Values]) -> dict[str, Any]:
        return {"warm_start": self._best_plan(cell, neighbours), "known_bound": self._best_bound(cell, neighbours)}

    def record(self, cell: Values, solution: Solution) -> list[SweepCell]:
        """Take in a result. Return it, and every earlier one that is now better."""
        self._solved[cell] = solution
        news = []
        for other, own in {cell: solution, **self._best}.items():
            self._best[other] = self._improved(other, own)
            if other == cell or self._best[other] is not own:
                news.append(SweepCell(self._settings(other), self.network_of(other), self._best[other]))
        return news

    def _improved(self, cell: Values, own: Solution) -> Solution:
        if own.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return own
        for other, solution in self._solved.items():
            if solution.status is Status.INFEASIBLE and self.is_at_least_as_hard(cell, other):
                reasons = [f"There is no plan even with {describe_values(self._network, self._settings(other))}."]
                return replace(own, status=Status.INFEASIBLE, reasons=reasons, stop_reason=StopReason.PROVED)
        best = min(own, self._best_plan(cell, self._solved) or own, key=_total)
        bound = min(max(own.lower_bound, self._best_bound(cell, self._solved)), _total(best))
        if best is own and bound <= own.lower_bound:
            return own
        best = replace(best, lower_bound=bound, seconds=own.seconds, stop_reason=own.stop_reason)
        if bound >= _total(best) * (1 - OPTIMALITY_TOLERANCE):
            best = replace(best, status=Status.OPTIMAL, stop_reason=StopReason.PROVED)
        if best.has_plan:
            check(self.network_of(cell), best)
        return best

    def _best_plan(self, cell: Values, known: Iterable[Values]) -> Solution | None:
        harder = [other for other in known if other != cell and self.is_at_least_as_hard(other, cell)]
        for other in harder:
            if (other, cell) not in self._moved:
                self._moved[other, cell] = plan_in(self.network_of(cell), self._solved[other])
        return min(filter(None, (self._moved[other, cell] for other in harder)), key=_total, default=None)

    def _best_bound(self, cell: Values, known: Iterable[Values]) -> float:
        easier = (self._solved[other] for other in known if self.is_at_least_as_hard(cell, other))
        return max((each.lower_bound for each in easier if each.status is not Status.INFEASIBLE), default=0.0)


def _beside(place: tuple[int, ...]) -> list[tuple[int, ...]]:
    return [(*place[:axis], at + step, *place[axis + 1 :]) for axis, at in enumerate(place) for step in (-1, 1)]


def _total(solution: Solution) -> float:
    return solution.cost.total if solution.cost else math.inf
