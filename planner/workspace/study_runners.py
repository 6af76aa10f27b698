"""The sweep and the what-if question. Each has a worker of its own, so that neither holds up a run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.background import tasks
from planner.workspace.background.job_queue import BackgroundJob, JobQueue
from planner.workspace.document import Document
from planner.workspace.storage.sweep_store import SweepStore
from planner.workspace.visible_state import Question, Result, Settings, Sweep
from solver import InputError, Solution
from solver.analysis.sweep_axes import Value, checked_axes

MOST_CELLS = 400


class SweepRunner:
    def __init__(self, store: SweepStore, queue: JobQueue) -> None:
        self.sweep: Sweep | None = None
        self._store, self._queue = store, queue
        self._network_id = ""
        self._job: BackgroundJob | None = None

    def open(self, document: Document) -> None:
        """Show the network's stored sweep, if it has one."""
        self.stop()
        self._network_id, self.sweep = document.id, self._store.load(document.id)

    def start(self, document: Document, values: Mapping[str, Any], settings: Settings) -> None:
        sweep = Sweep.over(document.network, checked_axes(document.network, values))
        if len(sweep.axes) > 2 or sweep.num_cells > MOST_CELLS:
            raise InputError(f"a sweep varies one or two settings, in at most {MOST_CELLS} combinations")
        self.stop()
        self._network_id, self.sweep = document.id, sweep
        self._store.start(document.id, sweep)
        arguments = {
            "network": sweep.network,
            "values": sweep.axes,
            "engine": settings.engine,
            "time_limit": settings.time_limit,
        }
        self._job = self._queue.submit(BackgroundJob(tasks.sweep, arguments, self._add_cell, self._end, self._end))

    def stop(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._end(None)

    def _add_cell(self, report: tuple[tuple[Value, ...], Solution]) -> None:
        assert self.sweep is not None
        cell, solution = report
        self.sweep = replace(self.sweep, cells={**self.sweep.cells, cell: solution})
        self._store.put_cell(self._network_id, self.sweep, cell)

    def _end(self, error: str | None) -> None:
        assert self.sweep is not None
        self.sweep, self._job = replace(self.sweep, is_running=False, error=error), None


class WhatIfRunner:
    def __init__(self, queue: JobQueue) -> None:
        self.question: Question | None = None
        self._queue = queue
        self._job: BackgroundJob | None = None

    def ask(self, result: Result, facility: str, settings: Settings) -> None:
        def answer(what_if: Any) -> None:
            self.question = Question(facility, answer=what_if)

        def fail(error: str) -> None:
            self.question = Question(facility, error=error)

        self.clear()
        self.question = Question(facility)
        arguments = {
            "network": result.network,
            "solution": result.solution,
            "facility": facility,
            "engine": settings.engine,
            "time_limit": settings.time_limit,
        }
        self._job = self._queue.submit(BackgroundJob(tasks.what_if_open, arguments, on_result=answer, on_error=fail))

    def clear(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self.question = self._job = None
