"""Verifies a plan from the network alone. It shares no arrays and no search code with the engines."""

from __future__ import annotations

import math
from dataclasses import asdict

from solver.check.core import check_candidates, check_levels, core_cost, hop_levels
from solver.check.paths import check_paths
from solver.check.service import access_cost_of, opening_cost, penalty_cost
from solver.model.errors import CheckError
from solver.model.network import Network
from solver.model.solution import OPTIMALITY_TOLERANCE, Cost, Solution, Status
from solver.pricing import costs

__all__ = ["check", "hop_levels"]


def check(network: Network, solution: Solution) -> Cost:
    """Return the plan's recomputed cost, or raise `CheckError` at its first fault.

    The plan is held to the H and λ that the solution states, as a run may override the network's.
    """
    if solution.cost is None or solution.status not in (Status.OPTIMAL, Status.FEASIBLE):
        raise CheckError(f"the solution is {solution.status} and holds no plan to check")
    if not network.roots:
        raise CheckError("the network has no root")
    parts = {"opening": opening_cost(network, solution), "access": access_cost_of(network, solution)}
    check_candidates(network, solution)
    routes = None
    if network.streets:
        from solver.check.streets import RouteCheck

        routes = RouteCheck(network, solution)
    routed: list[float | None] = routes.lengths if routes else [None] * len(solution.links)
    parts["core"] = core_cost(network, solution, routed)
    parts["penalty"] = penalty_cost(network, solution)
    parts["trench"] = routes.trench_cost if routes else 0.0
    check_paths(network, solution, lambda link: costs.link_length(network, *solution.links[link], routed=routed[link]))
    if routes:
        routes.check_diversity()
    check_levels(network, solution)
    cost = Cost(sum(parts.values()), **parts)
    _check_claims(solution, solution.cost, cost)
    return cost


def _check_claims(solution: Solution, stated: Cost, true: Cost) -> None:
    for part, value in sorted(asdict(true).items(), key=lambda item: item[0] == "total"):
        if not math.isclose(getattr(stated, part), value, rel_tol=1e-9, abs_tol=1e-9 * true.total):
            raise CheckError(f"the {part} cost is given as {getattr(stated, part)}, but is {value}")
    slack = OPTIMALITY_TOLERANCE * true.total
    if not solution.lower_bound <= true.total + slack:
        raise CheckError(f"the lower bound {solution.lower_bound} exceeds the cost {true.total}")
    if solution.status is Status.OPTIMAL and solution.lower_bound < true.total - slack:
        raise CheckError(f"the plan is called optimal, but its bound {solution.lower_bound} is below {true.total}")
