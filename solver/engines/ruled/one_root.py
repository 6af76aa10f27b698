"""Restates a problem with one root and no optional client, which the plain method's faster tree can prove.

- Roots without capacities act as one: a path starts at any of them, and a client takes the cheapest.
- To leave a client out at its penalty is one more such choice.
- Two paths start at different roots exactly if they share no risk that stands for a root. So that is dual homing.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.engines.plain import method as plain
from solver.engines.support.search import Search
from solver.engines.tree.holds_under import SAME_PATH_COUNT
from solver.graph.integer_flow import spread
from solver.model.rules import Rule
from solver.numeric.arrays import ROOT, Ints
from solver.problem import Plan, Problem
from solver.problem.path_rule import PathRule

RESTATED_RULES = frozenset({Rule.PENALTY, Rule.SEVERAL_ROOTS})


def suits_plain_tree(problem: Problem) -> bool:
    """With a single path and a rule on it, that tree could not direct its links, and the master is stronger."""
    if problem.disjoint_paths == 1:
        return problem.rules <= RESTATED_RULES | {Rule.PARALLEL_LINKS}
    dual_homing = {Rule.DUAL_HOMING} if problem.disjoint_paths == 2 else set()
    return problem.rules <= RESTATED_RULES | SAME_PATH_COUNT | dual_homing


def run_plain_tree(problem: Problem, search: Search) -> None:
    restated = _OneRootSearch(search, problem)
    plain.run(restated.problem, restated)


class _OneRootSearch(Search):
    """A search over the restated problem that passes what it finds to the search over the ruled one."""

    def __init__(self, outer: Search, ruled: Problem) -> None:
        self._outer, self._ruled, self._shift = outer, ruled, ruled.num_roots - 1
        ends = np.maximum(ruled.links - self._shift, ROOT)
        self._ruled_link = np.lexsort((ruled.link_cost, ends[:, 1], ends[:, 0]))
        super().__init__(_restated(ruled, ends[self._ruled_link], self._ruled_link), outer.options, outer.deadline)
        self.bound, self.statistics = outer.bound, outer.statistics
        if outer.plan is not None:
            link, paths = np.argsort(self._ruled_link), outer.plan.path_links.items()
            self.offer_plan(
                self.problem.plan_over_links({f - self._shift: [link[p].tolist() for p in own] for f, own in paths})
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


def _restated(ruled: Problem, ends: Ints, order: Ints) -> Problem:
    """The last root stands for all. The new link k has the `ends[k]`, and was link `order[k]`."""
    servers, service = slice(ruled.num_roots - 1, None), ruled.service_rule
    access_cost = ruled.access_cost[:, servers].copy()
    access_cost[:, ROOT] = np.minimum(ruled.access_cost[:, : ruled.num_roots].min(axis=1), service.penalty)
    rules = ruled.rules - RESTATED_RULES - {Rule.DUAL_HOMING}
    rules |= {Rule.RISKS} if ruled.path_rule.is_dual_homed else set()
    rules |= {Rule.PARALLEL_LINKS} if (ends[1:] == ends[:-1]).all(axis=1).any() else set()
    return replace(
        ruled,
        num_sites=ruled.num_sites - ruled.num_roots + 1,
        links=ends,
        link_cost=ruled.link_cost[order],
        opening_cost=ruled.opening_cost[servers],
        must_open=ruled.must_open[servers],
        access_cost=access_cost,
        path_rule=_restated_path_rule(ruled, order),
        service_rule=replace(service, penalty=np.full(ruled.num_clients, np.inf), capacity=service.capacity[servers]),
        rules=rules,
    )


def _restated_path_rule(ruled: Problem, order: Ints) -> PathRule:
    rule, servers = ruled.path_rule, slice(ruled.num_roots - 1, None)
    link, entry = spread(rule.risk_start[order], np.diff(rule.risk_start)[order])
    risks, names = rule.risks[entry], rule.risk_names
    if rule.is_dual_homed:
        first_end = ruled.links[order, 0]
        at_root = np.flatnonzero(first_end < ruled.num_roots)
        link, risks = np.append(link, at_root), np.append(risks, len(names) + first_end[at_root])
        names += tuple(f"root {root}" for root in range(ruled.num_roots))
    return replace(
        rule,
        num_roots=1,
        num_paths=rule.num_paths[servers],
        hop_limit=np.minimum(rule.hop_limit[servers], max(1, ruled.num_sites - ruled.num_roots)),
        max_length=rule.max_length[servers],
        link_length=rule.link_length[order],
        risk_start=np.append(0, np.cumsum(np.bincount(link, minlength=len(order)))),
        risks=risks[np.argsort(link, kind="stable")],
        risk_names=names,
        is_dual_homed=False,
    )
