"""Solves one network for each pair of H and λ, here, on local processes, or on a Dask cluster."""

from __future__ import annotations

import csv
import io
import math
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from solver.analysis.cluster import on_cluster
from solver.analysis.pools import Submit, in_processes, in_thread
from solver.analysis.sweep_grid import Cell, Grid
from solver.model import validate
from solver.model.network import Network
from solver.model.solution import Solution, StopReason
from solver.problem.conversion import to_problem
from solver.solve import solve

COLUMNS = (
    "hop_limit",
    "disjoint_paths",
    "status",
    "total",
    "opening",
    "access",
    "core",
    "lower_bound",
    "open_facilities",
    "seconds",
)


def sweep(
    network: Network,
    hop_limits: Iterable[int | None],
    disjoint_paths: Iterable[int],
    *,
    workers: int = 0,
    scheduler: str | None = None,
    stop: Any = None,
    **options: Any,
) -> Generator[Solution, None, None]:
    """Yield each cell's solution as it comes; it states its own H and λ. `options` are those of `solve`, for each cell.

    A cell that is not proved is yielded again whenever another cell gives it a better plan or bound: keep the last.
    `workers` is a number of local processes, or 0 to solve in this one. `scheduler` is the address of a Dask scheduler.
    Ctrl-C, or `stop.is_set()`, ends the sweep once the running cells have given their best plans.
    """
    grid = Grid(network, hop_limits, disjoint_paths)
    to_problem(network)  # Refuses a network that cannot be solved now, and not once in each worker.
    halt = threading.Event()
    if scheduler is not None:
        pool, options = on_cluster(scheduler, halt), {"threads": 1, **options}
    elif validate.count(workers, "workers", least=0):
        pool, options = in_processes(workers, halt), {"threads": 1, **options}
    else:
        pool = in_thread(halt)
    return _results(grid, pool, partial(solve, network, **options), stop, halt)


def _results(
    grid: Grid, pool: AbstractContextManager[Submit], run: partial[Solution], stop: Any, halt: threading.Event
) -> Generator[Solution, None, None]:
    running: dict[Future[Solution | None], Cell] = {}
    with pool as submit:
        try:
            while True:
                if stop is not None and stop.is_set():
                    halt.set()
                for cell, start in {} if halt.is_set() else grid.take_ready().items():
                    running[submit(partial(run, **cell._asdict(), **start))] = cell
                if not running:
                    return
                for future in _finished(running, halt):
                    cell, solution = running.pop(future), future.result()
                    if solution and (solution.has_plan or solution.stop_reason is not StopReason.INTERRUPTED):
                        yield from grid.record(cell, solution)
        finally:
            halt.set()


def _finished(running: Iterable[Future[Solution | None]], halt: threading.Event) -> set[Future[Solution | None]]:
    try:
        return wait(running, timeout=0.05, return_when=FIRST_COMPLETED).done
    except KeyboardInterrupt:
        halt.set()
        return set()


def sweep_csv(solutions: Iterable[Solution]) -> str:
    """A row for the last solution of each cell, by H and then λ. `open_facilities` is their number."""
    latest = {(solution.hop_limit or math.inf, solution.disjoint_paths): solution for solution in solutions}
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for _, solution in sorted(latest.items()):
        row = {
            "hop_limit": solution.hop_limit or "none",
            "disjoint_paths": solution.disjoint_paths,
            "status": solution.status,
            "lower_bound": solution.lower_bound,
            "seconds": round(solution.seconds, 3),
        }
        writer.writerow(row | ({**vars(solution.cost), "open_facilities": len(solution.open)} if solution.cost else {}))
    return text.getvalue()
