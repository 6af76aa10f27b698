"""Replaces capacities and a coverage target by prices, as Lagrange did.

For any price p ≥ 0, adding p · (load - capacity · y) to the cost makes no plan dearer, since its load fits. That is a
higher access cost and a lower opening cost. A coverage target is the capacity of UNSERVED, which is always open.
So whatever the prices, the best plan of the priced problem, which has neither rule, is a bound.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.rules import Rule
from solver.numeric.arrays import Floats
from solver.numeric.integer_program import IntegerProgram
from solver.problem import Plan, Problem

PRICED_RULES = frozenset({Rule.CAPACITY, Rule.COVERAGE})
NEAREST_SERVERS = 8


def with_priced_service(problem: Problem, prices: Floats) -> tuple[Problem, float]:
    """The priced problem, and the refund: a plan costs at least what it costs there, less the refund.

    `prices` are for each server and last for UNSERVED. What would take an opening cost below 0 is refunded outright.
    """
    rule = problem.service_rule
    worth = prices * np.where(prices > 0, rule.room, 0.0)
    discount = np.minimum(worth[:-1], problem.opening_cost)
    unlimited = replace(
        rule,
        penalty=rule.penalty + prices[-1] * rule.demand,
        capacity=np.full_like(rule.capacity, np.inf),
        min_served=0.0,
    )
    priced = replace(
        problem,
        opening_cost=problem.opening_cost - discount,
        access_cost=problem.access_cost + np.outer(rule.demand, prices[:-1]),
        service_rule=unlimited,
        rules=problem.rules - PRICED_RULES | {Rule.PENALTY},
    )
    return priced, float(worth.sum() - discount.sum())


def service_prices(problem: Problem, plan: Plan, seconds: float) -> Floats:
    """The duals of the LP without links. Charging each facility a share of the core gave no better bounds.

    Any prices are valid, so the LP has only each client's nearest servers and the plan's. If it fails, all are 0.
    """
    rule, num_servers = problem.service_rule, problem.num_servers
    prices, limited = np.zeros(num_servers + 1), np.flatnonzero(np.isfinite(rule.room))
    if not len(limited) or not problem.num_clients:
        return prices
    cost = np.column_stack([problem.access_cost, rule.penalty])
    is_offered = np.zeros(cost.shape, bool)
    np.put_along_axis(is_offered, np.argsort(cost, axis=1)[:, :NEAREST_SERVERS], True, axis=1)
    is_offered[np.arange(problem.num_clients), plan.assignment] = True
    client, server = np.nonzero(is_offered & np.isfinite(cost))

    program = IntegerProgram(time_limit=seconds)
    y = program.add_columns(np.append(np.where(problem.must_open, 0.0, problem.opening_cost), 0.0), False)
    x = program.add_columns(cost[client, server], is_binary=False)
    unit, pairs = rule.demand_unit, np.arange(len(x))
    room = np.where(np.isfinite(rule.room), rule.room, rule.demand.sum()) / unit
    program.add_rows(len(y), (server, x, rule.demand[client] / unit), (np.arange(len(y)), y, -room), upper=0)
    program.add_rows(problem.num_clients, (client, x, 1), lower=1, upper=1)
    program.add_rows(len(x), (pairs, x, 1), (pairs, y[server], -1), upper=0)
    program.highs.run()
    if (solution := program.highs.getSolution()).dual_valid:
        prices[limited] = np.maximum(0.0, -np.array(solution.row_dual)[limited]) / unit
    return prices
