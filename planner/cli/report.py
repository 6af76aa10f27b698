"""`hopplan report`: a plan as a report, a workbook or a map layer."""

from __future__ import annotations

import argparse
from pathlib import Path

from planner.cli import flags
from planner.cli.console import ExitStatus, say
from planner.cli.import_flags import add_import_flags, load_network
from planner.cli.plan_inputs import add_backdrop_flag, holds, load_backdrop
from solver import InputError, Network, Solution, formats
from solver.formats.files import write_atomically


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("networks", nargs="+", metavar="NETWORK", help="the network, in any supported format")
    parser.add_argument("solution", metavar="SOLUTION", help="the solution file")
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help=f"the file to write: {', '.join(_suffixes())}"
    )
    add_backdrop_flag(parser)
    flags.add_rule_flags(parser)
    add_import_flags(parser)


def _suffixes() -> list[str]:
    return [".html", ".xlsx", *formats.plan_suffixes()]


def run(args: argparse.Namespace) -> int:
    inputs = [*args.networks, args.solution, *filter(None, [args.backdrop])]
    flags.check_output(args.output, _suffixes(), inputs)
    network = flags.with_requirements(load_network(args.networks, args), args)
    solution = formats.read_solution(args.solution)
    if not holds(network, solution, args.networks[0], args.solution):
        for reason in solution.reasons:
            say(reason)
        return ExitStatus.FAILED
    write_atomically(args.output, _document(network, solution, args))
    say(f"Wrote {args.output}.")
    return ExitStatus.SUCCESS


def _document(network: Network, solution: Solution, args: argparse.Namespace) -> bytes:
    match Path(args.output).suffix.lower():
        case ".html":
            from planner.drawing.report import html_report

            return html_report(network, solution, load_backdrop(args))
        case ".xlsx":
            from planner.drawing.workbook import workbook

            return workbook(network, solution)
    suffix = next(each for each in formats.plan_suffixes() if args.output.lower().endswith(each))
    try:
        return formats.encode(solution, suffix, network=network)
    except InputError as error:
        raise error.within(file=args.networks[0]) from None
