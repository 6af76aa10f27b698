"""Chooses the exact method by the network's structure, and by the plan that the heuristic has found."""

from __future__ import annotations

from solver.engines.facility_first.forest import facility_first
from solver.engines.support.search import Search
from solver.engines.tree import arcs
from solver.engines.tree.tree import Tree, whole_problem
from solver.problem import Plan, Problem

FEW_FACILITIES = 4
GROUPS_PER_SERVER = 6
MAX_LAYERS = 8  # With more, cuts in the layered graph converge too slowly to repay their strength.
MAX_LAYERED_ARCS = 1_000_000


def choose_tree(problem: Problem, search: Search) -> Tree:
    plan = search.plan
    assert plan is not None
    if not problem.link_cost.any():
        return whole_problem(problem, search, arcs.no_arcs(problem), max_groups=0)
    graph = _choose_arcs(problem, plan, search.cost)
    tree = facility_first(problem, search, graph) if _opens_few(problem, plan) else None
    return tree or whole_problem(problem, search, graph, GROUPS_PER_SERVER * problem.num_servers)


def _choose_arcs(problem: Problem, plan: Plan, ceiling: float) -> arcs.Arcs:
    if problem.disjoint_paths > 1:
        return arcs.undirected(problem, ceiling)
    longest = max((len(path) - 1 for paths in plan.paths.values() for path in paths), default=0)
    does_limit_bind = problem.has_hop_limit and longest == problem.hop_limit
    if does_limit_bind and longest <= min(MAX_LAYERS, MAX_LAYERED_ARCS / len(problem.links)):
        return arcs.layered(problem, ceiling)
    return arcs.directed(problem, ceiling)


def _opens_few(problem: Problem, plan: Plan) -> bool:
    has_choice = problem.is_worth_opening.sum() > problem.must_open.sum()
    num_chosen = sum(not problem.must_open[facility] for facility in plan.paths)
    return bool(has_choice and num_chosen <= FEW_FACILITIES and len(plan.paths) <= 2 * FEW_FACILITIES)
