"""Cuts that ask for links. They hold under every rule, since no rule allows a path that the paper's problem forbids.

Give the roots the label 0, a target's members H + 1, and each other site any label between. A path of at most H links
must skip a label. So an open target needs λ links that skip one: a *jump cut*. With diverse streets, one of its paths
also avoids any given section, so one of those links must avoid it: a *dig cut*.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.engines.streets.bounding.route_program import Inequality, RouteProgram, inequality
from solver.engines.streets.bounding.targets import LEAST_VIOLATION, short_of
from solver.engines.tree.cuts.jump import hop_arcs
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel
from solver.problem import Problem

MAX_LAYERS = 8  # A higher hop limit is left to the check of whole plans.
MAX_JUMP_CUTS = 40
MAX_DIG_CUTS = 60
SECTIONS_PER_CUT = 2


class LinkCutter:
    def __init__(self, program: RouteProgram) -> None:
        self._program, self._targets = program, program.targets
        problem = self._problem = program.streets.problem
        self._ends = np.where(problem.links < problem.num_roots, 0, problem.links)
        limit = self._targets.hop_limit
        self._layers = np.where((limit <= MAX_LAYERS) & (limit < problem.num_sites - problem.num_roots), limit, 0)
        # Of equally violated cuts the best has few cheap links, as the LP would turn to those next.
        appeal = 1 / (problem.link_cost + problem.link_cost.sum() / (10 * len(problem.links) or 1) + 1e-9) ** 2
        self._tie_break = 0.02 * appeal / (appeal.sum() or 1)
        self._is_usable = self._targets.for_any_member(_usable_links(problem))
        self._is_member = np.pad(self._targets.has_member, ((0, 0), (0, problem.num_sites - problem.num_servers)))
        self._random = np.random.default_rng(0)

    def jump_cuts(self, built: Floats) -> list[Inequality]:
        program, num_paths = self._program, self._targets.num_paths
        chosen, wanted = self._targets.worth_cutting(program.point), program.point[: len(num_paths)] * num_paths
        found = list(self._violated(built, chosen, wanted))
        for target in chosen[~self._is_usable[chosen] @ built > 0]:
            found += self._violated(built * self._is_usable[target], np.array([target]), wanted)
        found = sorted(found, key=lambda cut: -cut[0])[:MAX_JUMP_CUTS]
        return [inequality((program.first_link + links, 1), (owner, -num_paths[owner])) for _, owner, links in found]

    def dig_cuts(self, built: Floats) -> list[Inequality]:
        program, found = self._program, []
        chosen = self._targets.worth_cutting(program.point)
        for sections, lost in self._shared_sections():
            cuts = self._violated(built - lost, chosen[~self._targets.may_share[chosen, sections[0]]], program.point)
            found += [(*cut, sections) for cut in sorted(cuts, key=lambda cut: (-cut[0], len(cut[2])))[:2]]
        return [
            inequality((program.first_link + links, 1), (program.passing(links, section), -1), (target, -1))
            for _, target, links, sections in sorted(found, key=lambda cut: -cut[0])[:MAX_DIG_CUTS]
            for section in self._random.permutation(sections)[:SECTIONS_PER_CUT]
        ]

    def _shared_sections(self) -> Iterator[tuple[list[int], Floats]]:
        """Sets of sections that the same routes pass, each with how much of every link a dig there would cut."""
        users, alike = defaultdict(list), defaultdict(list)
        for (link, route), value in self._program.used_routes():
            for section in route:
                users[section].append((link, value))
        for section, own in users.items():
            alike[tuple(own), self._targets.may_share[:, section].tobytes()].append(section)
        for (passing, _), sections in alike.items():
            links, values = zip(*passing, strict=True)
            # One link carries one path at most, so its loss leaves another if the jump cuts hold.
            if len(set(links)) > 1:
                yield sections, np.bincount(links, values, self._program.num_links).astype(float)

    def _violated(self, capacity: Floats, targets: Ints, wanted: Floats) -> Iterator[tuple[float, int, Ints]]:
        """Rows of (violation, target, the links that skip a label), one for each distinct set of links."""
        num_sites = self._problem.num_sites
        plain, layered = self._plain_labels(capacity, targets, wanted), self._layered_labels(capacity, targets, wanted)
        owners, labels = np.append(plain[0], layered[0]), np.vstack((plain[1], layered[1]))
        if not len(owners):
            return
        cells = self._ends[:, 0] * num_sites + self._ends[:, 1]
        weight = (
            np.bincount(cells, capacity + self._tie_break, num_sites**2).astype(float).reshape(num_sites, num_sites)
        )
        improve_labels(labels, self._is_member[owners], weight + weight.T, self._layers[owners] > 0)
        skips = np.abs(labels[:, self._ends[:, 0]] - labels[:, self._ends[:, 1]]) > 1
        skips &= self._is_usable[owners]
        violation, seen = wanted[owners] - skips @ capacity, set()
        for row in np.argsort(-violation, kind="stable").tolist():
            if violation[row] > LEAST_VIOLATION and (key := skips[row].tobytes()) not in seen:
                seen.add(key)
                yield violation[row], int(owners[row]), np.flatnonzero(skips[row])

    def _plain_labels(self, capacity: Floats, targets: Ints, wanted: Floats) -> tuple[Ints, Ints]:
        """First labels and their targets, from minimum cuts of the links."""
        num_sites, is_used = self._problem.num_sites, capacity > 1e-7
        (u, v), room = self._ends[is_used].T, capacity[is_used]
        sinks = self._targets.sites_of(targets)
        short, sides = short_of(num_sites, u, v, room, room, sinks, wanted[targets] - LEAST_VIOLATION)
        return targets[short], sides * np.maximum(2, self._layers[targets[short], None] + 1)

    def _layered_labels(self, capacity: Floats, targets: Ints, wanted: Floats) -> tuple[Ints, Ints]:
        """The same from a copy of the links for each hop. Node (h - 1) * sites + v is site v, reached within h hops."""
        num_sites, is_used = self._problem.num_sites, capacity > 1e-7
        targets = targets[self._layers[targets] > 0]
        depth = int(self._layers[targets].max(initial=1))
        tails, heads, room = hop_arcs(self._ends[is_used], capacity[is_used], False, num_sites, depth)
        start, sinks = self._targets.sites_of(targets)
        sinks += num_sites * np.repeat(self._layers[targets] - 1, np.diff(start))
        # A cut counts several copies of a link, and an inequality counts it once. So a larger cut may be violated too.
        short, sides = short_of(depth * num_sites, tails, heads, room, 0 * room, (start, sinks), 2 * wanted[targets])
        owners = targets[short]
        top = self._layers[owners, None] + 1
        labels = np.minimum(1 + sides.reshape(-1, depth, num_sites).sum(axis=1), top)
        labels[:, 0] = 0
        return owners, np.where(self._is_member[owners], top, labels)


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
def improve_labels(labels: Ints, is_member: Bools, weight: Floats, is_limited: Bools) -> None:
    """In each row, give one site after another its best label. Without a hop limit only the two outer ones count."""
    at_label = np.zeros(MAX_LAYERS + 4)
    for row in range(len(labels)):
        label, top, has_changed = labels[row], 0, True
        for own in label:
            top = max(top, own)
        while has_changed:
            has_changed = False
            for site in range(1, len(label)):
                if is_member[row, site]:
                    continue
                at_label[:] = 0.0
                for other in range(len(label)):
                    at_label[label[other] + 1] += weight[site, other]
                spared = at_label[label[site]] + at_label[label[site] + 1] + at_label[label[site] + 2]
                for choice in range(top + 1):
                    offer = at_label[choice] + at_label[choice + 1] + at_label[choice + 2]
                    if offer > spared + 1e-12 and (is_limited[row] or choice == 0 or choice == top):
                        label[site], spared, has_changed = choice, offer, True
