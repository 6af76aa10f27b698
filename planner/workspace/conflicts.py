"""Keeps a tab from overwriting what another tab changed a moment ago."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from typing import NamedTuple

from planner.workspace.changes import LISTS, Change
from solver import InputError

_REMEMBERED_EDITS = 200
_MOST_PARTS = 1000  # A larger edit counts as a change of everything.


class Sender(NamedTuple):
    """Who sent a command, and what was on their screen. Python callers have no page, and see everything."""

    page: str | None = None
    network_id: str | None = None
    revision: int | None = None

    @classmethod
    def of(cls, page: str, stamp: object) -> Sender:
        network_id, _, revision = str(stamp).partition("@")
        return cls(page, network_id, int(revision)) if revision.isdecimal() else cls(page)


class _RecentEdit(NamedTuple):
    revision: int
    page: str | None
    network_id: str
    parts: set[Hashable] | None  # None: everything


class RecentEdits:
    def __init__(self) -> None:
        self._entries: deque[_RecentEdit] = deque(maxlen=_REMEMBERED_EDITS)

    def admit(self, sender: Sender, network_id: str, change: Change, revision: int) -> None:
        """Record the edit, or refuse it if it changes a part whose latest state its sender has not seen."""
        parts = _changed_parts(change)
        for entry in self._entries:
            is_unseen = sender.revision is not None and entry.revision > sender.revision and entry.page != sender.page
            is_same_part = parts is None or entry.parts is None or not parts.isdisjoint(entry.parts)
            if is_unseen and entry.network_id == network_id and is_same_part:
                raise InputError(
                    "another tab changed this a moment ago, so your edit was not made; look, and try again"
                )
        self._entries.append(_RecentEdit(revision, sender.page, network_id, parts))


def _changed_parts(change: Change) -> set[Hashable] | None:
    if change.num_records > _MOST_PARTS:
        return None
    parts: set[Hashable] = {("setting", name) for name in change.settings} | (
        {"backdrop"} if change.backdrop else set()
    )
    for name, records in change.lists.items():
        key = LISTS[name][1]
        parts.update((name, key(record)) for record in (*records.removed.values(), *records.added.values()))
    return parts
