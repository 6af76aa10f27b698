"""The least added capacity, and the highest coverage target, with which the clients can be served.

Both are bin packing. A greedy packing comes first, and an integer program improves on it where it is small enough.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solver.diagnose.changes import FieldChange
from solver.diagnose.feasibility import Feasibility
from solver.numeric.arrays import Bools, Ints
from solver.numeric.integer_program import IntegerProgram
from solver.numeric.stopped import Stopped
from solver.problem.service_rule import UNSERVED, ServiceRule

COVERAGE_STEPS = 1000
COST_OF_TOUCHING = 1e-4  # Of changes that add as much, the one that touches the fewest servers is best.
MOST_PAIRS = 6_000
# At either limit the best change so far still helps. Counting nodes gives a busy machine the same answer.
MOST_NODES = 200
MOST_SECONDS = 2.0


class ServiceChange(NamedTuple):
    changes: list[FieldChange]
    assignment: Ints  # over servers that can open; it shows that the changes are enough, if the rule then allows it


def lower_coverage(facts: Feasibility) -> ServiceChange:
    """To the most that can be served, rounded down to a tenth of a percent."""
    rule, may_serve = facts.problem.service_rule, _may_serve(facts)
    best = _best_fit(rule, may_serve)
    if 0 < may_serve.sum() <= MOST_PAIRS:
        client, server = np.nonzero(may_serve)
        program, demand = IntegerProgram(mip_rel_gap=1e-5), rule.demand[client] / rule.demand_unit
        chosen = program.add_columns(-demand)
        program.add_rows(len(rule.demand), (client, chosen, 1), upper=1)
        program.add_rows(len(rule.capacity), (server, chosen, demand), upper=rule.capacity / rule.demand_unit)
        found = _solve(program, facts, may_serve)
        if found is not None and not len(rule.overloaded(found)) and rule.loads(found).sum() > rule.loads(best).sum():
            best = found
    served = rule.loads(best).sum()
    share = math.floor(served / rule.demand.sum() * COVERAGE_STEPS + 1e-9) / COVERAGE_STEPS if served else 0.0
    return ServiceChange([FieldChange(None, "min_coverage", share)], best)


def raise_capacities(facts: Feasibility) -> ServiceChange:
    rule, may_serve = facts.problem.service_rule, _may_serve(facts)
    best = _overfilled(rule, may_serve, _best_fit(rule, may_serve))
    if len(rule.overloaded(best)) and may_serve.sum() <= MOST_PAIRS:
        found = _solve(_least_excess(rule, may_serve), facts, may_serve)
        if found is not None and _excess(rule, found) <= _excess(rule, best):
            best = found
    loads = rule.loads(best)
    changes = [FieldChange(facts.ids[i], "capacity", float(f"{loads[i]:.15g}")) for i in rule.overloaded(best)]
    return ServiceChange(changes, best)


def _may_serve(facts: Feasibility) -> Bools:
    """Clients x servers: whether the assignment is allowed, and the server can open."""
    problem = facts.problem
    can_open = [server < problem.num_roots or bool(facts.has_paths(server)) for server in range(problem.num_servers)]
    return np.isfinite(problem.access_cost) & np.array(can_open)


def _best_fit(rule: ServiceRule, may_serve: Bools) -> Ints:
    """Each client to the fullest server that has room: first those that must be served, and the largest first."""
    assignment, room = np.full(len(rule.demand), UNSERVED), rule.load_limit.copy()
    for client in np.lexsort((-rule.demand, np.isfinite(rule.penalty))).tolist():
        if len(servers := np.flatnonzero(may_serve[client] & (room >= rule.demand[client]))):
            assignment[client] = server = servers[room[servers].argmin()]
            room[server] -= rule.demand[client]
    return assignment


def _overfilled(rule: ServiceRule, may_serve: Bools, assignment: Ints) -> Ints:
    """Gives the clients that must still be served to the servers with the most room."""
    loads, left_out = rule.loads(assignment), np.flatnonzero((assignment == UNSERVED) & may_serve.any(axis=1))
    for client in left_out[np.lexsort((rule.demand[left_out], np.isfinite(rule.penalty[left_out])))].tolist():
        if np.isinf(rule.penalty[client]) or loads.sum() < rule.least_served:
            assignment[client] = server = np.where(may_serve[client], rule.capacity - loads, -np.inf).argmax()
            loads[server] += rule.demand[client]
    return assignment


def _excess(rule: ServiceRule, assignment: Ints) -> float:
    return float(np.maximum(rule.loads(assignment) - rule.capacity, 0.0).sum())


def _least_excess(rule: ServiceRule, may_serve: Bools) -> IntegerProgram:
    (client, server), unit, num_servers = np.nonzero(may_serve), rule.demand_unit, len(rule.capacity)
    program, demand, servers = IntegerProgram(), rule.demand[client] / unit, np.arange(num_servers)
    total = rule.demand.sum() / unit
    chosen = program.add_columns(np.zeros(len(client)))
    added = program.add_columns(np.full(num_servers, total), is_binary=False)  # as a share of all demand
    is_touched = program.add_columns(np.full(num_servers, COST_OF_TOUCHING))
    program.add_rows(len(rule.demand), (client, chosen, 1), lower=np.isinf(rule.penalty), upper=1)
    program.add_rows(1, (0, chosen, demand), lower=rule.min_served / unit)
    program.add_rows(num_servers, (server, chosen, demand), (servers, added, -total), upper=rule.capacity / unit)
    program.add_rows(num_servers, (servers, added, 1), (servers, is_touched, -1), upper=0)
    return program


def _solve(program: IntegerProgram, facts: Feasibility, may_serve: Bools) -> Ints | None:
    """The assignment in the program's best point, whose first columns are the pairs of `may_serve`."""
    program.highs.setOptionValue("mip_max_nodes", MOST_NODES)
    program.highs.setOptionValue("time_limit", MOST_SECONDS)
    try:
        point = program.solve(facts.should_stop)
    except Stopped:
        return None
    if point is None:
        return None
    client, server = np.nonzero(may_serve)
    assignment, is_chosen = np.full(len(may_serve), UNSERVED), point[: len(client)] > 0.5
    assignment[client[is_chosen]] = server[is_chosen]
    return assignment
