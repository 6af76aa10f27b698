"""Adjacency lists and shortest distances over an edge list."""

from __future__ import annotations

import numpy as np

from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine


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
def distances(start: Ints, arcs: Ints, weight: Floats, origin: int, barrier: int) -> Floats:
    """From `origin` to each site without entering `barrier`. Infinite where there is no way."""
    distance = np.zeros(len(start) - 1)
    is_blocked, is_queued = np.zeros(len(weight), np.bool_), np.zeros(len(start), np.bool_)
    measure(start, arcs, weight, is_blocked, origin, barrier, distance, np.zeros(len(start), np.int64), is_queued)
    return distance


@subroutine
def measure(
    start: Ints,
    arcs: Ints,
    weight: Floats,
    is_blocked: Bools,
    origin: int,
    barrier: int,
    distance: Floats,
    queue: Ints,
    is_queued: Bools,
) -> None:
    """Bellman-Ford with a circular queue, over the unblocked links. With equal weights it is breadth-first."""
    distance[:] = np.inf
    distance[origin], queue[0] = 0.0, origin
    first, last = 0, 1
    while first != last:
        site = queue[first]
        first, is_queued[site] = (first + 1 if first + 1 < len(queue) else 0), False
        for arc in range(start[site], start[site + 1]):
            head, link = arcs[arc, 0], arcs[arc, 1]
            if distance[site] + weight[link] < distance[head] and head != barrier and not is_blocked[link]:
                distance[head] = distance[site] + weight[link]
                if not is_queued[head]:
                    queue[last], is_queued[head] = head, True
                    last = last + 1 if last + 1 < len(queue) else 0
