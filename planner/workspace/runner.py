"""Solving the open network in the background, and explaining the result."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from planner.workspace.background import tasks
from planner.workspace.background.lane import Job, Lane
from planner.workspace.document import Document, is_same_problem
from planner.workspace.library import Library
from planner.workspace.state import Origin, Point, Result, Solving
from solver import InputError, Network, Solution, StopReason

if TYPE_CHECKING:
    from solver.diagnose import Diagnosis

_MOST_POINTS = 1000


def require_solvable(network: Network) -> None:
    if network.root is None:
        raise InputError("There is no root yet. Choose Root and click the canvas, or change a node's kind to root.")
    if not network.facilities:
        raise InputError("There is no facility yet. Choose Facility and click the canvas, or change a node's kind.")


class Runner:
    def __init__(self, library: Library, lane: Lane) -> None:
        self.result: Result | None = None
        self.solving: Solving | None = None
        self.error: str | None = None
        self.diagnosis: Diagnosis | None = None
        self.cannot_open: Mapping[str, str] = {}
        self._library = library
        self._lane = lane
        self._run: _Run | None = None
        self._explaining: Job | None = None
        self._compared: tuple[Network, Network, bool] | None = None
        self._last_plan: Solution | None = None  # An infeasible detour does not lose the warm start.

    def is_result_for(self, network: Network) -> bool:
        if self.result is None:
            return False
        # Pages ask many times a second, and a result read from disk must be compared node by node.
        if self._compared is None or self._compared[0] is not self.result.network or self._compared[1] is not network:
            self._compared = self.result.network, network, is_same_problem(self.result.network, network)
        return self._compared[2]

    def show(self, result: Result | None, document: Document) -> None:
        """Make a finished result the shown one."""
        self.stop()
        self.result, self.error = result, None
        if result is None or result.solution.has_plan:
            self._last_plan = result.solution if result else None
        self.explain(document)

    def start(self, document: Document, origin: Origin) -> None:
        require_solvable(document.network)
        self.stop(is_superseded=True)
        self._forget_explanations()
        settings = self._library.settings
        job = Job(
            tasks.solve,
            {
                "network": document.network,
                "engine": settings.engine,
                "time_limit": settings.time_limit,
                "warm_start": self._last_plan,
            },
            on_report=self._on_report,
            on_result=self._finish,
            on_error=self._on_error,
        )
        self._run = _Run(job, document, settings.time_limit)
        self.solving, self.error = Solving(origin, time.monotonic()), None
        self._lane.submit(job)

    def stop(self, *, is_superseded: bool = False) -> None:
        """End the run at once with the best plan that it has reported. The worker winds down on its own."""
        run, solving = self._run, self.solving
        if run is None or solving is None:
            return
        run.job.cancel()
        if run.best is None or (is_superseded and solving.origin is Origin.AUTO):
            self._run = self.solving = None
            return
        last = solving.points[-1]
        seconds = last.seconds + time.monotonic() - run.heard_at
        self._finish(
            replace(run.best, seconds=seconds, lower_bound=last.lower_bound, stop_reason=StopReason.INTERRUPTED)
        )

    def _on_report(self, report: tuple[Point, Solution | None]) -> None:
        assert self._run is not None and self.solving is not None
        point, solution = report
        self._run.heard_at = time.monotonic()
        self.solving = replace(self.solving, points=_with_point(self.solving.points, point))
        if solution is not None:
            self._run.best = self._last_plan = solution
            self.result = Result(self._run.network, solution, self.solving.points)

    def _on_error(self, message: str) -> None:
        self.stop()
        self.error = message

    def _finish(self, solution: Solution) -> None:
        run, solving = self._run, self.solving
        assert run is not None and solving is not None
        self._run = self.solving = None
        last = Point(solution.seconds, solution.cost.total if solution.cost else None, solution.lower_bound)
        result = Result(run.network, solution, _with_point(solving.points, last))
        self.show(self._library.add_run(run.document.id, result, solving.origin, run.time_limit), run.document)

    def explain(self, document: Document) -> None:
        """Drop the explanations, and work them out again if the result is the network's own."""
        self._forget_explanations()
        if self.result is None or self.solving is not None or not self.is_result_for(document.network):
            return

        def keep(explanation: tasks.Explanation) -> None:
            self.diagnosis, self.cannot_open = explanation

        solution = self.result.solution
        arguments = {"network": document.network, "status": solution.status, "opened": set(solution.open)}
        self._explaining = self._lane.submit(Job(tasks.explain, arguments, on_result=keep))

    def _forget_explanations(self) -> None:
        self.diagnosis, self.cannot_open = None, {}
        if self._explaining is not None:
            self._explaining.cancel()


class _Run:
    def __init__(self, job: Job, document: Document, time_limit: float | None) -> None:
        self.job = job
        self.document = document
        self.network = document.network  # as it was at the start
        self.time_limit = time_limit
        self.best: Solution | None = None
        self.heard_at = time.monotonic()


def _with_point(points: tuple[Point, ...], point: Point) -> tuple[Point, ...]:
    """A level stretch needs only its ends, and a very long run loses every other point."""
    if len(points) >= 2 and points[-2][1:] == points[-1][1:] == point[1:]:
        points = points[:-1]
    return (*(points[::2] if len(points) >= _MOST_POINTS else points), point)
