"""Exhaustive search for short disjoint paths, which settles small graphs in microseconds."""

from __future__ import annotations

import numpy as np

from solver.numeric.arrays import ROOT, Bools, Ints
from solver.numeric.compiled import kernel, subroutine

FOUND, IMPOSSIBLE, UNDECIDED = range(3)


@kernel
def adjacency(num_sites: int, links: Ints) -> tuple[Ints, Ints]:
    """Where each site's arcs start, and for each arc its head and its link."""
    start, filled = np.zeros(num_sites + 1, np.int64), np.zeros(num_sites, np.int64)
    for link in range(len(links)):
        start[links[link, 0] + 1] += 1
        start[links[link, 1] + 1] += 1
    for site in range(num_sites):
        start[site + 1] += start[site]
    arcs = np.zeros((2 * len(links), 2), np.int64)
    for link in range(len(links)):
        for end in range(2):
            tail = links[link, end]
            arc = start[tail] + filled[tail]
            arcs[arc, 0], arcs[arc, 1] = links[link, 1 - end], link
            filled[tail] += 1
    return start, arcs


@kernel
def hop_distances(start: Ints, arcs: Ints, origin: int, barrier: int) -> Ints:
    """Hops from `origin` without passing through `barrier`; the number of sites where there is no way."""
    distance = np.zeros(len(start) - 1, np.int64)
    _measure(start, arcs, np.zeros(len(arcs) // 2, np.bool_), origin, barrier, distance, np.zeros(len(start), np.int64))
    return distance


@kernel
def backtrack(start: Ints, arcs: Ints, target: int, hop_limit: int, count: int, budget: int) -> tuple[int, Ints]:
    """Try every choice of paths, within `budget` steps. On success, the heads of their arcs in a row."""
    num_sites = len(start) - 1
    is_taken, is_visited = np.zeros(len(arcs) // 2, np.bool_), np.zeros((count, num_sites), np.bool_)
    to_target, queue = np.zeros((count, num_sites), np.int64), np.zeros(num_sites, np.int64)
    trail, first = np.zeros(count * hop_limit + 1, np.int64), np.zeros(count, np.int64)
    _measure(start, arcs, is_taken, target, ROOT, to_target[0], queue)
    path, depth, site, arc = 0, 0, ROOT, start[ROOT]
    while budget > 0:
        budget -= 1
        if arc < start[site + 1]:
            head, link = arcs[arc, 0], arcs[arc, 1]
            is_too_far = depth - first[path] + 1 + to_target[path, head] > hop_limit
            if head == ROOT or is_taken[link] or is_visited[path, head] or is_too_far:
                arc += 1
                continue
            trail[depth], is_taken[link], is_visited[path, head] = arc, True, True
            depth += 1
            if head != target:
                site, arc = head, start[head]
            elif path + 1 < count:
                # Paths are interchangeable, so each leaves the root by a later arc than the one before.
                site, arc = ROOT, trail[first[path]] + 1
                path += 1
                first[path] = depth
                _measure(start, arcs, is_taken, target, ROOT, to_target[path], queue)
                budget -= len(arcs)
            else:
                for step in range(depth):
                    trail[step] = arcs[trail[step], 0]
                return FOUND, trail[:depth]
        elif depth == 0:
            return IMPOSSIBLE, trail[:0]
        else:
            if depth == first[path]:
                path -= 1
            depth -= 1
            arc = trail[depth]
            is_taken[arcs[arc, 1]], is_visited[path, arcs[arc, 0]] = False, False
            site = ROOT if depth == first[path] else arcs[trail[depth - 1], 0]
            arc += 1
    return UNDECIDED, trail[:0]


@subroutine
def _measure(start: Ints, arcs: Ints, is_taken: Bools, origin: int, barrier: int, distance: Ints, queue: Ints) -> None:
    far = len(distance)
    distance[:] = far
    distance[origin], queue[0] = 0, origin
    done, size = 0, 1
    while done < size:
        site = queue[done]
        done += 1
        for arc in range(start[site], start[site + 1]):
            head = arcs[arc, 0]
            if distance[head] == far and head != barrier and not is_taken[arcs[arc, 1]]:
                distance[head], queue[size] = distance[site] + 1, head
                size += 1
