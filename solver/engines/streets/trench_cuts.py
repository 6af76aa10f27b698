"""Cuts that ask for trenches. They hold under every rule."""

from __future__ import annotations

from collections import Counter

import numpy as np

from solver.engines.streets.link_cuts import LEAST_VIOLATION, short_of
from solver.engines.streets.route_program import Inequality, RouteProgram, inequality
from solver.numeric.arrays import Floats

NESTED_CUTS = 4
CREEP = 1e-4  # added to every capacity, so that of equal cuts one with few sections is found
MAX_PASSING_CUTS = 250


def reach_cuts(program: RouteProgram, built: Floats) -> list[Inequality]:
    """Trenches, ducts and links with a fixed route must lead from the roots to each open facility.

    With diverse streets, any line between the two is crossed twice, unless by a section that has no way around it.
    Otherwise some of the trenches form a tree, which can be directed away from the roots.
    """
    streets, problem = program.streets, program.streets.problem
    allowed, fixed = np.flatnonzero(streets.is_allowed), np.array(list(streets.fixed_routes), np.int64)
    node = np.arange(streets.num_junctions) + 1
    node[streets.junction[: problem.num_roots]] = 0
    tails, heads = node[np.vstack((streets.ends[allowed], streets.junction[problem.links[fixed]]))].T
    forward, backward = (
        np.append(program.first_trench + allowed + offset, program.first_link + fixed)
        for offset in (0, streets.count * (program.num_directions - 1))
    )
    values, cuts, seen = np.append(program.point, built), [], set()
    is_directed = program.num_directions == 2
    for facility in sorted(problem.facilities, key=lambda each: -values[each]):
        sink, times = node[streets.junction[[facility]]], 1 + streets.is_diverse[facility]
        if values[facility] < LEAST_VIOLATION or sink[0] == 0:
            continue
        weight = np.append(1 + (times - 1) * streets.may_share[facility, allowed], np.ones(len(fixed)))
        room, wanted = [values[each] * weight + CREEP for each in (forward, backward)], times * values[[facility]]
        for _ in range(NESTED_CUTS):
            sides = short_of(len(node) + 1, tails, heads, *room, sink, wanted - LEAST_VIOLATION)[1]
            for side in sides:
                enters, leaves = side[heads] & ~side[tails], side[tails] & ~side[heads]
                if (key := (enters | leaves).tobytes()) not in seen:
                    seen.add(key)
                    terms = (forward[enters], weight[enters]), (backward[leaves], weight[leaves])
                    cuts.append(inequality(*terms, (facility, -times)))
                # With this cut filled, the next search finds one that shares nothing with it.
                room[0][enters if is_directed else enters | leaves] = times
                room[1][leaves if is_directed else enters | leaves] = times
            if not len(sides):
                break
    return cuts


def passing_cuts(program: RouteProgram) -> list[Inequality]:
    """A section is dug at least as much as any one link passes it."""
    streets, passed = program.streets, Counter[tuple[int, int]]()
    for (link, route), value in program.used_routes():
        for section in () if link in streets.fixed_routes else route:
            passed[link, section] += value
    dug = program.point[program.first_trench :].reshape(program.num_directions, -1).sum(axis=0)
    unpaid = [
        ((value - dug[section]) * streets.trench_cost[section], link, section)
        for (link, section), value in passed.items()
        if value > dug[section] + 1e-6 and streets.trench_cost[section] > 0
    ]
    return [
        inequality((program.trench(section), 1), (program.passing(link, section), -1))
        for _, link, section in sorted(unpaid, reverse=True)[:MAX_PASSING_CUTS]
    ]
