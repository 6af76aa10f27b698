"""The sweep, and "what if it were open?"."""

from __future__ import annotations

from dataclasses import replace

from planner.workspace.desk import Desk
from planner.workspace.edits.common import find
from planner.workspace.runner import require_solvable
from planner.workspace.state import Origin
from solver import InputError, Kind

__all__ = ["clear_what_if", "show_cell", "start_sweep", "stop_sweep", "what_if_open"]


def start_sweep(desk: Desk, hop_limits: list, disjoint_paths: list, time_limit: float | None = None) -> None:
    require_solvable(desk.document.network)
    settings = desk.library.settings if time_limit is None else replace(desk.library.settings, time_limit=time_limit)
    desk.sweeper.start(desk.document.network, hop_limits, disjoint_paths, settings)


def stop_sweep(desk: Desk) -> None:
    desk.sweeper.stop()


def show_cell(desk: Desk, hop_limit: int | None, disjoint_paths: int) -> None:
    network = replace(desk.document.network, hop_limit=hop_limit, disjoint_paths=disjoint_paths)
    sweep, cell = desk.sweeper.sweep, (network.hop_limit, network.disjoint_paths)
    if sweep is None or cell not in sweep.cells:
        raise InputError("that cell has not been solved")
    if not sweep.is_for(network):
        raise InputError("the network has changed since this sweep; run the sweep again")
    desk.put_solved(network)
    if desk.runner.result is None or desk.runner.result.solution is not sweep.cells[cell]:
        desk.keep(sweep.cells[cell], Origin.SWEEP)


def what_if_open(desk: Desk, facility: str) -> None:
    network, result = desk.document.network, desk.runner.result
    if find(network, facility).kind is not Kind.FACILITY:
        raise InputError(f"{facility!r} is not a facility")
    if result is None or not result.solution.has_plan or not desk.runner.is_result_for(network):
        raise InputError("solve first: the answer is the extra cost over the current plan")
    desk.asker.ask(result, facility, desk.library.settings)


def clear_what_if(desk: Desk) -> None:
    desk.asker.clear()
