"""The `hopplan` command.

A command is a module here with ``configure(parser)`` and ``run(args) -> int``, and a line in `COMMANDS`.
Only the chosen one is imported, so that help is instant.
"""

from __future__ import annotations

import argparse
import difflib
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from planner import __version__
from planner.cli.console import ExitStatus, prepare_streams, say

COMMANDS = {
    "serve": "start the planner and open it in the browser (the default)",
    "solve": "find the cheapest plan for a network",
    "check": "verify a plan from scratch",
    "draw": "draw a network or a plan as PNG, SVG or PDF",
    "sweep": "solve a network for several values of H, λ or a rule",
    "report": "write a plan as a report, a workbook or a map layer",
    "convert": "turn tables, map layers and graph files into a network",
    "generate": "make a random network",
}

_EPILOG = """\
Run 'hopplan COMMAND --help' for a command's flags.

exit status:
  0  a plan, or success
  1  infeasible, or a failed check
  2  bad input or usage
  3  stopped with no plan
  4  an unexpected error"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    prepare_streams()
    try:
        return int(_dispatch(list(sys.argv[1:] if argv is None else argv)))
    except SystemExit as leaving:  # How argparse ends after help or a usage error.
        return int(leaving.code or 0)
    except KeyboardInterrupt:
        say("hopplan: interrupted")
        return ExitStatus.NO_PLAN
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitStatus.SUCCESS
    except Exception as error:  # Python's own status for it would be 1, which means infeasible here.
        _report_unexpected(error)
        return ExitStatus.UNEXPECTED


def _report_unexpected(error: Exception) -> None:
    if os.environ.get("HOPPLAN_DEBUG"):
        traceback.print_exception(error)
    say(f"hopplan: an unexpected error, which is no fault of your input: {type(error).__name__}: {error}")
    say("Set HOPPLAN_DEBUG=1 to see where it happened.")


def script() -> NoReturn:
    """The installed command. It does not wait for an engine that is stuck in a long LP."""
    status = main()
    if any(not thread.daemon and thread is not threading.main_thread() for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def _dispatch(words: list[str]) -> int:
    name, words = _split_command(words)
    command = import_module(f"{__name__}.{name}")
    summary = COMMANDS[name]
    parser = argparse.ArgumentParser(f"hopplan {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    command.configure(parser)
    args = parser.parse_args(words)

    from solver.model.errors import HopplanError

    try:
        status = command.run(args)
    except HopplanError as error:
        say(f"hopplan: {error}")
        return ExitStatus.BAD_INPUT
    except MemoryError:
        say("hopplan: this machine has too little memory for that; try a smaller network, or the engine 'auto'")
        return ExitStatus.BAD_INPUT
    sys.stdout.flush()
    return status


def _split_command(words: list[str]) -> tuple[str, list[str]]:
    first = words[0] if words else ""
    if first in COMMANDS:
        return first, words[1:]
    if first in ("-h", "--help", "help"):
        _overview().parse_args(["--help"])
    if first == "--version":
        print(f"hopplan {__version__}")
        raise SystemExit
    if first.isalpha() and not os.path.exists(first):
        nearest = difflib.get_close_matches(first, COMMANDS, n=1)
        hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
        _overview().error(f"{first!r} is neither a command nor a file{hint}")
    return "serve", words


def _overview() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<10}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "hopplan",
        usage="hopplan [COMMAND] [FILE] [flags]",
        description=f"Plan the cheapest survivable, hop-limited network.\n\ncommands:\n{commands}",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    return parser
