"""Moves a plan from one cell of a sweep to an easier one."""

from __future__ import annotations

from dataclasses import replace

from solver.check import check, hop_levels
from solver.check.core import core_cost
from solver.check.service import access_cost_of, opening_cost, penalty_cost
from solver.model.errors import CheckError
from solver.model.network import Network
from solver.model.solution import Cost, Solution, Status


def plan_in(network: Network, solution: Solution) -> Solution | None:
    """The plan at this network's prices, less the paths and links that it does not need. None if it does not hold."""
    if solution.cost is None:
        return None
    kept = {facility: _paths_to_keep(network, solution, facility) for facility in solution.open}
    steps = {name: [solution.links_on_paths(name)[path] for path in paths] for name, paths in kept.items()}
    used = sorted({link for paths in steps.values() for path in paths for link in path})
    positions = {old: new for new, old in enumerate(used)}
    links = [solution.links[old] for old in used]
    moved = replace(
        solution,
        status=Status.FEASIBLE,
        hop_limit=network.hop_limit,
        disjoint_paths=network.disjoint_paths,
        lower_bound=0.0,
        links=links,
        levels=hop_levels((root.id for root in network.roots), links),
        paths={name: [solution.paths[name][path] for path in paths] for name, paths in kept.items()},
        path_links={name: [[positions[old] for old in path] for path in steps[name]] for name in solution.path_links},
        routes=[solution.routes[old] for old in used] if solution.routes else [],
        network_fingerprint=network.fingerprint,
    )
    try:
        moved = replace(moved, cost=_cost(network, moved))
        check(network, moved)
    except CheckError:
        return None
    return moved


def _paths_to_keep(network: Network, solution: Solution, facility: str) -> list[int]:
    """The shortest paths, among them one from a second root under dual homing."""
    paths = solution.paths[facility]
    order = sorted(range(len(paths)), key=lambda path: len(paths[path]))
    if network.dual_homing:
        second = next((path for path in order if paths[path][0] != paths[order[0]][0]), order[0])
        order = list(dict.fromkeys([order[0], second, *order]))
    return order[: network.by_id[facility].disjoint_paths or network.disjoint_paths]


def _cost(network: Network, solution: Solution) -> Cost:
    routes = None
    if network.streets:
        from solver.check.streets import RouteCheck

        routes = RouteCheck(network, solution)
    core = core_cost(network, solution, routes.lengths if routes else [None] * len(solution.links))
    service = opening_cost(network, solution), access_cost_of(network, solution)
    parts = *service, core, penalty_cost(network, solution), routes.trench_cost if routes else 0.0
    return Cost(sum(parts), *parts)
