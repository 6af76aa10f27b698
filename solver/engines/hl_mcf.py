"""The paper's hop-level formulation (Section 2.2), solved as one compact model."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from pyscipopt import Variable

from solver.engines.formulations.design import Design
from solver.engines.formulations.flow import Flow, use_each_edge_once
from solver.engines.formulations.levels import Levels
from solver.engines.formulations.program import Program, Values, refuse_if_too_large, solve
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.problem import Plan, Problem


def method_for(problem: Problem) -> Method:
    return Method(run)


def run(problem: Problem, search: Search) -> None:
    refuse_if_too_large("hl-mcf", HlMcf.size(problem))
    solve(HlMcf, problem, search)


class HlMcf:
    """(1), (2) and (8)-(27): the design, its hop levels, and for each facility a flow over the links' level copies."""

    def __init__(self, program: Program) -> None:
        self.design = Design(program)
        self.levels = Levels(self.design)
        self.edges = np.array(list(self.levels.a), np.int64).reshape(-1, 2)
        self.g = {i: Flow(self.design, i, self.edges, program.problem.disjoint_paths) for i in self.design.y}
        for flow in self.g.values():
            use_each_edge_once(program, [flow], list(self.levels.a.values()))

    @staticmethod
    def size(problem: Problem) -> int:
        """Variables, at most. An inner hop h starts at a level below h, and steps up, along, or (above 1) down."""
        if problem.has_hop_limit:
            inner_steps = sum(3 * (h - 1) - 1 for h in range(2, problem.hop_limit))
            arcs = 3 * problem.num_sites * problem.hop_limit + 2 * len(problem.links) * inner_steps
        else:
            arcs = 2 * Levels.num_copies(problem)
        return Design.size(problem) + Levels.size(problem) + len(problem.facilities) * arcs

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from self.design.ones(plan)
        yield from self.levels.ones(plan)
        nodes = self.levels.nodes_of(plan)
        number = {frozenset(edge): index for index, edge in enumerate(self.levels.a)}
        for i, paths in plan.paths.items():
            yield from self.g[i].ones(
                [[number[frozenset((nodes[u], nodes[v]))] for u, v in pairwise(p)] for p in paths]
            )

    def read(self, value: Values) -> Plan:
        problem = self.design.problem
        link = problem.link_numbers(*(self.edges % problem.num_sites).T)
        opened = self.design.open_facilities(value)
        plan = problem.plan_over_links({i: [link[path].tolist() for path in self.g[i].paths(value)] for i in opened})
        return self.levels.with_solved_levels(plan, value)
