"""The commands that need more than a network. Each takes the `Desk` and JSON-able arguments."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from planner.workspace.calls import call
from planner.workspace.commands import history, networks, runs, studies
from planner.workspace.desk import Desk
from planner.workspace.edits import EDITS
from solver import InputError
from solver.model import validate

__all__ = ["COMMANDS", "carry_out"]

COMMANDS: dict[str, Callable[..., None]] = {
    name: getattr(module, name) for module in (history, networks, runs, studies) for name in module.__all__
}


def carry_out(desk: Desk, name: str, arguments: Mapping[str, Any]) -> tuple[str, ...]:
    """Carry out an edit or a command, and return the ids that it created."""
    if name in EDITS:
        document = desk.target()
        edited = call(EDITS[name], arguments, document.network)
        desk.edit(document, document.draft._replace(network=edited.network))
        return edited.created
    if name not in COMMANDS:
        raise InputError(f"there is no command {name!r}{validate.suggestion(name, [*EDITS, *COMMANDS])}")
    call(COMMANDS[name], arguments, desk)
    return ()
