"""Runs one function in a second Python process, which ends when its parent does.

`multiprocessing` would import the user's own script again in the child.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

HEARTBEAT_SECONDS = 0.2


class ChildProcess:
    """Calls ``function(send, *arguments)`` there. `latest` is the last value that it sent, or None."""

    def __init__(self, function: Callable[..., None], *arguments: Any, env: Mapping[str, str] | None = None) -> None:
        self.latest: Any = None
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), **(env or {})},
        )
        threading.Thread(target=self._talk, args=(pickle.dumps((function, arguments)),), daemon=True).start()

    def _talk(self, job: bytes) -> None:
        assert self._process.stdin is not None and self._process.stdout is not None
        # Whatever goes wrong in the child, its work only saves time, so the parent carries on without it.
        with suppress(Exception), self._process.stdout as replies:
            with self._process.stdin as orders:
                orders.write(job)
            while True:
                if (value := pickle.load(replies)) is not None:
                    self.latest = value

    def give_way(self) -> None:
        """Let other processes go first, where the system has priorities."""
        if hasattr(os, "setpriority"):
            os.setpriority(os.PRIO_PROCESS, self._process.pid, 10)

    def __enter__(self) -> ChildProcess:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()


def _main() -> None:
    job = sys.stdin.buffer.read()
    replies, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # Whatever a library prints must not reach the pipe.

    def send(value: object) -> None:
        with lock:
            try:
                replies.write(pickle.dumps(value))
                replies.flush()
            except OSError:
                os._exit(1)

    def end_with_parent() -> None:
        """A write fails once the parent is gone. A thread that waits on stdin can block imports on Windows."""
        while True:
            send(None)
            time.sleep(HEARTBEAT_SECONDS)

    threading.Thread(target=end_with_parent, daemon=True).start()
    function, arguments = pickle.loads(job)
    function(send, *arguments)
    os._exit(0)


if __name__ == "__main__":
    _main()
