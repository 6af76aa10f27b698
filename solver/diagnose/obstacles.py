"""Whether one facility can have its λ paths within H and, if not, what stands in its way."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.graph.flow import min_cuts
from solver.graph.paths import Stopped, disjoint_paths
from solver.model.network import Network
from solver.model.phrases import counted
from solver.numeric.arrays import ROOT, Floats
from solver.problem.conversion import to_problem


@dataclass(frozen=True)
class Obstacle:
    sentence: str
    sites: Sequence[str] = ()  # besides the facility, those that the sentence blames


class Obstacles:
    """Answers are proved and remembered. Once told to stop, it decides only what needs no search."""

    def __init__(
        self, network: Network, link_cost: Floats, site_ids: list[str], should_stop: Callable[[], bool] | None
    ) -> None:
        self._network, self._link_cost, self._ids, self._should_stop = network, link_cost, site_ids, should_stop
        self._number = {name: site for site, name in enumerate(site_ids)}
        self._is_link = np.isfinite(link_cost) & ~np.eye(len(site_ids), dtype=bool)
        self._degree = self._is_link.sum(axis=1).tolist()
        self._hops = _hops_from_root(self._is_link)
        self._known: dict[tuple[str, int | None, int], bool | None] = {}
        self.root_degree: int = self._degree[ROOT]
        self.was_stopped = False

    @classmethod
    def of(cls, network: Network, should_stop: Callable[[], bool] | None = None) -> Obstacles:
        problem, numbering = to_problem(
            replace(network, nodes=tuple(replace(site, access_costs=None) for site in network.sites))
        )
        return cls(network, problem.cost_matrix, numbering.site_ids, should_stop)

    def bars(self, facility: str) -> bool:
        """Whether the facility is proved unable to open at the network's H and λ."""
        return self._has_paths(facility, self._network.hop_limit, self._network.disjoint_paths) is False

    def admits_any(self, facilities: Sequence[str], hop_limit: int | None, count: int) -> bool:
        """Whether one of the facilities is proved able to open at this H and λ."""
        return any(self._known.get((name, hop_limit, count)) for name in facilities) or any(
            self._has_paths(name, hop_limit, count) for name in facilities
        )

    def _has_paths(self, facility: str, hop_limit: int | None, count: int) -> bool | None:
        if (facility, hop_limit, count) not in self._known:
            self._known[facility, hop_limit, count] = self._decide(self._number[facility], hop_limit, count)
        return self._known[facility, hop_limit, count]

    def _decide(self, site: int, hop_limit: int | None, count: int) -> bool | None:
        longest = min(hop_limit or len(self._ids), len(self._ids) - 1)
        if min(self._degree[site], self.root_degree) < count or self._hops[site] > longest:
            return False
        if count == 1 or longest == 1:
            return count == 1
        short_paths = int(self._is_link[ROOT, site]) + int((self._is_link[ROOT] & self._is_link[site]).sum())
        if short_paths >= count or longest == 2:  # Paths of one or two links never share one.
            return short_paths >= count
        try:
            if self._should_stop is None or not self._should_stop():
                return disjoint_paths(self._link_cost, site, longest, count, self._should_stop) is not None
        except Stopped:
            pass
        self.was_stopped = True
        return None

    def explain(self, facility: str) -> Obstacle:
        """The plainest cause, for a facility that is barred."""
        site, hop_limit, count = self._number[facility], self._network.hop_limit, self._network.disjoint_paths
        name, root = self._name(site), self._name(ROOT)
        for end, subject in ((site, name), (ROOT, f"The root {root}")):
            if self._degree[end] < count:
                links = f"only {counted(self._degree[end], 'candidate link')}, and λ is {count}"
                return Obstacle(
                    f"{subject} has {links if self._degree[end] else 'no candidate link'}.", [self._ids[end]]
                )
        if self._hops[site] == np.inf:
            return Obstacle(f"No chain of candidate links joins {name} to {root}.")
        if hop_limit is not None and self._hops[site] > hop_limit:
            return Obstacle(f"{name} is at least {self._hops[site]:.0f} hops from {root}, and H is {hop_limit}.")
        if bottleneck := self._bottleneck(site, count):
            links = " or ".join(f"{self._name(u)} – {self._name(v)}" for u, v in bottleneck)
            sentence = f"Every path from {root} to {name} uses the link {links}, and λ is {count}."
            return Obstacle(sentence, [self._ids[end] for link in bottleneck for end in link])
        answers = ((fewer, self._has_paths(facility, hop_limit, fewer)) for fewer in range(count - 1, 0, -1))
        most, is_sure = next(answer for answer in answers if answer[1] is not False)
        paths = f"{'only' if is_sure else 'at most'} {counted(most, 'link-disjoint path')}"
        return Obstacle(f"{name} has {paths} to {root} within H = {hop_limit}, and λ is {count}.")

    def _bottleneck(self, site: int, count: int) -> list[tuple[int, int]]:
        """Fewer than `count` links that part the site from the root, if there are such."""
        links = np.ascontiguousarray(np.argwhere(np.triu(self._is_link)))
        width, sides = min_cuts(len(self._ids), links, np.ones(len(links)), site)
        if round(width) >= count:
            return []
        beyond = sides[0]
        return [(v, u) if beyond[u] else (u, v) for u, v in links[beyond[links[:, 0]] != beyond[links[:, 1]]].tolist()]

    def _name(self, site: int) -> str:
        return self._network.by_id[self._ids[site]].name


def _hops_from_root(is_link: np.ndarray) -> Floats:
    hops = np.full(len(is_link), np.inf)
    frontier, level = np.arange(len(is_link)) == ROOT, 0
    while frontier.any():
        hops[frontier], level = level, level + 1
        frontier = is_link[frontier].any(axis=0) & (hops == np.inf)
    return hops
