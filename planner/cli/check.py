"""`hopplan check`: verifies a plan from scratch."""

from __future__ import annotations

import argparse
import math

from planner.cli import flags
from planner.cli.console import ExitStatus, say
from planner.cli.import_flags import add_import_flags, load_network
from planner.cli.plan_inputs import holds


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("networks", nargs="+", metavar="NETWORK", help="the network, in any supported format")
    parser.add_argument("solution", metavar="SOLUTION", help="the solution file")
    flags.add_rule_flags(parser)
    add_import_flags(parser)


def run(args: argparse.Namespace) -> int:
    from solver.formats import read_solution
    from solver.model.phrases import requirement
    from solver.model.units import format_money

    network = flags.with_requirements(load_network(args.networks, args), args)
    solution = read_solution(args.solution)
    if not holds(network, solution, args.networks[0], args.solution):
        return ExitStatus.FAILED
    assert solution.cost is not None
    held = requirement(solution.hop_limit, solution.disjoint_paths)
    print(f"valid ({held}): cost {format_money(network, solution.cost.total)}")
    is_longer = (solution.hop_limit or math.inf) > (network.hop_limit or math.inf)
    if is_longer or solution.disjoint_paths < network.disjoint_paths:
        asked = requirement(network.hop_limit, network.disjoint_paths)
        say(f"note: the plan was solved and checked for {held}; the network file asks for {asked}")
    return ExitStatus.SUCCESS
