"""Engines stop at any valid paths. People expect the shortest that the built links allow."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.problem import Plan, Problem
from solver.problem.oracle import PathOracle, Stopped


def with_short_paths(problem: Problem, plan: Plan, should_stop: Callable[[], bool]) -> Plan:
    """The same facilities over the same links, or fewer. A plan that is routed along streets stays as it is."""
    if plan.routes is not None or _is_forest(problem, plan):
        return plan
    oracle, links, paths = PathOracle(problem, should_stop), np.array(plan.links, np.int64), dict(plan.path_links)
    with contextlib.suppress(Stopped):
        for facility, own in plan.path_links.items():
            if should_stop():
                break
            found = oracle.paths(facility, links)
            if found and sum(map(len, found)) < sum(map(len, own)):
                paths[facility] = found
    if paths == plan.path_links:
        return plan
    shorter = problem.plan_over_links(paths, plan.assignment)
    return replace(shorter, levels=plan.levels) if shorter.links == plan.links else shorter


def _is_forest(problem: Problem, plan: Plan) -> bool:
    """With one link for each site that it reaches, every facility has just one way to a root."""
    return len(plan.links) == (np.unique(problem.links[plan.links]) >= problem.num_roots).sum()
