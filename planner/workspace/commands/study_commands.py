"""The sweep, and "what if it were open?"."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from planner.workspace.coordinator import Coordinator
from planner.workspace.edits.common import find
from planner.workspace.same_problem import solution_for
from planner.workspace.solve_runner import require_solvable
from planner.workspace.visible_state import Origin
from solver import InputError, Kind
from solver.analysis.sweep_axes import AXES, with_values
from solver.formats import json_text

__all__ = ["clear_what_if", "show_cell", "start_sweep", "stop_sweep", "what_if_open"]


def start_sweep(
    coordinator: Coordinator,
    hop_limits: list | None = None,
    disjoint_paths: list | None = None,
    time_limit: float | None = None,
    values: dict[str, list] | None = None,
) -> None:
    require_solvable(coordinator.document.network)
    settings = coordinator.storage.settings
    requirements = {"hop_limit": hop_limits, "disjoint_paths": disjoint_paths}
    axes = {name: stated for name, stated in requirements.items() if stated is not None}
    coordinator.sweeps.start(
        coordinator.document,
        axes | json_text.typed(values or {}, dict, "values"),
        settings if time_limit is None else replace(settings, time_limit=time_limit),
    )


def stop_sweep(coordinator: Coordinator) -> None:
    coordinator.sweeps.stop()


def show_cell(
    coordinator: Coordinator, hop_limit: Any = None, disjoint_paths: Any = None, values: dict[str, Any] | None = None
) -> None:
    sweep = coordinator.sweeps.sweep
    stated = {"hop_limit": hop_limit, "disjoint_paths": disjoint_paths} | json_text.typed(values or {}, dict, "values")
    settings = {
        name: AXES[name].field.checked(stated.get(name), AXES[name].label) for name in (sweep.axes if sweep else ())
    }
    if sweep is None or (cell := tuple(settings.values())) not in sweep.cells:
        raise InputError("that cell has not been solved")
    network = with_values(coordinator.document.network, settings)
    solution = solution_for(network, with_values(sweep.network, settings), sweep.cells[cell])
    if solution is None:
        raise InputError("the network has changed since this sweep; run the sweep again")
    coordinator.put_solved(network)
    shown = coordinator.current_result
    if shown is None or shown.solution != solution:
        coordinator.keep(replace(solution, network_fingerprint=network.fingerprint), Origin.SWEEP)


def what_if_open(coordinator: Coordinator, facility: str) -> None:
    node, result = find(coordinator.document.network, facility), coordinator.current_result
    if node.kind is not Kind.FACILITY:
        raise InputError(f"{node.name} is not a facility")
    if result is None or not result.solution.has_plan:
        raise InputError("solve first: the answer is the extra cost over the current plan")
    coordinator.what_if.ask(result, facility, coordinator.storage.settings)


def clear_what_if(coordinator: Coordinator) -> None:
    coordinator.what_if.clear()
