"""Verifies a plan from the network alone. It shares no arrays and no search code with the engines."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from solver.model.costs import access_cost, link_cost
from solver.model.errors import CheckError
from solver.model.network import FacilityState, Network
from solver.model.solution import OPTIMALITY_TOLERANCE, Cost, Solution, Status


def check(network: Network, solution: Solution) -> Cost:
    """Return the plan's recomputed cost, or raise `CheckError` at its first fault.

    The plan is held to the H and λ that the solution states, as a run may override the network's.
    """
    if solution.cost is None or solution.status not in (Status.OPTIMAL, Status.FEASIBLE):
        raise CheckError(f"the solution is {solution.status} and holds no plan to check")
    if network.root is None:
        raise CheckError("the network has no root")
    opening = _opening_cost(network, solution)
    access = _access_cost(network, solution, network.root.id)
    core = _core_cost(network, solution)
    _check_paths(solution, network.root.id)
    _check_levels(solution, network.root.id)
    cost = Cost(opening + access + core, opening, access, core)
    _check_claims(solution, solution.cost, cost)
    return cost


def hop_levels(root: str, links: Iterable[tuple[str, str]]) -> dict[str, int]:
    """Each reached site's distance from the root, in links."""
    neighbours = defaultdict(list)
    for source, target in links:
        neighbours[source].append(target)
        neighbours[target].append(source)
    levels, queue = {root: 0}, [root]
    for site in queue:
        for neighbour in neighbours[site]:
            if neighbour not in levels:
                levels[neighbour] = levels[site] + 1
                queue.append(neighbour)
    return levels


def _opening_cost(network: Network, solution: Solution) -> float:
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


def _access_cost(network: Network, solution: Solution, root: str) -> float:
    if strays := sorted(solution.assignment.keys() - {client.id for client in network.clients}):
        raise CheckError(f"{strays[0]!r} is assigned, but is not a client")
    servers = {root, *solution.open}
    costs = []
    for client in network.clients:
        server = solution.assignment.get(client.id)
        if server is None:
            raise CheckError(f"client {client.id!r} is not assigned")
        if server not in servers:
            raise CheckError(f"client {client.id!r} is assigned to {server!r}, which is not open")
        cost = access_cost(network, client.id, server)
        if cost is None:
            raise CheckError(f"{server!r} may not serve client {client.id!r}")
        costs.append(cost)
    return math.fsum(costs)


def _core_cost(network: Network, solution: Solution) -> float:
    costs: dict[frozenset[str], float] = {}
    for source, target in solution.links:
        is_known = source in network.by_id and target in network.by_id
        cost = link_cost(network, source, target) if is_known else None
        if cost is None:
            raise CheckError(f"the link {source!r} to {target!r} is not a candidate")
        if frozenset((source, target)) in costs:
            raise CheckError(f"the link {source!r} to {target!r} is listed twice")
        costs[frozenset((source, target))] = cost
    return math.fsum(costs.values())


def _check_paths(solution: Solution, root: str) -> None:
    if strays := sorted(solution.paths.keys() - set(solution.open)):
        raise CheckError(f"{strays[0]!r} has paths, but is not open")
    built = {frozenset(link) for link in solution.links}
    for facility in solution.open:
        paths = solution.paths.get(facility, [])
        if len(paths) != solution.disjoint_paths:
            raise CheckError(f"{facility!r} needs {solution.disjoint_paths} paths, and has {len(paths)}")
        taken: set[frozenset[str]] = set()
        for number, path in enumerate(paths, start=1):
            name = f"path {number} of {facility!r}"
            if not path or path[0] != root or path[-1] != facility:
                raise CheckError(f"{name} does not run from the root to the facility")
            if len(set(path)) < len(path):
                raise CheckError(f"{name} visits a site twice")
            if solution.hop_limit is not None and len(path) - 1 > solution.hop_limit:
                raise CheckError(f"{name} has {len(path) - 1} links, and H is {solution.hop_limit}")
            for source, target in pairwise(path):
                link = frozenset((source, target))
                if link not in built:
                    raise CheckError(f"{name} uses the link {source!r} to {target!r}, which is not built")
                if link in taken:
                    raise CheckError(f"{name} shares the link {source!r} to {target!r} with an earlier path")
                taken.add(link)


def _check_levels(solution: Solution, root: str) -> None:
    levels = hop_levels(root, solution.links)
    for site in sorted(levels.keys() | solution.levels.keys()):
        if solution.levels.get(site) != levels.get(site):
            stated, true = solution.levels.get(site, "none"), levels.get(site, "none")
            raise CheckError(f"the hop level of {site!r} is given as {stated}, but is {true}")


def _check_claims(solution: Solution, stated: Cost, true: Cost) -> None:
    for part in ("opening", "access", "core", "total"):
        if not math.isclose(getattr(stated, part), getattr(true, part), rel_tol=1e-9, abs_tol=1e-9 * true.total):
            raise CheckError(f"the {part} cost is given as {getattr(stated, part)}, but is {getattr(true, part)}")
    slack = OPTIMALITY_TOLERANCE * true.total
    if not solution.lower_bound <= true.total + slack:
        raise CheckError(f"the lower bound {solution.lower_bound} exceeds the cost {true.total}")
    if solution.status is Status.OPTIMAL and solution.lower_bound < true.total - slack:
        raise CheckError(f"the plan is called optimal, but its bound {solution.lower_bound} is below {true.total}")
