"""Solves one network for each combination of settings: here, on local processes, or on a Dask cluster."""

from __future__ import annotations

import threading
from collections.abc import Generator, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, closing
from functools import partial
from typing import Any

from solver.analysis.cluster import on_cluster
from solver.analysis.pools import Submit, in_processes, in_thread
from solver.analysis.sweep_grid import SweepCell, SweepGrid, Values
from solver.model import validate
from solver.model.network import Network
from solver.model.solution import Solution, StopReason
from solver.solve import solve


def sweep(
    network: Network, hop_limits: Iterable[int | None], disjoint_paths: Iterable[int], **options: Any
) -> Generator[Solution, None, None]:
    """`sweep_settings` over H and λ, with the same options. It yields solutions, which state their own H and λ."""
    cells = sweep_settings(network, {"hop_limit": hop_limits, "disjoint_paths": disjoint_paths}, **options)

    def solutions() -> Generator[Solution, None, None]:
        with closing(cells):
            yield from (cell.solution for cell in cells)

    return solutions()


def sweep_settings(
    network: Network,
    values: Mapping[str, Iterable[float | None]],
    *,
    workers: int = 0,
    scheduler: str | None = None,
    stop: Any = None,
    **options: Any,
) -> Generator[SweepCell, None, None]:
    """Solve for each combination of values, and yield each cell as it comes.

    A cell that is not proved is yielded again whenever another cell gives it a better plan or bound: keep the last.

    Args:
        values: For each numeric setting that varies, its values: `{"min_coverage": [0.8, 0.9, 1]}`. None lifts a limit.
            "facility_capacity" and "client_penalty" give every facility or client that value.
        workers: A number of local processes, or 0 to solve in this one.
        scheduler: The address of a Dask scheduler.
        stop: Once `stop.is_set()`, or at Ctrl-C, the sweep ends with the best plans of its running cells.
        options: Those of `solve`, for each cell.
    """
    from solver.problem.conversion import to_problem  # It loads numpy, which the page should not wait for.

    grid = SweepGrid(network, values)
    to_problem(grid.network_of(grid.cells[0]))  # Refuses a network that cannot be solved now, not in each worker.
    halt = threading.Event()
    if scheduler is not None:
        pool, options = on_cluster(scheduler, halt), {"threads": 1, **options}
    elif validate.count(workers, "workers", least=0):
        pool, options = in_processes(workers, halt), {"threads": 1, **options}
    else:
        pool = in_thread(halt)
    return _results(grid, pool, options, stop, halt)


def _results(
    grid: SweepGrid, pool: AbstractContextManager[Submit], options: dict[str, Any], stop: Any, halt: threading.Event
) -> Generator[SweepCell, None, None]:
    running: dict[Future[Solution | None], Values] = {}
    with pool as submit:
        try:
            while True:
                if stop is not None and stop.is_set():
                    halt.set()
                for cell, start in {} if halt.is_set() else grid.take_ready().items():
                    running[submit(partial(solve, grid.network_of(cell), **options, **start))] = cell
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
