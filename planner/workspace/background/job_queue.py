"""A background thread that runs jobs, one at a time, in a warm worker process."""

from __future__ import annotations

import math
import pickle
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
    runs_while_compiling: bool = False  # Otherwise it waits for the first compile to end.
    is_cancelled: bool = False

    def cancel(self) -> None:
        self.is_cancelled = True
        self.arguments = {}  # A job that waits in the queue must not hold on to its network.


class JobQueue:
    """`deliver(call)` runs each callback, so that the owner can hold its lock around it."""

    def __init__(self, name: str, deliver: Callable[[Callable[[], None]], None]) -> None:
        self.compile_progress: float | None = None
        self.on_compile: Callable[[], None] | None = None
        self.is_closed = False
        self._deliver = deliver
        self._waiting: list[BackgroundJob] = []
        self._changed = threading.Condition()  # guards `_waiting`
        self._thread = threading.Thread(target=self._drive, name=name, daemon=True)
        self._worker: WorkerProcess | None = None
        self._is_warm = False  # The worker has loaded the compiled kernels.
        self._sent: Network | None = None  # the network that the worker has

    def start(self) -> None:
        """Warm the worker up now, ahead of the first job."""
        if self._thread.ident is None and not self.is_closed:
            self._thread.start()

    def submit(self, job: BackgroundJob) -> BackgroundJob:
        with self._changed:
            self._waiting = [*(other for other in self._waiting if not other.is_cancelled), job]
            self._changed.notify()
        self.start()
        return job

    def close(self) -> None:
        with self._changed:
            self.is_closed = True
            self._changed.notify()
        if self._thread.ident is not None:
            self._thread.join()

    def _drive(self) -> None:
        while not self.is_closed:
            if error := self._prepare_worker():
                if job := self._take_job(is_compiling=False):
                    self._tell(job, job.on_error, error)
                self._await_job()  # Each further job gets a try of its own.
            elif job := self._take_job(is_compiling=not self._is_warm):
                self._run(job)
                if self._is_warm:  # A run may have compiled further kernels, for its rules.
                    self._end_compile()
            elif self._is_warm and not self._await_job(GRACE_SECONDS):
                self._replace_if_stuck()
                if self._worker is not None:
                    self._await_job()
        self._end_worker()

    def _await_job(self, timeout: float | None = None) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: self.is_closed or bool(self._waiting), timeout)

    def _take_job(self, *, is_compiling: bool) -> BackgroundJob | None:
        """The next job. During a compile, one that needs the compiled kernels is left for later."""
        with self._changed:
            self._waiting = [job for job in self._waiting if not job.is_cancelled]
            job = next((job for job in self._waiting if job.runs_while_compiling or not is_compiling), None)
            if job is not None:
                self._waiting.remove(job)
            return job

    def _prepare_worker(self) -> str | None:
        """Start a worker if need be, and follow its compile until that ends or a job may run. Returns any error."""
        if self.is_closed:
            return None
        if self._worker is None or not self._worker.is_alive:
            self._end_worker()
            try:
                self._worker = WorkerProcess()
            except OSError as error:
                return f"The solver could not be started: {error.strerror}."
        return None if self._is_warm else self._load_kernels()

    def _load_kernels(self) -> str | None:
        def note_progress(share: float) -> None:
            was_compiling, self.compile_progress = self.compile_progress is not None, share
            if not was_compiling and self.on_compile is not None:
                self.on_compile()

        def must_give_way() -> bool:
            is_wanted = any(job.runs_while_compiling and not job.is_cancelled for job in tuple(self._waiting))
            return is_wanted and self.compile_progress is not None

        finished: list[bool] = []
        errors: list[str] = []
        self._run(
            BackgroundJob(tasks.warm_up, {}, note_progress, finished.append, errors.append), stop_when=must_give_way
        )
        self._is_warm = finished == [True]
        if errors:
            self._end_worker()
        if self._is_warm or errors:
            self._end_compile()
        return errors[0] if errors else None

    def _end_compile(self) -> None:
        if self.compile_progress is not None:
            self._deliver(lambda: setattr(self, "compile_progress", None))

    def _replace_if_stuck(self) -> None:
        """An engine in a long LP can outlast its run, and would keep a core busy."""
        if self._worker is not None and self._worker.is_alive:
            stuck: list[int] = []
            self._run(BackgroundJob(tasks.count_busy_threads, on_result=stuck.append), patience=5 * GRACE_SECONDS)
            if stuck != [0]:
                self._end_worker()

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
