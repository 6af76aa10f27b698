"""The difference between two states of a network. It is small for a small edit, however large the network."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from itertools import compress, count
from operator import attrgetter, is_not
from typing import Any, NamedTuple

from solver import InputError, Link, Network, Node, Pricing, Street
from solver.model.fields import declared
from solver.model.network import SETTINGS

Backdrop = Any  # JSON-able, and opaque to the workspace

# A network's lists: what each holds, and what tells its records apart.
LISTS: dict[str, tuple[type, Callable[[Any], Hashable]]] = {
    "nodes": (Node, attrgetter("id")),
    "links": (Link, attrgetter("key")),
    "streets": (Street, attrgetter("points")),
}

_MISFIT = "this change was made to another state of the network"


class Content(NamedTuple):
    """All that an edit can change."""

    network: Network
    backdrop: Backdrop = None


class ListChange(NamedTuple):
    """Records by their positions: the removed ones in the old list, and the added ones in the new."""

    removed: dict[int, Any]
    added: dict[int, Any]

    @classmethod
    def between(cls, old: tuple, new: tuple, key: Callable[[Any], Hashable]) -> ListChange:
        # Edits reuse the records that they leave alone, so most need no comparing.
        unshared = compress(count(), map(is_not, old, new) if old is not new else ())
        if len(old) == len(new):
            changed = [position for position in unshared if old[position] != new[position]]
            return cls({at: old[at] for at in changed}, {at: new[at] for at in changed})
        start = next(unshared, min(len(old), len(new)))
        old_rest, new_rest = dict(enumerate(old[start:], start)), dict(enumerate(new[start:], start))
        removed, added = _not_in(old_rest, new_rest, key), _not_in(new_rest, old_rest, key)
        is_in_order = _without(old, removed) == _without(new, added)
        return cls(removed, added) if is_in_order else cls(old_rest, new_rest)

    def fits(self, records: tuple) -> bool:
        return all(at < len(records) and records[at] == record for at, record in self.removed.items())

    def applied(self, records: tuple | list) -> tuple:
        kept = _without(records, self.removed)
        result: list = []
        for number, (position, record) in enumerate(sorted(self.added.items())):
            result += kept[len(result) - number : position - number]
            result.append(record)
        return (*result, *kept[len(result) - len(self.added) :])


def _not_in(records: Mapping[int, Any], others: Mapping[int, Any], key: Callable[[Any], Hashable]) -> dict[int, Any]:
    by_key = {key(other): other for other in others.values()}
    return {
        at: record
        for at, record in records.items()
        if (same := by_key.get(key(record))) is not record and same != record
    }


def _without(records: tuple | list, positions: Mapping[int, Any]) -> list:
    return [record for at, record in enumerate(records) if at not in positions] if positions else list(records)


@dataclass(frozen=True)
class Change:
    """It holds both the old and the new, so it can be made in either direction."""

    settings: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    lists: dict[str, ListChange] = field(default_factory=dict)  # those of `LISTS` that change
    backdrop: tuple[Backdrop, Backdrop] | None = None

    @classmethod
    def between(cls, before: Content, after: Content) -> Change:
        old, new = before.network, after.network
        settings = {name: (old.setting(name), new.setting(name)) for name in SETTINGS}
        lists = {
            name: ListChange.between(getattr(old, name), getattr(new, name), key) for name, (_, key) in LISTS.items()
        }
        is_backdrop_kept = before.backdrop is after.backdrop or before.backdrop == after.backdrop
        return cls(
            {name: values for name, values in settings.items() if values[0] != values[1]},
            {name: change for name, change in lists.items() if change.removed or change.added},
            None if is_backdrop_kept else (before.backdrop, after.backdrop),
        )

    def __bool__(self) -> bool:
        return bool(self.settings or self.lists or self.backdrop)

    @property
    def num_records(self) -> int:
        return sum(len(change.removed) + len(change.added) for change in self.lists.values())

    def reversed(self) -> Change:
        return Change(
            {name: (new, old) for name, (old, new) in self.settings.items()},
            {name: ListChange(change.added, change.removed) for name, change in self.lists.items()},
            self.backdrop and (self.backdrop[1], self.backdrop[0]),
        )

    def applied(self, content: Content) -> Content:
        """The content after the change. Raises `InputError` if the change was made to something else."""
        network = content.network
        lists = {name: getattr(network, name) for name in LISTS}
        settings = {name: network.setting(name) for name in SETTINGS}
        if any(settings[name] != old for name, (old, _) in self.settings.items()):
            raise InputError(_MISFIT)
        if not all(change.fits(lists[name]) for name, change in self.lists.items()):
            raise InputError(_MISFIT)
        lists |= {name: change.applied(lists[name]) for name, change in self.lists.items()}
        settings |= {name: new for name, (_, new) in self.settings.items()}
        if self.settings or self.lists:
            pricing = Pricing(**{name: settings.pop(name) for name in declared(Pricing)})
            network = Network(**lists, **settings, pricing=pricing)
        return Content(network, self.backdrop[1] if self.backdrop else content.backdrop)
