"""Σ z(the oracle's cut) ≥ y. The oracle knows every rule on paths, so these cuts make the master exact under all."""

from __future__ import annotations

import numpy as np

from solver.engines.ruled.core import Core
from solver.engines.ruled.cuts import LEAST_VIOLATION, Demand, MasterCut, MasterPoint
from solver.numeric.arrays import Floats


def oracle_cuts(core: Core, link_cost: Floats, point: MasterPoint, least_built: float) -> list[MasterCut]:
    """For each open facility that has no paths over the links which are built by more than `least_built`."""
    cuts, built = [], core.links_of(point.z > least_built)
    for facility in np.flatnonzero(point.y > 0.5).tolist():
        if core.oracle.paths(facility, built) is None:
            demand = Demand(np.array([facility]))
            usable = np.flatnonzero(core.usable_by(demand.facilities))
            links = np.unique(core.link[usable])
            cut = core.oracle.cut(facility, built, links[np.argsort(link_cost[links], kind="stable")])
            columns = usable[np.isin(core.link[usable], cut)]
            cuts.append(MasterCut("oracle_cuts", point.y[facility] - point.z[columns].sum(), columns, [(1.0, demand)]))
    return [cut for cut in cuts if cut.violation > LEAST_VIOLATION]
