"""`hopplan sweep`: one run for each pair of H and λ, as a table."""

from __future__ import annotations

import argparse
import os
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, nullcontext

from planner.cli import flags
from planner.cli.console import ExitStatus, say, stop_signal, warm_up
from planner.cli.import_flags import add_import_flags, load_network
from solver import InputError, Network, Solution, Status
from solver.formats.files import write_atomically
from solver.model.phrases import counted, requirement
from solver.model.units import format_number


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    hop_limits, counts = flags.list_of(flags.hop_limit), flags.list_of(flags.count)
    add("files", nargs="+", metavar="FILE", help="the network, in any supported format")
    add("-H", "--hop-limit", type=hop_limits, metavar="N,N", help="such as 2,3,none (default: the file's H)")
    add("-L", "--disjoint-paths", type=counts, metavar="N,N", help="such as 1,2,3 (default: the file's λ)")
    add("-o", "--output", metavar="OUT.csv", help="the table, saved again after each run (default: print it)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=flags.count, metavar="N", help="local processes (default: one to a core, up to 8)")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, such as tcp://HOST:8786")
    flags.add_search_flags(parser)
    add_import_flags(parser)


def run(args: argparse.Namespace) -> int:
    from solver.analysis import sweep_csv

    if args.output is not None:
        flags.check_output(args.output, (".csv",), args.files)
    network = load_network(args.files, args)
    args.hop_limit = args.hop_limit or [network.hop_limit]
    args.disjoint_paths = args.disjoint_paths or [network.disjoint_paths]
    num_cells = len(args.hop_limit) * len(args.disjoint_paths)
    rows: dict[tuple[int | None, int], Solution] = {}
    is_saved = args.output is not None
    with stop_signal() as stop:
        try:
            with closing(_start(network, args, num_cells, stop)) as results, _progress_bar(num_cells) as show:
                for solution in results:
                    rows[solution.hop_limit, solution.disjoint_paths] = solution
                    if args.output is not None:
                        is_saved = False
                        write_atomically(args.output, sweep_csv(rows.values()).encode())
                        is_saved = True
                    show(len(rows), solution)
        finally:  # Whatever went wrong, even with the disk, finished rows are not lost.
            if rows and not is_saved:
                sys.stdout.write(sweep_csv(rows.values()))
    if stop.is_set():
        say(f"Stopped with {len(rows)} of {counted(num_cells, 'row')}.")
    if rows and is_saved:
        say(f"Wrote {args.output}.")
    if any(solution.has_plan for solution in rows.values()):
        return ExitStatus.SUCCESS
    is_hopeless = sum(solution.status is Status.INFEASIBLE for solution in rows.values()) == num_cells
    return ExitStatus.FAILED if is_hopeless else ExitStatus.NO_PLAN


def _start(
    network: Network, args: argparse.Namespace, num_cells: int, stop: threading.Event
) -> Generator[Solution, None, None]:
    from solver.analysis import sweep

    workers = min(args.workers or min(os.cpu_count() or 1, 8), num_cells)
    where = {"scheduler": args.scheduler, "workers": workers}
    try:
        results = sweep(network, args.hop_limit, args.disjoint_paths, stop=stop, **where, **flags.search_options(args))
    except InputError as error:
        raise error.within(file=args.files[0]) from None
    if args.scheduler is None and not warm_up(stop):  # Compiling once here spares each worker doing it.
        results.close()
    return results


@contextmanager
def _progress_bar(num_cells: int) -> Iterator[Callable[[int, Solution], None]]:
    """A line for each result, above a live bar where stderr is a terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=num_cells)

    def show(num_done: int, solution: Solution) -> None:
        outcome = f", cost {format_number(solution.cost.total)}" if solution.cost else ""
        cell = requirement(solution.hop_limit, solution.disjoint_paths)
        reasons = "".join(f"\n    {reason}" for reason in solution.reasons)
        console.print(f"[{num_done}/{num_cells}] {cell}: {solution.status}{outcome}{reasons}", emoji=False)
        bar.update(task, completed=num_done)

    with bar if console.is_terminal else nullcontext():
        yield show
