"""Splits a part of the search in two or three: on a target's opening, else on a link, else on a link's route."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from solver.engines.streets.bounding.route_pricing import Bans
from solver.engines.streets.bounding.route_program import RouteProgram
from solver.numeric.arrays import Floats

WHOLE = 1e-6


class Split(NamedTuple):
    feature: int
    side: bool
    distance: float  # how far the feature's value had to move


@dataclass(frozen=True)
class RouteBranch:
    bound: float
    opened: Mapping[int, bool] = field(default_factory=dict)  # by target
    built: Mapping[int, bool] = field(default_factory=dict)  # by link
    bans: Bans = field(default_factory=dict)
    origin: Split | None = None


class Splitter:
    """Chooses by pseudocosts: what each side of a split has added to the bound before."""

    def __init__(self, program: RouteProgram) -> None:
        self._program = program
        self._gains: defaultdict[tuple[int, bool], list[float]] = defaultdict(list)

    def record_gain(self, split: Split | None, gain: float) -> None:
        if split is not None:
            self._gains[split.feature, split.side].append(gain / split.distance)

    def children(self, parent: RouteBranch, built: Floats) -> list[RouteBranch]:
        """There are none if the LP's point is whole."""
        program = self._program
        if splits := self._best_split(0, program.point[: program.targets.count]):
            return [replace(parent, opened={**parent.opened, each.feature: each.side}, origin=each) for each in splits]
        if splits := self._best_split(program.first_link, built):
            link = splits[0].feature - program.first_link
            return [replace(parent, built={**parent.built, link: each.side}, origin=each) for each in splits]
        return self._split_a_route(parent)

    def _best_split(self, first_feature: int, values: Floats) -> list[Split]:
        choices = (
            [Split(first_feature + each, side, abs(side - values[each])) for side in (False, True)]
            for each in np.flatnonzero(np.abs(values - values.round()) > WHOLE).tolist()
        )
        return max(choices, key=lambda sides: self._promise(sides[0]) * self._promise(sides[1]), default=[])

    def _promise(self, split: Split) -> float:
        program = self._program
        if gains := self._gains.get((split.feature, split.side)):
            gain = sum(gains) / len(gains)
        elif split.feature < program.targets.count:
            gain = min(program.streets.cost_from_roots[program.targets.members[split.feature]].min(), program.objective)
        else:
            gain = program.streets.problem.link_cost[split.feature - program.first_link]
        return max(1e-6, gain) * split.distance

    def _split_a_route(self, parent: RouteBranch) -> list[RouteBranch]:
        """Where two routes of a link part, three sections meet, or two at the start. No route passes all of them."""
        heaviest: dict[int, tuple[int, ...]] = {}
        for (link, route), value in sorted(self._program.used_routes(), key=lambda each: -each[1]):
            if value > WHOLE and (other := heaviest.setdefault(link, route)) != route:
                step = next(k for k, pair in enumerate(zip(other, route, strict=False)) if pair[0] != pair[1])
                banned, meeting = parent.bans.get(link, frozenset()), (*other[max(0, step - 1) : step + 1], route[step])
                return [replace(parent, bans={**parent.bans, link: banned | {each}}, origin=None) for each in meeting]
        return []
