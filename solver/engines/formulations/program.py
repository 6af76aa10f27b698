"""Builds a formulation in SCIP, solves it, and reports to the search as it goes."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Protocol

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_STAGE, Eventhdlr, Model, Variable, quicksum
from pyscipopt.scip import Event, ExprCons, Solution

from solver.engines.support.search import Search
from solver.model.errors import InputError
from solver.numeric.arrays import Floats
from solver.numeric.stopped import Stopped
from solver.problem import Plan, Problem

# About 4 GB once SCIP has presolved the model and set up its LP.
MOST_VARIABLES = 600_000

# Freeing more than this would hold the GIL long enough to delay the answer, so it waits until that has been given.
QUICKLY_FREED_VARIABLES = 30_000
FREEING_DELAY = 2.0

Values = Callable[[Variable], float]


class OverLimit(Exception):
    """A solution is within SCIP's tolerance of a limit, but not within ours. No plan sets all these variables to 1."""

    def __init__(self, variables: list[Variable]) -> None:
        self.variables = variables


class Formulation(Protocol):
    def ones(self, plan: Plan) -> Iterable[Variable]:
        """The variables that are 1 in the plan's solution. All others are 0."""

    def read(self, value: Values) -> Plan:
        """The plan in an integer solution. May raise `OverLimit`."""


def refuse_if_too_large(engine: str, num_variables: int) -> None:
    if num_variables > MOST_VARIABLES:
        raise InputError(
            f"the engine {engine!r} would need about {num_variables:,} variables for this network, and its limit is "
            f"{MOST_VARIABLES:,}; use the engine 'auto', which builds no such model"
        )


def solve(formulate: Callable[[Program], Formulation], problem: Problem, search: Search) -> None:
    search.statistics["nodes"] += 0
    program = Program(problem, search)
    try:
        with suppress(Stopped):
            program.optimise(formulate(program))
    finally:
        if program.scip.getNVars(transformed=False) <= QUICKLY_FREED_VARIABLES:
            program.scip.free()
        else:
            threading.Timer(FREEING_DELAY, program.scip.free).start()


class Program:
    """One SCIP model. Adding to it raises `Stopped` once the search is over."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self.search = search
        self.problem = _affordable(problem, search.cost)
        self.failure: BaseException | None = None
        self.scip = Model()
        self.scip.hideOutput()
        self.scip.setParams({"misc/catchctrlc": False, "randomization/randomseedshift": search.options.seed % 2**30})
        self.scip.setPresolve(SCIP_PARAMSETTING.FAST)  # Probing the flow variables takes longer than solving.

    def variable(self, cost: float = 0.0, *, is_binary: bool = True) -> Variable:
        """A variable between 0 and 1, held at 0 if its cost is infinite."""
        self.check_stop()
        upper, cost = (1.0, cost) if cost < math.inf else (0.0, 0.0)
        return self.scip.addVar(vtype="B" if is_binary else "C", ub=upper, obj=cost)

    def require(self, constraint: ExprCons, *, is_lazy: bool = False) -> None:
        """A lazy constraint holds like any other, but enters the LP only while it is needed."""
        self.check_stop()
        self.scip.addCons(constraint, initial=not is_lazy, removable=is_lazy)

    def check_stop(self) -> None:
        if self.search.should_stop():
            raise Stopped

    def values(self, solution: Solution | None) -> Values:
        """None stands for the current LP solution."""
        return lambda variable: self.scip.getSolVal(solution, variable)

    @contextmanager
    def callback(self) -> Iterator[None]:
        """Keep an exception from SCIP, which would garble it. From then on the tree's bounds do not count."""
        try:
            yield
        except BaseException as error:
            self.failure = self.failure or error
            self._interrupt()

    def optimise(self, formulation: Formulation) -> None:
        if self.search.plan is not None:
            start = self.scip.createSol()
            for variable in formulation.ones(self.search.plan):
                self.scip.setSolVal(start, variable, 1.0)
            self.scip.addSol(start)
        self.scip.includeEventhdlr(_Reporter(self, formulation), "reporter", "offers plans and bounds")
        while True:
            try:
                return self._optimise_once(formulation)
            except OverLimit as excess:
                self.scip.freeTransform()
                self.require(quicksum(excess.variables) <= len(excess.variables) - 1)

    def _optimise_once(self, formulation: Formulation) -> None:
        self.scip.setParam("limits/time", min(self.search.seconds_left, self.scip.infinity()))
        self.check_stop()
        with self._interrupted_on_stop():
            self.scip.optimizeNogil()
        if self.failure is not None and not isinstance(self.failure, Stopped):
            raise self.failure
        self.offer_plan(formulation)
        is_exhausted = self.scip.getStatus() in ("optimal", "infeasible", "inforunbd")
        self.offer_bound(math.inf if is_exhausted else self.scip.getDualbound())

    def offer_plan(self, formulation: Formulation) -> None:
        if self.scip.getNSols():
            self.search.offer_plan(formulation.read(self.values(self.scip.getBestSol())))

    def offer_bound(self, bound: float) -> None:
        if self.failure is None:
            self.search.offer_bound(math.inf if self.scip.isInfinity(bound) else bound)

    @contextmanager
    def _interrupted_on_stop(self) -> Iterator[None]:
        """Watch from a thread, as SCIP can go long without a callback, and forgets an interrupt that comes early."""
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(0.02):
                if self.failure is not None or self.search.should_stop():
                    self._interrupt()

        watcher = threading.Thread(target=watch, name="scip-watcher")
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()

    def _interrupt(self) -> None:
        if self.scip.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):
            self.scip.interruptSolve()


class _Reporter(Eventhdlr):
    def __init__(self, program: Program, formulation: Formulation) -> None:
        self.program = program
        self.formulation = formulation

    def eventinit(self) -> None:
        """Read the bound only while a node is being solved.

        DUALBOUNDIMPROVED would not do: it also fires as an unfinished tree is freed, with what looks like a proof.
        """
        on = SCIP_EVENTTYPE
        for kind in (on.BESTSOLFOUND, on.NODEFOCUSED, on.LPEVENT, on.ROWADDEDSEPA):
            self.model.catchEvent(kind, self)

    def eventexec(self, event: Event) -> None:
        with self.program.callback():
            self.program.search.statistics["nodes"] += event.getType() == SCIP_EVENTTYPE.NODEFOCUSED
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                with suppress(OverLimit):
                    self.program.offer_plan(self.formulation)
            else:
                self.program.offer_bound(self.model.getDualbound())


def _affordable(problem: Problem, budget: float) -> Problem:
    """Bar whatever alone costs more than a known plan, which also keeps huge numbers out of the LP."""

    def within(costs: Floats) -> Floats:
        return np.where(costs <= budget * (1 + 1e-9), costs, math.inf)

    return replace(
        problem,
        link_cost=within(problem.link_cost),
        opening_cost=within(problem.opening_cost),
        access_cost=within(problem.access_cost),
        service_rule=replace(problem.service_rule, penalty=within(problem.service_rule.penalty)),
    )
