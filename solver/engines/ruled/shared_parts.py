"""Sets of links that only some of a facility's paths may use, so that the others must exist without them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.ruled.core import Core
from solver.graph.integer_flow import spread
from solver.numeric.arrays import ROOT, Bools, Floats
from solver.problem import Problem

MOST_OF_A_KIND = 25


class SharedPart(NamedTuple):
    kind: str  # empty for no part at all
    is_outside: Bools  # for each column of the core
    need: Floats  # for each of the core's facilities: how many of its paths avoid the part


class SharedParts:
    def __init__(self, problem: Problem, core: Core) -> None:
        self._rule, self._core, self._num_sites = problem.path_rule, core, problem.num_sites
        self._paths = self._rule.num_paths[core.facilities].astype(float)
        request = core.oracle.request(ROOT).over(core.link)
        self._home = request.home
        self._risky, entry = spread(request.risk_span[:, 0], np.diff(request.risk_span).ravel())
        self._risks = request.risks[entry]

    def in_use(self, z: Floats) -> Iterator[SharedPart]:
        """No part, and then each part through which z might send more paths than its rule allows."""
        yield SharedPart("", np.ones(len(z), bool), self._paths)
        if self._paths.max() > 1:
            yield from self._roots() if self._rule.is_dual_homed else ()
            yield from self._sites(z) if self._rule.is_site_disjoint else ()
            yield from self._shared_risks(z)

    def _roots(self) -> Iterator[SharedPart]:
        """Under dual homing, a facility with two or more paths has one that avoids any given root."""
        for root in range(self._rule.num_roots):
            yield SharedPart("dual_homing", self._home != root, (self._paths > 1).astype(float))

    def _sites(self, z: Floats) -> Iterator[SharedPart]:
        """Where paths share no site, λ - 1 of them avoid any given site but the facility itself."""
        ends = self._core.ends
        degree = np.bincount(ends.ravel(), np.repeat(z, 2), self._num_sites)
        num_links = np.bincount(ends[z > 1e-6].ravel(), minlength=self._num_sites)
        degree[ROOT] = degree[num_links < 4] = 0  # Two paths through a site take four of its links.
        for site in _heaviest(degree):
            yield SharedPart("site", (ends != site).all(axis=1), (self._paths - 1) * (self._core.facilities != site))

    def _shared_risks(self, z: Floats) -> Iterator[SharedPart]:
        """λ - 1 paths avoid any given risk."""
        weight = np.bincount(self._risks, z[self._risky]) * (np.bincount(self._risks, z[self._risky] > 1e-6) > 1)
        for risk in _heaviest(weight):
            is_outside = np.ones(len(z), bool)
            is_outside[self._risky[self._risks == risk]] = False
            yield SharedPart("risk", is_outside, self._paths - 1)


def _heaviest(weight: Floats) -> list[int]:
    return np.argsort(-weight)[: min(MOST_OF_A_KIND, np.count_nonzero(weight))].tolist()
