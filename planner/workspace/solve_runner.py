"""Solving the open network in the background, and explaining the result."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from planner.workspace.background import tasks
from planner.workspace.background.job_queue import BackgroundJob, JobQueue
from planner.workspace.document import Document
from planner.workspace.same_problem import solution_for
from planner.workspace.storage.stores import Storage
from planner.workspace.visible_state import Origin, Point, Result, Solving
from solver import InputError, Network, Solution, StopReason

if TYPE_CHECKING:
    from solver.diagnose import Diagnosis

_MOST_POINTS = 1000


def require_solvable(network: Network) -> None:
    if network.root is None:
        raise InputError("There is no root yet. Choose Root and click the canvas, or change a node's kind to root.")
    if not network.facilities:
        raise InputError("There is no facility yet. Choose Facility and click the canvas, or change a node's kind.")


@dataclass
class _ActiveRun:
    job: BackgroundJob
    document: Document
    network: Network  # as it was at the start
    time_limit: float | None
    best: Solution | None = None
    heard_at: float = field(default_factory=time.monotonic)


class SolveRunner:
    def __init__(self, storage: Storage, queue: JobQueue) -> None:
        self.result: Result | None = None  # with the network that was solved
        self.solving: Solving | None = None
        self.error: str | None = None
        self.diagnosis: Diagnosis | None = None
        self.cannot_open: Mapping[str, str] = {}
        self._storage, self._queue = storage, queue
        self._run: _ActiveRun | None = None
        self._explaining: BackgroundJob | None = None
        self._proving: BackgroundJob | None = None
        self._matched: tuple[Result, Network, Result | None] | None = None
        self._last_plan: Result | None = None  # An infeasible detour does not lose the warm start.

    def result_for(self, network: Network) -> Result | None:
        """The shown result under the network's present names, or None if it solved another problem."""
        result = self.result
        if result is None or result.network is network:
            return result
        if self._matched is None or self._matched[0] is not result or self._matched[1] is not network:
            solution = solution_for(network, result.network, result.solution)
            matched = None if solution is None else replace(result, network=network, solution=solution)
            self._matched = result, network, matched
        return self._matched[2]

    def show(self, result: Result | None, document: Document) -> None:
        """Make a finished result the shown one."""
        self.stop()
        if result is not None and result.network == document.network:
            result = replace(result, network=document.network)  # Sharing records makes every later comparison quick.
        self.result, self.error = result, None
        if result is None or result.solution.has_plan:
            self._last_plan = result
        self.explain(document)

    def show_earlier_run(self, document: Document) -> None:
        """If the shown result is out of date, and a kept run solved the network as it is now, show that one."""
        if self.solving is not None or self.result_for(document.network) is not None:
            return
        if result := self._storage.runs.best_for(document.id, document.network):
            self._storage.show_run(document.id, result.run_id)
            self.show(result, document)

    def note_renaming(self, network: Network) -> None:
        """Keep the warm start useful after an edit that changed only names."""
        plan = self._last_plan
        if plan is not None and (solution := solution_for(network, plan.network, plan.solution)):
            self._last_plan = Result(network, solution)

    def start(self, document: Document, origin: Origin) -> None:
        require_solvable(document.network)
        self.stop(is_superseded=True)
        self._forget_explanations()
        settings = self._storage.settings
        arguments = {
            "network": document.network,
            "engine": settings.engine,
            "time_limit": settings.time_limit,
            "warm_start": self._last_plan and self._last_plan.solution,
        }
        job = BackgroundJob(
            tasks.solve, arguments, self._on_report, self._on_result, self._on_error, runs_while_compiling=True
        )
        self._run = _ActiveRun(job, document, document.network, settings.time_limit)
        self.solving, self.error = Solving(origin, time.monotonic()), None
        self._queue.submit(job)

    def stop(self, *, is_superseded: bool = False) -> bool:
        """End the run at once, and say whether it had a plan to keep. The worker winds down on its own."""
        if self._proving is not None:
            self._proving.cancel()
            self._proving = None
        run, solving = self._run, self.solving
        if run is None or solving is None:
            return False
        run.job.cancel()
        if run.best is None or (is_superseded and solving.origin is Origin.AUTO):
            self._run = self.solving = None
            return False
        last = solving.points[-1]
        seconds = last.seconds + time.monotonic() - run.heard_at
        self._finish(
            replace(run.best, seconds=seconds, lower_bound=last.lower_bound, stop_reason=StopReason.INTERRUPTED)
        )
        return True

    def _on_report(self, report: tasks.SolveReport) -> None:
        assert self._run is not None and self.solving is not None
        self._run.heard_at = time.monotonic()
        self._queue.compile_progress = report.compiled_share
        self.solving = replace(self.solving, points=_with_point(self.solving.points, report.point))
        if report.new_plan is not None:
            self._run.best = report.new_plan
            self.result = self._last_plan = Result(self._run.network, report.new_plan, self.solving.points)

    def _on_result(self, solution: Solution) -> None:
        assert self._run is not None
        document = self._run.document
        self._finish(solution)
        self.show_earlier_run(document)

    def _on_error(self, message: str) -> None:
        self.stop()
        self.error = message

    def _finish(self, solution: Solution) -> None:
        run, solving = self._run, self.solving
        assert run is not None and solving is not None
        self._run = self.solving = None
        last = Point(solution.seconds, solution.cost.total if solution.cost else None, solution.lower_bound)
        result = Result(run.network, solution, _with_point(solving.points, last))
        self.show(self._storage.add_run(run.document.id, result, solving.origin, run.time_limit), run.document)

    @property
    def is_proving(self) -> bool:
        return self._proving is not None

    def prove(self) -> None:
        """Work out a bound for the shown plan, which came from a file. The plan itself stays as it is."""
        result, runs = self.result, self._storage.runs
        assert result is not None

        def keep(solution: Solution) -> None:
            self._proving = None
            if result.run_id in runs:
                self.result = runs.put(runs[result.run_id], replace(result, solution=solution))

        def give_up(_: str) -> None:
            self._proving = None

        arguments = {
            "network": result.network,
            "solution": result.solution,
            "time_limit": self._storage.settings.time_limit,
        }
        self._proving = self._queue.submit(BackgroundJob(tasks.prove, arguments, on_result=keep, on_error=give_up))

    def explain(self, document: Document) -> None:
        """Drop the explanations, and work them out again if the result is the network's own."""
        self._forget_explanations()
        result = self.result_for(document.network)
        if result is None or self.solving is not None:
            return

        def keep(explanation: tasks.Explanation) -> None:
            self.diagnosis, self.cannot_open = explanation

        arguments = {"network": document.network, "status": result.solution.status, "opened": set(result.solution.open)}
        self._explaining = self._queue.submit(BackgroundJob(tasks.explain, arguments, on_result=keep))

    def _forget_explanations(self) -> None:
        self.diagnosis, self.cannot_open = None, {}
        if self._explaining is not None:
            self._explaining.cancel()


def _with_point(points: tuple[Point, ...], point: Point) -> tuple[Point, ...]:
    """A level stretch needs only its ends, and a very long run loses every other point."""
    if len(points) >= 2 and points[-2][1:] == points[-1][1:] == point[1:]:
        points = points[:-1]
    return (*(points[::2] if len(points) >= _MOST_POINTS else points), point)
