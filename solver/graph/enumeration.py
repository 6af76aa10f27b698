"""Exhaustive search for a request's paths, which settles small graphs in microseconds."""

from __future__ import annotations

import numpy as np

from solver.graph.distances import adjacency, measure
from solver.graph.request import Request
from solver.numeric.arrays import ROOT, Bools, Ints
from solver.numeric.compiled import kernel, subroutine, wide

FOUND, IMPOSSIBLE, UNDECIDED = range(3)


@kernel
def try_every_path(request: Request, budget: int) -> tuple[int, Ints]:
    """Try every choice of paths, depth first, within `budget` steps. On success, their links in a row."""
    num_sites, num_links, count, target = request.num_sites, len(request.ends), request.count, request.target
    start, arcs = adjacency(num_sites, request.ends)
    # For each path: the links that earlier paths bar, the sites that it visits, and what is left to the target.
    is_blocked, is_visited = np.zeros((count, num_links), np.bool_), np.zeros((count, num_sites), np.bool_)
    hops_left, length_left = np.zeros((count, num_sites)), np.zeros((count, num_sites))
    queue, is_queued = np.zeros(num_sites + 1, np.int64), np.zeros(num_sites + 1, np.bool_)
    is_risk_met, one = np.zeros(request.num_risks, np.bool_), np.zeros(num_links)
    one[:] = 1.0
    # The arcs of all paths in a row, the length of its own path before each, and where each path starts.
    trail, length = np.zeros(num_links + 1, np.int64), np.zeros(num_links + 1)
    first = np.zeros(count, np.int64)
    path, depth, site, arc, is_new_path = wide(0), wide(0), wide(ROOT), start[ROOT], True
    while budget > 0:
        budget -= 1
        if is_new_path:
            blocked = is_blocked[path]
            _block(request, arcs, trail[:depth], first[:path], is_visited[:path], is_risk_met, blocked)
            measure(start, arcs, one, blocked, target, wide(ROOT), hops_left[path], queue, is_queued)
            if request.max_length < np.inf:
                measure(start, arcs, request.length, blocked, target, wide(ROOT), length_left[path], queue, is_queued)
            budget, is_new_path = budget - len(arcs), False
        if arc < start[site + 1]:
            head, link = arcs[arc, 0], arcs[arc, 1]
            is_too_far = depth - first[path] + 1 + hops_left[path, head] > request.hop_limit
            is_too_long = length[depth] + request.length[link] + length_left[path, head] > request.max_length
            if is_too_far or is_too_long or is_blocked[path, link] or is_visited[path, head]:
                arc += 1
                continue
            trail[depth], is_visited[path, head] = arc, True
            depth += 1
            if head != target:
                site, arc, length[depth] = head, start[head], length[depth - 1] + request.length[link]
            elif path + 1 < count:
                # Paths are interchangeable, so each leaves the root by a later arc than the one before.
                site, arc, length[depth], is_new_path = ROOT, trail[first[path]] + 1, 0.0, True
                path += 1
                first[path] = depth
            else:
                for step in range(depth):
                    trail[step] = arcs[trail[step], 1]
                return FOUND, trail[:depth]
        elif depth == 0:
            return IMPOSSIBLE, trail[:0]
        else:
            if depth == first[path]:
                path -= 1
            depth -= 1
            arc = trail[depth]
            is_visited[path, arcs[arc, 0]] = False
            site = ROOT if depth == first[path] else arcs[trail[depth - 1], 0]
            arc += 1
    return UNDECIDED, trail[:0]


@subroutine
def _block(
    request: Request, arcs: Ints, trail: Ints, first: Ints, is_visited: Bools, is_risk_met: Bools, is_blocked: Bools
) -> None:
    """Mark the links that the earlier paths, whose arcs are `trail`, leave no later path."""
    is_blocked[:], is_risk_met[:] = False, False
    for arc in trail:
        link = arcs[arc, 1]
        is_blocked[link] = True
        for entry in range(request.risk_span[link, 0], request.risk_span[link, 1]):
            is_risk_met[request.risks[entry]] = True
    for link in range(len(is_blocked)):
        for entry in range(request.risk_span[link, 0], request.risk_span[link, 1]):
            is_blocked[link] |= is_risk_met[request.risks[entry]]
        num_from_home = 0
        for path in range(len(first)):
            num_from_home += request.home[arcs[trail[first[path]], 1]] == request.home[link]
            for end in range(2 if request.is_site_disjoint else 0):
                site = request.ends[link, end]
                is_blocked[link] |= is_visited[path, site] and site != request.target
        is_blocked[link] |= num_from_home >= request.most_per_root
