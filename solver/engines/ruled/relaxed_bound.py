"""A bound from the plain method's tree, on the problem less the rules that it cannot take.

That tree prices its links, so on a large network it gets in a second where the master gets in ten. Capacities and a
coverage target become prices, and every facility needs only the least λ of any. No plan is lost, and none gets dearer.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.engines.ruled.idle_rules import without_idle_rules
from solver.engines.ruled.one_root import run_plain_tree, suits_plain_tree
from solver.engines.ruled.service_prices import service_prices, with_priced_service
from solver.engines.support.search import PROOF_TOLERANCE, Search
from solver.model.rules import Rule
from solver.problem import Plan, Problem

RULES = OPERATOR_RULES
PRICING_SHARE = 0.2  # of the time that is left
MOST_PRICING_SECONDS = 3.0  # That LP cannot be interrupted.
MOVES_PER_SITE = 300  # The relaxed plans are seldom of use, so its heuristic gets little time.
LEAST_GAIN = 0.4  # in units of the gap that is left
QUICK_MASTER_LINKS = 800


def offer_relaxed_bound(problem: Problem, search: Search, between_lps: Callable[[], None] | None = None) -> None:
    """Works on one core, until the bound stalls."""
    plan = search.plan
    if plan is None or search.should_stop() or not problem.rules <= RULES or not problem.link_cost.any():
        return
    prices = service_prices(problem, plan, min(PRICING_SHARE * search.seconds_left, MOST_PRICING_SECONDS))
    loosened = _with_least_paths(problem)
    priced, refund = with_priced_service(loosened, prices)
    if suits_plain_tree(relaxed := without_idle_rules(priced)):
        inner = _RelaxedSearch(search, relaxed, refund, loosened is problem, between_lps)
        count = relaxed.disjoint_paths
        inner.offer_plan(relaxed.plan_over_links({facility: own[:count] for facility, own in plan.path_links.items()}))
        run_plain_tree(relaxed, inner)


def _with_least_paths(problem: Problem) -> Problem:
    """Dual homing stays only if all facilities have two paths."""
    rule = problem.path_rule
    if Rule.OWN_PATH_COUNT not in problem.rules and (problem.disjoint_paths == 2 or not rule.is_dual_homed):
        return problem
    least = np.full_like(rule.num_paths, rule.num_paths[problem.num_roots :].min(initial=problem.disjoint_paths))
    rules = problem.rules - {Rule.OWN_PATH_COUNT, Rule.DUAL_HOMING}
    return replace(problem, path_rule=replace(rule, num_paths=least, is_dual_homed=False), rules=rules)


class _RelaxedSearch(Search):
    """Passes its bounds to the search over the ruled problem, and those of its plans that keep every rule."""

    def __init__(
        self,
        outer: Search,
        relaxed: Problem,
        refund: float,
        has_all_path_rules: bool,
        between_lps: Callable[[], None] | None,
    ) -> None:
        options = replace(outer.options, threads=1, gap=0.0, iterations=MOVES_PER_SITE * relaxed.num_sites)
        super().__init__(relaxed, options, outer.deadline)
        self.statistics, self._outer, self._between_lps = outer.statistics, outer, between_lps
        self._refund = refund * (1 + PROOF_TOLERANCE)  # The tree's tolerance is a share of a cost that includes it.
        self._has_all_path_rules = has_all_path_rules
        self._started, self._checked_seconds, self._checked_bound = time.monotonic(), 0.0, -math.inf

    def offer_plan(self, plan: Plan) -> bool:
        if not super().offer_plan(plan):
            return False
        if self._has_all_path_rules and self._outer.problem.service_rule.allows(plan.assignment):
            self._outer.offer_plan(plan)
        return True

    def offer_bound(self, bound: float) -> None:
        super().offer_bound(bound)
        self._outer.offer_bound(self.bound - self._refund)
        if self._has_stalled():
            self.cancel()
        if self._between_lps:
            self._between_lps()

    def _has_stalled(self) -> bool:
        """Checked whenever the time spent has doubled. The more links, the longer the master needs to catch up."""
        seconds = time.monotonic() - self._started
        if not self.bound or seconds < 2 * self._checked_seconds:
            return False
        gain, gap = self.bound - self._checked_bound, self._outer.cost - (self.bound - self._refund)
        self._checked_seconds, self._checked_bound = seconds, self.bound
        return gain < LEAST_GAIN * gap * min(1.0, QUICK_MASTER_LINKS / len(self.problem.links)) ** 2

    def should_stop(self) -> bool:
        return super().should_stop() or self._outer.should_stop()
