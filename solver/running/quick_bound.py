"""A bound in milliseconds, for use until the first LP is solved, or where there is none.

Charging each facility for its own links leaves plain facility location, which Erlenkotter's dual ascent bounds.
"""

from __future__ import annotations

import numpy as np

from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import kernel
from solver.problem import Problem


def quick_bound(problem: Problem) -> float:
    links = problem.cost_matrix[: problem.num_servers].copy()
    if problem.disjoint_paths > 1:
        links[:, 1 : problem.num_servers] /= 2  # Both ends may be charged. In a tree, only the farther one is.
    cheapest = np.sort(links, axis=1)[:, : problem.disjoint_paths]
    price = problem.opening_cost + cheapest.sum(axis=1)
    ranking = np.argsort(problem.access_cost, axis=1)
    paid = _ascend(problem.access_cost, ranking, np.where(problem.must_open, 0.0, price))
    return float(paid.sum() + price[problem.must_open][1:].sum()) * (1 - 1e-9)


@kernel
def _ascend(access_cost: Floats, ranking: Ints, unpaid: Floats) -> Floats:
    """Raise each client's payment a server at a time. What exceeds its access cost goes towards those servers."""
    num_clients, num_servers = access_cost.shape
    paid, rising = np.zeros(num_clients), np.zeros(num_clients, np.int64)
    for client in range(num_clients):
        paid[client], rising[client] = access_cost[client, ranking[client, 0]], client
    num_rising = num_clients
    for reached in range(1, num_servers + 1):
        still_rising = 0
        for client in rising[:num_rising]:
            wanted = access_cost[client, ranking[client, reached]] - paid[client] if reached < num_servers else np.inf
            step = wanted
            for server in ranking[client, :reached]:
                step = min(step, unpaid[server])
            for server in ranking[client, :reached]:
                unpaid[server] -= step
            paid[client] += step
            rising[still_rising] = client
            still_rising += step == wanted
        num_rising = still_rising
    return paid
