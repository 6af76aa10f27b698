"""`hopplan generate`: make a seeded random network."""

from __future__ import annotations

import argparse
import sys

from planner.cli import flags
from planner.cli.console import ExitStatus, say


def configure(parser: argparse.ArgumentParser) -> None:
    recipes = parser.add_subparsers(dest="recipe", required=True, title="recipes")

    paper = _add_recipe(recipes, "paper", "the paper's recipe: opening is dear, so few facilities open", 60, 3)
    paper.add_argument(
        "--facilities", type=flags.count, default=20, metavar="N", help="facilities, the root included (default: 20)"
    )
    source = paper.add_mutually_exclusive_group()
    source.add_argument(
        "--clients",
        type=flags.count,
        default=200,
        metavar="N",
        help="clients: 200 draws costs like UflLib's MP files, and 300 like its MQ files (default: 200)",
    )
    source.add_argument("--costs", metavar="FILE", help="take the clients and costs from this UflLib file")

    region = _add_recipe(recipes, "region", "scattered sites and clients: many facilities open, and H binds", 25, 2)
    region.add_argument(
        "--facilities", type=flags.whole_number(0), metavar="N", help="facilities (default: half of the sites)"
    )
    region.add_argument("--clients", type=flags.whole_number(0), metavar="N", help="clients (default: five to a site)")

    town = _add_recipe(recipes, "town", "a town on a river, whose links follow its streets", 33, 2, hops=4)
    town.add_argument(
        "--facilities", type=flags.whole_number(0), metavar="N", help="facilities (default: three in four sites)"
    )
    town.add_argument("--clients", type=flags.whole_number(0), metavar="N", help="clients (default: nine to a site)")
    town.add_argument("--streets", type=flags.count, default=1000, metavar="N", help="about this many (default: 1000)")


def _add_recipe(
    recipes: argparse._SubParsersAction, name: str, summary: str, sites: int, paths: int, hops: int = 3
) -> argparse.ArgumentParser:
    parser = recipes.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    add = parser.add_argument
    add("-o", "--output", metavar="OUT.json", help="the file to write (default: print it)")
    add("--seed", type=flags.whole_number(0), default=0, metavar="N", help="the random seed (default: 0)")
    add("-H", "--hop-limit", type=flags.hop_limit, default=hops, metavar="N", help=f"H, or 'none' (default: {hops})")
    add("-L", "--disjoint-paths", type=flags.count, default=paths, metavar="N", help=f"λ (default: {paths})")
    add("--sites", type=flags.count, default=sites, metavar="N", help=f"sites, the root included (default: {sites})")
    return parser


def run(args: argparse.Namespace) -> int:
    from solver import formats, generate

    costs_file = getattr(args, "costs", None)
    if args.output:
        flags.check_output(args.output, inputs=[costs_file] if costs_file else [])
    names = ("sites", "facilities", "clients", "hop_limit", "disjoint_paths", "seed")
    settings = {name: getattr(args, name) for name in names}
    if args.recipe == "paper":
        network = generate.paper(costs=formats.read(costs_file) if costs_file else None, **settings)
    elif args.recipe == "town":
        network = generate.town(streets=args.streets, **settings)
    else:
        network = generate.region(**settings)
    if args.output:
        formats.write(network, args.output)
        say(f"Wrote {args.output}: {len(network.sites):,} sites and {len(network.clients):,} clients.")
    else:
        sys.stdout.write(formats.encode(network, ".json").decode())
    return ExitStatus.SUCCESS
