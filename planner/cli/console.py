"""What commands share about the terminal: exit statuses, and text that any console can show."""

from __future__ import annotations

import codecs
import io
import sys
from enum import IntEnum

_PLAIN_SPELLINGS = {"λ": "lambda", "→": "->", "×": "x", "≥": ">=", "≤": "<=", "…": "...", "−": "-", "–": "-", "’": "'"}


class ExitStatus(IntEnum):
    SUCCESS = 0
    FAILED = 1  # infeasible, or a failed check
    BAD_INPUT = 2
    NO_PLAN = 3


def say(message: str) -> None:
    """Tell the person at the terminal, leaving stdout to results."""
    print(message, file=sys.stderr, flush=True)


def announce_compile() -> None:
    say("Compiling the solver for this machine. This happens once, and can take a minute.")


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
