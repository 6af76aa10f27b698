"""Checks which facilities open, and who serves each client."""

from __future__ import annotations

import math
from collections import defaultdict

from solver.model.choices import FacilityState
from solver.model.errors import CheckError
from solver.model.network import Network
from solver.model.solution import Solution
from solver.model.units import format_number
from solver.pricing.costs import access_cost

DEMAND_TOLERANCE = 1e-6


def opening_cost(network: Network, solution: Solution) -> float:
    facilities = {facility.id: facility for facility in network.facilities}
    opened = set(solution.open)
    if len(opened) < len(solution.open):
        raise CheckError("a facility is listed twice as open")
    if strays := sorted(opened - facilities.keys()):
        raise CheckError(f"{strays[0]!r} is open, but is not a facility")
    for facility in network.facilities:
        if facility.state is not None and (facility.state is FacilityState.OPEN) != (facility.id in opened):
            raise CheckError(f"{facility.id!r} is locked {facility.state}, and the plan ignores that")
    return math.fsum(facilities[name].opening_cost for name in opened)


def access_cost_of(network: Network, solution: Solution) -> float:
    if strays := sorted(solution.assignment.keys() - {client.id for client in network.clients}):
        raise CheckError(f"{strays[0]!r} is assigned, but is not a client")
    servers, unserved = {*(root.id for root in network.roots), *solution.open}, set(solution.unserved)
    costs, demands = [], defaultdict(list)
    for client in network.clients:
        server = solution.assignment.get(client.id)
        if server is None and client.id in unserved:
            continue
        if server is None:
            raise CheckError(f"client {client.id!r} is not assigned")
        if server not in servers:
            raise CheckError(f"client {client.id!r} is assigned to {server!r}, which is not open")
        cost = access_cost(network, client.id, server)
        if cost is None:
            raise CheckError(f"{server!r} may not serve client {client.id!r}")
        costs.append(cost)
        demands[server].append(client.demand)
    loads = {server: math.fsum(served) for server, served in demands.items()}
    _check_capacities(network, loads)
    _check_coverage(network, math.fsum(loads.values()))
    return math.fsum(costs)


def _exceeds(demand: float, limit: float) -> bool:
    """The second term allows for rounding in sums so large that it exceeds the tolerance."""
    return demand > limit + max(DEMAND_TOLERANCE, 1e-14 * limit)


def _check_capacities(network: Network, loads: dict[str, float]) -> None:
    for server, load in loads.items():
        capacity = network.by_id[server].capacity
        if capacity is not None and _exceeds(load, capacity):
            raise CheckError(f"{server!r} serves a demand of {load:.12g}, and its capacity is {capacity:.12g}")


def _check_coverage(network: Network, served: float) -> None:
    needed = (network.min_coverage or 0.0) * math.fsum(client.demand for client in network.clients)
    if _exceeds(needed, served):
        raise CheckError(
            f"a demand of {format_number(served)} is served, and the coverage target needs {format_number(needed)}"
        )


def penalty_cost(network: Network, solution: Solution) -> float:
    clients = {client.id: client for client in network.clients} if solution.unserved else {}
    if len(set(solution.unserved)) < len(solution.unserved):
        raise CheckError("a client is listed twice as unserved")
    for name in solution.unserved:
        if name not in clients:
            raise CheckError(f"{name!r} is unserved, but is not a client")
        if name in solution.assignment:
            raise CheckError(f"client {name!r} is both assigned and unserved")
        if clients[name].penalty is None and network.min_coverage is None:
            raise CheckError(f"client {name!r} must be served: it has no penalty, and there is no coverage target")
    return math.fsum(clients[name].penalty or 0.0 for name in solution.unserved)
