"""One named network, with its backdrop and its undo history."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.workspace.changes import Change, Content
from planner.workspace.visible_state import Result, Run
from solver import Network

UNDO_STEPS = 500


class RunDeletion(NamedTuple):
    """An undo step that holds a deleted run. The result is None if it was damaged."""

    run: Run
    result: Result | None


UndoStep = Change | RunDeletion


@dataclass(eq=False)
class Document:
    id: str
    content: Content
    undo_steps: list[str] = field(default_factory=list)  # their ids, the next one last
    redo_steps: list[str] = field(default_factory=list)

    @property
    def network(self) -> Network:
        return self.content.network

    @property
    def is_untouched(self) -> bool:
        """Whether it is as New made it: empty, unnamed, and with nothing to undo."""
        if self.undo_steps or self.redo_steps or not re.fullmatch(r"Untitled( \d+)?", self.network.name):
            return False
        return self.content == Content(Network(name=self.network.name))
