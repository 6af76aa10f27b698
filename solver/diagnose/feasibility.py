"""Which facilities can have their paths, and whether a plan exists.

Facilities may share links, so a plan exists exactly if every facility that is locked open can have its paths, and the
facilities that can have theirs are able to serve the clients.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.graph.distances import adjacency, distances
from solver.model.network import Network
from solver.model.rules import Rule
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.problem.conversion import to_problem
from solver.problem.oracle import PathOracle, Stopped
from solver.problem.oracle_assignment import exact_assignment


class Feasibility:
    """Answers are proved and remembered. Once told to stop, it decides only what needs no search."""

    def __init__(self, network: Network, should_stop: Callable[[], bool] | None) -> None:
        self.network, self.should_stop = network, should_stop or (lambda: False)
        self.problem, numbering = to_problem(network)
        self.ids = numbering.site_ids
        self.number = {name: site for site, name in enumerate(self.ids)}
        self.oracle = PathOracle(self.problem, should_stop)
        self._start, self._arcs = adjacency(self.problem.num_sites, self.oracle.request(ROOT).ends)
        self._known: dict[int, bool | None] = {}
        self.was_stopped = False

    @classmethod
    def of_sites(cls, network: Network, should_stop: Callable[[], bool] | None) -> Feasibility:
        """For questions about paths alone: it prices no client, and ignores locks."""
        sites = tuple(replace(site, access_costs=None, state=None) for site in network.sites)
        return cls(replace(network, nodes=sites), should_stop)

    def links_at(self, site: int) -> Ints:
        """ROOT stands for all roots."""
        return self._arcs[self._start[site] : self._start[site + 1], 1]

    @cached_property
    def hops(self) -> Floats:
        """Each site's fewest hops from a root."""
        return distances(self._start, self._arcs, np.ones(len(self.problem.links)), ROOT, -1)

    @cached_property
    def lengths(self) -> Floats:
        """Each site's shortest way from a root."""
        return distances(self._start, self._arcs, self.problem.path_rule.link_length, ROOT, -1)

    def is_barred(self, facility: int) -> bool:
        """Whether the facility is proved unable to have its paths."""
        return self.has_paths(facility) is False

    def has_paths(self, facility: int) -> bool | None:
        if facility not in self._known:
            self._known[facility] = self._decide(facility)
        return self._known[facility]

    def any_has_paths(self, facilities: Iterable[int]) -> bool:
        return any(self.has_paths(facility) for facility in sorted(facilities, key=lambda f: not self._known.get(f)))

    def _decide(self, site: int) -> bool | None:
        rule, own, of_roots = self.problem.path_rule, self.links_at(site), self.links_at(ROOT)
        is_too_far = self.hops[site] > rule.hop_limit[site] or self.lengths[site] > rule.length_limit[site]
        if is_too_far or min(len(own), len(of_roots)) < rule.num_paths[site]:
            return False
        if rule.num_paths[site] == 1 and rule.max_length[site] == np.inf:
            return True
        with suppress(Stopped):
            # These few links hold every path of one or two hops, which settles most facilities of a dense network.
            if self.oracle.paths(site, np.union1d(own, of_roots)) is not None:
                return True
            if rule.hop_limit[site] <= 2:
                return False
            if not self.should_stop():
                return self.oracle.paths(site) is not None
        self.was_stopped = True
        return None

    @cached_property
    def locked(self) -> list[int]:
        return [facility for facility in self.problem.facilities if self.problem.must_open[facility]]

    @cached_property
    def choices(self) -> dict[tuple[int, ...], list[int]]:
        """The clients that must be served and that no root may serve, grouped by the facilities that may."""
        problem, groups = self.problem, defaultdict(list)
        may_serve = np.isfinite(problem.access_cost)
        is_required = np.isinf(problem.service_rule.penalty)
        for client in np.flatnonzero(is_required & ~may_serve[:, : problem.num_roots].any(axis=1)).tolist():
            groups[may_serve[client].tobytes()].append(client)
        return {tuple(np.flatnonzero(np.frombuffer(row, bool)).tolist()): clients for row, clients in groups.items()}

    @property
    def are_clients_independent(self) -> bool:
        return not self.problem.rules & {Rule.CAPACITY, Rule.COVERAGE}

    def can_serve(self, facilities: Iterable[int]) -> bool | None:
        """Whether these facilities and the roots can serve the clients by the service rules."""
        try:
            return exact_assignment(self.problem, facilities, self.should_stop, gap=1.0) is not None
        except Stopped:
            self.was_stopped = True
            return None

    def has_plan(self) -> bool:
        """True only if that is proved."""
        if not all(map(self.has_paths, self.locked)) or not all(map(self.any_has_paths, self.choices)):
            return False
        return self.are_clients_independent or bool(self.can_serve(filter(self.has_paths, self.problem.facilities)))
