"""The SCIP constraint handler that adds the master's cuts, and refuses a solution without paths."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, Variable
from pyscipopt.scip import Solution

from solver.engines.formulations.handler import FIRST, LAST, add_row
from solver.engines.ruled import label_cuts, partition_cuts
from solver.engines.ruled.cuts import MasterCut, MasterPoint, open_demands
from solver.engines.ruled.master import Master
from solver.engines.ruled.oracle_cuts import oracle_cuts

Result = dict[str, Any]

CUTS_PER_ROUND = 40


class CuttingHandler(Conshdlr):
    """Every open facility has its paths. A callback that is cut short never answers "feasible"."""

    def __init__(self, master: Master) -> None:
        self.master, self.program = master, master.program
        problem, core = master.problem, master.core
        self.labels = label_cuts.LabelCuts(problem, core) if problem.rules <= label_cuts.RULES else None
        self.partitions = partition_cuts.PartitionCuts(problem, core) if problem.rules <= partition_cuts.RULES else None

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
            return self._add(self._cuts(self.master.point(), is_integral=False), SCIP_RESULT.DIDNOTFIND)
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def consenfolp(self, *_: object) -> Result:
        with self.program.callback():
            if self.master.paths(Variable.getLPSol) is not None:
                return {"result": SCIP_RESULT.FEASIBLE}
            if not (cuts := self._cuts(self.master.point(), is_integral=True)):
                raise RuntimeError("a solution lacks its paths, and no cut says so")
            return self._add(cuts, SCIP_RESULT.INFEASIBLE)
        return {"result": SCIP_RESULT.CUTOFF}

    def _cuts(self, point: MasterPoint, is_integral: bool) -> list[MasterCut]:
        demands, values = open_demands(point)
        if not demands:
            return []
        cuts = self.partitions.find(point, demands, values) if self.partitions else []
        for with_creep in (True, False) if self.model.getDepth() == 0 else (False,):
            cuts += self.labels.find(point, demands, values, with_creep) if self.labels else []
            if len(cuts) >= CUTS_PER_ROUND / 2:
                break
        return cuts or oracle_cuts(self.master.core, self.master.problem.link_cost, point, 0.5 if is_integral else 1e-6)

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

    def _add(self, cuts: list[MasterCut], otherwise: int) -> Result:
        deepest = sorted(cuts, key=lambda cut: -cut.violation / np.sqrt(len(cut.columns) + 1))[:CUTS_PER_ROUND]
        for cut in deepest:
            self.program.search.statistics[cut.kind] += 1
            if not add_row(self.model, cut.kind, self.master.terms(cut), cut.constant):
                return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if cuts else otherwise}
