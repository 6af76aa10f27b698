"""What the commands that show a plan share: its check, and the backdrop behind it."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from planner.cli.console import say
from solver import CheckError, InputError, Network, Solution, check
from solver.formats import limits
from solver.formats.files import read_bytes
from solver.formats.loading import read_outlines

if TYPE_CHECKING:
    from planner.drawing.projection import Backdrop


def holds(network: Network, solution: Solution, network_file: str, solution_file: str) -> bool:
    """Whether the plan passes the checker. If not, says why."""
    try:
        check(network, solution)
    except CheckError as error:
        say(f"hopplan: {solution_file}: the check failed: {error}")
        if solution.routes and not network.streets:
            say("The plan follows streets, and this network has none. Give the same --streets as to `solve`.")
        return False
    except InputError as error:
        raise error.within(file=network_file) from None
    return True


def add_backdrop_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--backdrop", metavar="FILE", help="draw the outlines of this map layer behind the network")


def load_backdrop(args: argparse.Namespace) -> Backdrop:
    if not args.backdrop:
        return ()
    files = [(args.backdrop, read_bytes(args.backdrop, limits.FILE_BYTES))]
    return read_outlines(files, is_flat=args.coordinates == "grid")
