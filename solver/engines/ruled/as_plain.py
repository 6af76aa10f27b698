"""Restates penalties, several roots and parallel links as the paper's problem, whose method is faster.

Roots without capacities or dual homing act as one: a path starts at any of them, and a client takes the cheapest. To
leave a client out at its penalty is one more such choice. Where λ is 1, the cheapest of parallel links serves as well
as any other.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.engines.support.search import Search
from solver.model.rules import Rule
from solver.numeric.arrays import ROOT
from solver.problem import Plan, Problem

RESTATED_RULES = frozenset({Rule.PENALTY, Rule.SEVERAL_ROOTS, Rule.PARALLEL_LINKS})


class PlainSearch(Search):
    """A search over the restated problem that passes what it finds to the search over the ruled one.

    That has no rule but `RESTATED_RULES`. The restated problem keeps at most parallel links, if λ is above 1.
    """

    def __init__(self, outer: Search, ruled: Problem) -> None:
        self._outer, self._ruled, self._shift = outer, ruled, ruled.num_roots - 1
        ends = np.maximum(ruled.links - self._shift, ROOT)
        pairs = ends[:, 0] * ruled.num_sites + ends[:, 1]
        order = np.lexsort((ruled.link_cost, pairs))
        is_first = np.diff(pairs[order], prepend=-1) > 0
        is_kept = is_first | (ruled.disjoint_paths > 1)
        self._ruled_link, self._plain_link = order[is_kept], np.empty_like(order)
        self._plain_link[order] = np.cumsum(is_kept) - 1
        rules = frozenset() if is_first[is_kept].all() else frozenset({Rule.PARALLEL_LINKS})
        plain = replace(self._merged(), links=ends[self._ruled_link], rules=rules)
        super().__init__(plain, outer.options, outer.deadline)
        self.bound, self.statistics = outer.bound, outer.statistics
        if outer.plan is not None:
            paths = outer.plan.path_links.items()
            self.offer_plan(
                plain.plan_over_links(
                    {f - self._shift: [self._plain_link[p].tolist() for p in own] for f, own in paths}
                )
            )

    def _merged(self) -> Problem:
        """All but the links' ends, with the last root standing for all."""
        ruled, servers, num_links = self._ruled, slice(self._shift, None), len(self._ruled_link)
        paths, service, num_sites = ruled.path_rule, ruled.service_rule, ruled.num_sites - self._shift
        access_cost = ruled.access_cost[:, servers].copy()
        access_cost[:, ROOT] = np.minimum(ruled.access_cost[:, : ruled.num_roots].min(axis=1), service.penalty)
        path_rule = replace(
            paths,
            num_roots=1,
            num_paths=paths.num_paths[servers],
            hop_limit=np.minimum(paths.hop_limit[servers], max(1, num_sites - 1)),
            max_length=paths.max_length[servers],
            link_length=np.zeros(num_links),
            risk_start=np.zeros(num_links + 1, np.int64),
        )
        return replace(
            ruled,
            num_sites=num_sites,
            link_cost=ruled.link_cost[self._ruled_link],
            opening_cost=ruled.opening_cost[servers],
            must_open=ruled.must_open[servers],
            access_cost=access_cost,
            path_rule=path_rule,
            service_rule=replace(
                service, penalty=np.full(ruled.num_clients, np.inf), capacity=service.capacity[servers]
            ),
        )

    def offer_plan(self, plan: Plan) -> bool:
        if not super().offer_plan(plan):
            return False
        paths = {f + self._shift: [self._ruled_link[p].tolist() for p in own] for f, own in plan.path_links.items()}
        self._outer.offer_plan(self._ruled.plan_over_links(paths))
        return True

    def offer_bound(self, bound: float) -> None:
        super().offer_bound(bound)
        self._outer.offer_bound(self.bound)

    def should_stop(self) -> bool:
        return super().should_stop() or self._outer.should_stop()
