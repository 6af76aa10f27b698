"""Grows one of `auto`'s trees to its end, without the heuristic."""

import solver
from solver.engines.support.search import Search
from solver.engines.tree import link_columns
from solver.engines.tree.cut_finder import CutFamily
from solver.engines.tree.node_solver import NodeSolver
from solver.engines.tree.search_tree import whole_problem
from solver.problem.conversion import to_problem
from solver.problem.naming import to_solution
from solver.problem.oracle import PathOracle


def prove(network, plant, cost_to_beat=None):
    """Grow a tree to the end. Its first plan opens every facility that can open, and is made to look dearer still."""
    problem, numbering = to_problem(network)
    search = Search(problem)
    routes = {facility: PathOracle(problem).paths(facility) for facility in problem.facilities}
    search.offer_plan(problem.plan_over_links({facility: paths for facility, paths in routes.items() if paths}))
    search.cost = cost_to_beat or search.cost + 50
    tree = plant(problem, search)
    worker = NodeSolver(tree)
    while worker.dive():
        pass
    assert search.is_proved
    return solver.check(network, to_solution(problem, numbering, search.plan, "tree")).total, search.statistics


def one_tree(graph=link_columns.undirected, groups=0, families=CutFamily.ALL):
    return lambda problem, search: whole_problem(problem, search, graph(problem, search.cost), groups, families)
