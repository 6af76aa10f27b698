"""The exact assignment of clients to given open servers, under capacities, penalties and a coverage target."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from solver.numeric.arrays import Ints
from solver.numeric.integer_program import IntegerProgram
from solver.problem.loads import loads_of
from solver.problem.problem import Problem
from solver.problem.service_rule import UNSERVED, ServiceRule


def exact_assignment(
    problem: Problem, open_facilities: Iterable[int], should_stop: Callable[[], bool] | None = None, gap: float = 0.0
) -> Ints | None:
    """Each client's server or UNSERVED, within the relative `gap` of the cheapest. With a gap of 1, any will do.

    None proves that there is no assignment. If told to stop it returns the best so far, or raises `Stopped`.
    """
    rule, facilities = problem.service_rule, sorted(open_facilities)
    servers = np.array([*range(problem.num_roots), *facilities])
    costs = problem.access_cost[:, servers]
    may_serve = np.isfinite(costs) & (rule.demand[:, None] <= rule.load_limit[servers])
    is_required, is_reached = np.isinf(rule.penalty), may_serve.any(axis=1)
    most = min(rule.demand[is_reached].sum(), rule.load_limit[servers].sum())
    if (is_required & ~is_reached).any() or most < max(rule.least_served, rule.demand[is_required].sum()):
        return None
    assignment = problem.cheapest_assignment(facilities)
    if rule.allows(assignment):
        return assignment
    if _lacks_whole_units(rule, servers):
        return None

    client, position = np.nonzero(may_serve)
    optional = np.flatnonzero(~is_required)
    cost = np.concatenate([costs[client, position], rule.penalty[optional]])
    client, server = np.append(client, optional), np.append(servers[position], np.full(len(optional), UNSERVED))
    program = IntegerProgram(mip_rel_gap=gap)
    typical = np.median(cost[cost > 0]) if cost.any() else 1.0
    chosen = program.add_columns(np.minimum(cost / typical * 100, 1e15) * (gap < 1))
    program.add_rows(problem.num_clients, (client, chosen, 1), lower=1, upper=1)
    _limit_loads(program, rule, client, server)
    while (point := program.solve(should_stop)) is not None:
        assignment[client[point > 0.5]] = server[point > 0.5]
        if rule.allows(assignment):
            return assignment
        # HiGHS's tolerance is wider than ours, so forbid this very choice for the server at fault.
        for full in rule.overloaded(assignment).tolist() or [UNSERVED]:
            together = chosen[(point > 0.5) & (server == full) & (rule.demand[client] > 0)]
            program.add_rows(1, (0, together, 1), upper=len(together) - 1)
    return None


def _lacks_whole_units(rule: ServiceRule, servers: Ints) -> bool:
    """Where all demands are multiples of one unit, the part of a capacity that is less than a unit serves nobody."""
    demand, room, is_whole = loads_of(rule)
    needed = max(demand[np.isinf(rule.penalty)].sum(), demand.sum() - room[UNSERVED])
    return bool(is_whole and room[servers].sum() < needed)


def _limit_loads(program: IntegerProgram, rule: ServiceRule, client: Ints, server: Ints) -> None:
    """Column k gives `client[k]` to `server[k]`. A coverage target is a capacity of the server UNSERVED."""
    limit = rule.room
    columns = np.flatnonzero(np.isfinite(limit[server]))
    limited, rows = np.unique(server[columns], return_inverse=True)
    unit = rule.demand_unit
    program.add_rows(len(limited), (rows, columns, rule.demand[client[columns]] / unit), upper=limit[limited] / unit)
