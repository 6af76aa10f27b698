"""Networks as stored files hold them. Saving a small edit of a large network encodes only what has changed."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from planner.workspace.changes import LISTS, ListChange
from planner.workspace.storage.folder import File, JsonText, object_text, to_json
from planner.workspace.storage.save_queue import Fields, SaveQueue
from solver import InputError, Network, Street
from solver.formats import network_json
from solver.model.records import from_record, to_record


class _ListText:
    """Keeps the text of each record of the list that it was last given."""

    def __init__(self, name: str) -> None:
        self._key = LISTS[name][1]
        self._records: tuple = ()
        self._texts: tuple = ()

    def of(self, records: tuple) -> JsonText:
        change = ListChange.between(self._records, records, self._key)
        added = {position: to_json(to_record(record)) for position, record in change.added.items()}
        self._records, self._texts = records, ListChange(change.removed, added).applied(self._texts)
        return JsonText(f"[{','.join(self._texts)}]")


class NetworkText:
    """Streets are many and seldom change, so each list of them is one file that networks and runs share."""

    def __init__(self, queue: SaveQueue, notify: Callable[[str], None]) -> None:
        self._queue, self._notify = queue, notify
        self._lists = {name: _ListText(name) for name in LISTS}
        self._streets: dict[str, tuple[Street, ...]] = {}  # by the id of their file, which is their hash
        self._users: dict[File, str] = {}  # the streets that each autosave and each result names

    def encode(self, network: Network, user: File) -> Fields:
        """The fields "network" and "streets" of the file `user`. New streets are stored at once."""
        head = {"format": network_json.NAME, "version": network_json.VERSION, **network.settings_record()}
        lists = {name: self._lists[name].of(getattr(network, name)) for name in ("nodes", "links")}
        return {"network": object_text(head | lists), "streets": self.store_streets(network.streets, user)}

    def store_streets(self, streets: tuple[Street, ...], user: File) -> str | None:
        streets_id = next((known for known, others in self._streets.items() if others is streets), None)
        if streets and (streets_id is None or not self._queue.folder.has(File("streets", streets_id))):
            text = self._lists["streets"].of(streets)
            streets_id = hashlib.sha256(text.encode()).hexdigest()[:24]
            if not self._queue.folder.has(File("streets", streets_id)):
                self._queue.folder.write(File("streets", streets_id), {"streets": text})
            self._streets[streets_id] = streets
        self.note_use(user, streets_id)
        return streets_id

    def note_use(self, user: File, streets_id: str | None) -> None:
        self._users.pop(user, None)
        if streets_id is not None:
            self._users[user] = streets_id

    def in_use(self) -> set[str]:
        return set(self._users.values())

    def discard(self, streets_ids: set[str]) -> None:
        for streets_id in streets_ids:
            self._streets.pop(streets_id, None)
            self._queue.discard(File("streets", streets_id))

    def decode(self, fields: Fields, user: File) -> Network:
        network, streets_id = network_json.from_dict(fields["network"]), fields.get("streets")
        if streets_id is None:
            return network
        if not streets_id.isalnum():
            raise InputError("this names no file of streets")
        if streets_id not in self._streets:
            streets = self._queue.folder.read(File("streets", streets_id), _decode_streets)
            if streets is None:
                self._notify(f"The stored streets of {network.name} are lost. Add them again before you solve it.")
                return network
            self._streets[streets_id] = streets
        self.note_use(user, streets_id)
        return replace(network, streets=self._streets[streets_id])


def _decode_streets(fields: dict[str, Any]) -> tuple[Street, ...]:
    return tuple(from_record(Street, street) for street in fields["streets"])
