"""Cuts for an operator's rules on paths, where λ is the same for all. The no-good cuts alone would be exact, but weak.

**Without a part.** Only one path may pass a given risk, or a given site where paths share no site. So the connectivity
and jump cuts also hold for λ - 1 paths over the links that avoid it. A demand that has the site as a member is exempt.

**Own limits.** A longest path, and a facility's own H, give jump cuts of their own: see `solver.graph.labels`.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.engines.tree.holds_under import SAME_PATH_COUNT, SERVICE_RULES
from solver.engines.tree.relaxation import Relaxation
from solver.graph import labels
from solver.graph.shared_parts import busy_risks, busy_sites
from solver.lp.bit_rows import BitRows, make_rows, pack
from solver.model.rules import Rule
from solver.numeric.arrays import Bools, Floats, Ints

RULES = SAME_PATH_COUNT | SERVICE_RULES


class RuleCuts:
    """For undirected columns."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._rule = relaxation, relaxation.problem.path_rule
        problem, links, rule = relaxation.problem, relaxation.links, self._rule
        column_of = np.full(len(links.chains.cost) + 1, -1)
        column_of[links.chain] = np.arange(len(links.chain))
        column = column_of[links.chains.of_link]  # for each of the problem's links, or -1
        risky = np.repeat(column, np.diff(rule.risk_start))
        self._risky, self._risks = risky[risky >= 0], rule.risks[risky >= 0]
        relays, self._measures = np.full(problem.num_sites - problem.num_servers, np.inf), []
        if Rule.OWN_HOP_LIMIT in problem.rules:
            self._measures.append(labels.hops(links.ends, False, np.append(rule.hop_limit, relays)))
        if Rule.PATH_LENGTH in problem.rules:
            length = np.bincount(column + 1, rule.link_length, len(links.chain) + 1)[1:].astype(float)
            self._measures.append(labels.lengths(links.ends, False, length, np.append(rule.length_limit, relays)))

    def shared_parts(self, built: Floats, demands: Ints) -> Iterator[tuple[str, Bools, Ints]]:
        """Each part's family, the columns that avoid it, and the demands to which those carry λ - 1 paths."""
        for avoids in busy_risks(self._risky, self._risks, built):
            yield "risk", avoids, demands
        start, members = self._relaxation.members
        for site, avoids in busy_sites(self._relaxation.links.ends, built) if self._rule.is_site_disjoint else ():
            has_site = np.logical_or.reduceat(members == site, start[:-1])
            yield "site", avoids, demands[~has_site[demands]]

    def own_limits(self, point: Floats, capacity: Floats, demands: Ints, least: float) -> Iterator[tuple[str, BitRows]]:
        relaxation, num_paths = self._relaxation, self._relaxation.problem.disjoint_paths
        start, members = relaxation.members
        for measure in self._measures:
            limited = demands[np.logical_and.reduceat(measure.is_limited[members], start[:-1])[demands]]
            if not len(limited):
                continue
            groups = [members[start[demand] : start[demand + 1]] for demand in limited]
            found = labels.cheap_labels(measure, capacity, groups, num_paths * point[limited] - least)
            if not len(found):
                continue
            is_beyond = np.logical_and.reduceat(measure.is_beyond(found)[:, members], start[:-1], axis=1)
            owners = (is_beyond * (point[: relaxation.num_demands] + 1)).argmax(axis=1)
            terms = [{owner: -float(num_paths)} for owner in owners.tolist()]
            yield measure.name, make_rows(pack(measure.jumps(found)), terms, [0.0] * len(terms))
