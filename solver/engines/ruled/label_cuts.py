"""Connectivity and jump cuts for each facility's own rules, with the labels of `solver.graph.labels`:

    Σ z(jumping links that avoid a part) ≥ (the facility's paths that avoid the part) · y

With no part that is λ. Only one path may pass a risk, or a site where paths share no site, which leaves λ - 1. Under
dual homing, one of two or more paths avoids any given root. A client has one server, so its x, summed over all
facilities beyond their limits, may stand for y. The cuts only count paths that each open facility must have, so they
hold under every rule on paths and on service.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.ruled.core import Core
from solver.engines.ruled.cuts import LEAST_VIOLATION, Demand, MasterCut, MasterPoint
from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.graph import labels
from solver.graph.integer_flow import spread
from solver.graph.shared_parts import busy_risks, busy_sites
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.problem import Problem

RULES = OPERATOR_RULES
CREEP = 0.01
CREEPING_LINKS_PER_SITE = 4


class AvoidedPart(NamedTuple):
    kind: str  # empty for no part at all
    is_avoided: Bools  # for each column of the core
    need: Floats  # for each site: how many of its paths avoid the part


class LabelCuts:
    def __init__(self, problem: Problem, core: Core) -> None:
        self._core, self._rule = core, problem.path_rule
        self._creep = CREEP * _are_among_cheapest(core.ends, problem.link_cost[core.link])
        request = core.oracle.request(ROOT).over(core.link)
        self._home = request.home
        self._risky, entry = spread(request.risk_span[:, 0], np.diff(request.risk_span).ravel())
        self._risks = request.risks[entry]

        def by_site(values: Floats | Ints, otherwise: float) -> Floats:
            spread_out = np.full(problem.num_sites, otherwise)
            spread_out[core.facilities] = values[core.facilities]
            return spread_out

        self._paths = by_site(self._rule.num_paths, 0.0)
        measures = [
            labels.connectivity(core.ends, core.is_tree, problem.num_sites),
            labels.hops(core.ends, core.is_tree, by_site(self._rule.hop_limit, np.inf)),
            labels.lengths(core.ends, core.is_tree, request.length, by_site(self._rule.length_limit, np.inf)),
        ]
        self._measures = [measure for measure in measures if measure.is_limited.any()]

    def find(self, point: MasterPoint, demands: list[Demand], values: Floats, with_creep: bool) -> list[MasterCut]:
        """Creep gives cheap links a little capacity, so that cuts cross fewer of them."""
        cuts: dict[bytes, MasterCut] = {}
        groups = [demand.facilities for demand in demands]
        members, start = np.concatenate(groups), np.cumsum([0, *map(len, groups[:-1])])
        for part in self._parts(point.z):
            capacity = np.where(part.is_avoided, point.z + self._creep * with_creep, 0.0)
            for measure in self._measures:
                need = np.minimum.reduceat((part.need * measure.is_limited)[members], start)
                wanted = need * values - LEAST_VIOLATION
                if len(chosen := np.flatnonzero(wanted > 0)):
                    found = labels.cheap_labels(measure, capacity, [groups[k] for k in chosen], wanted[chosen])
                    for cut in self._cuts_of(point, part, measure, found) if len(found) else ():
                        cuts.setdefault(cut.columns.tobytes(), cut)
        return list(cuts.values())

    def _parts(self, z: Floats) -> Iterator[AvoidedPart]:
        yield AvoidedPart("", np.ones(len(z), bool), self._paths)
        others = np.maximum(self._paths - 1, 0)
        for root in range(self._rule.num_roots if self._rule.is_dual_homed else 0):
            yield AvoidedPart("dual_homing", self._home != root, np.minimum(others, 1))
        for is_avoided in busy_risks(self._risky, self._risks, z):
            yield AvoidedPart("risk", is_avoided, others)
        for site, is_avoided in busy_sites(self._core.ends, z) if self._rule.is_site_disjoint else ():
            yield AvoidedPart("site", is_avoided, others * (np.arange(len(others)) != site))

    def _cuts_of(
        self, point: MasterPoint, part: AvoidedPart, measure: labels.Measure, found: Ints
    ) -> Iterator[MasterCut]:
        support = np.flatnonzero((point.z > 1e-9) & part.is_avoided)
        built = measure.jumps(found, support) @ point.z[support]
        need = part.need * measure.is_beyond(found)
        by_facility, by_client = need * point.y, need[:, : point.x.shape[1]] @ point.x.T
        most = np.maximum(by_facility.max(axis=1), by_client.max(axis=1, initial=0.0))
        for row in np.flatnonzero(most - built > LEAST_VIOLATION).tolist():
            demand = Demand(by_facility[row].argmax(keepdims=True))
            if by_facility[row].max() < most[row] - 1e-6:
                demand = Demand(np.flatnonzero(need[row]), int(by_client[row].argmax()))
            is_counted = measure.jumps(found[row]) & part.is_avoided & self._core.usable_by(demand.facilities)
            needs = [(need[row, i], Demand(np.array([i]), demand.client)) for i in demand.facilities.tolist()]
            yield MasterCut(
                f"{part.kind or measure.name}_cuts", most[row] - built[row], np.flatnonzero(is_counted), needs
            )


def _are_among_cheapest(ends: Ints, cost: Floats) -> Bools:
    """Whether each link is one of the cheapest few at one of its ends."""
    order = np.lexsort((np.repeat(cost, 2), ends.ravel()))
    sites = ends.ravel()[order]
    is_cheap = np.zeros(len(cost), bool)
    is_cheap[order[np.arange(len(sites)) - np.searchsorted(sites, sites) < CREEPING_LINKS_PER_SITE] // 2] = True
    return is_cheap
