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
from planner.workspace.background.job_worker import STOP
from planner.workspace.background.process import WorkerProcess
from planner.workspace.changes import Change, Content
from solver import Network

GRACE_SECONDS = 2.0  # for a cancelled job to wind down, before its process is replaced
_GRACE_WHILE_COMPILING = 60.0  # The compiler can keep the interpreter for seconds, and its work would be lost.
_LARGEST_CHANGE = 1000  # records; beyond that the whole network is sent
_POLL_SECONDS = 0.02
_CRASHED = "The solver stopped unexpectedly, perhaps for lack of memory. Your network is safe, and you can try again."


def _ignore(_: Any) -> None:
    pass


@dataclass(eq=False)
class BackgroundJob:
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


class JobQueue:
    """`deliver(call)` runs each callback, so that the owner can hold its lock around it.

    Jobs wait for a first compile to finish, unless the queue `runs_while_compiling`.
    """

    def __init__(
        self, name: str, deliver: Callable[[Callable[[], None]], None], runs_while_compiling: bool = False
    ) -> None:
        self.compile_progress: float | None = None
        self._runs_while_compiling = runs_while_compiling
        self._is_warm = False
        self._sent: Network | None = None  # the network that the worker has
        self.on_compile: Callable[[], None] | None = None
        self._deliver = deliver
        self._jobs: queue.SimpleQueue[BackgroundJob | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._drive, name=name, daemon=True)
        self._worker: WorkerProcess | None = None
        self.is_closed = False

    def start(self) -> None:
        """Warm the worker up now, ahead of the first job."""
        if self._thread.ident is None and not self.is_closed:
            self._thread.start()

    def submit(self, job: BackgroundJob) -> BackgroundJob:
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
        if self._worker is not None and not self._is_warm and self._jobs.empty():
            self._load_kernels()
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

    def _warm_up(self, waiting: BackgroundJob | None = None) -> None:
        """Start a new worker. If that fails there is none, and the `waiting` job is told why."""
        self._end_worker()
        if self.is_closed:
            return
        try:
            self._worker = WorkerProcess()
            error = self._load_kernels(is_awaited=waiting is not None)
        except OSError as refusal:
            error = f"The solver could not be started: {refusal.strerror}."
        if error and waiting is not None:
            self._tell(waiting, waiting.on_error, error)

    def _load_kernels(self, is_awaited: bool = False) -> str | None:
        """Follow the compile until it ends, or a job may start. Returns what went wrong."""

        def note_progress(share: float) -> None:
            was_compiling, self.compile_progress = self.compile_progress is not None, share
            if not was_compiling and self.on_compile is not None:
                self.on_compile()

        def must_give_way() -> bool:
            is_compiling = self.compile_progress is not None
            return self._runs_while_compiling and is_compiling and (is_awaited or not self._jobs.empty())

        finished: list[bool] = []
        errors: list[str] = []
        self._run(
            BackgroundJob(tasks.warm_up, {}, note_progress, finished.append, errors.append), stop_when=must_give_way
        )
        self._is_warm = finished == [True]
        if errors:
            self._end_worker()
        if (self._is_warm or errors) and self.compile_progress is not None:
            self._deliver(lambda: setattr(self, "compile_progress", None))
        return errors[0] if errors else None

    def _replace_if_stuck(self) -> None:
        """An engine in a long LP can outlast its run, and would keep a core busy."""
        if self._worker is not None and self._worker.is_alive and self._is_warm:
            stuck: list[int] = []
            self._run(BackgroundJob(tasks.count_busy_threads, on_result=stuck.append), patience=5 * GRACE_SECONDS)
            if stuck != [0]:
                self._warm_up()

    def _run(self, job: BackgroundJob, patience: float = math.inf, stop_when: Callable[[], bool] = bool) -> None:
        worker, arguments = self._worker, job.arguments
        if worker is None or job.is_cancelled:
            return
        worker.send(pickle.dumps(self._order(job.task, dict(arguments))))
        deadline, was_told_to_stop = time.monotonic() + patience, False
        while not self.is_closed and time.monotonic() < deadline:
            if (job.is_cancelled or stop_when()) and not was_told_to_stop:
                worker.send(STOP)
                grace = GRACE_SECONDS if self.compile_progress is None and job.is_cancelled else _GRACE_WHILE_COMPILING
                deadline, was_told_to_stop = time.monotonic() + grace, True
            kind, value = worker.receive(_POLL_SECONDS)
            if kind == "report":
                self._tell(job, job.on_report, value)
            elif kind in ("result", "error"):
                self._sent = self._sent if kind == "result" else None  # It may have failed to take the network in.
                self._tell(job, job.on_result if kind == "result" else job.on_error, value)
                return
            elif kind == "ended":
                self._tell(job, job.on_error, _CRASHED)
                break
        self._end_worker()

    def _order(self, task: Callable[..., Any], arguments: dict[str, Any]) -> tuple[Callable[..., Any], dict[str, Any]]:
        """Pickling a large network would hold up the page, so the worker is sent only what has changed in it."""
        if "network" not in arguments:
            return task, arguments
        last, self._sent = self._sent, arguments.pop("network")
        change = Change.between(Content(last), Content(self._sent)) if last is not None and self._sent else None
        is_small = change is not None and change.num_records <= _LARGEST_CHANGE
        return tasks.on_network, {"task": task, "sent": change if is_small else self._sent, **arguments}

    def _tell(self, job: BackgroundJob, callback: Callable[[Any], None], value: Any) -> None:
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
        self._worker, self._sent, self._is_warm = None, None, False
