"""Drops the rules that cannot bind in a given problem. The plans, their costs and all numbers stay as they are."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.model.rules import Rule
from solver.problem import Problem
from solver.problem.service_rule import UNSERVED


def without_idle_rules(problem: Problem) -> Problem:
    if not problem.rules <= OPERATOR_RULES:
        return problem
    for step in (_single_paths, _equal_limits, _short_links, _ample_capacities, _trivial_coverage):
        problem = step(problem)
    return problem


def _with_paths(problem: Problem, dropped: set[Rule], **changes: Any) -> Problem:
    return replace(problem, path_rule=replace(problem.path_rule, **changes), rules=problem.rules - dropped)


def _single_paths(problem: Problem) -> Problem:
    """A single path has no other to keep apart from."""
    if (problem.path_rule.num_paths[problem.num_roots :] > 1).any():
        return problem
    no_risks = {"risk_start": np.zeros_like(problem.path_rule.risk_start), "risks": np.zeros(0, np.int64)}
    dropped = {Rule.SITE_DISJOINT, Rule.DUAL_HOMING, Rule.RISKS}
    return _with_paths(problem, dropped, is_site_disjoint=False, is_dual_homed=False, risk_names=(), **no_risks)


def _equal_limits(problem: Problem) -> Problem:
    """An own H or λ that all facilities share is the network's."""
    for name, rule in (("hop_limit", Rule.OWN_HOP_LIMIT), ("num_paths", Rule.OWN_PATH_COUNT)):
        values = getattr(problem.path_rule, name)
        if (values[problem.num_roots :] == values[-1]).all():
            problem = _with_paths(problem, {rule}, **{name: np.full_like(values, values[-1])})
    return problem


def _short_links(problem: Problem) -> Problem:
    """A longest path cannot bind if even the H longest links together keep it."""
    rule, own = problem.path_rule, slice(problem.num_roots, None)
    longest = np.append(0.0, np.cumsum(np.sort(rule.link_length)[::-1]))
    if (longest[np.minimum(rule.hop_limit[own], len(problem.links))] > rule.max_length[own]).any():
        return problem
    return _with_paths(problem, {Rule.PATH_LENGTH}, max_length=np.full(problem.num_servers, np.inf))


def _ample_capacities(problem: Problem) -> Problem:
    """A capacity cannot bind if it holds all the clients that the server may serve."""
    rule = problem.service_rule
    if (rule.demand @ np.isfinite(problem.access_cost) > rule.load_limit).any():
        return problem
    unlimited = replace(rule, capacity=np.full(problem.num_servers, np.inf))
    return replace(problem, service_rule=unlimited, rules=problem.rules - {Rule.CAPACITY})


def _trivial_coverage(problem: Problem) -> Problem:
    """A target such as 0 or 100% only says which clients may be left out: those that can all be left out together."""
    rule = problem.service_rule
    is_optional = rule.demand <= rule.room[UNSERVED]
    if Rule.COVERAGE not in problem.rules or rule.demand[is_optional].sum() > rule.room[UNSERVED]:
        return problem
    untargeted = replace(rule, penalty=np.where(is_optional, rule.penalty, np.inf), min_served=0.0)
    return replace(problem, service_rule=untargeted, rules=problem.rules - {Rule.COVERAGE} | {Rule.PENALTY})
