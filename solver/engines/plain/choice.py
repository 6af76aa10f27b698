"""Chooses the exact method by the network's structure, and by the plan that the heuristic has found."""

from __future__ import annotations

from solver.engines.facility_first.set_roots import facility_first
from solver.engines.support.search import Search
from solver.engines.tree import link_columns
from solver.engines.tree.search_tree import SearchTree, whole_problem
from solver.problem import Plan, Problem

FEW_FACILITIES = 4
GROUPS_PER_SERVER = 6
MAX_LAYERS = 8  # With more, cuts in the layered graph converge too slowly to repay their strength.
MAX_LAYERED_ARCS = 1_000_000


def choose_tree(problem: Problem, search: Search) -> SearchTree:
    plan = search.plan
    assert plan is not None
    if not problem.link_cost.any():
        return whole_problem(problem, search, link_columns.no_links(problem), max_groups=0)
    links = _choose_columns(problem, plan, search.cost)
    tree = facility_first(problem, search, links) if _opens_few(problem, plan) else None
    return tree or whole_problem(problem, search, links, GROUPS_PER_SERVER * problem.num_servers)


def _choose_columns(problem: Problem, plan: Plan, ceiling: float) -> link_columns.LinkColumns:
    if problem.disjoint_paths > 1 or not problem.rules <= link_columns.DIRECTED_RULES:
        return link_columns.undirected(problem, ceiling)
    longest = max((len(path) - 1 for paths in plan.paths.values() for path in paths), default=0)
    does_limit_bind = problem.has_hop_limit and longest == problem.hop_limit
    if does_limit_bind and longest <= min(MAX_LAYERS, MAX_LAYERED_ARCS / len(problem.links)):
        return link_columns.layered(problem, ceiling)
    return link_columns.directed(problem, ceiling)


def _opens_few(problem: Problem, plan: Plan) -> bool:
    has_choice = problem.is_worth_opening.sum() > problem.must_open.sum()
    num_chosen = sum(not problem.must_open[facility] for facility in plan.paths)
    return bool(has_choice and num_chosen <= FEW_FACILITIES and len(plan.paths) <= 2 * FEW_FACILITIES)
