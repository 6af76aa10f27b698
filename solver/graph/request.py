"""One question to the path searches: has this site so many paths over these links?"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.graph.distances import adjacency, measure
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import kernel, wide

Paths = list[list[int]]  # each as its links, from a root


class Request(NamedTuple):
    """All roots are merged into site 0, so that no path can pass through one. `home` remembers which was which."""

    num_sites: int
    ends: Ints  # for each link: (u, v) with u < v
    home: Ints  # for each link: the root that it leaves, or -1
    length: Floats  # for each link
    risk_span: Ints  # the risks of link k are risks[risk_span[k, 0] : risk_span[k, 1]]
    risks: Ints
    num_risks: int
    num_roots: int
    target: int
    count: int  # type: ignore[assignment]
    hop_limit: int
    max_length: float
    is_site_disjoint: bool
    most_per_root: int  # how many of the paths may start at one root

    def over(self, links: Ints) -> Request:
        """The same question over some of the links, which are numbered anew."""
        return Request(
            self.num_sites, self.ends[links], self.home[links], self.length[links], self.risk_span[links], *self[5:]
        )

    def risks_of(self, link: int) -> list[int]:
        return self.risks[self.risk_span[link, 0] : self.risk_span[link, 1]].tolist()

    def is_too_long(self, path: list[int]) -> bool:
        return len(path) > self.hop_limit or (self.max_length < np.inf and self.length[path].sum() > self.max_length)

    def shares_a_risk(self, paths: Paths) -> bool:
        met = [{risk for link in path for risk in self.risks_of(link)} for path in paths if self.num_risks]
        return sum(map(len, met)) > len(set().union(*met))


@kernel
def usable_directions(request: Request) -> tuple[Bools, Floats]:
    """For each link and each of its ends, whether a walk that is short enough can leave that end by it.

    Also each site's hops from the root (row 0) and to the target (row 1).
    """
    ends, num_sites, num_links = request.ends, request.num_sites, len(request.ends)
    start, arcs = adjacency(num_sites, ends)
    is_usable, is_blocked = np.zeros((num_links, 2), np.bool_), np.zeros(num_links, np.bool_)
    queue, is_queued = np.zeros(num_sites + 1, np.int64), np.zeros(num_sites + 1, np.bool_)
    distance, one = np.zeros((2, num_sites)), np.zeros(num_links)
    is_usable[:], one[:] = True, 1.0
    for by_hops in range(0 if request.max_length < np.inf else 1, 2):
        weight, limit = (one, float(request.hop_limit)) if by_hops else (request.length, request.max_length)
        measure(start, arcs, weight, is_blocked, wide(ROOT), request.target, distance[0], queue, is_queued)
        measure(start, arcs, weight, is_blocked, request.target, wide(ROOT), distance[1], queue, is_queued)
        for link in range(num_links):
            for end in range(2):
                if distance[0, ends[link, end]] + weight[link] + distance[1, ends[link, 1 - end]] > limit:
                    is_usable[link, end] = False
    return is_usable, distance


def split_flow(arcs: Iterable[tuple[int, int, int]], num_sites: int, target: int) -> Paths:
    """The paths in a whole flow of arcs (tail, head, link), without their loops. Node k is a copy of site k % sites."""
    leaving = defaultdict(list)
    for tail, head, link in arcs:
        leaving[tail].append((head, link))
    paths = []
    for node, link in leaving[ROOT]:
        reached_by = {node % num_sites: link}
        while node % num_sites != target:
            node, link = leaving[node].pop()
            reached_by.setdefault(node % num_sites, link)
            while next(reversed(reached_by)) != node % num_sites:
                reached_by.popitem()
        paths.append(list(reached_by.values()))
    return paths
