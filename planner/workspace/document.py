"""One named network, with its backdrop and its undo history."""

from __future__ import annotations

import dataclasses
from collections import deque
from typing import Any, NamedTuple

from solver import InputError, Network

UNDO_STEPS = 500

Backdrop = Any  # JSON-able, and opaque to the workspace


class Draft(NamedTuple):
    """All that an edit can change."""

    network: Network
    backdrop: Backdrop = None


class _Step(NamedTuple):
    """A draft without the network's cached indexes, which would make a long history heavy."""

    fields: dict[str, Any]
    backdrop: Backdrop

    @classmethod
    def of(cls, draft: Draft) -> _Step:
        return cls(fields_of(draft.network), draft.backdrop)

    def draft(self) -> Draft:
        return Draft(Network(**self.fields), self.backdrop)


class Document:
    def __init__(self, document_id: str, draft: Draft) -> None:
        self.id = document_id
        self.draft = draft
        self._past: deque[_Step] = deque(maxlen=UNDO_STEPS)
        self._future: deque[_Step] = deque()

    @property
    def network(self) -> Network:
        return self.draft.network

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def change(self, draft: Draft) -> None:
        self._past.append(_Step.of(self.draft))
        self._future.clear()
        self.draft = draft

    def peek(self, *, back: bool) -> Draft:
        """What undo, or redo, would bring."""
        steps = self._past if back else self._future
        if not steps:
            raise InputError(f"there is nothing to {'undo' if back else 'redo'}")
        return steps[-1].draft()

    def step(self, draft: Draft, *, back: bool) -> None:
        """Go to the draft that `peek` gave."""
        source, target = (self._past, self._future) if back else (self._future, self._past)
        source.pop()
        target.append(_Step.of(self.draft))
        self.draft = draft


def fields_of(network: Network) -> dict[str, Any]:
    return {field.name: getattr(network, field.name) for field in dataclasses.fields(network)}


def is_same_problem(first: Network, second: Network, *, but_for: tuple[str, ...] = ()) -> bool:
    """Whether a plan of one is a plan of the other. A network's name plays no part in that."""
    if first is second:
        return True
    ignored = dict.fromkeys(("name", *but_for))
    return fields_of(first) | ignored == fields_of(second) | ignored
