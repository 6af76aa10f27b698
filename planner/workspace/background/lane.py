"""A background thread that runs jobs, one at a time, in a warm worker process."""

from __future__ import annotations

import math
import pickle
import queue
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from planner.workspace.background import tasks
from planner.workspace.background.process import WorkerProcess
from planner.workspace.background.worker import STOP

GRACE_SECONDS = 2.0  # for a cancelled job to wind down, before its process is replaced
_POLL_SECONDS = 0.02
_CRASHED = "The solver stopped unexpectedly, perhaps for lack of memory. Your network is safe, and you can try again."


def _ignore(_: Any) -> None:
    pass


@dataclass(eq=False)
class Job:
    """`task(report, stop, **arguments)` runs in the worker. Once the job is cancelled, no callback is called."""

    task: Callable[..., Any]
    arguments: Mapping[str, Any] = field(default_factory=dict)
    on_report: Callable[[Any], None] = _ignore
    on_result: Callable[[Any], None] = _ignore
    on_error: Callable[[str], None] = _ignore
    is_cancelled: bool = False

    def cancel(self) -> None:
        self.is_cancelled = True
        self.arguments = {}  # A job that waits in the queue must not hold on to its network.


class Lane:
    """`deliver(call)` runs each callback, so that the owner can hold its lock around it."""

    def __init__(self, name: str, deliver: Callable[[Callable[[], None]], None]) -> None:
        self.is_compiling = False
        self.on_compile: Callable[[], None] | None = None
        self._deliver = deliver
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._drive, name=name, daemon=True)
        self._worker: WorkerProcess | None = None
        self.is_closed = False

    def start(self) -> None:
        """Warm the worker up now, ahead of the first job."""
        if self._thread.ident is None and not self.is_closed:
            self._thread.start()

    def submit(self, job: Job) -> Job:
        self._jobs.put(job)
        self.start()
        return job

    def close(self) -> None:
        self.is_closed = True
        self._jobs.put(None)
        if self._thread.ident is not None:
            self._thread.join()

    def _drive(self) -> None:
        self._warm_up()
        while not self.is_closed:
            self._serve_next()
        self._end_worker()

    def _serve_next(self) -> None:
        try:
            job = self._jobs.get(timeout=GRACE_SECONDS)
        except queue.Empty:
            self._replace_if_stuck()
            job = self._jobs.get()
        if job is None or job.is_cancelled:
            return
        if self._worker is None or not self._worker.is_alive:
            self._warm_up(job)
        if self._worker is not None:
            self._run(job)
            if self._worker is None:
                self._warm_up()

    def _warm_up(self, waiting: Job | None = None) -> None:
        """Start a new worker. If that fails there is none, and the `waiting` job is told why."""

        def set_compiling(is_compiling: bool) -> None:
            self.is_compiling = is_compiling
            if is_compiling and self.on_compile is not None:
                self.on_compile()

        self._end_worker()
        if self.is_closed:
            return
        errors: list[str] = []
        try:
            self._worker = WorkerProcess()
            self._run(Job(tasks.warm_up, on_report=set_compiling, on_error=errors.append))
        except OSError as error:
            errors.append(f"The solver could not be started: {error.strerror}.")
        if self.is_compiling:
            self._deliver(lambda: set_compiling(False))
        if errors:
            self._end_worker()
            if waiting is not None:
                self._tell(waiting, waiting.on_error, errors[0])

    def _replace_if_stuck(self) -> None:
        """An engine in a long LP can outlast its run, and would keep a core busy."""
        if self._worker is not None and self._worker.is_alive:
            stuck: list[int] = []
            self._run(Job(tasks.count_busy_threads, on_result=stuck.append), patience=5 * GRACE_SECONDS)
            if stuck != [0]:
                self._warm_up()

    def _run(self, job: Job, patience: float = math.inf) -> None:
        worker, arguments = self._worker, job.arguments
        if worker is None or job.is_cancelled:
            return
        worker.send(pickle.dumps((job.task, arguments)))
        deadline, was_told_to_stop = time.monotonic() + patience, False
        while not self.is_closed and time.monotonic() < deadline:
            if job.is_cancelled and not was_told_to_stop:
                worker.send(STOP)
                deadline, was_told_to_stop = time.monotonic() + GRACE_SECONDS, True
            kind, value = worker.receive(_POLL_SECONDS)
            if kind == "report":
                self._tell(job, job.on_report, value)
            elif kind in ("result", "error"):
                self._tell(job, job.on_result if kind == "result" else job.on_error, value)
                return
            elif kind == "ended":
                self._tell(job, job.on_error, _CRASHED)
                break
        self._end_worker()

    def _tell(self, job: Job, callback: Callable[[Any], None], value: Any) -> None:
        def call() -> None:
            if not job.is_cancelled:  # Asked under the owner's lock, as `cancel` is called.
                callback(value)

        try:
            if callback is not _ignore:
                self._deliver(call)
        except Exception:  # A fault in one callback must not end every later run.
            traceback.print_exc()

    def _end_worker(self) -> None:
        if self._worker is not None:
            self._worker.end()
            self._worker = None
