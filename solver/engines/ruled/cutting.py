"""The SCIP constraint handler that adds the master's cuts, and refuses a solution without paths."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Variable
from pyscipopt.scip import Solution

from solver.engines.formulations.handler import FIRST, LAST, add_row
from solver.engines.ruled.master import Master
from solver.engines.ruled.separation import Cut, Separator

Result = dict[str, Any]

CUTS_PER_ROUND = 40


class CuttingHandler(Conshdlr):
    """Every open facility has its paths. A callback that is cut short never answers "feasible"."""

    def __init__(self, master: Master) -> None:
        self.master, self.program = master, master.program
        self.separator = Separator(master.problem, master.core)

    def include(self) -> None:
        self.program.scip.includeConshdlr(
            self,
            "paths",
            "each open facility has the paths that the rules ask for",
            sepapriority=FIRST,
            enfopriority=LAST,
            chckpriority=LAST,
            sepafreq=1,
            needscons=False,
        )

    def conssepalp(self, *_: object) -> Result:
        with self.program.callback():
            self.program.check_stop()
            point = self.master.point(Variable.getLPSol, with_clients=True)
            cuts = self.separator.label_cuts(point, with_creep=True) if self.model.getDepth() == 0 else []
            cuts = cuts or self.separator.label_cuts(point, with_creep=False) or self.separator.oracle_cuts(point, 1e-6)
            return self._add(cuts, SCIP_RESULT.DIDNOTFIND, is_forced=False)
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def consenfolp(self, *_: object) -> Result:
        with self.program.callback():
            if self.master.paths(Variable.getLPSol) is not None:
                return {"result": SCIP_RESULT.FEASIBLE}
            point = self.master.point(Variable.getLPSol, with_clients=True)
            cuts = self.separator.label_cuts(point, with_creep=False) or self.separator.oracle_cuts(point, 0.5)
            if not cuts:
                raise RuntimeError("a solution lacks its paths, and no cut says so")
            return self._add(cuts, SCIP_RESULT.INFEASIBLE, is_forced=True)
        return {"result": SCIP_RESULT.CUTOFF}

    def consenfops(self, *_: object) -> Result:
        return self._check(None)

    def conscheck(self, constraints: object, solution: Solution, *_: object) -> Result:
        return self._check(solution)

    def conslock(self, constraint: object, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        """Dropping a link or opening a facility may break the constraint."""
        for z in self.master.z:
            self.model.addVarLocksType(z, locktype, nlockspos, nlocksneg)
        for y in self.master.y:
            self.model.addVarLocksType(y, locktype, nlocksneg, nlockspos)

    def _check(self, solution: Solution | None) -> Result:
        with self.program.callback():
            if self.master.paths(self.program.values(solution)) is not None:
                return {"result": SCIP_RESULT.FEASIBLE}
        return {"result": SCIP_RESULT.INFEASIBLE}

    def _add(self, cuts: list[Cut], otherwise: int, is_forced: bool) -> Result:
        deepest = sorted(cuts, key=lambda cut: -cut.violation / np.sqrt(len(cut.columns) + 1))[:CUTS_PER_ROUND]
        for cut in deepest:
            self.program.search.statistics[cut.kind] += 1
            if not add_row(self.model, cut.kind, self.master.terms(cut), cut.constant, True):
                return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if cuts else otherwise}
