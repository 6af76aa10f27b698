"""Which facilities open and who serves each client: x, y, constraints (1) and (2), and the rules on service."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.program import OverLimit, Program, Values
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem import Plan, Problem
from solver.problem.loads import loads_of
from solver.problem.service_rule import UNSERVED


class Choices:
    """The servers of each client that are worth a variable. The last column, UNSERVED, stands for leaving it out.

    A client's fallback is its cheapest choice that is always there and never full: a root without a capacity, or
    UNSERVED without a coverage target. Moving there from a dearer choice breaks no rule, so those are left out.
    """

    def __init__(self, problem: Problem) -> None:
        self.loads = loads = loads_of(problem.service_rule)
        self.cost: Floats = np.column_stack([problem.access_cost, problem.service_rule.penalty])
        is_safe = np.isinf(loads.room)
        is_safe[problem.num_roots : UNSERVED] = False
        safe_cost, clients = np.where(is_safe, self.cost, np.inf), np.arange(problem.num_clients)
        self.fallback: Ints = safe_cost.argmin(axis=1)
        least = safe_cost[clients, self.fallback]
        self.is_useful: Bools = (self.cost < least[:, None]) & (loads.demand[:, None] <= loads.room)
        self.is_useful[clients, self.fallback] |= np.isfinite(least)
        self.fallback[self.fallback == problem.num_servers] = UNSERVED

    @property
    def are_independent(self) -> bool:
        """Whether each client can simply take its cheapest open server."""
        return bool(np.isinf(self.loads.room).all())


class Service:
    """x[j][i] assigns client j to server i or to UNSERVED, and y[i] opens facility i."""

    def __init__(self, program: Program, choices: Choices | None = None, num_eager: int | None = None) -> None:
        """Rows (2) wait outside the LP until they are needed, but for each client's `num_eager` cheapest servers."""
        self.program, self.problem = program, program.problem
        self.choices = choices = choices or Choices(self.problem)
        self.y = {i: program.variable(self.problem.opening_cost[i]) for i in self.problem.facilities}
        # Once y is integral, the cheapest x of independent clients is too.
        is_binary, names = not choices.are_independent, np.append(np.arange(self.problem.num_servers), UNSERVED)
        self.x = [
            {i: program.variable(costs[i], is_binary=is_binary) for i in names[is_useful].tolist()}
            for costs, is_useful in zip(choices.cost, choices.is_useful, strict=True)
        ]
        self._assign_every_client()
        self._serve_only_if_open(num_eager)
        self._keep_locked_facilities_open()
        if is_binary:
            self._limit_loads()
            self._open_enough_capacity()
        for y in self.y.values():
            program.scip.chgVarBranchPriority(y, 2)

    def _assign_every_client(self) -> None:
        """(1)"""
        for x in self.x:
            self.program.require(quicksum(x.values()) == 1)

    def _serve_only_if_open(self, num_eager: int | None) -> None:
        """(2). A root is always open."""
        for x, costs in zip(self.x, self.choices.cost, strict=True):
            late = set() if num_eager is None else set(sorted(x, key=costs.__getitem__)[num_eager:])
            for i in x:
                if i in self.y:
                    self.program.require(x[i] <= self.y[i], is_lazy=i in late)

    def _keep_locked_facilities_open(self) -> None:
        for i, y in self.y.items():
            if self.problem.must_open[i]:
                self.program.require(y >= 1)

    def _limit_loads(self) -> None:
        """Σ_j demand[j] x[j][i] ≤ capacity[i] y[i]. A coverage target is a capacity of UNSERVED."""
        demand, room, _ = self.choices.loads
        for i in (*range(self.problem.num_servers), UNSERVED):
            clients = np.flatnonzero(self.choices.is_useful[:, i] & (demand > 0)).tolist()
            if demand[clients].sum() > room[i]:
                load = quicksum(demand[j] * self.x[j][i] for j in clients)
                self.program.require(load <= room[i] * self.y.get(i, 1.0))

    def _open_enough_capacity(self) -> None:
        """The sum of the load rows. It adds nothing to the LP, but SCIP derives strong cuts from it."""
        demand, room, _ = self.choices.loads
        most = np.minimum(room, demand @ self.choices.is_useful)
        missing = demand.sum() - most[: self.problem.num_roots].sum() - most[UNSERVED]
        if missing > 1e-6 * demand.sum():
            self.program.require(
                quicksum(min(most[i], missing) * y for i, y in self.y.items()) >= missing * (1 - 1e-12)
            )

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from (self.y[i] for i in plan.paths)
        for x, i, fallback in zip(self.x, plan.assignment.tolist(), self.choices.fallback.tolist(), strict=True):
            if i in x or fallback in x:
                yield x[i if i in x else fallback]

    def open_facilities(self, value: Values) -> list[int]:
        return [i for i, y in self.y.items() if value(y) > 0.5]

    def assignment(self, value: Values) -> Ints | None:
        """None if each client takes its cheapest open server."""
        if self.choices.are_independent:
            return None
        rule = self.problem.service_rule
        assignment = np.array([next(i for i in x if value(x[i]) > 0.5) for x in self.x], np.int64)
        if not rule.allows(assignment):
            full = next(iter(rule.overloaded(assignment).tolist()), UNSERVED)
            raise OverLimit([self.x[j][full] for j in np.flatnonzero((assignment == full) & (rule.demand > 0))])
        return assignment
