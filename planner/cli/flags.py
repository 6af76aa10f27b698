"""Flags that several commands share, and the readers of their values."""

from __future__ import annotations

import argparse
import math
import os
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, TypeVar

from solver import ENGINES, InputError, Network, Rule
from solver.model.fields import Field, ValueType
from solver.model.network import SETTINGS

Value = TypeVar("Value")


def whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        try:
            if int(text) >= least:
                return int(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"must be a whole number of at least {least}, not {text!r}")

    return read


count = whole_number(1)


def amount(text: str) -> float:
    """A finite number that is not negative."""
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a finite number that is not negative, not {text!r}")


def hop_limit(text: str) -> int | None:
    return None if _is_none(text) else count(text)


def time_limit(text: str) -> float | None:
    if _is_none(text):
        return None
    if amount(text) == 0:
        raise argparse.ArgumentTypeError("must be more than 0 seconds, or 'none' for no limit")
    return amount(text)


def gap(text: str) -> float:
    share = amount(text[:-1]) / 100 if text.endswith("%") else amount(text)
    if share >= 1:
        raise argparse.ArgumentTypeError(f"must be below 1: write one percent as 0.01 or 1%, not {text!r}")
    return share


def list_of(read: Callable[[str], Value]) -> Callable[[str], list[Value]]:
    """A reader of values separated by commas. Repeats are dropped."""
    return lambda text: list(dict.fromkeys(read(part.strip()) for part in text.split(",")))


def _is_none(text: str) -> bool:
    return text.strip().lower() == "none"


def add_requirement_flags(parser: argparse.ArgumentParser) -> None:
    """-H, -L and the rules' flags. Apply them with `with_requirements`."""
    parser.add_argument(
        "-H",
        "--hop-limit",
        type=hop_limit,
        default=argparse.SUPPRESS,
        metavar="N",
        help="the most links on a path, or 'none' (default: the file's)",
    )
    parser.add_argument(
        "-L",
        "--disjoint-paths",
        type=count,
        default=argparse.SUPPRESS,
        metavar="N",
        help="λ, the link-disjoint paths that each open facility needs (default: the file's)",
    )
    add_rule_flags(parser)


def add_rule_flags(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    """A flag for each setting that declares one. Each overrides the file."""
    group = parser.add_argument_group("an operator's rules and units, in place of the file's")
    for name, field in SETTINGS.items():
        if field.flag and name not in without:
            text = field.help.replace("%", "%%")
            group.add_argument(field.flag, dest=name, default=argparse.SUPPRESS, help=text, **_how_to_read(field))


def _how_to_read(field: Field) -> dict[str, Any]:
    if field.holds is ValueType.FLAG:
        return {"action": argparse.BooleanOptionalAction}
    if field.choices is not None:
        return {"choices": [choice.value for choice in field.choices]}
    metavar = "TEXT" if field.holds is ValueType.ID else "SHARE" if field.holds is ValueType.SHARE else "N"
    return {"type": value_of(field), "metavar": metavar}


def value_of(field: Field) -> Callable[[str], Any]:
    """A reader of one setting's value. 'none' lifts a limit, and a share may be written as 95%."""

    def read(text: str) -> Any:
        if _is_none(text) and (field.default is None or field.may_be_none):
            return None
        value: str | float = text
        if field.holds is not ValueType.ID:
            value = amount(text[:-1]) / 100 if field.holds is ValueType.SHARE and text.endswith("%") else amount(text)
        try:
            return field.checked(value, "it")
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read


def with_requirements(network: Network, args: argparse.Namespace) -> Network:
    names = ["hop_limit", "disjoint_paths", *(name for name, field in SETTINGS.items() if field.flag)]
    given = {name: getattr(args, name) for name in names if name in args}
    network = network.with_settings(**given) if given else network
    for name in given:
        field = SETTINGS[name]
        if field.rule in (Rule.DIVERSE_STREETS, Rule.TRENCHES) and given[name] and not network.streets:
            raise InputError("the network has no streets; give them with --streets FILE", field.flag)
    return network


def add_search_flags(parser: argparse.ArgumentParser) -> None:
    """--engine, --time-limit, --gap and --seed. Pass them on with `search_options`."""
    parser.add_argument("--engine", choices=ENGINES, default="auto", help="the method (default: auto)")
    parser.add_argument(
        "--time-limit", type=time_limit, default=60.0, metavar="S", help="seconds a run, or 'none' (default: 60)"
    )
    parser.add_argument(
        "--gap", type=gap, default=0.0, metavar="G", help="stop at this proved gap, such as 0.01 or 1%% (default: 0)"
    )
    parser.add_argument("--seed", type=whole_number(0), default=0, metavar="N", help="the random seed (default: 0)")


def search_options(args: argparse.Namespace) -> dict[str, Any]:
    """The search flags as keyword arguments of `solver.solve`."""
    return {name: getattr(args, name) for name in ("engine", "time_limit", "gap", "seed")}


def check_output(path: str | Path, suffixes: Sequence[str] = (), inputs: Sequence[str | Path] = ()) -> None:
    """Refuse, before any long work, an output that cannot be written or would replace one of `inputs`."""
    path = Path(path)
    try:
        cause = _output_fault(path, suffixes, inputs)
    except OSError as error:
        cause = f"cannot be written: {error.strerror}"
    if cause:
        raise InputError(cause, file=str(path))


def _output_fault(path: Path, suffixes: Sequence[str], inputs: Sequence[str | Path]) -> str | None:
    if path.is_dir():
        return "this is a folder; give the name of a file"
    if suffixes and not path.name.lower().endswith(tuple(suffixes)):
        return f"the output's name must end in {' or '.join(suffixes)}"
    if path.exists() and not path.is_file():
        return None  # A pipe or a device.
    if not path.parent.is_dir():
        return f"the folder {str(path.parent)!r} does not exist; create it first"
    if not os.access(path.parent, os.W_OK):
        return f"the folder {str(path.parent)!r} is read-only"
    if path.exists() and any(Path(given).exists() and path.samefile(given) for given in inputs):
        return "the output would replace an input; choose another name"
    return None
