"""The flags that say how to read a network, for every command that takes one."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from planner.cli.console import say
from planner.cli.flags import amount, whole_number
from solver import Network
from solver.formats import LINK_FIELDS, NODE_FIELDS, ImportOptions, import_paths


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("roles and prices, for files that lack them").add_argument
    add("--root", action="append", metavar="NAME", help="the node that is the root, by id or name; may be repeated")
    add(
        "--facilities",
        type=whole_number(0),
        metavar="N",
        help="make the N largest places candidate facilities, or on streets propose N at junctions",
    )
    add("--opening-cost", type=amount, metavar="COST", help="for facilities without one (default: 0)")
    add("--links", choices=("candidates", "existing"), help="what the file's links are (default: candidates)")
    add(
        "--candidate-links", choices=("all", "listed"), help="whether any two sites may be linked, or only those listed"
    )
    add("--link-price", type=amount, metavar="PRICE", help="of a link, per km or grid unit")
    add("--access-price", type=amount, metavar="PRICE", help="of access, per km or grid unit and unit of demand")

    add = parser.add_argument_group("reading tables and map layers").add_argument
    add(
        "--column",
        dest="columns",
        type=_pair,
        action="append",
        metavar="FIELD=COLUMN",
        help=f"a field's column, by heading or number, or 'none'; the fields: {', '.join(NODE_FIELDS + LINK_FIELDS)}",
    )
    add("--treat", type=_pair, action="append", metavar="WORD=MEANING", help="a kind or state, such as town=client")
    add(
        "--layer",
        dest="layers",
        action="append",
        metavar="NAME",
        help="read only this layer or folder; may be repeated",
    )
    add("--crs", metavar="SYSTEM", help="the coordinate system of a file that names none, such as EPSG:25832")
    add(
        "--coordinates",
        choices=("grid", "geographic"),
        help="whether x and y are flat, or longitude and latitude; grid keeps a projection flat",
    )
    add("--swap-coordinates", action="store_true", help="the file has latitude and longitude the wrong way round")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 or 1.234 could mean either")
    add("--encoding", metavar="NAME", help="the code page of text that is not Unicode, such as cp1250")
    add("--sheet", dest="sheets", action="append", metavar="NAME", help="read only this sheet; may be repeated")
    add("--snap", type=amount, metavar="DISTANCE", help="how far a line may end from its node, in km or grid units")
    add("--drop-unplaced", action="store_true", help="leave out nodes that have no coordinates")

    add = parser.add_argument_group("streets").add_argument
    add("--streets", metavar="FILE", help="route cables along these: an OpenStreetMap extract, or any layer of lines")
    add(
        "--street-classes",
        type=_names,
        metavar="CLASS,...",
        help="OpenStreetMap's classes to keep, such as default,track,cycleway, or all",
    )


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.lower().replace(",", " ").split())


def _pair(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"must be two words joined by '=', not {text!r}")
    return name, value


def load_network(paths: Sequence[str | Path], args: argparse.Namespace) -> Network:
    """Read and merge the files, and tell on stderr whatever was guessed, defaulted or left out."""
    given = {option.name: getattr(args, option.name) for option in fields(ImportOptions)}
    given["columns"] = {name.lower(): None if value == "none" else value for name, value in args.columns or ()}
    given["treat"] = {word: meaning.lower() for word, meaning in args.treat or ()}
    given["root"] = tuple(args.root) if args.root else None
    imported = import_paths(*paths, options=ImportOptions(**given))
    for note in imported.notes:
        say(f"note: {note}")
    return imported.network
