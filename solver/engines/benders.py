"""The paper's branch-and-cut (Sections 3 and 4): HL-MCF with its flows projected out."""

from __future__ import annotations

from collections.abc import Iterator

from pyscipopt import SCIP_PARAMSETTING, Model, Variable

from solver.engines.formulations.design import Design
from solver.engines.formulations.handler import PathsHandler
from solver.engines.formulations.levels import Levels
from solver.engines.formulations.program import Program, Values, refuse_if_too_large, solve
from solver.engines.formulations.separation import Separator
from solver.engines.support.method import Method
from solver.engines.support.search import Search
from solver.problem import Plan, Problem


def method_for(problem: Problem) -> Method:
    return Method(run)


def run(problem: Problem, search: Search) -> None:
    refuse_if_too_large("benders", Design.size(problem) + Levels.size(problem))
    solve(LevelMaster, problem, search)


class LevelMaster:
    """(1), (2) and (8)-(20). SCIP solves its LP, which is step (i), and the handler adds what it lacks."""

    def __init__(self, program: Program) -> None:
        self.design = Design(program)
        self.levels = Levels(self.design)
        self.separator = Separator(self.design, self.levels)
        PathsHandler(program, self.separator).include()
        _leave_the_work_to_the_cuts(program.scip)

    def ones(self, plan: Plan) -> Iterator[Variable]:
        yield from self.design.ones(plan)
        yield from self.levels.ones(plan)

    def read(self, value: Values) -> Plan:
        plan = self.separator.plan(value)
        if plan is None:
            raise RuntimeError("SCIP accepted a solution in which a facility lacks its paths")
        return self.levels.with_solved_levels(plan, value)


def _leave_the_work_to_the_cuts(scip: Model) -> None:
    """SCIP's own presolving, heuristics and cuts see only the master, so they waste time or, like symmetry, mislead."""
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setParams(
        {
            "misc/usesymmetry": 0,
            "misc/allowstrongdualreds": False,
            "conflict/enable": False,
            "branching/pscost/priority": 100_000,
            # Best bound first: a dive would settle the links of facilities that the optimum does not open.
            "nodeselection/bfs/stdpriority": 1_000_000,
            "nodeselection/bfs/maxplungedepth": 0,
            "separating/maxrounds": 8,
            "constraints/paths/sepafreq": 1,  # Turning separation off took this too.
            "constraints/linear/maxrounds": -1,
            "constraints/linear/maxsepacuts": 500,
            "constraints/linear/maxsepacutsroot": 2000,
        }
    )
