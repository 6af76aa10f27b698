"""From a plan's numbers to the user's names, and back."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np

from solver.model.geometry import Point
from solver.model.link import LinkName
from solver.model.solution import Cost, Solution, Status
from solver.problem.conversion import Numbering
from solver.problem.plan import EarlierPaths, PathsByFacility, Plan
from solver.problem.problem import Problem
from solver.problem.service_rule import UNSERVED


def to_solution(problem: Problem, numbering: Numbering, plan: Plan, engine: str) -> Solution:
    """A plan in the user's names, with no claim yet about how good it is."""
    network, ids, parts = numbering.network, numbering.site_ids, problem.cost_parts(plan)
    position = {link: index for index, link in enumerate(plan.links)}
    has_parallel = len(np.unique(problem.links[plan.links], axis=0)) < len(plan.links)
    facilities = sorted(plan.paths)
    shortest_first = {facility: sorted(plan.path_links[facility], key=len) for facility in facilities}
    servers = list(zip(network.clients, plan.assignment.tolist(), strict=True))
    return Solution(
        Status.FEASIBLE,
        engine,
        network.hop_limit,
        network.disjoint_paths,
        cost=Cost(sum(parts.values()), **parts),
        open=[ids[facility] for facility in facilities],
        assignment={client.id: ids[server] for client, server in servers if server != UNSERVED},
        unserved=[client.id for client, server in servers if server == UNSERVED],
        links=[numbering.link_name(link) for link in plan.links],
        levels={ids[site]: level for site, level in (plan.levels or _levels(problem, plan)).items()},
        paths={
            ids[facility]: [[ids[site] for site in path] for path in sorted(plan.paths[facility], key=len)]
            for facility in facilities
        },
        path_links={
            ids[facility]: [[position[link] for link in path] for path in paths]
            for facility, paths in (shortest_first.items() if has_parallel else ())
        },
        routes=_routes(numbering, plan) if network.streets else [],
    )


def _routes(numbering: Numbering, plan: Plan) -> list[list[Point]]:
    from solver.problem.street_conversion import route_points

    chosen = plan.routes or {}
    return [route_points(numbering.network, numbering.link_name(link), chosen.get(link)) for link in plan.links]


def _levels(problem: Problem, plan: Plan) -> dict[int, int]:
    """Hop levels, a whole level at a time. The checker finds them in its own way, so that it can catch a fault here."""
    neighbours = defaultdict(set)
    for u, v in problem.links[plan.links].tolist():
        neighbours[u].add(v)
        neighbours[v].add(u)
    levels: dict[int, int] = {}
    reached, level = set(range(problem.num_roots)), 0
    while reached:
        levels |= dict.fromkeys(sorted(reached), level)
        reached, level = {other for site in reached for other in neighbours[site] if other not in levels}, level + 1
    return levels


def earlier_paths(problem: Problem, numbering: Numbering, solution: Solution) -> PathsByFacility:
    """For each facility that an earlier solution opened and that may still open, its paths as link numbers.

    A path is kept if it still runs from a root over candidate links. The path rule is for the caller to apply.
    """
    number = {name: site for site, name in enumerate(numbering.site_ids)}
    candidates = {
        position: _link_number(problem, numbering, number, link) for position, link in enumerate(solution.links)
    }
    kept = EarlierPaths()
    if problem.street_rule is not None and len(solution.routes) == len(solution.links):
        from solver.problem.street_conversion import earlier_routes

        routes = {link: solution.routes[position] for position, link in candidates.items() if link >= 0}
        names = {link: solution.links[position] for position, link in candidates.items()}
        kept.routes = earlier_routes(numbering.network, problem, names, routes)
    for name in solution.open:
        if number.get(name, 0) not in problem.facilities:
            continue
        kept[number[name]] = []
        try:
            paths = list(zip(solution.paths[name], solution.links_on_paths(name), strict=True))
        except (KeyError, ValueError):  # A damaged solution is only a poor start.
            continue
        for path, positions in paths:
            sites, links = [number.get(site, -1) for site in path], [candidates.get(each, -1) for each in positions]
            if sites[-1:] == [number[name]] and _is_path(problem, sites, links):
                kept[number[name]].append(links)
    return kept


def _link_number(problem: Problem, numbering: Numbering, site_numbers: dict[str, int], name: LinkName) -> int:
    """-1 if the link is no candidate."""
    if name[0] not in site_numbers or name[1] not in site_numbers:
        return -1
    ends = sorted(site_numbers[end] for end in name[:2])
    link = int(problem.link_numbers(np.array(ends[0]), np.array(ends[1])))
    while 0 <= link < len(problem.links) and problem.links[link].tolist() == ends:
        if numbering.link_name(link)[2:] == tuple(name[2:]):
            return link
        link += 1
    return -1


def _is_path(problem: Problem, sites: list[int], links: list[int]) -> bool:
    is_simple = 2 <= len(set(sites)) == len(sites) == len(links) + 1
    if not is_simple or min(sites + links) < 0 or not sites[0] < problem.num_roots <= min(sites[1:]):
        return False
    return problem.links[links].tolist() == [sorted(step) for step in pairwise(sites)]
