"""`hopplan solve`: finds the cheapest plan."""

from __future__ import annotations

import argparse
import shutil
import sys
import threading
from pathlib import Path

import solver
from planner.cli import flags
from planner.cli.console import ExitStatus, stop_signal, warm_up
from planner.cli.import_flags import add_import_flags, load_network
from solver import InputError, Network, Progress, Solution, Status, StopReason

_OTHER_COMMANDS = {
    **dict.fromkeys((".png", ".svg", ".pdf"), "draw"),
    **dict.fromkeys((".html", ".xlsx", ".geojson"), "report"),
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
    from solver.formats import encode, read_solution
    from solver.formats.files import write_atomically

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
                print(solution.summary())
    if solution.has_plan:
        return ExitStatus.SUCCESS
    return ExitStatus.FAILED if solution.status is Status.INFEASIBLE else ExitStatus.NO_PLAN


def _check_output(path: str, inputs: list[str]) -> None:
    if command := _OTHER_COMMANDS.get(Path(path).suffix.lower()):
        raise InputError(f"solve writes JSON; make this file from that with 'hopplan {command}'", file=path)
    flags.check_output(path, inputs=inputs)


def _solve(network: Network, args: argparse.Namespace, warm_start: Solution | None, stop: threading.Event) -> Solution:
    if network.root is None:
        raise InputError("the network has no root; name one with --root, or give a node the kind 'root'")
    if not warm_up(stop):
        return Solution(
            Status.UNKNOWN, args.engine, network.hop_limit, network.disjoint_paths, stop_reason=StopReason.INTERRUPTED
        )
    is_live = sys.stderr.isatty()
    try:
        return solver.solve(
            network,
            **flags.search_options(args),
            iterations=args.iterations,
            threads=args.threads,
            connectivity_cuts=not args.no_connectivity_cuts,
            warm_start=warm_start,
            on_progress=_show_progress if is_live else None,
            stop=stop,
        )
    finally:
        if is_live:
            _rewrite_line("")


def _show_progress(progress: Progress) -> None:
    _rewrite_line(str(progress))


def _rewrite_line(text: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{text[:width]:<{width}}", end="\r", file=sys.stderr, flush=True)
