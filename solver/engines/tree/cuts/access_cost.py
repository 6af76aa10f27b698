"""Benders cuts on the access cost of a cluster of clients: cost ≥ Σ_j (c_j - Σ_i max(0, c_j - a_ij) y_i).

Here a_ij is what client j pays at server i, and c_j is any amount. A client either pays c_j or more, or goes to an open
server, whose term then takes off all that it saves. That needs each client to be free to go to its cheapest.
"""

from __future__ import annotations

import numpy as np

from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import kernel


@kernel
def access_cuts(
    ranking: Ints, remainder: Floats, cluster: Ints, point: Floats, first: int, last: int, unit: float, num_words: int
) -> BitRows:
    """The tightest c_j is the one at which the point's servers add up to 1. Cluster columns are `first` to `last`."""
    num_servers = ranking.shape[1]
    savings, paid = np.zeros((last - first, num_servers)), np.zeros(last - first)
    for client in range(len(ranking)):
        rank, covered = 0, point[ranking[client, 0]]
        while covered < 1 - 1e-9 and rank + 1 < num_servers:
            rank += 1
            covered += point[ranking[client, rank]]
        paid[cluster[client]] += remainder[client, rank] / unit
        for cheaper in range(rank):
            savings[cluster[client], ranking[client, cheaper]] += (
                remainder[client, rank] - remainder[client, cheaper]
            ) / unit
    start, rhs = np.zeros(len(paid) + 1, np.int64), np.zeros(len(paid))
    column, value = np.empty(len(paid) * (num_servers + 1), np.int64), np.empty(len(paid) * (num_servers + 1))
    count = end = 0
    for index in range(len(paid)):
        shortfall = paid[index] - point[first + index]
        for server in range(num_servers):
            shortfall -= savings[index, server] * point[server]
        if shortfall <= 0:
            continue
        scale = 1 / max(1.0, paid[index])
        column[end], value[end] = first + index, scale
        end += 1
        for server in range(num_servers):
            if savings[index, server] > 0:
                column[end], value[end] = server, savings[index, server] * scale
                end += 1
        start[count + 1], rhs[count] = end, paid[index] * scale
        count += 1
    return BitRows(np.zeros((count, num_words), np.uint64), start[: count + 1], column, value, rhs[:count])
