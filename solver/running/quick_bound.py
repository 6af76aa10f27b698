"""A bound in milliseconds, for use until the first LP is solved, or where there is none. It holds under every rule.

Charging each facility for its own links leaves facility location, which Erlenkotter's dual ascent bounds. The path
rules only remove plans. Capacities and a coverage target are priced into the access costs, as Lagrange did.
"""

from __future__ import annotations

import numpy as np

from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import kernel
from solver.problem import Problem

MAX_PAIRS_PRICED = 5_000_000  # clients x servers, over all the multipliers that are tried
CAPACITY_SHARES = (0.0, 1.0, 0.5)


def quick_bound(problem: Problem) -> float:
    """For a problem that has a plan."""
    rule, price = problem.service_rule, problem.opening_cost + _own_links(problem)
    tries = max(1, MAX_PAIRS_PRICED // max(1, problem.access_cost.size))
    shares = CAPACITY_SHARES[:tries] if np.isfinite(rule.capacity).any() else CAPACITY_SHARES[:1]
    best = 0.0
    for share in shares:
        # The bound is concave in the reward for coverage, so halve or double the reward for as long as the bound rises.
        best = max(best, _bound(problem, price, share, 0.0))
        if rule.least_served > 0 and np.isfinite(reward := _marginal_cost(problem, price)):
            bound, factor = _bound(problem, price, share, reward), 2.0
            for _ in range(min(10, tries // len(shares))):
                if (tried := _bound(problem, price, share, reward * factor)) > bound:
                    bound, reward = tried, reward * factor
                else:
                    factor **= -0.7
            best = max(best, bound)
    return best


def _own_links(problem: Problem) -> Floats:
    """For each server, a share of the core's cost that no other is charged.

    A facility has λ links. If every λ is 1, charge it the link by which a breadth-first search from the roots reaches
    it. Otherwise both ends of a link may be charged, so a link between two facilities counts half.
    """
    num_roots, num_servers = problem.num_roots, problem.num_servers
    num_paths = np.where(np.arange(num_servers) < num_roots, 0, problem.path_rule.num_paths)
    is_shared = (problem.links[:, 0] >= num_roots) & (problem.links[:, 1] < num_servers) & (num_paths.max() > 1)
    start = np.append(0, np.cumsum(num_paths))
    cheapest = np.full(start[-1], np.inf)
    _keep_cheapest(problem.links, np.where(is_shared, problem.link_cost / 2, problem.link_cost), start, cheapest)
    return np.bincount(np.repeat(np.arange(num_servers), num_paths), cheapest, num_servers).astype(float)


def _bound(problem: Problem, price: Floats, share: float, reward: float) -> float:
    """With a `share` of each facility's price spread over its capacity, and a `reward` for each unit of demand served.

    The spread part is paid in full only by a full facility. The reward is charged for demand that is left out, and
    refunded for all that the coverage target allows to be left out. So neither makes any plan dearer.
    """
    rule, costs = problem.service_rule, problem.access_cost
    unpaid = np.where(problem.must_open, 0.0, price)
    if share:
        is_spread = np.isfinite(rule.capacity) & np.isfinite(unpaid)
        spread = share * np.where(is_spread, unpaid, 0.0)
        costs, unpaid = costs + np.outer(rule.demand, spread / rule.load_limit), unpaid - spread
    paid = np.zeros(len(costs))
    _ascend(costs, np.argsort(costs, axis=1), unpaid, rule.penalty + reward * rule.demand, paid, np.arange(len(costs)))
    refund = reward * rule.room[-1] if reward else 0.0
    return float((paid.sum() + price[problem.must_open].sum()) * (1 - 1e-9) - refund)


def _marginal_cost(problem: Problem, price: Floats) -> float:
    """A first guess at what one more unit of coverage costs."""
    rule = problem.service_rule
    access = problem.access_cost.min(axis=1)
    return float((access[np.isfinite(access)].sum() + price[np.isfinite(price)].sum() / 2) / rule.demand.sum())


@kernel
def _keep_cheapest(links: Ints, cost: Floats, start: Ints, cheapest: Floats) -> None:
    """Fill `cheapest[start[server] : start[server + 1]]` with the least costs of the server's links, in order."""
    for link in range(len(links)):
        for server in (links[link, 0], links[link, 1]):
            if server < len(start) - 1:
                inserted = cost[link]
                for position in range(start[server], start[server + 1]):
                    if inserted < cheapest[position]:
                        cheapest[position], inserted = inserted, cheapest[position]


@kernel
def _ascend(access_cost: Floats, ranking: Ints, unpaid: Floats, penalty: Floats, paid: Floats, rising: Ints) -> None:
    """Raise each client's payment a server at a time, up to its penalty.

    What exceeds its access cost to a server goes towards that server's price, and no price may be overpaid.
    """
    num_rising, num_servers = access_cost.shape
    for reached in range(num_servers + 1):
        still_rising = 0
        for index in range(num_rising):
            client = rising[index]
            next_cost = access_cost[client, ranking[client, reached]] if reached < num_servers else np.inf
            step = wanted = min(next_cost, penalty[client]) - paid[client]
            for rank in range(reached):
                step = min(step, unpaid[ranking[client, rank]])
            for rank in range(reached):
                unpaid[ranking[client, rank]] -= step
            paid[client] += step
            rising[still_rising] = client
            still_rising += step == wanted and next_cost < penalty[client]
        num_rising = still_rising
