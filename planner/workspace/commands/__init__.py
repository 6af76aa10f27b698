"""The commands that need more than a network. Each takes the `Coordinator` and JSON-able arguments."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from planner.workspace.calls import call
from planner.workspace.commands import network_commands, run_commands, study_commands, undo_commands
from planner.workspace.coordinator import Coordinator
from planner.workspace.edits import EDITS
from solver import InputError
from solver.model import validate

__all__ = ["COMMANDS", "carry_out"]

COMMANDS: dict[str, Callable[..., None]] = {
    name: getattr(module, name)
    for module in (network_commands, run_commands, study_commands, undo_commands)
    for name in module.__all__
}


def carry_out(coordinator: Coordinator, name: str, arguments: Mapping[str, Any]) -> tuple[str, ...]:
    """Carry out an edit or a command, and return the ids that it created."""
    if name in EDITS:
        document = coordinator.target()
        edited = call(EDITS[name], arguments, document.network)
        coordinator.edit(document, document.content._replace(network=edited.network))
        return edited.created
    if name not in COMMANDS:
        raise InputError(f"there is no command {name!r}{validate.suggestion(name, [*EDITS, *COMMANDS])}")
    call(COMMANDS[name], arguments, coordinator)
    return ()
