"""hopplan convert: read files of any format, merge them, and write one network."""

from __future__ import annotations

import argparse

from planner.cli.console import ExitStatus
from planner.cli.flags import add_requirement_flags, check_output, with_requirements
from planner.cli.import_flags import add_import_flags, load_network
from solver import Kind, Network, formats
from solver.model.phrases import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="in any supported format; several are merged")
    suffixes = ", ".join(formats.writable_suffixes())
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=f"the network to write: {suffixes}")
    add_requirement_flags(parser)
    add_import_flags(parser)


def run(args: argparse.Namespace) -> int:
    check_output(args.output, formats.writable_suffixes(), inputs=[*args.files, *filter(None, [args.streets])])
    network = with_requirements(load_network(args.files, args), args)
    formats.write(network, args.output)
    print(f"{args.output}: {_census(network)}")
    return ExitStatus.SUCCESS


def _census(network: Network) -> str:
    nouns = {Kind.CORE: "core node", Kind.FACILITY: "facility", Kind.CLIENT: "client"}
    kinds = [counted(len(network.of_kind(kind)), noun) for kind, noun in nouns.items() if network.of_kind(kind)]
    root = f"root {network.root.id!r}" if network.root else "no root"
    root = counted(len(network.roots), "root") if len(network.roots) > 1 else root
    streets = f", {counted(len(network.streets), 'street')}" if network.streets else ""
    nodes = f"{counted(len(network.nodes), 'node')} ({', '.join([root, *kinds])})"
    return f"{nodes}, {counted(len(network.links), 'link')}{streets}, {network.coordinates} coordinates"
