"""What a worker process can be asked to do. Each task takes ``report`` and ``stop`` first."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from typing import Any

import solver
from planner.workspace.state import Point
from solver import Network, Progress, Solution, Status

Report = Callable[[Any], None]


def warm_up(report: Report, _stop: threading.Event) -> None:
    """Reports True if the kernels must be compiled first."""
    solver.warm_up(lambda: report(True))


def count_busy_threads(_report: Report, _stop: threading.Event) -> int:
    return sum(not thread.daemon for thread in threading.enumerate() if thread is not threading.main_thread())


def solve(report: Report, stop: threading.Event, network: Network, **options: Any) -> Solution:
    """Reports (point, solution), where the solution is None unless its plan is new."""

    def relay(progress: Progress) -> None:
        point = Point(progress.seconds, progress.cost, progress.lower_bound)
        report((point, progress.solution if progress.is_new_plan else None))

    return solver.solve(network, on_progress=relay, stop=stop, **options)


def explain(report: Report, stop: threading.Event, network: Network, status: Status, opened: Sequence[str]) -> Any:
    """Returns the diagnosis of an infeasible network. Of any other, reports why facilities cannot open."""
    from solver.diagnose import diagnose, why_closed

    if status is Status.INFEASIBLE:
        return diagnose(network, should_stop=stop.is_set)
    for facility in network.facilities:
        if not stop.is_set() and facility.id not in opened and (reason := why_closed(network, facility.id)):
            report((facility.id, reason))
    return None


def sweep(report: Report, stop: threading.Event, **arguments: Any) -> None:
    """Reports each cell's solution."""
    from solver import analysis

    for solution in analysis.sweep(stop=stop, workers=0, **arguments):
        report(solution)


def what_if_open(_report: Report, stop: threading.Event, **arguments: Any) -> Any:
    from solver import analysis

    return analysis.what_if_open(stop=stop, **arguments)
