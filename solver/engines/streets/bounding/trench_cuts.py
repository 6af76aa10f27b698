"""Cuts that tie trenches to facilities and to cables. They hold under every rule.

Take the sections that a plan's new cables pass, and its links with a fixed route, as one graph with the roots merged.
A section is a *spur* if it is a bridge of that graph with an open facility beyond it, and it points away from the
roots. Any other section of the graph is a *ring* section. The LP has a column for each of these three states.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.engines.streets.bounding.route_program import Inequality, RouteProgram, inequality
from solver.engines.streets.bounding.targets import LEAST_VIOLATION, short_of
from solver.numeric.arrays import Floats

NESTED_CUTS = 4
TIE_BREAK = 3e-3  # added to every capacity, so that of nearly equal cuts one with few sections is found
MAX_REACH_CUTS = 80
MAX_PASSING_CUTS = 250


def reach_cuts(program: RouteProgram, built: Floats) -> list[Inequality]:
    """Across any line between the roots and a target: rings + 2 * (spurs towards the target) >= 2 * open.

    Proof: the graph crosses the line. A crossing that is no bridge lies on a cycle, and a cycle crosses twice. So of
    the bridges and cycles on the way to the open facility, one crosses towards it as a spur, or twice as rings.
    With diverse streets, such a spur must be one that the paths may share. A link with a fixed route counts as a ring,
    and twice if the target needs only one path: otherwise it cannot be a bridge.
    """
    graph, values = _TrenchGraph(program), np.append(program.point, built)
    targets = program.targets.worth_cutting(program.point).tolist()
    distinct: dict[bytes, Inequality] = {}
    for target in targets:
        for line, cut in graph.violated(target, values):
            distinct.setdefault(line, cut)
    return sorted(distinct.values(), key=lambda cut: -cut.violation(values) / len(cut.values) ** 0.5)[:MAX_REACH_CUTS]


class _TrenchGraph:
    """Its edges are the allowed sections, and then the links with a fixed route. All roots are node 0."""

    def __init__(self, program: RouteProgram) -> None:
        streets, problem, self._targets = program.streets, program.streets.problem, program.targets
        self._sections, fixed = np.flatnonzero(streets.is_allowed), np.array(list(streets.fixed_routes), np.int64)
        node = np.arange(streets.num_junctions) + 1
        node[streets.junction[: problem.num_roots]] = 0
        self._num_nodes, self._node_of_site = len(node) + 1, node[streets.junction]
        self._ends = node[np.vstack((streets.ends[self._sections], streets.junction[problem.links[fixed]]))].T
        # The features of each edge. A link is never a spur, so its weight as one is zero.
        self._ring, *self._spurs = (
            np.append(row, program.first_link + fixed) for row in program.trench(self._sections)
        )

    def violated(self, target: int, values: Floats) -> Iterator[tuple[bytes, Inequality]]:
        """Cuts that share no edge, each with a key for the line that it draws."""
        targets, (tails, heads), num_sections = self._targets, self._ends, len(self._sections)
        sinks = np.unique(self._node_of_site[targets.members[target]])
        if sinks[0] == 0:
            return
        ring_weight, may_be_spur = np.ones(len(tails)), np.zeros(len(tails), bool)
        ring_weight[num_sections:] += targets.num_paths[target] == 1
        may_be_spur[:num_sections] = targets.may_share[target, self._sections]
        onward, back = (
            values[self._ring] * ring_weight + 2 * values[spur] * may_be_spur + TIE_BREAK for spur in self._spurs
        )
        sink_set, wanted = (np.array([0, len(sinks)]), sinks), 2 * values[[target]] - LEAST_VIOLATION
        for _ in range(NESTED_CUTS):
            sides = short_of(self._num_nodes, tails, heads, onward, back, sink_set, wanted)[1]
            if not len(sides):
                return
            for side in sides:
                enters, leaves = side[heads] & ~side[tails], side[tails] & ~side[heads]
                crosses = enters | leaves
                spurs = np.append(self._spurs[0][enters & may_be_spur], self._spurs[1][leaves & may_be_spur])
                yield (
                    crosses.tobytes(),
                    inequality((self._ring[crosses], ring_weight[crosses]), (spurs, 2), (target, -2)),
                )
                onward[enters] = back[leaves] = 2  # With this cut filled, the next search finds another.


def cable_cuts(program: RouteProgram) -> list[Inequality]:
    """For each section: its new cables >= ring + λ * spur, with the least λ of any facility.

    Proof: a spur carries all paths of the facility beyond it, and no two of them share a link.
    """
    streets, problem = program.streets, program.streets.problem
    if not streets.rule.link_price:
        return []
    per_spur = problem.path_rule.num_paths[problem.num_roots :].min(initial=problem.disjoint_paths)
    weights, states = np.array([1, per_spur, per_spur]), program.trench(np.arange(streets.count))
    lacking = weights @ program.point[states] - program.spare_cable
    for (_, section), value in _passings(program).items():
        lacking[section] -= value
    return [
        inequality((program.any_passing(section), 1), (states[:, section], -weights))
        for section in np.flatnonzero(lacking > 1e-4).tolist()
    ]


def passing_cuts(program: RouteProgram) -> list[Inequality]:
    """A section is dug, in one of its states, at least as much as any one link passes it."""
    streets = program.streets
    dug = program.point[program.trench(np.arange(streets.count))].sum(axis=0)
    rising = sorted(_passings(program).items(), key=lambda item: item[1])
    heaviest = {section: (link, value) for (link, section), value in rising}
    unpaid = [
        ((value - dug[section]) * streets.trench_cost[section], link, section)
        for section, (link, value) in heaviest.items()
        if value > dug[section] + 1e-6 and streets.trench_cost[section] > 0
    ]
    return [
        inequality((program.trench(section), 1), (program.passing(link, section), -1))
        for _, link, section in sorted(unpaid, reverse=True)[:MAX_PASSING_CUTS]
    ]


def _passings(program: RouteProgram) -> dict[tuple[int, int], float]:
    """How much of each new cable passes each section."""
    passed = defaultdict[tuple[int, int], float](float)
    for (link, route), value in program.used_routes():
        for section in () if link in program.streets.fixed_routes else route:
            passed[link, section] += value
    return passed
