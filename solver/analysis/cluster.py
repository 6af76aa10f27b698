"""Runs a sweep's cells on a Dask cluster. Dask gives the cells of a worker that dies to another."""

from __future__ import annotations

import pickle
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from solver.analysis.pools import GRACE_SECONDS, Submit, Task, abandoned, run_task
from solver.model.errors import HopplanError, InputError
from solver.model.solution import Solution

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 60.0


@contextmanager
def on_cluster(address: str, halt: threading.Event) -> Iterator[Submit]:
    with _connect(address) as client:
        relay = _Relay(client, address, halt)
        thread = threading.Thread(target=relay.run, daemon=True)
        thread.start()
        try:
            yield relay.submit
        finally:
            halt.set()
            thread.join()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; in Hopplan's folder, run: pip install '.[cluster]'") from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        cause = "no Dask scheduler answers here; check that it runs, and that the address is like tcp://HOST:8786"
        raise InputError(cause, f"scheduler {address!r}") from None


class _Relay:
    """Turns Dask's futures into plain ones, and carries a halt to the workers."""

    def __init__(self, client: Any, address: str, halt: threading.Event) -> None:
        self._client, self._place, self._halt = client, f"scheduler {address!r}", halt
        self._signal_name = f"hopplan-halt-{uuid.uuid4().hex}"
        self._running: list[tuple[Any, Future[Solution | None], Task]] = []
        self._error: Exception | None = None
        self._lock = threading.Lock()

    def submit(self, task: Task) -> Future[Solution | None]:
        future: Future[Solution | None] = Future()
        with self._lock:
            if self._error:
                raise self._error
            if self._halt.is_set():
                future.set_result(None)
            else:
                # As bytes, or Dask would walk every node of the network in search of its own objects.
                remote = self._client.submit(_run_remotely, pickle.dumps(task), self._signal_name, pure=False)
                self._running.append((remote, future, task))
        return future

    def run(self) -> None:
        try:
            self._watch()
        except HopplanError as error:
            self._error = error
        except Exception as error:
            self._error = HopplanError(f"{self._place}: the cluster failed: {str(error) or type(error).__name__}")
        with self._lock:
            for _, future, _ in self._running:
                if self._error:
                    future.set_exception(self._error)
                else:
                    future.set_result(None)

    def _watch(self) -> None:
        from distributed import Event

        staffed = time.monotonic()
        while not self._halt.wait(0.05):
            self._collect()
            if time.monotonic() - staffed > 1 and self._client.nthreads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > NO_WORKER_SECONDS:
                raise InputError(f"it has had no worker for {NO_WORKER_SECONDS:g} s; start one", self._place)
        if self._running:
            Event(self._signal_name, self._client).set()
        deadline = time.monotonic() + GRACE_SECONDS
        while self._running and time.monotonic() < deadline:
            time.sleep(0.05)
            self._collect()

    def _collect(self) -> None:
        from distributed import KilledWorker

        for entry in [entry for entry in self._running if entry[0].done()]:
            remote, future, task = entry
            try:
                future.set_result(remote.result(timeout=GRACE_SECONDS))
            except TimeoutError:  # Its worker died with the result, and Dask is solving the cell again.
                continue
            except KilledWorker:
                future.set_result(abandoned(task))
            with self._lock:
                self._running.remove(entry)


def _run_remotely(task: bytes, signal_name: str) -> Solution | None:
    from distributed import Event, get_client

    signal, stop = Event(signal_name, get_client()), threading.Event()

    def listen() -> None:
        with suppress(OSError):
            while not stop.wait(0.2) and not signal.is_set():
                pass
        stop.set()

    if signal.is_set():
        return None
    threading.Thread(target=listen, daemon=True).start()
    try:
        return run_task(pickle.loads(task), stop)
    finally:
        stop.set()
