"""A network as arrays, which is all that engines see."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.numeric.arrays import ROOT, Bools, Floats, Ints


@dataclass(frozen=True)
class Plan:
    """The λ paths of each open facility, as site numbers from the root. All else follows from them.

    `levels` holds the solved w of an engine that has them; they must be the levels over `links`.
    """

    paths: dict[int, list[list[int]]]
    levels: dict[int, int] | None = None

    @cached_property
    def links(self) -> list[tuple[int, int]]:
        steps = (step for paths in self.paths.values() for path in paths for step in pairwise(path))
        return sorted({(u, v) if u < v else (v, u) for u, v in steps})


@dataclass(frozen=True, eq=False)
class Problem:
    """Site 0 is the root, the next `num_servers - 1` may open, and the rest only relay.

    An infinite cost means "not allowed". The root counts as a server that is always open, at no cost.
    """

    link_cost: Floats  # sites x sites, symmetric
    opening_cost: Floats  # servers
    must_open: Bools  # servers
    access_cost: Floats  # clients x servers
    hop_limit: int  # at most sites - 1, which no simple path can exceed
    disjoint_paths: int

    @property
    def num_sites(self) -> int:
        return len(self.link_cost)

    @property
    def num_servers(self) -> int:
        return len(self.opening_cost)

    @property
    def num_clients(self) -> int:
        return len(self.access_cost)

    @property
    def facilities(self) -> range:
        return range(1, self.num_servers)

    @property
    def has_hop_limit(self) -> bool:
        return self.hop_limit < self.num_sites - 1

    @cached_property
    def links(self) -> Ints:
        """The candidate links, a row (u, v) each, with u < v."""
        return np.ascontiguousarray(np.argwhere(np.triu(np.isfinite(self.link_cost), 1)))

    @cached_property
    def link_prices(self) -> Floats:
        """The cost of each of `links`."""
        return self.link_cost[tuple(self.links.T)]

    @cached_property
    def is_worth_opening(self) -> Bools:
        """The servers that must open, or that could save more than they cost. Some best plan opens no other."""
        fallback = self.access_cost[:, self.must_open].min(axis=1, keepdims=True)
        savings = np.subtract(
            fallback, self.access_cost, where=self.access_cost < fallback, out=np.zeros_like(self.access_cost)
        )
        return self.must_open | (savings.sum(axis=0) > self.opening_cost)

    def scaled(self, factor: float) -> Problem:
        return replace(
            self,
            link_cost=self.link_cost * factor,
            opening_cost=self.opening_cost * factor,
            access_cost=self.access_cost * factor,
        )

    def assignment(self, plan: Plan) -> Ints:
        """Each client's cheapest open server."""
        servers = np.array([ROOT, *sorted(plan.paths)])
        return servers[self.access_cost[:, servers].argmin(axis=1)]

    def cost_parts(self, plan: Plan) -> tuple[float, float, float]:
        """Opening, access and core cost."""
        servers = [ROOT, *plan.paths]
        return (
            float(self.opening_cost[servers].sum()),
            float(self.access_cost[:, servers].min(axis=1).sum()),
            float(sum(self.link_cost[link] for link in plan.links)),
        )

    def cost(self, plan: Plan) -> float:
        return sum(self.cost_parts(plan))
