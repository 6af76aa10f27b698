"""Annealing finds the plans. Bounds come from the same network without street rules, and from a tree with routes."""

from __future__ import annotations

from collections import deque
from dataclasses import replace

from solver.engines.ruled.method import METHOD as RULED
from solver.engines.streets.bounding.route_tree import RouteTree
from solver.engines.streets.first_routes import find_first_routes
from solver.engines.streets.moves.street_annealer import StreetAnnealer
from solver.engines.streets.sections import Sections
from solver.engines.streets.teamwork import MOVES_PER_SITE, anneal_and_prove, fits_tree
from solver.engines.support.method import STREET_RULES, Method
from solver.engines.support.search import Search
from solver.engines.support.toy import toy_network
from solver.model.street import Street
from solver.problem import Problem
from solver.problem.conversion import to_problem
from solver.problem.rule_sets import PATH_RULES, SERVICE_RULES

RULES = PATH_RULES | SERVICE_RULES | STREET_RULES


def run(problem: Problem, search: Search) -> None:
    streets = Sections(problem)
    anneal_and_prove(StreetAnnealer(streets, search), fits_tree(streets))


def anneal(problem: Problem, search: Search) -> None:
    """Improve `search.plan` for `iterations` moves, or for a number that suits the network."""
    max_moves = search.options.iterations or MOVES_PER_SITE * problem.num_sites
    deque(StreetAnnealer(Sections(problem), search).improve(max_moves), maxlen=0)


def _toy_search() -> Search:
    streets = Street(((0, 0), (5, 0))), Street(((0, 0), (0, 1), (5, 1), (5, 0)))
    network = replace(toy_network(), streets=streets).with_settings(diverse_streets=True, trench_per_distance=0.1)
    return Search(to_problem(network)[0])


def load_annealing() -> None:
    search = _toy_search()
    find_first_routes(search.problem, search, None)


def load_route_tree() -> None:
    search = _toy_search()
    deque(RouteTree(Sections(search.problem), search, lambda *_: None).steps(), maxlen=0)


METHOD = Method(run, RULES, (load_annealing, load_route_tree, *RULED.kernel_loaders), find_first_routes)
HEURISTIC = Method(anneal, RULES, (load_annealing,), find_first_routes)
