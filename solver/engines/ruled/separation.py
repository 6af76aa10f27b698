"""Finds the cuts that a point of the master violates."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.ruled.core import Core
from solver.engines.ruled.labels import Measure, cheap_labels, jumps, measures
from solver.engines.ruled.shared_parts import SharedPart, SharedParts
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem import Problem

LEAST_VIOLATION = 0.03
CREEP = 0.01
CREEPING_LINKS_PER_SITE = 4
GROUPS_PER_FACILITY = 2
# A cut in the layered graph counts a link once for each of its copies, so it may hide labels that are cheap enough.
LAYERED_ALLOWANCE = 1.3


class Point(NamedTuple):
    z: Floats  # for each column of the core
    y: Floats  # for each of the core's facilities
    x: Floats  # clients x the core's facilities


class Cut(NamedTuple):
    """Σ z[columns] ≥ constant + Σ need · y[facilities], or with a client, its x in place of y."""

    kind: str
    violation: float
    columns: Ints
    facilities: Ints  # as positions among the core's
    need: Floats
    client: int | None = None
    constant: float = 0.0


class Separator:
    def __init__(self, problem: Problem, core: Core) -> None:
        self._problem, self._core = problem, core
        self._measures, self._parts = measures(problem, core), SharedParts(problem, core)
        self._cost = problem.link_cost[core.link]
        self._creep = CREEP * _are_among_cheapest(core.ends, self._cost)

    def label_cuts(self, point: Point, with_creep: bool) -> list[Cut]:
        """Σ z(jumping links outside a shared part) ≥ (λ - the paths that may use that part) y. See `labels`.

        A client has one server, so Σ x over all facilities beyond their limits may stand for y. These cuts only count
        link-disjoint paths within limits, so they hold under every rule on paths and on service.
        """
        groups, amounts = _groups(point)
        cuts: dict[bytes, Cut] = {}
        for part in self._parts.in_use(point.z):
            capacity = np.where(part.is_outside, point.z + self._creep * with_creep, 0.0)
            for measure in self._measures:
                need = part.need * measure.is_limited
                wanted = np.array([need[group].min() for group in groups]) * amounts - LEAST_VIOLATION
                if not len(chosen := np.flatnonzero(wanted > 0)):
                    continue
                wanted = wanted[chosen] * (LAYERED_ALLOWANCE if measure.limit.any() else 1)
                sites = self._problem.num_sites
                labels = cheap_labels(self._core, measure, sites, capacity, [groups[k] for k in chosen], wanted)
                for cut in self._cuts_of(point, part, measure, labels):
                    cuts.setdefault(cut.columns.tobytes(), cut)
        return list(cuts.values())

    def _cuts_of(self, point: Point, part: SharedPart, measure: Measure, labels: Ints) -> Iterator[Cut]:
        core, support = self._core, np.flatnonzero((point.z > 1e-9) & part.is_outside)
        built = jumps(core, measure, labels, support) @ point.z[support]
        need = part.need * (measure.is_limited & (labels[:, core.facilities] > measure.limit))
        by_facility, by_client = need * point.y, need @ point.x.T
        most = np.maximum(by_facility.max(axis=1, initial=0.0), by_client.max(axis=1, initial=0.0))
        for row in np.flatnonzero(most - built > LEAST_VIOLATION).tolist():
            client, facilities = None, by_facility[row].argmax(keepdims=True)
            if by_facility[row].max() < most[row] - 1e-6:
                client, facilities = int(by_client[row].argmax()), np.flatnonzero(need[row])
            is_counted = jumps(core, measure, labels[row]) & part.is_outside & core.is_usable[facilities].any(axis=0)
            kind = f"{part.kind or measure.name}_cuts"
            yield Cut(
                kind, most[row] - built[row], np.flatnonzero(is_counted), facilities, need[row, facilities], client
            )

    def oracle_cuts(self, point: Point, least_built: float) -> list[Cut]:
        """A facility without paths over the links above `least_built` needs one of the oracle's cut.

        The oracle knows every rule on paths, so these cuts hold under all of them, and make the master exact.
        """
        core, cuts = self._core, []
        built = core.links_of(point.z > least_built)
        for position in np.flatnonzero(point.y > 0.5).tolist():
            facility = int(core.facilities[position])
            if core.oracle.paths(facility, built) is None:
                usable = np.flatnonzero(core.is_usable[position])
                order = core.link[usable[np.lexsort((self._cost[usable], -point.z[usable]))]]
                cut = core.oracle.cut(facility, built, order[np.sort(np.unique(order, return_index=True)[1])])
                columns = usable[np.isin(core.link[usable], cut)]
                violation = point.y[position] - point.z[columns].sum()
                cuts.append(Cut("oracle_cuts", violation, columns, np.array([position]), np.ones(1)))
        return [cut for cut in cuts if cut.violation > LEAST_VIOLATION]


def _groups(point: Point) -> tuple[list[Ints], Floats]:
    """Each open facility by itself, and the sets of facilities that share a client. Also how open each is."""
    singles = np.flatnonzero(point.y > LEAST_VIOLATION)
    is_used, total = point.x > 1e-6, point.x.sum(axis=1)
    gain = total - (is_used * point.y).max(axis=1, initial=0.0)
    shared: dict[bytes, int] = {}
    for client in np.argsort(-gain)[: (gain > 0.1).sum()].tolist():
        shared.setdefault(is_used[client].tobytes(), client)
    clients = list(shared.values())[: GROUPS_PER_FACILITY * len(singles)]
    groups = [*singles[:, None], *(np.flatnonzero(is_used[client]) for client in clients)]
    return groups, np.append(point.y[singles], total[clients])


def _are_among_cheapest(ends: Ints, cost: Floats) -> Bools:
    """Whether each link is one of the cheapest few at one of its ends."""
    order = np.lexsort((np.repeat(cost, 2), ends.ravel()))
    sites = ends.ravel()[order]
    is_cheap = np.zeros(len(cost), bool)
    is_cheap[order[np.arange(len(sites)) - np.searchsorted(sites, sites) < CREEPING_LINKS_PER_SITE] // 2] = True
    return is_cheap
