"""The partition cuts of `solver.engines.tree.cuts.partition`, for the master.

They only need each demand to have λ link-disjoint paths of at most H links to the merged roots. So they hold under
every rule, for the facilities with at least two paths, with the least λ and the largest H among those.
"""

from __future__ import annotations

import numpy as np

from solver.engines.ruled.core import Core
from solver.engines.ruled.cuts import LEAST_VIOLATION, Demand, MasterCut, MasterPoint
from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.engines.tree.cuts.link_graph import LinkGraph
from solver.engines.tree.cuts.partition_search import draw_noise, partition_cuts
from solver.numeric.arrays import Floats
from solver.problem import Problem

RULES = OPERATOR_RULES
NUM_TRIES = 8
MAX_SUPPORT = 2_000


class PartitionCuts:
    def __init__(self, problem: Problem, core: Core) -> None:
        self._core, self._num_sites, self._cost = core, problem.num_sites, problem.link_cost[core.link]
        self._rule, self._rng = problem.path_rule, np.random.default_rng(0)

    def find(self, point: MasterPoint, demands: list[Demand], values: Floats) -> list[MasterCut]:
        chosen = [k for k, demand in enumerate(demands) if self._rule.num_paths[demand.facilities].min() > 1]
        if not chosen or np.count_nonzero(point.z) > MAX_SUPPORT:
            return []
        demands, ends, count = [demands[k] for k in chosen], self._core.ends, len(chosen)
        members = np.concatenate([demand.facilities for demand in demands])
        sites = np.cumsum([0, *(len(demand.facilities) for demand in demands)]), members
        hop_limit, num_paths = int(self._rule.hop_limit[members].max()), int(self._rule.num_paths[members].min())
        lp_point = np.append(values[chosen], point.z)
        links, noise = LinkGraph(ends, self._cost, *sites, self._num_sites, 1, False), draw_noise(self._rng, NUM_TRIES)
        rows = partition_cuts(links, lp_point, np.arange(count), hop_limit, num_paths, LEAST_VIOLATION, noise)

        cuts = []
        for row, constant in enumerate(rows.rhs.tolist()):
            weights = np.zeros(len(lp_point))
            weights[count:] = np.unpackbits(rows.links[row].view(np.uint8), count=len(ends), bitorder="little")
            terms = slice(rows.start[row], rows.start[row + 1])
            weights[rows.column[terms]] = rows.value[terms]
            needs = [(-weights[k], demands[k]) for k in np.flatnonzero(weights[:count]).tolist()]
            columns = np.flatnonzero(weights[count:])
            violation = constant - weights @ lp_point
            cuts.append(MasterCut("partition_cuts", violation, columns, needs, weights[count + columns], constant))
        return cuts
