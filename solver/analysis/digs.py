"""Stretches of street that can be dug up, and the links that each carries. Only networks with streets load this."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from solver.model import validate
from solver.model.errors import InputError
from solver.model.geometry import Point, straight_distance
from solver.model.network import Network
from solver.model.solution import Solution
from solver.pricing.costs import position
from solver.streets.cabling import cabling_of


class Dig(NamedTuple):
    street: tuple[int, ...]  # as `fail` takes it
    name: str
    points: list[Point]
    links: list[int]  # positions in the solution's links
    no_way_around: list[str]  # the open facilities that the streets offer none


class Digs:
    def __init__(self, network: Network, solution: Solution) -> None:
        self._network, self._streets, self._cabling = network, network.streets, cabling_of(network, solution)
        self._unavoidable: dict[int, list[str]] = {}
        for facility, stretches in self._cabling.unavoidable.items():
            for stretch in stretches:
                self._unavoidable.setdefault(stretch, []).append(facility)

    def at(self, street: Sequence[int]) -> list[Dig]:
        """The stretch that holds one step of a street. A site that joins within the step divides it into several."""
        if not isinstance(street, list | tuple) or len(street) not in (2, 3):
            raise InputError("a street is given as its position in the network's streets, and a step of its points")
        index, step, *chosen = (validate.count(number, "a street's position or step", least=0) for number in street)
        if index >= len(self._streets) or step >= len(self._streets[index].points) - 1:
            raise InputError(f"there is no step {step} of street {index}")
        stretches = self._stretches_at(index, step)
        digs = [self._dig(stretch, (index, step), stretches) for stretch in stretches]
        digs = (digs[chosen[0] : chosen[0] + 1] if chosen else digs) or digs
        points = list(self._streets[index].points[step : step + 2])
        return digs or [Dig((index, step), self._name(index, points), points, [], [])]

    def in_use(self) -> list[Dig]:
        """One stretch for each street name and each set of links that lie there. The others have the same effect."""
        groups: dict[tuple[str | None, tuple[int, ...], bool], list[int]] = {}
        for stretch, links in self._cabling.links_in.items():
            key = self._cabling.street_name(stretch), tuple(links), stretch in self._unavoidable
            groups.setdefault(key, []).append(stretch)
        length = self._cabling.stretches.length
        return [self._dig_of(max(group, key=length.__getitem__)) for group in groups.values()]

    def _dig_of(self, stretch: int) -> Dig:
        index = int(self._cabling.stretches.street[stretch])
        steps = (self._stretches_at(index, step) for step in range(len(self._streets[index].points) - 1))
        step, stretches = next(((step, found) for step, found in enumerate(steps) if stretch in found), (0, [stretch]))
        return self._dig(stretch, (index, step), stretches)

    def _stretches_at(self, index: int, step: int) -> list[int]:
        return self._cabling.stretches.along(self._streets[index].points[step : step + 2])

    def _dig(self, stretch: int, place: tuple[int, int], stretches: list[int]) -> Dig:
        points = self._cabling.stretches.points(stretch)
        return Dig(
            place if len(stretches) == 1 else (*place, stretches.index(stretch)),
            self._name(place[0], points),
            points,
            self._cabling.links_in.get(stretch, []),
            self._unavoidable.get(stretch, []),
        )

    def _name(self, index: int, points: list[Point]) -> str:
        """A street without a name is called after the nearest site."""
        coordinates, middle = self._network.coordinates, points[len(points) // 2]
        if name := self._streets[index].name:
            return name
        sites = [site for site in self._network.sites if site.is_placed]
        nearest = min(sites, key=lambda site: straight_distance(coordinates, position(site), middle), default=None)
        return "a street" if nearest is None else f"a street near {nearest.name}"
