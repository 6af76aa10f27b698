"""Undo and redo, of edits and of the deletion of a run."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from planner.workspace.changes import Change
from planner.workspace.coordinator import Coordinator
from planner.workspace.document import RunDeletion
from planner.workspace.visible_state import NoticeAction
from solver import InputError

__all__ = ["delete_run", "redo", "undo"]


def undo(coordinator: Coordinator) -> None:
    document, networks = coordinator.target(), coordinator.storage.networks
    step = networks.next_step(document, back=True)
    if isinstance(step, Change):
        coordinator.retrace(document, step, back=True)
    else:
        _bring_back(coordinator, step)
        networks.take_step(document, back=True)


def redo(coordinator: Coordinator) -> None:
    document, networks = coordinator.target(), coordinator.storage.networks
    step = networks.next_step(document, back=False)
    if isinstance(step, Change):
        coordinator.retrace(document, step, back=False)
        return
    if step.run.id in coordinator.storage.runs:  # It may have got a name or a note since.
        networks.put_step(document, document.redo_steps[-1], _remove(coordinator, step.run.id))
    networks.take_step(document, back=False)


def delete_run(coordinator: Coordinator, id: str) -> None:
    document, deletion = coordinator.target(), _remove(coordinator, id)
    coordinator.storage.networks.add_step(document, deletion)
    step_id = document.undo_steps[-1]
    coordinator.notices.add(
        f"{deletion.run.title} was deleted.",
        lambda: coordinator.document is document and document.undo_steps[-1:] == [step_id],
        NoticeAction("Bring it back", {"do": "undo"}),
    )


def _remove(coordinator: Coordinator, run_id: str) -> RunDeletion:
    storage, runner = coordinator.storage, coordinator.runner
    run, result = storage.runs[run_id], None
    with suppress(InputError):  # A run whose result is lost can still be deleted.
        result = storage.runs.result(run_id)
    storage.delete_run(run_id)
    if runner.result is not None and runner.result.run_id == run_id:
        runner.result = replace(runner.result, run_id=None)
    return RunDeletion(run, result)


def _bring_back(coordinator: Coordinator, deletion: RunDeletion) -> None:
    storage, runner, (run, result) = coordinator.storage, coordinator.runner, deletion
    if result is None:
        storage.runs.update(run)
        return
    storage.runs.put(run, result)
    if run.network_id in storage.networks.documents and run.network_id not in storage.shown_runs:
        storage.show_run(run.network_id, run.id)
        if run.network_id == coordinator.document.id and runner.solving is None:
            runner.show(storage.runs.result(run.id), coordinator.document)
