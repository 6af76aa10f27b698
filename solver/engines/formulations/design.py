"""What the paper's formulations share: the service, and a variable for each link."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from pyscipopt import Variable

from solver.engines.formulations.program import Program, Values
from solver.engines.formulations.service import Choices, Service
from solver.numeric.arrays import Floats
from solver.problem import Plan, Problem


class Design(Service):
    """z[k] builds link k."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.z = [program.variable(cost) for cost in self.problem.link_cost.tolist()]
        for z in self.z:
            program.scip.chgVarBranchPriority(z, 1)

    @staticmethod
    def size(problem: Problem) -> int:
        return problem.num_servers + len(problem.links) + int(Choices(problem).is_useful.sum())

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from super().ones(plan)
        yield from (self.z[link] for link in plan.links)

    def link_values(self, value: Values) -> Floats:
        return np.array([value(z) for z in self.z], dtype=np.float64)
