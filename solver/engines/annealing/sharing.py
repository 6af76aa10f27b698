"""What a new path may not share with its facility's other paths: links, and by the rules sites, risks and the root."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.link_uses import CoreLinks
from solver.engines.annealing.path_store import Routes
from solver.engines.annealing.record_arrays import NONE, Record
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, subroutine, wide
from solver.problem import Problem


class Sharing(NamedTuple):
    risk_start: Ints  # as in `PathRule`
    risks: Ints
    risk_bars: Ints  # for each risk: how often the other paths meet it
    is_site_disjoint: bool
    is_dual_homed: bool


def new_sharing(problem: Problem) -> Sharing:
    rule = problem.path_rule
    risk_bars = np.zeros(rule.risks.max(initial=-1) + 1, np.int64)
    return Sharing(rule.risk_start, rule.risks, risk_bars, bool(rule.is_site_disjoint), bool(rule.is_dual_homed))


@inlined
def bar_other_paths(core: CoreLinks, routes: Routes, sharing: Sharing, server: Record, change: int) -> None:
    """Add 1 to the bars on all that the facility's paths use, or -1 to lift them."""
    first_root, num_from_it = NONE, 0
    for number in range(server.first_path, server.end_path):
        path = routes.paths[number]
        for position in range(path.start, path.start + path.hops):
            link, site = wide(routes.steps[position].link), wide(routes.steps[position].site)
            core.links[link].bars += change
            if len(sharing.risks):
                for index in range(sharing.risk_start[link], sharing.risk_start[link + 1]):
                    sharing.risk_bars[sharing.risks[index]] += change
            if site >= core.counts.num_roots:
                core.sites[site].bars += change * sharing.is_site_disjoint
            elif first_root == NONE or site == first_root:
                first_root, num_from_it = site, num_from_it + 1
    if sharing.is_dual_homed and 0 < num_from_it == server.end_path - server.first_path - 1:
        core.sites[first_root].bars += change  # Every other path starts there, so the last must not.


@subroutine
def is_at_risk(sharing: Sharing, link: int) -> bool:
    """Whether the link has a risk that one of the other paths meets."""
    num_met = 0
    for index in range(sharing.risk_start[link], sharing.risk_start[link + 1]):
        num_met += sharing.risk_bars[sharing.risks[index]]
    return num_met > 0
