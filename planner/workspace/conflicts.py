"""Keeps a tab from overwriting what another tab changed a moment ago."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from planner.workspace.document import Draft, fields_of
from solver import InputError

_REMEMBERED_EDITS = 200
_MOST_PARTS = 500  # A larger edit counts as a change of everything.


class Sender(NamedTuple):
    """Who sent a command, and what was on their screen. Python callers have no page, and see everything."""

    page: str | None = None
    network_id: str | None = None
    revision: int | None = None

    @classmethod
    def of(cls, page: str, stamp: object) -> Sender:
        network_id, _, revision = str(stamp).partition("@")
        return cls(page, network_id, int(revision)) if revision.isdecimal() else cls(page)


class _Entry(NamedTuple):
    revision: int
    page: str | None
    network_id: str
    parts: set[Hashable] | None  # None: everything


class RecentEdits:
    def __init__(self) -> None:
        self._entries: deque[_Entry] = deque(maxlen=_REMEMBERED_EDITS)

    def admit(self, sender: Sender, network_id: str, before: Draft, after: Draft, revision: int) -> None:
        """Record the edit, or refuse it if it changes a part whose latest state its sender has not seen."""
        parts = _changed_parts(before, after)
        if parts == set():
            return
        for entry in self._entries:
            is_unseen = sender.revision is not None and entry.revision > sender.revision and entry.page != sender.page
            is_same_part = parts is None or entry.parts is None or not parts.isdisjoint(entry.parts)
            if is_unseen and entry.network_id == network_id and is_same_part:
                raise InputError(
                    "another tab changed this a moment ago, so your edit was not made; look, and try again"
                )
        self._entries.append(_Entry(revision, sender.page, network_id, parts))


def _changed_parts(before: Draft, after: Draft) -> set[Hashable] | None:
    old, new = fields_of(before.network), fields_of(after.network)
    parts: set[Hashable] = {
        ("field", name) for name in old.keys() - {"nodes", "links", "streets"} if old[name] != new[name]
    }
    if old["streets"] is not new["streets"]:
        parts.update(street.points for street in _unshared(old["streets"], new["streets"])[: _MOST_PARTS + 1])
    if before.backdrop != after.backdrop:
        parts.add(("field", "backdrop"))
    parts.update(node.id for node in _unshared(old["nodes"], new["nodes"]))
    parts.update(link.ends for link in _unshared(old["links"], new["links"]))
    return parts if len(parts) <= _MOST_PARTS else None


def _unshared(old: tuple, new: tuple) -> list:
    """Edits reuse the records that they leave alone, so identity tells which ones changed."""
    start = next(compress(count(), map(is_not, old, new)), min(len(old), len(new)))
    old, new = old[start:], new[start:]
    shared = set(map(id, old)) & set(map(id, new))
    return [record for record in old + new if id(record) not in shared]
