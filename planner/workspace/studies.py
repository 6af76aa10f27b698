"""The sweep and the what-if question. Each has a lane of its own, so that neither holds up a run."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from planner.workspace.background import tasks
from planner.workspace.background.lane import Job, Lane
from planner.workspace.state import Question, Result, Settings, Sweep
from solver import InputError, Network, Solution
from solver.formats import json_text
from solver.model import validate

MOST_CELLS = 400


class Sweeper:
    def __init__(self, lane: Lane) -> None:
        self.sweep: Sweep | None = None
        self._lane = lane
        self._job: Job | None = None

    def start(self, network: Network, hop_limits: object, disjoint_paths: object, settings: Settings) -> None:
        hops = [None if hop is None else validate.count(hop, "H") for hop in json_text.typed(hop_limits, list, "H")]
        paths = [validate.count(count, "λ") for count in json_text.typed(disjoint_paths, list, "λ")]
        sweep = Sweep(network, tuple(dict.fromkeys(hops)), tuple(dict.fromkeys(paths)))
        if not 0 < len(sweep.hop_limits) * len(sweep.disjoint_paths) <= MOST_CELLS:
            raise InputError(f"a sweep needs at least one H and one λ, and at most {MOST_CELLS} pairs")
        self.stop()
        self.sweep = sweep
        arguments = {
            "network": network,
            "hop_limits": sweep.hop_limits,
            "disjoint_paths": sweep.disjoint_paths,
            "engine": settings.engine,
            "time_limit": settings.time_limit,
        }
        self._job = self._lane.submit(Job(tasks.sweep, arguments, self._add_cell, self._end, self._end))

    def stop(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._end(None)

    def clear(self) -> None:
        self.stop()
        self.sweep = None

    def _add_cell(self, solution: Solution) -> None:
        assert self.sweep is not None
        cell = solution.hop_limit, solution.disjoint_paths
        self.sweep = replace(self.sweep, cells={**self.sweep.cells, cell: solution})

    def _end(self, error: str | None) -> None:
        assert self.sweep is not None
        self.sweep, self._job = replace(self.sweep, is_running=False, error=error), None


class Asker:
    def __init__(self, lane: Lane) -> None:
        self.question: Question | None = None
        self._lane = lane
        self._job: Job | None = None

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
        self._job = self._lane.submit(Job(tasks.what_if_open, arguments, on_result=answer, on_error=fail))

    def clear(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self.question = self._job = None
