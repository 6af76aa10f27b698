"""The SCIP constraint handler that stands in for the flows."""

from __future__ import annotations

from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr, Model, Variable
from pyscipopt.scip import Solution

from solver.engines.formulations.program import Program
from solver.engines.formulations.separation import CUT_KINDS, Cut, Separator

Result = dict[str, Any]

# The handler separates before SCIP's own. It enforces and checks after them, so only integer points of the master.
FIRST, LAST = 9_000_000, -9_000_000


def add_row(scip: Model, name: str, terms: list[tuple[Variable, float]], least: float = 0.0) -> bool:
    """Add a cut that holds in the whole tree. Returns False if the node's bounds cannot meet it."""
    row = scip.createEmptyRowUnspec(name, lhs=least, local=False)
    scip.cacheRowExtensions(row)
    for variable, weight in terms:
        scip.addVarToRow(row, variable, weight)
    scip.flushRowExtensions(row)
    scip.addPoolCut(row)
    is_infeasible = scip.addCut(row, forcecut=True)
    scip.releaseRow(row)
    return not is_infeasible


class PathsHandler(Conshdlr):
    """Every open facility has its paths. A callback that is cut short never answers "feasible"."""

    def __init__(self, program: Program, separator: Separator) -> None:
        self.program = program
        self.separator = separator

    def include(self) -> None:
        self.program.search.statistics.update(dict.fromkeys(CUT_KINDS, 0))
        self.program.scip.includeConshdlr(
            self,
            "paths",
            "each open facility has its short disjoint paths",
            sepapriority=FIRST,
            enfopriority=LAST,
            chckpriority=LAST,
            sepafreq=1,
            needscons=False,
        )

    def conssepalp(self, *_: object) -> Result:
        """While y is fractional, branching lifts the bound far faster than rows do: cut once, and add no lazy row."""
        with self.program.callback():
            value = self.program.values(None)
            is_decided = all(self.model.isFeasIntegral(value(y)) for y in self.separator.design.y.values())
            self.model.setParam("constraints/linear/sepafreq", 1 if is_decided else -1)
            if is_decided or self.model.getNSepaRounds() == 0:
                return self._add(self.separator.cuts(value, is_integral=False), SCIP_RESULT.DIDNOTFIND)
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def consenfolp(self, *_: object) -> Result:
        with self.program.callback():
            return self._add(self.separator.cuts(self.program.values(None), is_integral=True), SCIP_RESULT.FEASIBLE)
        return {"result": SCIP_RESULT.CUTOFF}

    def consenfops(self, *_: object) -> Result:
        return self._check(None)

    def conscheck(self, constraints: object, solution: Solution, *_: object) -> Result:
        return self._check(solution)

    def conslock(self, constraint: object, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        """Dropping a link or opening a facility may break the constraint."""
        for variable in (*self.separator.z, *self.separator.a):
            self.model.addVarLocksType(variable, locktype, nlockspos, nlocksneg)
        for y in self.separator.design.y.values():
            self.model.addVarLocksType(y, locktype, nlocksneg, nlockspos)

    def _check(self, solution: Solution | None) -> Result:
        with self.program.callback():
            if self.separator.plan(self.program.values(solution)) is not None:
                return {"result": SCIP_RESULT.FEASIBLE}
        return {"result": SCIP_RESULT.INFEASIBLE}

    def _add(self, cuts: list[Cut], otherwise: int) -> Result:
        for cut in cuts:
            self.program.search.statistics[cut.kind] += 1
            if not add_row(self.model, cut.kind, cut.terms):
                return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if cuts else otherwise}
