"""The data folder as a whole: networks, runs, sweeps, and the index that says what is on screen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict

from planner.workspace.document import Document
from planner.workspace.storage.folder import DataFolder, File
from planner.workspace.storage.network_store import NetworkStore
from planner.workspace.storage.network_text import NetworkText
from planner.workspace.storage.run_store import RunStore
from planner.workspace.storage.save_queue import Fields, SaveQueue
from planner.workspace.storage.stored_records import decode_acknowledged
from planner.workspace.storage.sweep_store import SweepStore
from planner.workspace.visible_state import Origin, Result, Settings
from solver.model import validate

_INDEX = File("workspace")


class Storage:
    def __init__(self, folder: DataFolder, notify: Callable[[str], None]) -> None:
        self._queue = SaveQueue(folder)
        self._text = NetworkText(self._queue, notify)
        self.settings = Settings()
        self.current_id: str | None = None
        self.shown_runs: dict[str, str] = {}  # by network id
        if index := folder.read(_INDEX, _decode_index):
            self.current_id, self.settings, self.shown_runs, acknowledged = index
            self._queue.note_acknowledged(acknowledged)
        self.networks = NetworkStore(self._queue, self._text)
        self.runs = RunStore(self._queue, self._text)
        self.sweeps = SweepStore(self._queue)
        self._stored_streets = self._text.in_use()

    @property
    def acknowledged(self) -> dict[str, int]:
        """By page id, the number of its last stored command."""
        return self._queue.acknowledged

    def note_index(self) -> None:
        """Call after changing the settings or the current network."""
        self._queue.put(
            _INDEX,
            lambda: {"current": self.current_id, "settings": asdict(self.settings), "shown_runs": self.shown_runs},
        )

    def add_run(self, network_id: str, result: Result, origin: Origin, time_limit: float | None) -> Result:
        """Keep the result as the network's shown one, and return it with its run's id."""
        kept = self.runs.add(network_id, result, origin, time_limit)
        self.show_run(network_id, kept.run_id)
        self.runs.delete_old_automatic(network_id, spared=self.shown_runs.values())
        return kept

    def show_run(self, network_id: str, run_id: str | None) -> None:
        self.shown_runs.pop(network_id, None)
        if run_id is not None:
            self.shown_runs[network_id] = run_id
        self.note_index()

    def delete_run(self, run_id: str) -> None:
        self.runs.delete(run_id)
        self.shown_runs = {network: shown for network, shown in self.shown_runs.items() if shown != run_id}
        self.note_index()

    def delete_network(self, document: Document) -> None:
        """Its runs stay, and restoring one brings the network back as it was solved."""
        self.networks.delete(document)
        self.sweeps.delete(document.id)
        self.show_run(document.id, None)

    def save(self, applied: dict[str, int]) -> str | None:
        """Store every change and acknowledge the `applied` commands, or return what went wrong."""
        if error := self._queue.save(applied):
            return error
        self.runs.trim_cache()
        self.sweeps.forget_saved()
        in_use = self._text.in_use()
        unused, self._stored_streets = self._stored_streets - in_use, in_use
        self._text.discard(unused)
        return self._queue.save(applied) if unused else None


def _decode_index(fields: Fields) -> tuple[str, Settings, dict[str, str], dict[str, int]]:
    shown = {network_id: validate.text(run_id, "run") for network_id, run_id in fields["shown_runs"].items()}
    return (
        validate.text(fields["current"], "current"),
        Settings(**fields["settings"]),
        shown,
        decode_acknowledged(fields),
    )
