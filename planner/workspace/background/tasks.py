"""What a worker process can be asked to do. Each task takes ``report`` and ``stop`` first.

The heavy imports wait inside the tasks, because the planner imports this module only to name them.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Set
from typing import TYPE_CHECKING, Any, NamedTuple

import solver
from planner.workspace.changes import Change, Content
from planner.workspace.visible_state import Point
from solver import Network, Progress, Solution, Status, analysis
from solver.analysis import what_if

if TYPE_CHECKING:
    from solver.diagnose import Diagnosis

Report = Callable[[Any], None]
Explanation = tuple["Diagnosis | None", Mapping[str, str]]  # why there is no plan or nothing opens; why each is closed


class SolveReport(NamedTuple):
    point: Point
    new_plan: Solution | None
    compiled_share: float | None  # None once the solver is compiled


_last_network = Network()


def on_network(
    report: Report, stop: threading.Event, task: Callable[..., Any], sent: Network | Change, **more: Any
) -> Any:
    """Run a task on the network that was sent, or on the last one with the change that was sent."""
    global _last_network
    _last_network = sent.applied(Content(_last_network)).network if isinstance(sent, Change) else sent
    return task(report, stop, network=_last_network, **more)


def warm_up(report: Report, stop: threading.Event) -> bool:
    """Reports the compiled share, if the kernels must be compiled. Returns whether that is finished."""
    solver.warm_up(on_progress=report, stop=stop)
    return not stop.is_set()


def count_busy_threads(_report: Report, _stop: threading.Event) -> int:
    """The compiler is none of them: it ends by itself, and its work is kept."""
    others = (thread for thread in threading.enumerate() if thread is not threading.main_thread())
    return sum(not thread.daemon and thread.name != "hopplan-compiler" for thread in others)


def solve(report: Report, stop: threading.Event, network: Network, **options: Any) -> Solution:
    def relay(progress: Progress) -> None:
        point = Point(progress.seconds, progress.cost, progress.lower_bound)
        report(SolveReport(point, progress.solution if progress.is_new_plan else None, progress.compiled_share))

    return solver.solve(network, on_progress=relay, stop=stop, **options)


def explain(_report: Report, stop: threading.Event, network: Network, status: Status, opened: Set[str]) -> Explanation:
    from solver.diagnose import diagnose, why_all_closed, why_nothing_opens

    if status is Status.INFEASIBLE:
        return diagnose(network, stop.is_set), {}
    closed = [facility.id for facility in network.facilities if facility.id not in opened]
    diagnosis = why_nothing_opens(network, stop.is_set) if not opened and status is not Status.UNKNOWN else None
    return diagnosis if diagnosis and diagnosis.reasons else None, why_all_closed(network, closed, stop.is_set)


def prove(_report: Report, stop: threading.Event, **arguments: Any) -> Solution:
    return what_if.prove(stop=stop, **arguments)


def sweep(report: Report, stop: threading.Event, **arguments: Any) -> None:
    """Reports each cell's values and its solution."""
    for cell in analysis.sweep_settings(stop=stop, workers=0, **arguments):
        report((tuple(cell.settings.values()), cell.solution))


def what_if_open(_report: Report, stop: threading.Event, **arguments: Any) -> analysis.WhatIf:
    return analysis.what_if_open(stop=stop, **arguments)
