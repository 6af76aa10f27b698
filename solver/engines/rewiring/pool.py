"""The best cores so far, of which no two are alike. Merging two often gives a better one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from solver.numeric.arrays import Floats, Ints

POOL_SIZE = 6
MIN_DIFFERENCE = 0.2  # Cores are alike unless this share of one's links is missing from the other.


@dataclass(frozen=True, eq=False)
class FoundCore:
    """A plan without its paths. Each facility has them over these links."""

    cost: float
    links: frozenset[int]
    facilities: list[int]
    assignment: Ints | None  # None where each client takes its cheapest server

    def is_like(self, other: FoundCore) -> bool:
        return len(self.links - other.links) <= MIN_DIFFERENCE * len(self.links)

    def merged(self, other: FoundCore, link_cost: Floats) -> FoundCore:
        """With the other's links too. More links break no rule."""
        added = sorted(other.links - self.links)
        return replace(self, cost=self.cost + link_cost[added].sum(), links=self.links | other.links)


def with_core(pool: list[FoundCore], core: FoundCore) -> list[FoundCore]:
    """The pool, cheapest first, after the core has competed with those like it and then with the dearest."""
    if any(other.cost < core.cost and core.is_like(other) for other in pool):
        return pool
    unlike = [other for other in pool if not core.is_like(other)]
    return sorted([core, *unlike], key=lambda each: each.cost)[:POOL_SIZE]
