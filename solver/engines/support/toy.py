"""A network so small that running a method on it only loads the method's compiled loops."""

from __future__ import annotations

from solver.engines.support.search import Search
from solver.model.choices import Kind
from solver.model.network import Network
from solver.model.node import Node
from solver.model.prices import Pricing
from solver.problem.conversion import to_problem


def toy_network() -> Network:
    kinds = [Kind.ROOT, *[Kind.FACILITY] * 4, Kind.CORE]
    sites = [Node(f"site {x}", kind, x, 0, opening_cost=x) for x, kind in enumerate(kinds)]
    clients = [Node(f"client {x}", Kind.CLIENT, x, 0) for x in range(6)]
    return Network((*sites, *clients), pricing=Pricing(access_per_distance=9))


def toy_search() -> Search:
    problem = to_problem(toy_network())[0]
    search = Search(problem)
    search.offer_plan(problem.plan_over_links({}))  # A poor one, so that every method has work to do.
    return search
