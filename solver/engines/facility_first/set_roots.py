"""A tree with one root node for each promising set. Its LP holds the core alone, which keeps it small."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.engines.facility_first.sets import promising_sets
from solver.engines.support.search import Search
from solver.engines.tree.demands import split_access_cost
from solver.engines.tree.link_columns import LinkColumns
from solver.engines.tree.open_nodes import TreeNode, packed
from solver.engines.tree.relaxation import Relaxation, ceiling_above
from solver.engines.tree.search_tree import SearchTree
from solver.graph.suurballe import cheapest_flow
from solver.numeric.arrays import ROOT, Floats
from solver.problem import Problem

MAX_SETS = 2_000
MAX_STEPS = 3_000_000_000


def facility_first(problem: Problem, search: Search, links: LinkColumns) -> SearchTree | None:
    """None if the sets are too many to list."""
    ceiling = ceiling_above(search.cost)
    access_cost = np.minimum(problem.access_cost, ceiling)
    locked_opening = problem.opening_cost[problem.must_open].sum()
    core_bound = _core_bounds(problem)
    core_bound[ROOT] = core_bound[problem.must_open].max()
    sets, costs = np.zeros((MAX_SETS, problem.num_servers), bool), np.zeros(MAX_SETS)
    count = promising_sets(
        np.ascontiguousarray(access_cost.T),
        problem.opening_cost,
        core_bound,
        access_cost[:, problem.must_open].min(axis=1),
        np.flatnonzero(problem.is_worth_opening & ~problem.must_open),
        search.cutoff - locked_opening,
        MAX_STEPS,
        sets,
        costs,
    )
    if count < 0:
        return None
    sets, costs = sets[:count] | problem.must_open, costs[:count] + locked_opening
    search.statistics["facility_sets"] = count

    is_used = sets.any(axis=0) | problem.must_open
    no_clients = replace(problem.service_rule, demand=np.zeros(0), penalty=np.zeros(0))
    core = replace(
        problem,
        opening_cost=0 * problem.opening_cost,
        access_cost=access_cost[:0],
        must_open=is_used,
        service_rule=no_clients,
    )
    relaxation = Relaxation(core, links, split_access_cost(core, ceiling, is_used, max_groups=0), ceiling)
    nodes = [
        TreeNode(cost + core_bound[is_open].max(), cost, packed(*relaxation.fixings(is_open, is_open)))
        for is_open, cost in zip(sets, costs.tolist(), strict=True)
    ]
    return SearchTree(relaxation, search, nodes)


def _core_bounds(problem: Problem) -> Floats:
    """What each facility's λ paths would cost by themselves, and with no hop limit."""
    bounds, cost = np.zeros(problem.num_servers), problem.link_cost
    for facility in np.flatnonzero(problem.is_worth_opening)[1:].tolist():
        bounds[facility], _ = cheapest_flow(problem.num_sites, problem.links, cost, facility, problem.disjoint_paths)
    return bounds * (1 - 1e-8)
