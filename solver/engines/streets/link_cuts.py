"""Cuts that ask for links. They hold under every rule, since no rule allows a path that the paper's problem forbids.

Give the roots the label 0, a facility H + 1, and each other site any label between. A path of at most H links must
skip a label. So an open facility needs λ links that skip one: a *jump cut*. With diverse streets, one of its paths also
avoids any given section, so one of those links must avoid it: a *dig cut*.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.engines.streets.route_program import Inequality, RouteProgram, inequality
from solver.graph.flow import cut_sides, residual_graph
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel
from solver.problem import Problem

MAX_LAYERS = 8  # A higher hop limit is left to the check of whole plans.
UNLIMITED = 1e6
LEAST_VIOLATION = 0.01
MAX_DIG_CUTS = 60
SECTIONS_PER_CUT = 2


def short_of(
    num_nodes: int, tails: Ints, heads: Ints, forward: Floats, backward: Floats, sinks: Ints, wanted: Floats
) -> tuple[Ints, Bools]:
    """The sinks that node 0 cannot send the wanted flow, each twice, and their side of a minimum cut near each end."""
    graph = residual_graph(num_nodes, *map(np.ascontiguousarray, (tails, heads, forward, backward)))
    nobody = np.zeros(len(sinks) + 1, np.int64), np.zeros(0, np.int64)
    values, sides = cut_sides(graph, (np.arange(len(sinks) + 1), np.ascontiguousarray(sinks)), nobody, wanted)
    short = np.flatnonzero(values < wanted)
    return np.repeat(short, 2), sides[short].reshape(-1, num_nodes)


class LinkCutter:
    def __init__(self, program: RouteProgram) -> None:
        self._program, self._streets = program, program.streets
        problem = self._problem = program.streets.problem
        self._ends = np.where(problem.links < problem.num_roots, 0, problem.links)
        limit = problem.path_rule.hop_limit
        self._layers = np.where((limit <= MAX_LAYERS) & (limit < problem.num_sites - problem.num_roots), limit, 0)
        # Of equally violated cuts the best has few cheap links, as the LP would turn to those next.
        appeal = (
            1 / (problem.link_cost + problem.link_cost.mean() / 10 + 1e-9) ** 2 if len(problem.links) else np.zeros(0)
        )
        self._tie_break = 0.02 * appeal / (appeal.sum() or 1)
        self._is_usable = _usable_links(problem)
        self._random = np.random.default_rng(0)

    def jump_cuts(self, built: Floats) -> list[Inequality]:
        program, num_paths = self._program, self._problem.path_rule.num_paths
        wanted = (program.point[: len(num_paths)] * num_paths) * (np.arange(len(num_paths)) >= self._problem.num_roots)
        found = list(self._violated(built, wanted))
        for facility in np.flatnonzero((wanted > LEAST_VIOLATION) & (~self._is_usable @ built > 0)).tolist():
            found += self._violated(built * self._is_usable[facility], wanted * (np.arange(len(wanted)) == facility))
        return [inequality((program.first_link + links, 1), (owner, -num_paths[owner])) for _, owner, links in found]

    def dig_cuts(self, built: Floats) -> list[Inequality]:
        program, streets = self._program, self._streets
        opened = program.point[: len(streets.is_diverse)] * streets.is_diverse
        opened[: self._problem.num_roots] = 0
        used, users, alike = program.used_routes() if opened.any() else [], defaultdict(list), defaultdict(list)
        for index, ((_, route), _) in enumerate(used):
            for section in route:
                users[section].append(index)
        for section, own in users.items():
            alike[tuple(own), streets.may_share[:, section].tobytes()].append(section)
        found = []
        for (own, _), sections in alike.items():
            # One link carries one path at most, so its loss leaves another if the jump cuts hold.
            if len({used[index][0][0] for index in own}) > 1:
                left = built.copy()
                for index in own:
                    left[used[index][0][0]] -= used[index][1]
                cuts = self._violated(left, opened * ~streets.may_share[:, sections[0]])
                found += [(*cut, sections) for cut in sorted(cuts, key=lambda cut: (-cut[0], len(cut[2])))[:2]]
        return [
            inequality((program.first_link + links, 1), (program.passing(links, section), -1), (facility, -1))
            for _, facility, links, sections in sorted(found, key=lambda cut: -cut[0])[:MAX_DIG_CUTS]
            for section in self._random.permutation(sections)[:SECTIONS_PER_CUT]
        ]

    def _violated(self, capacity: Floats, wanted: Floats) -> Iterator[tuple[float, int, Ints]]:
        """Rows of (violation, facility, the links that skip a label), one for each distinct set of links."""
        facilities, num_sites = np.flatnonzero(wanted > LEAST_VIOLATION), self._problem.num_sites
        owners, labels = self._labels(capacity, facilities[np.argsort(-wanted[facilities])], wanted)
        if not len(owners):
            return
        cells = self._ends[:, 0] * num_sites + self._ends[:, 1]
        weight = np.bincount(cells, capacity + self._tie_break, num_sites**2).reshape(num_sites, num_sites)
        improve_labels(labels, owners, weight + weight.T, self._layers[owners] > 0)
        skips = np.abs(labels[:, self._ends[:, 0]] - labels[:, self._ends[:, 1]]) > 1
        skips &= self._is_usable[owners]
        violation, seen = wanted[owners] - skips @ capacity, set()
        for row in np.argsort(-violation, kind="stable").tolist():
            if violation[row] > LEAST_VIOLATION and (key := skips[row].tobytes()) not in seen:
                seen.add(key)
                yield violation[row], int(owners[row]), np.flatnonzero(skips[row])

    def _labels(self, capacity: Floats, facilities: Ints, wanted: Floats) -> tuple[Ints, Ints]:
        """First labels from minimum cuts: of the links themselves, and of a copy of them for each hop."""
        num_sites, is_used = self._problem.num_sites, capacity > 1e-7
        (u, v), room = self._ends[is_used].T, capacity[is_used]
        short, sides = short_of(num_sites, u, v, room, room, facilities, wanted[facilities] - LEAST_VIOLATION)
        owners, labels = facilities[short], sides * np.maximum(2, self._layers[facilities[short], None] + 1)
        if not len(limited := facilities[self._layers[facilities] > 0]):
            return owners, labels
        # Node (h - 1) * sites + v is site v, reached within h hops.
        depth, is_inner = int(self._layers[limited].max()), u > 0
        sites = np.arange(1, num_sites)
        tail, head = (
            np.concatenate((u[is_inner], v[is_inner], sites)),
            np.concatenate((v[is_inner], u[is_inner], sites)),
        )
        inner = np.concatenate((room[is_inner], room[is_inner], np.full(len(sites), UNLIMITED)))
        offsets = num_sites * np.arange(depth - 1)[:, None]
        tails, heads = np.append(u[~is_inner], tail + offsets), np.append(v[~is_inner], head + offsets + num_sites)
        forward = np.append(room[~is_inner], np.tile(inner, depth - 1))
        sinks = limited + num_sites * (self._layers[limited] - 1)
        # A cut counts several copies of a link, and an inequality counts it once. So a larger cut may be violated too.
        short, sides = short_of(depth * num_sites, tails, heads, forward, 0 * forward, sinks, 2 * wanted[limited])
        layered = np.minimum(
            1 + sides.reshape(-1, depth, num_sites).sum(axis=1), self._layers[limited[short], None] + 1
        )
        layered[:, 0], layered[np.arange(len(short)), limited[short]] = 0, self._layers[limited[short]] + 1
        return np.append(owners, limited[short]), np.vstack((labels, layered))


def _usable_links(problem: Problem) -> Bools:
    """Servers x links: False where every path over the link is too long, even on the shortest routes."""
    rule, (u, v) = problem.path_rule, problem.links.T
    if np.isinf(rule.max_length).all():
        return np.ones((problem.num_servers, len(u)), bool)
    distance = np.where(np.eye(problem.num_sites, dtype=bool), 0.0, np.inf)
    np.minimum.at(distance, (u, v), rule.link_length)
    distance = np.minimum(distance, distance.T)
    for site in range(problem.num_sites):
        distance = np.minimum(distance, distance[:, site, None] + distance[site])
    before, after = distance[: problem.num_roots].min(axis=0), distance[: problem.num_servers]
    shortest = np.minimum(before[u] + after[:, v], before[v] + after[:, u]) + rule.link_length
    return shortest * (1 - 1e-12) <= rule.length_limit[:, None]


@kernel
def improve_labels(labels: Ints, owners: Ints, weight: Floats, is_limited: Bools) -> None:
    """In each row, give one site after another its best label. Without a hop limit only the two outer ones count."""
    at_label = np.zeros(MAX_LAYERS + 4)
    for row in range(len(labels)):
        label, top, has_changed = labels[row], labels[row, owners[row]], True
        while has_changed:
            has_changed = False
            for site in range(1, len(label)):
                if site == owners[row]:
                    continue
                at_label[:] = 0.0
                for other in range(len(label)):
                    at_label[label[other] + 1] += weight[site, other]
                spared = at_label[label[site]] + at_label[label[site] + 1] + at_label[label[site] + 2]
                for choice in range(top + 1):
                    offer = at_label[choice] + at_label[choice + 1] + at_label[choice + 2]
                    if offer > spared + 1e-12 and (is_limited[row] or choice == 0 or choice == top):
                        label[site], spared, has_changed = choice, offer, True
