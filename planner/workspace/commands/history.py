"""Undo and redo."""

from __future__ import annotations

from planner.workspace.desk import Desk

__all__ = ["redo", "undo"]


def undo(desk: Desk) -> None:
    _step(desk, back=True)


def redo(desk: Desk) -> None:
    _step(desk, back=False)


def _step(desk: Desk, *, back: bool) -> None:
    document = desk.target()
    draft = document.peek(back=back)
    with desk.changing(document, draft):
        document.step(draft, back=back)
