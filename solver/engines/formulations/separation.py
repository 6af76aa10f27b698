"""Steps (ii) to (iv) of the paper's algorithm: the cuts that a solution of the master violates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pyscipopt import Variable

from solver.engines.formulations.design import Design
from solver.engines.formulations.levels import Levels
from solver.engines.formulations.program import Values
from solver.engines.formulations.subproblem import Subproblem
from solver.graph.flow import min_cuts
from solver.numeric.arrays import Floats, Ints
from solver.problem import Plan
from solver.problem.oracle import PathOracle, Paths

# Cuts that are barely violated cost an LP solve each and move the bound by nothing. Step (iv) keeps the result exact.
LEAST_VIOLATION = 0.02

CUT_KINDS = ("connectivity_cuts", "benders_cuts", "feasibility_cuts")


@dataclass(frozen=True)
class Cut:
    """The weighted sum of the terms is not negative."""

    kind: str
    terms: list[tuple[Variable, float]]


class Separator:
    def __init__(self, design: Design, levels: Levels) -> None:
        self.design, self.problem, self.search = design, design.problem, design.program.search
        self.z, self.a = design.z, list(levels.a.values())
        self.oracle = PathOracle(self.problem, self.search.should_stop)
        self.link_of_copy = np.repeat(np.arange(len(self.z)), [len(edges) for edges in levels.copies.values()])
        self.subproblem = Subproblem(self.problem, np.array(list(levels.a), dtype=np.int64).reshape(-1, 2))

    def cuts(self, value: Values, *, is_integral: bool) -> list[Cut]:
        """The cuts of the first step that finds any, as each step is dearer than the one before."""
        z = self.design.link_values(value).clip(min=0.0)
        wanted = {i: self.problem.disjoint_paths * value(y) - LEAST_VIOLATION for i, y in self.design.y.items()}
        wanted = {i: flow for i, flow in wanted.items() if flow > 0}
        cuts = list(self._connectivity_cuts(z, wanted)) if self.search.options.connectivity_cuts else []
        cuts = cuts or list(self._benders_cuts(value, z, wanted))
        if is_integral and not cuts:
            return list(self._feasibility_cuts(z, self.design.open_facilities(value)))
        return cuts

    def _connectivity_cuts(self, z: Floats, wanted: dict[int, float]) -> Iterator[Cut]:
        """Step (ii): z(δ(U)) ≥ λ y[i], for the minimum cuts nearest to each end."""
        links = self.problem.links
        for i in wanted:
            flow, sides = min_cuts(self.problem.num_sites, links, z, i)
            if flow < wanted[i]:
                for side in np.unique(sides, axis=0):
                    crosses = side[links[:, 0]] != side[links[:, 1]]
                    yield self._cut("connectivity_cuts", self.z, crosses.astype(float), i, self.problem.disjoint_paths)

    def _benders_cuts(self, value: Values, z: Floats, wanted: dict[int, float]) -> Iterator[Cut]:
        """Step (iii): (28), over the copies of every level up to H.

        For an unbuilt link, z at its dearest copy's price stands for all copies, by (12). That keeps rows sparse.
        """
        is_in_support = z[self.link_of_copy] > 1e-9
        a = np.zeros(len(self.a))
        a[is_in_support] = [value(self.a[k]) for k in np.flatnonzero(is_in_support).tolist()]
        for i in wanted:
            self.design.program.check_stop()
            for prices in self.subproblem.cuts(i, a, wanted[i], self.search.seconds_left):
                link_cost = np.zeros(len(z))
                np.maximum.at(link_cost, self.link_of_copy, prices * ~is_in_support)
                weights = np.concatenate([prices * is_in_support, link_cost])
                yield self._cut("benders_cuts", self.a + self.z, weights, i, self.problem.disjoint_paths)

    def _feasibility_cuts(self, z: Floats, facilities: list[int]) -> Iterator[Cut]:
        """Step (iv): a facility with no whole paths over the built links needs another link, or must close."""
        built = np.flatnonzero(z > 0.5)
        for i in facilities:
            if self._paths(built, i) is None:
                yield self._cut("feasibility_cuts", self.z, (z < 0.5).astype(float), i, 1)

    def _cut(self, kind: str, variables: list[Variable], weights: Floats, facility: int, need: int) -> Cut:
        terms = [(variables[k], weights[k]) for k in np.flatnonzero(weights > 0).tolist()]
        return Cut(kind, [*terms, (self.design.y[facility], -need)])

    def plan(self, value: Values) -> Plan | None:
        """The paths in an integer solution, or None if an open facility has none."""
        built = np.flatnonzero(self.design.link_values(value) > 0.5)
        paths = {}
        for i in self.design.open_facilities(value):
            if (found := self._paths(built, i)) is None:
                return None
            paths[i] = found
        return self.search.problem.plan_over_links(paths)

    def _paths(self, built: Ints, facility: int) -> Paths | None:
        """The integer subproblem. At an integer (w, a) each built link has one copy, so levels drop out."""
        return self.oracle.paths(facility, built)
