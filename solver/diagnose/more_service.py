"""The least added capacity, and the highest coverage target, with which the clients can be served."""

from __future__ import annotations

import math

import numpy as np

from solver.diagnose.changes import FieldChange
from solver.diagnose.feasibility import Feasibility
from solver.numeric.arrays import Floats, Ints
from solver.numeric.integer_program import IntegerProgram
from solver.numeric.stopped import Stopped

COVERAGE_STEPS = 1000
COST_OF_TOUCHING = 1e-4  # Of changes that add as much, the one that touches the fewest servers is best.
# At either limit the best change so far still helps. Counting nodes gives a busy machine the same answer.
MOST_NODES = 200
MOST_SECONDS = 2.0


def lower_coverage(facts: Feasibility) -> list[FieldChange]:
    """To the most that can be served, rounded down to a tenth of a percent."""
    rule, (client, server) = facts.problem.service_rule, _pairs(facts)
    program, demand = IntegerProgram(mip_rel_gap=1e-5), rule.demand[client] / rule.demand_unit
    chosen = program.add_columns(-demand)
    program.add_rows(len(rule.demand), (client, chosen, 1), upper=1)
    program.add_rows(len(rule.capacity), (server, chosen, demand), upper=rule.capacity / rule.demand_unit)
    point = _solve(program, facts) if len(chosen) else None
    served = 0.0 if point is None else rule.demand[client[point > 0.5]].sum()
    share = math.floor(served / rule.demand.sum() * COVERAGE_STEPS + 1e-9) / COVERAGE_STEPS if served else 0.0
    return [FieldChange(None, "min_coverage", share)]


def raise_capacities(facts: Feasibility) -> list[FieldChange]:
    rule, (client, server) = facts.problem.service_rule, _pairs(facts)
    unit, num_servers = rule.demand_unit, len(rule.capacity)
    if not len(client) or np.isinf(rule.capacity).all():
        return []
    program, demand, servers = IntegerProgram(), rule.demand[client] / unit, np.arange(num_servers)
    total = rule.demand.sum() / unit
    chosen = program.add_columns(np.zeros(len(client)))
    added = program.add_columns(np.full(num_servers, total), is_binary=False)  # as a share of all demand
    is_touched = program.add_columns(np.full(num_servers, COST_OF_TOUCHING))
    program.add_rows(len(rule.demand), (client, chosen, 1), lower=np.isinf(rule.penalty), upper=1)
    program.add_rows(1, (0, chosen, demand), lower=rule.min_served / unit)
    program.add_rows(num_servers, (server, chosen, demand), (servers, added, -total), upper=rule.capacity / unit)
    program.add_rows(num_servers, (servers, added, 1), (servers, is_touched, -1), upper=0)
    if (point := _solve(program, facts)) is None:
        return []
    loads = np.bincount(server, rule.demand[client] * (point[chosen] > 0.5), num_servers)
    return [
        FieldChange(facts.ids[i], "capacity", float(f"{loads[i]:.15g}"))
        for i in np.flatnonzero(loads > rule.load_limit)
    ]


def _pairs(facts: Feasibility) -> tuple[Ints, Ints]:
    """The clients and servers of every assignment that is allowed and whose server can open."""
    problem = facts.problem
    can_open = [server < problem.num_roots or bool(facts.has_paths(server)) for server in range(problem.num_servers)]
    client, server = np.nonzero(np.isfinite(problem.access_cost) & np.array(can_open))
    return client, server


def _solve(program: IntegerProgram, facts: Feasibility) -> Floats | None:
    program.highs.setOptionValue("mip_max_nodes", MOST_NODES)
    program.highs.setOptionValue("time_limit", MOST_SECONDS)
    try:
        return program.solve(facts.should_stop)
    except Stopped:
        return None
