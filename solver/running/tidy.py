"""Engines stop at any valid paths. People expect the shortest that the built links allow."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace

from solver.graph.paths import Stopped, paths_over
from solver.problem import Plan, Problem


def with_short_paths(problem: Problem, plan: Plan, should_stop: Callable[[], bool]) -> Plan:
    """The same facilities over the same links, or fewer."""
    links, paths = problem.links[plan.links], dict(plan.paths)
    with contextlib.suppress(Stopped):
        for facility, own in plan.paths.items():
            if should_stop():
                break
            found = paths_over(problem.num_sites, links, facility, problem.hop_limit, len(own), should_stop)
            if found and sum(map(len, found)) < sum(map(len, own)):
                paths[facility] = found
    if paths == plan.paths:
        return plan
    shorter = problem.plan_over_sites(paths, plan.assignment)
    return replace(shorter, levels=plan.levels) if shorter.links == plan.links else shorter
