"""The worker process. It runs the jobs that arrive on stdin, and ends the moment that stdin closes.

The system closes stdin however the planner dies, so a worker cannot outlive it.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from typing import IO, Any

STOP = "stop"


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the planner, which then ends its workers.
    # The pipes move to descriptors of their own, out of the way of whatever a solver prints. On Windows, `dup2` onto
    # 0 also replaces the standard input handle, so the waiting read cannot block libraries that query it as they load.
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    jobs: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    send = partial(_send, replies, threading.Lock())
    while True:
        _run(*jobs.get(), send)


def _listen(orders: IO[bytes], jobs: queue.SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    stop = threading.Event()
    try:
        while True:
            order = pickle.load(orders)
            if order == STOP:
                stop.set()
            else:  # Still pickled: unpacking it imports the solver, and this thread must keep listening.
                stop = threading.Event()
                jobs.put((order, stop))
    finally:
        os._exit(0)


def _run(job: bytes, stop: threading.Event, send: Callable[[str, Any], None]) -> None:
    from solver.model.errors import HopplanError

    try:
        function, arguments = pickle.loads(job)
        send("result", function(partial(send, "report"), stop, **arguments))
    except HopplanError as error:
        send("error", str(error))
    except MemoryError:
        send("error", "The solver ran out of memory. Try the engine 'auto', or fewer sites.")
    except Exception as error:
        traceback.print_exc(file=sys.stderr)
        send("error", f"The solver failed ({type(error).__name__}: {error}). Your network is safe.")


def _send(replies: IO[bytes], lock: threading.Lock, kind: str, value: Any) -> None:
    message = pickle.dumps((kind, value))
    with lock:
        try:
            replies.write(message)
            replies.flush()
        except OSError:
            os._exit(0)


if __name__ == "__main__":
    main()
