"""The lengths and prices of a plan's links. On streets, each has those of its own route."""

from __future__ import annotations

from solver.model.network import Network
from solver.model.solution import Solution
from solver.pricing import costs


def built_length(network: Network, solution: Solution, position: int) -> float:
    """The length of `solution.links[position]`."""
    return costs.link_length(network, *solution.links[position], routed=_routed(network, solution, position))


def built_cost(network: Network, solution: Solution, position: int) -> float | None:
    """The cost of `solution.links[position]` without its trenches, or None if it is no candidate."""
    return costs.link_cost(network, *solution.links[position], routed=_routed(network, solution, position))


def _routed(network: Network, solution: Solution, position: int) -> float | None:
    if not (network.streets and solution.routes):
        return None
    from solver.streets.cabling import cabling_of

    return cabling_of(network, solution).lengths[position]
