"""What commands share about the terminal: exit statuses, Ctrl-C, and text that any console can show."""

from __future__ import annotations

import codecs
import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

_PLAIN_SPELLINGS = {"λ": "lambda", "→": "->", "×": "x", "≥": ">=", "≤": "<=", "…": "...", "−": "-", "–": "-", "’": "'"}


class ExitStatus(IntEnum):
    SUCCESS = 0
    FAILED = 1  # infeasible, or a failed check
    BAD_INPUT = 2
    NO_PLAN = 3
    UNEXPECTED = 4  # a fault in Hopplan or its installation


def say(message: str) -> None:
    """Tell the person at the terminal, leaving stdout to results."""
    print(message, file=sys.stderr, flush=True)


def announce_compile() -> None:
    say("Compiling the solver for this machine. This happens once, and can take a minute.")


def warm_up(stop: threading.Event) -> bool:
    """Load the solver, or return False if told to stop first."""
    import solver

    solver.warm_up(announce_compile, stop=stop)
    return not stop.is_set()


@contextmanager
def stop_signal() -> Iterator[threading.Event]:
    """Turns Ctrl-C and a polite kill into an event, so that the plan is still printed and written."""
    stop = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    previous = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def prepare_streams() -> None:
    """Spell out what the console's encoding lacks, where Python would raise an error."""
    codecs.register_error("hopplan", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hopplan")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN_SPELLINGS.get(char) or ascii(char)[1:-1] for char in lacking), error.end
