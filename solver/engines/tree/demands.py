"""Access cost without assignment variables.

A client's cost climbs a step for each set of its nearest servers that is wholly closed. The steps that matter
most become *groups*: a column "one of these is open" that clients share, and that needs λ paths like a facility.
The remaining cost is bounded by Benders cuts, with one column for each cluster of clients.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem import Problem

MAX_GROUP_SIZE = 8
MAX_CLUSTERS = 300


@dataclass(frozen=True)
class Demands:
    """The first demands are the servers themselves, and the groups follow."""

    members: list[list[int]]
    saving: Floats  # of each demand, when one of its members is open
    base_cost: float  # before any saving
    ranking: Ints  # client x rank: its servers, cheapest first
    remainder: Floats  # client x rank: the cost that no saving accounts for
    cluster: Ints


def split_access_cost(problem: Problem, ceiling: float, is_open: Bools, max_groups: int) -> Demands:
    """`is_open` is a good plan's choice, which hints at the steps that matter. No step exceeds `ceiling`."""
    cost = np.where(problem.is_worth_opening, problem.access_cost, np.inf)
    cost = np.minimum(cost, np.minimum(cost[:, problem.must_open].min(axis=1, keepdims=True), ceiling))
    ranking = np.argsort(cost, axis=1, kind="stable")
    ranked = np.take_along_axis(cost, ranking, axis=1)
    steps = np.diff(ranked, axis=1)
    base_cost = float(ranked[:, 0].sum())

    members = [[server] for server in range(problem.num_servers)]
    saving = [0.0] * problem.num_servers
    if problem.num_servers > 1:
        saving = np.bincount(ranking[:, 0], steps[:, 0], problem.num_servers).tolist()
        steps[:, 0] = 0
    for group, clients in _weightiest_groups(ranking, steps, is_open, max_groups):
        members.append(group)
        saving.append(steps[clients, len(group) - 1].sum())
        steps[clients, len(group) - 1] = 0

    has_remainder = steps.any(axis=1)
    remainder = np.pad(np.cumsum(steps[has_remainder], axis=1), ((0, 0), (1, 0)))
    ranking = ranking[has_remainder]
    return Demands(members, np.array(saving, float), base_cost + sum(saving), ranking, remainder, _clusters(ranking))


def _weightiest_groups(ranking: Ints, steps: Floats, is_open: Bools, count: int) -> list[tuple[list[int], Ints]]:
    """Sets of nearest servers, each with the clients that share it."""
    scored, sharing = [], {}
    for size in range(2, min(MAX_GROUP_SIZE, steps.shape[1]) + 1 if count and len(steps) else 0):
        sets, inverse = np.unique(np.sort(ranking[:, :size], axis=1), axis=0, return_inverse=True)
        sharing[size] = inverse.ravel()
        # A set with several open members is unlikely ever to be closed.
        scores = np.bincount(sharing[size], steps[:, size - 1]) * 0.1 ** np.maximum(0, is_open[sets].sum(axis=1) - 1)
        scored += [(scores[index], sets[index].tolist(), index) for index in np.argsort(-scores)[:count]]
    best = sorted((entry for entry in scored if entry[0] > 0), reverse=True)[:count]
    return [(group, np.flatnonzero(sharing[len(group)] == index)) for _, group, index in best]


def _clusters(ranking: Ints) -> Ints:
    """Each client by itself if they are few, and otherwise with those that have the same nearest servers."""
    if len(ranking) <= MAX_CLUSTERS:
        return np.arange(len(ranking))
    order = np.lexsort(ranking[:, 2::-1].T)
    cluster = np.empty(len(ranking), np.int64)
    cluster[order] = np.arange(len(ranking)) * MAX_CLUSTERS // len(ranking)
    return cluster
