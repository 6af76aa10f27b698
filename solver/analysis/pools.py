"""Where a sweep's cells run on this machine. A pool is a context that gives a `Submit`, and obeys a `halt` event."""

from __future__ import annotations

import multiprocessing
import os
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection

from solver.model.errors import HopplanError
from solver.model.solution import Solution, Status

Task = partial[Solution]  # `solve`, lacking only `stop`
Submit = Callable[[Task], Future[Solution | None]]  # None: halted before there was anything to give

GRACE_SECONDS = 2.0  # for a halted cell to hand in its best plan


def run_task(task: Task, stop: threading.Event) -> Solution | None:
    return None if stop.is_set() else task(stop=stop)


def abandoned(task: Task) -> Solution:
    """The result of a cell that killed its workers. It costs that cell alone."""
    network, engine = task.args[0], task.keywords.get("engine", "auto")
    reasons = ["Its worker died more than once, perhaps for lack of memory."]
    return Solution(Status.UNKNOWN, engine, network.hop_limit, network.disjoint_paths, reasons=reasons)


@contextmanager
def in_thread(halt: threading.Event) -> Iterator[Submit]:
    with ThreadPoolExecutor(1) as executor:
        yield lambda task: executor.submit(run_task, task, halt)


@contextmanager
def in_processes(count: int, halt: threading.Event) -> Iterator[Submit]:
    """Each process has a thread here that feeds it, so that one which dies takes no other with it."""
    idle: queue.SimpleQueue[_CellProcess] = queue.SimpleQueue()

    def run(task: Task) -> Solution | None:
        for _ in range(2):
            if halt.is_set():
                return None
            worker = idle.get()
            try:
                return worker.run(task, halt)
            except (EOFError, OSError):
                worker.end()
                worker = worker if halt.is_set() else _CellProcess()
            finally:
                idle.put(worker)
        return abandoned(task)

    try:
        for _ in range(count):
            idle.put(_CellProcess())
        with ThreadPoolExecutor(count) as executor:
            yield lambda task: executor.submit(run, task)
    finally:
        while not idle.empty():
            idle.get().end()


class _CellProcess:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with _ignoring_ctrl_c():
            self._process.start()
        far_end.close()

    def run(self, task: Task, halt: threading.Event) -> Solution | None:
        self._pipe.send(task)
        deadline = None
        while not self._pipe.poll(0.05):
            if halt.is_set() and deadline is None:
                self._pipe.send(None)
                deadline = time.monotonic() + GRACE_SECONDS
            if deadline is not None and time.monotonic() > deadline:
                return None
        result = self._pipe.recv()
        if isinstance(result, HopplanError):
            raise result
        return result

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A process inherits this, so that Ctrl-C during its start prints no traceback."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN) if is_main else None
    try:
        yield
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)


def _serve(pipe: Connection) -> None:
    """A worker's life: run tasks, stop on None, and vanish as soon as the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    stop = threading.Event()

    def listen() -> None:
        try:
            while True:
                if (task := pipe.recv()) is None:
                    stop.set()
                else:
                    tasks.put(task)
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            pipe.send(run_task(tasks.get(), stop))
        except HopplanError as error:
            pipe.send(error)
