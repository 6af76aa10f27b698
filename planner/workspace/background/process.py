"""The planner's end of a worker process."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

# Run by path: importing it as a module would load the whole workspace before it listens to stdin.
_WORKER = Path(__file__).with_name("job_worker.py")


class WorkerProcess:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(_WORKER)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, name="worker replies", daemon=True)
        self._reader.start()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as replies:
            try:
                while True:
                    self._replies.put(pickle.load(replies))
            except Exception:  # A dying process can leave any half of a message behind.
                self._replies.put(("ended", None))

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, order: object) -> None:
        """If the process has died, `receive` will tell."""
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()

    def receive(self, timeout: float) -> tuple[str, Any]:
        """("report" | "result" | "error" | "ended" | "nothing", its value)."""
        try:
            return self._replies.get(timeout=timeout)
        except queue.Empty:
            return "nothing", None

    def end(self) -> None:
        assert self._process.stdin is not None
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self._reader.join(timeout=5)
