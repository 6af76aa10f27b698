"""Solving, and kept runs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from planner.workspace.calls import call
from planner.workspace.desk import Desk
from planner.workspace.document import Draft
from planner.workspace.state import Origin, Settings
from solver.formats import json_text
from solver.model import validate

__all__ = ["delete_run", "rename_run", "restore_run", "set_settings", "solve", "stop"]


def set_settings(desk: Desk, fields: Mapping[str, Any]) -> None:
    before = desk.library.settings
    desk.library.settings = call(Settings, asdict(before) | json_text.typed(fields, dict, "fields"))
    desk.library.note_index()
    if desk.library.settings != before and not desk.runner.is_result_for(desk.document.network):
        desk.auto_solve()


def solve(desk: Desk) -> None:
    desk.runner.start(desk.document, Origin.MANUAL)
    desk.asker.clear()


def stop(desk: Desk) -> None:
    was_solving, before = desk.runner.solving is not None, desk.runner.result
    desk.runner.stop()
    if was_solving and desk.runner.result is before:
        desk.runner.error = "Stopped before a plan was found."
        desk.runner.explain(desk.document)


def rename_run(desk: Desk, id: str, name: str) -> None:
    name = validate.text(name, "the name", may_be_empty=True).strip()
    desk.library.update_run(replace(desk.library.run(id), name=name))


def delete_run(desk: Desk, id: str) -> None:
    desk.library.delete_run(desk.library.run(id).id)
    if desk.runner.result is not None and desk.runner.result.run_id == id:
        desk.runner.result = replace(desk.runner.result, run_id=None)


def restore_run(desk: Desk, id: str) -> None:
    run, result = desk.library.run(id), desk.library.result(id)
    if run.network_id not in desk.library.documents:
        desk.add(Draft(result.network), result.network.name)
        desk.library.update_run(replace(run, network_id=desk.document.id))
    elif run.network_id != desk.document.id:
        desk.open(desk.find(run.network_id))
    desk.put_solved(result.network)
    desk.runner.show(result, desk.document)
    desk.library.show_run(desk.document.id, id)
    if run.origin in (Origin.MANUAL, Origin.AUTO):
        set_settings(desk, {"engine": run.engine, "time_limit": run.time_limit})
