"""What a plan lays in the streets, and what one dig would do to it."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from solver.model.errors import CheckError
from solver.model.geometry import Point
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.solution import Solution
from solver.model.street import follows_streets, is_routed_freely
from solver.streets.routes import trace, usual_route
from solver.streets.stretches import Stretches, point_of, stretches_of


class Cabling:
    """Links are known by their position in `solution.links`, and stretches by their number in `stretches`.

    A solution that states no routes takes the shortest. `CheckError` says that a route does not fit the streets.
    """

    def __init__(self, network: Network, solution: Solution) -> None:
        self.network, self.solution = network, solution
        self.stretches: Stretches = stretches_of(network)
        self.routes: list[list[Point]] = solution.routes or [usual_route(network, link) for link in solution.links]
        if len(self.routes) != len(solution.links):
            raise CheckError(f"there are {len(solution.links)} links, and {len(self.routes)} routes")
        self.lengths: list[float | None] = []  # of each link's route; None if the link is left as it is listed
        self.stretches_of_link: list[list[int]] = []
        new_cable = [np.empty((0, 2))]
        for link, route in zip(solution.links, self.routes, strict=True):
            listed = network.by_key.get(link_key(*link))
            if not follows_streets(listed):
                self.lengths.append(None)
                self.stretches_of_link.append(self.stretches.along(listed.route) if listed and listed.route else [])
                continue
            is_new = is_routed_freely(listed)
            spans, length = trace(network, link, route if is_new else usual_route(network, link))
            self.lengths.append(length)
            self.stretches_of_link.append(self.stretches.under(spans))
            new_cable += [spans] if is_new else []
        self._new_cable = np.concatenate(new_cable)

    @cached_property
    def links_in(self) -> dict[int, list[int]]:
        """For each stretch that carries any, its links."""
        links = defaultdict(list)
        for link, stretches in enumerate(self.stretches_of_link):
            for stretch in stretches:
                links[stretch].append(link)
        return dict(links)

    @cached_property
    def trenches(self) -> list[int]:
        """The stretches that are dug: those with a new cable and no duct."""
        return [each for each in self.stretches.under(self._new_cable) if not self.stretches.has_duct[each]]

    @property
    def trench_length(self) -> float:
        return self._street_length(has_duct=False)

    @property
    def duct_length(self) -> float:
        """How much existing duct the new cables use."""
        return self._street_length(has_duct=True)

    def _street_length(self, has_duct: bool) -> float:
        """Counted once, however many new cables lie there."""
        pieces, places = self.stretches.graph.pieces, np.unique(self._new_cable)
        starting, ending = (
            np.bincount(np.searchsorted(places, each), minlength=len(places)) for each in self._new_cable.T
        )
        used = np.flatnonzero(np.cumsum(starting - ending))
        used = used[pieces.has_duct[places[used].astype(np.int64)] == has_duct]
        return float(pieces.length_of(places[used], places[used + 1]).sum())

    @property
    def exposed(self) -> dict[str, list[int]]:
        """The facilities that one avoidable dig cuts off, each with the stretches that carry all of its paths."""
        return self._shared[0]

    @property
    def unavoidable(self) -> dict[str, list[int]]:
        """The same for stretches with no way around: digging one parts the facility from every root anyway."""
        return self._shared[1]

    @cached_property
    def _shared(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        exposed: dict[str, list[int]] = {}
        unavoidable: dict[str, list[int]] = {}
        for facility in self.solution.open:
            paths = self.solution.links_on_paths(facility)
            passed = [{each for link in path for each in self.stretches_of_link[link]} for path in paths]
            if len(passed) < 2 or not (shared := set.intersection(*passed)):
                continue
            node = self.network.by_id[facility]
            is_cut_off = not node.is_placed or self.stretches.is_cut_off(point_of(node))
            forced = shared if is_cut_off else shared.intersection(self.stretches.unavoidable(point_of(node)))
            exposed |= {facility: sorted(shared - forced)} if shared - forced else {}
            unavoidable |= {facility: sorted(forced)} if forced else {}
        return exposed, unavoidable

    def street_name(self, stretch: int) -> str | None:
        return self.network.streets[self.stretches.street[stretch]].name


_latest: list[Cabling] = []


def cabling_of(network: Network, solution: Solution) -> Cabling:
    """For callers that ask again and again about one plan, which they do not change."""
    for cabling in _latest:
        if cabling.network is network and cabling.solution is solution:
            return cabling
    cabling = Cabling(network, solution)
    _latest[:] = [cabling, *_latest[:1]]
    return cabling
