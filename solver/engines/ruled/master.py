"""The master problem: who opens, who serves whom, and which links are built. Paths enter only as cuts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.program import Program, Values
from solver.engines.formulations.service import Choices, Service
from solver.engines.ruled.core import Core
from solver.engines.ruled.cuts import NO_CLIENT, MasterCut, MasterPoint
from solver.numeric.arrays import ROOT, Bools, Floats
from solver.problem import Plan
from solver.problem.plan import PathsByFacility

EAGER_SERVERS = 5


class Master:
    def __init__(self, program: Program, core: Core, choices: Choices, may_open: Bools) -> None:
        self.program, self.problem, self.core = program, program.problem, core
        self.service = Service(program, choices, EAGER_SERVERS)
        for facility, y in self.service.y.items():
            if not may_open[facility]:
                program.require(y <= 0)
        self.z = [program.variable(cost) for cost in self.problem.link_cost[core.link].tolist()]
        self.y = [self.service.y[facility] for facility in core.facilities.tolist()]
        clients, positions = np.nonzero(choices.is_useful[:, core.facilities])
        self._pairs = clients, core.facilities[positions]
        self._x = [self.service.x[j][i] for j, i in np.column_stack(self._pairs).tolist()]
        self._entering, self._leaving = defaultdict(list), defaultdict(list)
        for z, (tail, head) in zip(self.z, core.ends.tolist(), strict=True):
            program.scip.chgVarBranchPriority(z, 1)
            self._leaving[tail].append(z)
            self._entering[head].append(z)
        if core.is_tree:
            self._give_each_site_one_parent()
        else:
            self._give_each_facility_its_links()
            self._build_free_links()

    def _give_each_facility_its_links(self) -> None:
        for facility, y in zip(self.core.facilities.tolist(), self.y, strict=True):
            links = quicksum(self._entering[facility] + self._leaving[facility])
            self.program.require(links >= int(self.problem.path_rule.num_paths[facility]) * y)

    def _build_free_links(self) -> None:
        for column in np.flatnonzero(self.problem.link_cost[self.core.link] == 0).tolist():
            self.program.scip.chgVarLb(self.z[column], 1.0)

    def _give_each_site_one_parent(self) -> None:
        """An open facility has exactly one link towards the root. A site that is not one has it only to pass it on."""
        opens = dict(zip(self.core.facilities.tolist(), self.y, strict=True))
        for site, entering in self._entering.items():
            if site != ROOT:
                self.program.require(quicksum(entering) <= 1)
                self.program.require(quicksum(entering) <= quicksum(self._leaving[site]) + opens.get(site, 0))
        for facility, y in opens.items():
            self.program.require(quicksum(self._entering[facility]) >= y)

    def point(self) -> MasterPoint:
        """The solution of SCIP's current LP."""
        y, x = np.zeros(self.problem.num_sites), np.zeros(self.problem.access_cost.shape)
        y[self.core.facilities] = _read(Variable.getLPSol, self.y)
        x[self._pairs] = _read(Variable.getLPSol, self._x)
        return MasterPoint(_read(Variable.getLPSol, self.z).clip(min=0.0), y, x)

    def terms(self, cut: MasterCut) -> list[tuple[Variable, float]]:
        """The cut's left side less its demands."""
        weights = [1.0] * len(cut.columns) if cut.weights is None else cut.weights.tolist()
        terms = list(zip(map(self.z.__getitem__, cut.columns.tolist()), weights, strict=True))
        for need, (facilities, client) in cut.needs:
            source = self.service.y if client == NO_CLIENT else self.service.x[client]
            terms += [(source[facility], -need) for facility in facilities.tolist() if facility in source]
        return terms

    def paths(self, value: Values) -> PathsByFacility | None:
        """The paths in an integer solution, or None if an open facility has none."""
        built, paths = self.core.links_of(_read(value, self.z) > 0.5), {}
        for facility in self.service.open_facilities(value):
            own = self.core.free_paths.get(facility) or self.core.oracle.paths(facility, built)
            if own is None:
                return None
            paths[facility] = own
        return paths

    def ones(self, plan: Plan) -> Iterable[Variable]:
        """The reductions may have removed a known plan, so SCIP gets only its cost, as a limit."""
        return ()

    def read(self, value: Values) -> Plan:
        paths = self.paths(value)
        if paths is None:
            raise RuntimeError("SCIP accepted a solution in which a facility lacks its paths")
        return self.problem.plan_over_links(paths, self.service.assignment(value))


def _read(value: Values, variables: list[Variable]) -> Floats:
    return np.fromiter(map(value, variables), float, len(variables))
