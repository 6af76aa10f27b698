"""`hopplan sweep`: one run for each combination of H, λ or other settings, as a table."""

from __future__ import annotations

import argparse
import math
import os
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, nullcontext
from typing import Any

from planner.cli import flags
from planner.cli.console import ExitStatus, say, stop_signal, warm_up
from planner.cli.import_flags import add_import_flags, load_network
from solver import InputError, Network, Status
from solver.analysis import SweepCell, sweep_csv, sweep_settings
from solver.analysis.sweep_axes import AXES, describe_values
from solver.formats.files import write_atomically
from solver.model.phrases import counted
from solver.model.units import format_money


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="the network, in any supported format")
    add("-o", "--output", metavar="OUT.csv", help="the table, saved again after each run (default: print it)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=flags.count, metavar="N", help="local processes (default: one to a core, up to 8)")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, such as tcp://HOST:8786")
    _add_axis_flags(parser)
    flags.add_rule_flags(parser, without=AXES)
    flags.add_search_flags(parser)
    add_import_flags(parser)


def _add_axis_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "what to vary, each with values such as 2,3,none (default: the file's)"
    ).add_argument
    hop_limits, counts = flags.list_of(flags.hop_limit), flags.list_of(flags.count)
    add("-H", "--hop-limit", dest="vary_hop_limit", type=hop_limits, metavar="N,N", help="H")
    add("-L", "--disjoint-paths", dest="vary_disjoint_paths", type=counts, metavar="N,N", help="λ")
    for name, axis in AXES.items():
        if name not in ("hop_limit", "disjoint_paths"):
            read, scope = flags.list_of(flags.value_of(axis.field)), f", for every {axis.kind}" if axis.kind else ""
            add(_flag_of(name), dest=f"vary_{name}", type=read, metavar="N,N", help=axis.short_label + scope)


def _flag_of(name: str) -> str:
    return AXES[name].field.flag or "--" + name.replace("_", "-")


def _values(args: argparse.Namespace, network: Network) -> dict[str, list[Any]]:
    given = {name: values for name in AXES if (values := getattr(args, f"vary_{name}"))}
    return given or {"hop_limit": [network.hop_limit], "disjoint_paths": [network.disjoint_paths]}


def run(args: argparse.Namespace) -> int:
    if args.output is not None:
        flags.check_output(args.output, (".csv",), args.files)
    network = flags.with_requirements(load_network(args.files, args), args)
    values = _values(args, network)
    num_cells = math.prod(map(len, values.values()))
    rows: dict[tuple, SweepCell] = {}
    is_saved = args.output is not None
    with stop_signal() as stop:
        try:
            with closing(_start(network, values, args, num_cells, stop)) as results, _progress_bar(num_cells) as show:
                for cell in results:
                    rows[tuple(cell.settings.values())] = cell
                    if args.output is not None:
                        is_saved = False
                        write_atomically(args.output, sweep_csv(rows.values()).encode())
                        is_saved = True
                    show(len(rows), cell)
        finally:  # Whatever went wrong, even with the disk, finished rows are not lost.
            if rows and not is_saved:
                sys.stdout.write(sweep_csv(rows.values()))
    if stop.is_set():
        say(f"Stopped with {len(rows)} of {counted(num_cells, 'row')}.")
    if rows and is_saved:
        say(f"Wrote {args.output}.")
    if any(cell.solution.has_plan for cell in rows.values()):
        return ExitStatus.SUCCESS
    is_hopeless = sum(cell.solution.status is Status.INFEASIBLE for cell in rows.values()) == num_cells
    return ExitStatus.FAILED if is_hopeless else ExitStatus.NO_PLAN


def _start(
    network: Network, values: dict[str, list[Any]], args: argparse.Namespace, num_cells: int, stop: threading.Event
) -> Generator[SweepCell, None, None]:
    workers = min(args.workers or min(os.cpu_count() or 1, 8), num_cells)
    where = {"scheduler": args.scheduler, "workers": workers}
    try:
        results = sweep_settings(network, values, stop=stop, **where, **flags.search_options(args))
    except InputError as error:
        raise error.within(file=args.files[0]) from None
    if args.scheduler is None and not warm_up(stop):  # Compiling once here spares each worker doing it.
        results.close()
    return results


@contextmanager
def _progress_bar(num_cells: int) -> Iterator[Callable[[int, SweepCell], None]]:
    """A line for each result, above a live bar where stderr is a terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=num_cells)

    def show(num_done: int, result: SweepCell) -> None:
        _, network, solution = result
        outcome = f", cost {format_money(network, solution.cost.total)}" if solution.cost else ""
        requirement = {"hop_limit": solution.hop_limit, "disjoint_paths": solution.disjoint_paths}
        cell = describe_values(network, requirement | result.settings)
        reasons = "".join(f"\n    {reason}" for reason in solution.reasons)
        console.print(f"[{num_done}/{num_cells}] {cell}: {solution.status}{outcome}{reasons}", emoji=False)
        bar.update(task, completed=num_done)

    with bar if console.is_terminal else nullcontext():
        yield show
