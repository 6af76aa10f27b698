"""What all formulations share: x, y, z, the objective, and constraints (1) and (2)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.program import Program, Values
from solver.numeric.arrays import ROOT, Bools, Floats
from solver.problem import Plan, Problem


class Design:
    """x[j][i] assigns client j to server i, y[i] opens facility i, and z[u, v] builds the link uv, with u < v."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.problem = problem = program.problem
        self.y = {i: program.variable(problem.opening_cost[i]) for i in problem.facilities}
        self.z = {(u, v): program.variable(problem.cost_matrix[u, v]) for u, v in problem.links.tolist()}
        # Once y is integral, the cheapest x is too.
        self.x = [
            {i: program.variable(costs[i], is_binary=False) for i in np.flatnonzero(is_useful).tolist()}
            for costs, is_useful in zip(problem.access_cost, _useful_assignments(problem), strict=True)
        ]
        self._assign_every_client()
        self._serve_only_if_open()
        self._keep_locked_facilities_open()
        for y in self.y.values():
            program.scip.chgVarBranchPriority(y, 2)
        for z in self.z.values():
            program.scip.chgVarBranchPriority(z, 1)

    @staticmethod
    def size(problem: Problem) -> int:
        return problem.num_servers + len(problem.links) + int(_useful_assignments(problem).sum())

    def _assign_every_client(self) -> None:
        """(1)"""
        for x in self.x:
            self.program.require(quicksum(x.values()) == 1)

    def _serve_only_if_open(self) -> None:
        """(2). The root is always open."""
        for x in self.x:
            for i in x:
                if i != ROOT:
                    self.program.require(x[i] <= self.y[i])

    def _keep_locked_facilities_open(self) -> None:
        for i, y in self.y.items():
            if self.problem.must_open[i]:
                self.program.require(y >= 1)

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from (self.y[i] for i in plan.paths)
        yield from (self.z[u, v] for u, v in self.problem.links[plan.links].tolist())
        yield from (x[i] for x, i in zip(self.x, plan.assignment.tolist(), strict=True))

    def open_facilities(self, value: Values) -> list[int]:
        return [i for i, y in self.y.items() if value(y) > 0.5]

    def link_values(self, value: Values) -> Floats:
        """z, in the order of `problem.links`."""
        return np.array([value(z) for z in self.z.values()], dtype=np.float64)


def _useful_assignments(problem: Problem) -> Bools:
    """A facility is worth a variable only for the clients that it serves more cheaply than the root does."""
    is_useful = problem.access_cost < problem.access_cost[:, [ROOT]]
    is_useful[:, ROOT] = np.isfinite(problem.access_cost[:, ROOT])
    return is_useful
