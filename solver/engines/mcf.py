"""The paper's multi-commodity flow formulation (Section 2.1), solved as one compact model."""

from __future__ import annotations

from collections.abc import Iterator

from pyscipopt import Variable

from solver.engines.formulations.design import Design
from solver.engines.formulations.flow import Flow
from solver.engines.formulations.program import Program, Values, refuse_if_too_large, solve
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.problem import Plan, Problem


def method_for(problem: Problem) -> Method:
    return Method(run)


def run(problem: Problem, search: Search) -> None:
    refuse_if_too_large("mcf", Mcf.size(problem))
    solve(Mcf, problem, search)


class Mcf:
    """(1)-(8): the design, and for each facility a flow over the built links."""

    def __init__(self, program: Program) -> None:
        self.design = Design(program)
        self.f = {i: Flow(self.design, i, capacity=self.design.z) for i in self.design.y}

    @staticmethod
    def size(problem: Problem) -> int:
        """Variables, at most. The first and last hops have one arc for each site, and the others two for each link."""
        inner_hops = max(0, problem.hop_limit - 2) if problem.has_hop_limit else 1
        arcs = 2 * problem.num_sites + 2 * len(problem.links) * inner_hops
        return Design.size(problem) + len(problem.facilities) * arcs

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from self.design.ones(plan)
        for i, paths in plan.paths.items():
            yield from self.f[i].ones(paths)

    def read(self, value: Values) -> Plan:
        return self.design.problem.plan_over_sites(
            {i: self.f[i].paths(value) for i in self.design.open_facilities(value)}
        )
