"""Solves the master with SCIP, under the cost of the best plan so far."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Model
from pyscipopt.scip import Event

from solver.engines.formulations.program import Program, solve
from solver.engines.formulations.service import Choices
from solver.engines.ruled.core import make_core
from solver.engines.ruled.cutting import CuttingHandler
from solver.engines.ruled.master import Master
from solver.engines.support.search import Search
from solver.problem import Problem


def branch_and_cut(problem: Problem, search: Search, between_lps: Callable[[], None] | None = None) -> None:
    solve(partial(_formulate, between_lps=between_lps), problem, search)


def _formulate(program: Program, between_lps: Callable[[], None] | None) -> Master:
    problem, choices = program.problem, Choices(program.problem)
    # A facility that serves nobody can close, under any rule.
    may_open = (problem.must_open | choices.is_useful[:, :-1].any(axis=0)) & np.isfinite(problem.opening_cost)
    core = make_core(problem, may_open, program.search.should_stop)
    choices.is_useful[:, :-1] &= may_open
    master = Master(program, core, choices, may_open)
    if len(core.facilities):
        CuttingHandler(master).include()
        _tune_for_cuts(program.scip)
    program.scip.setParam("separating/rapidlearning/freq", -1)  # It looks for plans, which the heuristic does better.
    limit = _CostLimit(program, between_lps)
    limit.follow()
    program.scip.includeEventhdlr(limit, "cost limit", "prunes by the heuristic's plans")
    return master


def _tune_for_cuts(scip: Model) -> None:
    """Whatever reasons from the rows alone, as symmetry and components do, would mislead: the paths are not in them."""
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setParams(
        {
            "misc/usesymmetry": 0,
            "misc/allowstrongdualreds": False,
            "constraints/components/propfreq": -1,
            "conflict/enable": False,
            "constraints/paths/sepafreq": 1,
            "constraints/linear/sepafreq": 1,
            "constraints/linear/maxrounds": -1,
            "constraints/linear/maxsepacuts": 500,
            "constraints/linear/maxsepacutsroot": 2000,
            "separating/poolfreq": 1,
            "separating/maxrounds": 5,
            "separating/zerohalf/freq": 0,  # at the root only
            # The heuristic finds the plans, so the tree works on the bound, and probes its dense LP only briefly.
            "nodeselection/bfs/stdpriority": 1_000_000,
            "branching/relpscost/maxreliable": 1,
            "branching/relpscost/inititer": 25,
            "branching/relpscost/maxlookahead": 4,
            "branching/relpscost/probingbounds": False,
            "branching/relpscost/maxproprounds": 0,
        }
    )


class _CostLimit(Eventhdlr):
    def __init__(self, program: Program, between_lps: Callable[[], None] | None) -> None:
        self.program, self.between_lps = program, between_lps

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT, self)

    def eventexec(self, event: Event) -> None:
        with self.program.callback():
            if self.between_lps:
                self.between_lps()
            self.follow()

    def follow(self) -> None:
        scip, cutoff = self.program.scip, self.program.search.cutoff
        if cutoff < scip.getObjlimit():
            scip.setObjlimit(cutoff)
