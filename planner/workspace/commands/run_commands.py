"""Solving, and kept runs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from planner.workspace.calls import call
from planner.workspace.changes import Content
from planner.workspace.coordinator import Coordinator
from planner.workspace.same_problem import is_same_problem
from planner.workspace.visible_state import Origin, Settings
from solver import ENGINES
from solver.formats import json_text
from solver.model import validate

__all__ = ["rename_run", "restore_run", "set_run_note", "set_settings", "solve", "stop"]


def set_settings(coordinator: Coordinator, fields: Mapping[str, Any]) -> None:
    storage, before = coordinator.storage, coordinator.storage.settings
    storage.settings = call(Settings, asdict(before) | json_text.typed(fields, dict, "fields"))
    storage.note_index()
    if storage.settings != before:
        coordinator.runner.error = None  # It may have been the old engine's refusal, or auto-solve's.
        if coordinator.current_result is None:
            coordinator.auto_solve()


def solve(coordinator: Coordinator) -> None:
    coordinator.runner.start(coordinator.document, Origin.MANUAL)
    coordinator.what_if.clear()


def stop(coordinator: Coordinator) -> None:
    runner, was_solving = coordinator.runner, coordinator.runner.solving is not None
    has_plan = runner.stop()
    if not was_solving:
        return
    runner.show_earlier_run(coordinator.document)
    if not has_plan:
        # An earlier plan of this very network is still right, and needs no warning beside it.
        runner.error = None if coordinator.current_result else "Stopped before a plan was found."
        runner.explain(coordinator.document)


def rename_run(coordinator: Coordinator, id: str, name: str) -> None:
    runs = coordinator.storage.runs
    runs.update(replace(runs[id], name=validate.text(name, "the name", may_be_empty=True).strip()))


def set_run_note(coordinator: Coordinator, id: str, note: str) -> None:
    runs = coordinator.storage.runs
    runs.update(replace(runs[id], note=validate.text(note, "the note", may_be_empty=True).strip()))


def restore_run(coordinator: Coordinator, id: str) -> None:
    storage = coordinator.storage
    run, result = storage.runs[id], storage.runs.result(id)
    document = storage.networks.documents.get(run.network_id)
    if document is None:  # The network was deleted. It comes back with all of its runs.
        document = coordinator.add(Content(result.network), result.network.name)
        for other in storage.runs.newest_first(run.network_id):
            storage.runs.update(replace(other, network_id=document.id))
    coordinator.open(document)
    # If only names and notes differ, the newer ones stay.
    coordinator.put_solved(document.network if is_same_problem(result.network, document.network) else result.network)
    coordinator.runner.show(result, document)
    storage.show_run(document.id, id)
    if run.origin in (Origin.MANUAL, Origin.AUTO) and run.engine in ENGINES:
        set_settings(coordinator, {"engine": run.engine, "time_limit": run.time_limit or None})
