"""`hopplan solve`: finds the cheapest plan."""

from __future__ import annotations

import argparse
import shutil
import sys
import textwrap
import threading
import time
from pathlib import Path

import solver
from planner.cli import flags
from planner.cli.console import ExitStatus, announce_compile, say, stop_signal
from planner.cli.import_flags import add_import_flags, load_network
from solver import InputError, Network, Progress, Solution, Status
from solver.formats import encode, read_solution
from solver.formats.files import write_atomically
from solver.model.phrases import listed

FIRST_PLAN_SECONDS = 1.5  # The very first plan is crude, and by now there is a fair one.
EXPLAINING_SECONDS = 3.0

_OTHER_COMMANDS = {
    **dict.fromkeys((".png", ".svg", ".pdf"), "draw"),
    **dict.fromkeys((".html", ".xlsx", ".geojson", ".gpkg", ".kml", ".kmz", ".zip"), "report"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="the network, in any supported format")
    flags.add_requirement_flags(parser)
    flags.add_search_flags(parser)
    parser.add_argument("-o", "--output", metavar="OUT.json", help="write the solution file")
    parser.add_argument("--json", action="store_true", help="print the solution file in place of the summary")
    parser.add_argument("--warm-start", metavar="PLAN.json", help="repair an earlier plan, and start from it")
    parser.add_argument("--iterations", type=flags.count, metavar="N", help="the most moves that the heuristic makes")
    parser.add_argument("--threads", type=flags.count, default=2, metavar="N", help="cores for auto (default: 2)")
    parser.add_argument("--no-connectivity-cuts", action="store_true", help="turn off step (ii) of benders")
    add_import_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.output is not None:
        _check_output(args.output, args.files)
    network = flags.with_requirements(load_network(args.files, args), args)
    warm_start = read_solution(args.warm_start) if args.warm_start else None
    with stop_signal() as stop:
        try:
            solution = _solve(network, args, warm_start, stop)
        except InputError as error:
            raise error.within(file=args.files[0]) from None
        document = encode(solution, ".json")
        try:
            if args.output is not None:
                write_atomically(args.output, document)
        finally:  # Neither a full disk nor a closed pipe may cost the other copy of the result.
            if args.json:
                sys.stdout.buffer.write(document)
            else:
                print(solution.summary(network))
        for remark in _remarks(network, solution, stop):
            print(remark, file=sys.stderr if args.json else sys.stdout)
    if solution.has_plan:
        return ExitStatus.SUCCESS
    return ExitStatus.FAILED if solution.status is Status.INFEASIBLE else ExitStatus.NO_PLAN


def _remarks(network: Network, solution: Solution, stop: threading.Event) -> list[str]:
    """What the figures alone would hide: that no facility can open, or that one dig cuts some off."""
    if not solution.has_plan:
        return []
    if not solution.open and network.facilities and not stop.is_set():
        from solver.diagnose import why_nothing_opens

        deadline = time.monotonic() + EXPLAINING_SECONDS
        return why_nothing_opens(network, lambda: stop.is_set() or time.monotonic() > deadline).reasons
    return _street_remarks(network, solution) if network.streets else []


def _street_remarks(network: Network, solution: Solution) -> list[str]:
    from solver.streets.cabling import cabling_of

    cabling, remarks = cabling_of(network, solution), []
    if exposed := listed(network, list(cabling.exposed), most=12):
        remarks.append(f"One dig can cut off {exposed}. --diverse-streets keeps their paths apart.")
    if dead_ends := listed(network, list(cabling.unavoidable), most=12):
        remarks.append(f"The paths of {dead_ends} share a street that has no way around.")
    return remarks


def _check_output(path: str, inputs: list[str]) -> None:
    if command := _OTHER_COMMANDS.get(Path(path).suffix.lower()):
        raise InputError(f"solve writes JSON; make this file from that with 'hopplan {command}'", file=path)
    flags.check_output(path, inputs=inputs)


def _solve(network: Network, args: argparse.Namespace, warm_start: Solution | None, stop: threading.Event) -> Solution:
    if network.root is None:
        raise InputError("the network has no root; name one with --root, or give a node the kind 'root'")
    display = _Display(network, args.output)
    try:
        return solver.solve(
            network,
            **flags.search_options(args),
            iterations=args.iterations,
            threads=args.threads,
            connectivity_cuts=not args.no_connectivity_cuts,
            warm_start=warm_start,
            on_progress=display.show,
            stop=stop,
        )
    finally:
        display.rewrite_line("")


class _Display:
    """Live figures on a terminal. During the first compile, the first plan is also printed and written."""

    def __init__(self, network: Network, output: str | None) -> None:
        self._network, self._output = network, output
        self._has_announced = self._has_shown_plan = False

    def show(self, progress: Progress) -> None:
        is_compiling = progress.compiled_share is not None
        if is_compiling and not self._has_announced:
            self._has_announced = True
            announce_compile()
        if (
            is_compiling
            and progress.cost is not None
            and progress.seconds > FIRST_PLAN_SECONDS
            and not self._has_shown_plan
        ):
            self._has_shown_plan = True
            self.rewrite_line("")
            say("Meanwhile, a first plan. Wait for the best one, or press Ctrl-C to keep the best so far.")
            say(textwrap.indent(progress.solution.summary(self._network), "  "))
            if self._output is not None and not _is_stream(self._output):
                write_atomically(self._output, encode(progress.solution, ".json"))
        self.rewrite_line(str(progress))

    def rewrite_line(self, text: str) -> None:
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{text[:width]:<{width}}", end="\r", file=sys.stderr, flush=True)


def _is_stream(path: str) -> bool:
    """A pipe or a device takes only the final plan."""
    return Path(path).exists() and not Path(path).is_file()
