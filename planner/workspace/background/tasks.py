"""What a worker process can be asked to do. Each task takes ``report`` and ``stop`` first.

The heavy imports wait inside the tasks, because the planner imports this module only to name them.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Set
from typing import TYPE_CHECKING, Any

import solver
from planner.workspace.state import Point
from solver import Network, Progress, Solution, Status

if TYPE_CHECKING:
    from solver.analysis import WhatIf
    from solver.diagnose import Diagnosis

Report = Callable[[Any], None]
Explanation = tuple["Diagnosis | None", Mapping[str, str]]  # why there is no plan; why facilities cannot open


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


def explain(_report: Report, stop: threading.Event, network: Network, status: Status, opened: Set[str]) -> Explanation:
    from solver.diagnose import diagnose, why_all_closed

    if status is Status.INFEASIBLE:
        return diagnose(network, stop.is_set), {}
    closed = [facility.id for facility in network.facilities if facility.id not in opened]
    return None, why_all_closed(network, closed, stop.is_set)


def sweep(report: Report, stop: threading.Event, **arguments: Any) -> None:
    """Reports each cell's solution."""
    from solver import analysis

    for solution in analysis.sweep(stop=stop, workers=0, **arguments):
        report(solution)


def what_if_open(_report: Report, stop: threading.Event, **arguments: Any) -> WhatIf:
    from solver import analysis

    return analysis.what_if_open(stop=stop, **arguments)
