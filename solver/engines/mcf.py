"""The paper's multi-commodity flow formulation (Section 2.1) and an operator's rules, solved as one compact model."""

from __future__ import annotations

from collections.abc import Iterator

from pyscipopt import Variable

from solver.engines.formulations.design import Design
from solver.engines.formulations.layers import is_layered
from solver.engines.formulations.program import Program, Values, refuse_if_too_large, solve
from solver.engines.formulations.ruled_flow import RuledFlow, num_flows
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.problem import Plan, Problem
from solver.problem.oracle import PathOracle
from solver.problem.rule_sets import PATH_RULES, SERVICE_RULES


def method_for(problem: Problem) -> Method:
    return Method(run, PATH_RULES | SERVICE_RULES)


def run(problem: Problem, search: Search) -> None:
    refuse_if_too_large("mcf", Mcf.size(problem))
    solve(Mcf, problem, search)


class Mcf:
    """(1)-(8): the design, and for each facility a flow over the built links."""

    def __init__(self, program: Program) -> None:
        self.design = Design(program)
        oracle = PathOracle(program.problem)
        self.f = {i: RuledFlow(self.design, oracle.request(i)) for i in self.design.y}

    @staticmethod
    def size(problem: Problem) -> int:
        """Variables, about. The first and last hops have one arc for each site, and the others two for each link."""
        size = Design.size(problem)
        for i in problem.facilities:
            inner_hops = max(0, int(problem.path_rule.hop_limit[i]) - 2) if is_layered(problem, i) else 1
            size += num_flows(problem, i) * (2 * problem.num_sites + 2 * len(problem.links) * inner_hops)
        return size

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from self.design.ones(plan)
        for i, paths in plan.path_links.items():
            yield from self.f[i].ones(paths)

    def read(self, value: Values) -> Plan:
        paths = {i: self.f[i].paths(value) for i in self.design.open_facilities(value)}
        return self.design.problem.plan_over_links(paths, self.design.assignment(value))
