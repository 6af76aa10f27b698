"""Judges an LP point whose openings, links and routes are whole. This is what makes the tree exact under every rule."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from solver.engines.streets.bounding.access_cuts import AccessCutter
from solver.engines.streets.bounding.route_program import Inequality, RouteProgram, inequality
from solver.engines.streets.diverse_paths import diverse_paths
from solver.engines.support.search import Search
from solver.problem.oracle import PathOracle
from solver.problem.oracle_assignment import exact_assignment


def judge_whole_point(program: RouteProgram, access: AccessCutter, search: Search) -> list[Inequality]:
    """Offer the point as a plan, or return cuts that say why it is none, or why it costs more."""
    streets, problem = program.streets, program.streets.problem
    routes = {link: route for (link, route), value in program.used_routes() if value > 0.5}
    opened = [facility for facility in problem.facilities if program.point[facility] > 0.5]
    paths = {each: own for each in opened if (own := diverse_paths(streets, routes, each, search.should_stop))}
    if failed := [facility for facility in opened if facility not in paths]:
        return [_change_cut(program, PathOracle(problem, search.should_stop), each, routes) for each in failed]
    if (assignment := exact_assignment(problem, opened, search.should_stop)) is None:
        return [access.whole_cut(opened, None)]
    search.offer_plan(plan := streets.plan(paths, routes, assignment))
    parts = problem.cost_parts(plan)
    cost = parts["access"] + parts["penalty"]
    # An assignment that was stopped early need not be the cheapest.
    is_underpaid = access.can_fill_up and cost > access.paid + 1e-4 and not search.should_stop()
    return [access.whole_cut(opened, cost)] if is_underpaid else []


def _change_cut(
    program: RouteProgram, oracle: PathOracle, facility: int, routes: Mapping[int, tuple[int, ...]]
) -> Inequality:
    """The facility has no paths over these routed links. So it needs another link, or one must leave its route.

    For a link with k sections, k * built - (its passings of them) counts those that it has left.
    """
    streets, links = program.streets, list(routes)
    if oracle.paths(facility, links) is None:
        order = np.argsort(streets.problem.link_cost, kind="stable")
        return inequality((program.first_link + oracle.cut(facility, links, order), 1), (facility, -1))
    weights = np.ones(program.num_links)
    weights[links] = [0 if link in streets.fixed_routes else len(routes[link]) for link in links]
    passing = [(program.passing(link, routes[link]), -1) for link in links if weights[link]]
    return inequality((program.first_link + np.arange(len(weights)), weights), *passing, (facility, -1))
