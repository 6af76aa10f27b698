"""Depth-first enumeration of the sets of open facilities that could beat a given cost.

Savings are submodular, so a set's supersets save at most the sum of what each added facility saves by itself,
and a facility that does not save its opening cost never will. The core costs at least what any one facility's does.
"""

from __future__ import annotations

import numpy as np

from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel

MAX_DEPTH = 12


@kernel
def promising_sets(
    access_cost: Floats,
    opening_cost: Floats,
    core_bound: Floats,
    locked_cost: Floats,
    candidates: Ints,
    cutoff: float,
    budget: int,
    found: Bools,
    found_cost: Floats,
) -> int:
    """Fill `found` with sets of `candidates` and `found_cost` with their opening and access cost.

    `access_cost` is servers x clients, and `locked_cost` is what each client pays if no candidate opens.
    Returns how many there are, or -1 if they do not fit or take more than `budget` steps.
    """
    paid = np.zeros((MAX_DEPTH + 1, len(locked_cost)))
    queue, gain = np.zeros((MAX_DEPTH + 1, len(candidates)), np.int64), np.zeros((MAX_DEPTH + 1, len(candidates)))
    size, tried = np.zeros(MAX_DEPTH + 1, np.int64), np.zeros(MAX_DEPTH + 1, np.int64)
    cost, core, in_reach = np.zeros(MAX_DEPTH + 1), np.zeros(MAX_DEPTH + 1), np.zeros(MAX_DEPTH + 1)
    for client in range(len(locked_cost)):
        paid[0, client] = locked_cost[client]
        cost[0] += locked_cost[client]
    core[0] = core_bound[0]
    depth, count, rest = 0, 0, candidates
    while True:
        if cost[depth] + core[depth] < cutoff:
            if count == len(found):
                return -1
            for level in range(depth):
                found[count, queue[level, tried[level] - 1]] = True
            found_cost[count] = cost[depth]
            count += 1

        size[depth], tried[depth], in_reach[depth] = 0, 0, 0.0
        for facility in rest:
            net, offer, now = -opening_cost[facility], access_cost[facility], paid[depth]
            for client in range(len(now)):
                net += max(0.0, now[client] - offer[client])
            if net > 0:
                place = size[depth]
                while place > 0 and gain[depth, place - 1] < net:
                    queue[depth, place], gain[depth, place] = queue[depth, place - 1], gain[depth, place - 1]
                    place -= 1
                queue[depth, place], gain[depth, place] = facility, net
                size[depth] += 1
                in_reach[depth] += net
        budget -= len(rest) * (len(locked_cost) + 20)

        while True:
            if tried[depth] == size[depth] or cost[depth] - in_reach[depth] + core[depth] >= cutoff:
                depth -= 1
                if depth < 0:
                    return count
                continue
            facility, net = queue[depth, tried[depth]], gain[depth, tried[depth]]
            least = cost[depth] - in_reach[depth] + max(core[depth], core_bound[facility])
            tried[depth] += 1
            in_reach[depth] -= net
            if least < cutoff:
                break
        if budget < 0 or depth == MAX_DEPTH:
            return -1
        for client in range(len(locked_cost)):
            paid[depth + 1, client] = min(paid[depth, client], access_cost[facility, client])
        cost[depth + 1], core[depth + 1] = cost[depth] - net, max(core[depth], core_bound[facility])
        rest = queue[depth, tried[depth] : size[depth]]
        depth += 1
