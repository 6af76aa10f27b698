"""The streets, for problems in which a link's route is a choice."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from solver.numeric.arrays import Bools, Floats, Ints
from solver.pricing.costs import STREET_ROUNDING

# For each built link, the stretches that it passes from its first site to its second.
Routes = dict[int, list[int]]


@dataclass(frozen=True, eq=False)
class StreetRule:
    """With this rule, the problem's link costs and lengths are those of the shortest routes: the least possible."""

    num_junctions: int
    ends: Ints  # for each stretch: its two junctions
    length: Floats  # for each stretch
    trench_cost: Floats  # for each stretch
    is_forbidden: Bools  # for each stretch
    junction: Ints  # for each site: where it joins the streets, or -1 if it has no position
    drop: Floats  # for each site
    unavoidable: Sequence[list[int] | None]  # for each server: stretches with no way around; None if it is cut off
    fixed_routes: Routes  # the links whose route is no choice. They keep their cost, and need no trench.
    link_fixed: float
    link_price: float
    is_rounded: bool
    is_diverse: bool

    def with_drops(self, ends: Sequence[int], along_streets: float) -> float:
        """The length of a link between these two sites, given its length along the streets."""
        length = float(self.drop[ends[0]] + self.drop[ends[1]] + along_streets)
        return float(math.floor(length + STREET_ROUNDING + 0.5)) if self.is_rounded else length

    def in_order(self, ends: Sequence[int], stretches: list[int]) -> list[int] | None:
        """The stretches as they follow each other from one site to the other, or None if they form no such way."""
        sides = dict(zip(stretches, self.ends[stretches].tolist(), strict=True))
        meeting = defaultdict(list)
        for stretch, (first, last) in sides.items():
            meeting[first].append(stretch)
            meeting[last].append(stretch)
        (here, goal), ordered = self.junction[list(ends)].tolist(), []
        while len(onward := [stretch for stretch in meeting[here] if stretch in sides]) == 1:
            ordered += onward
            here = sum(sides.pop(onward[0])) - here
        return ordered if here == goal and not sides else None

    def cost_of_trenches(self, links: Iterable[int], routes: Routes) -> float:
        dug = {stretch for link in links if link not in self.fixed_routes for stretch in routes[link]}
        return float(self.trench_cost[list(dug)].sum())

    def scaled(self, factor: float) -> StreetRule:
        return replace(
            self,
            trench_cost=self.trench_cost * factor,
            link_fixed=self.link_fixed * factor,
            link_price=self.link_price * factor,
        )
