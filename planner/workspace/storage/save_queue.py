"""Changes are made in memory and stored by `save`, so that a full disk loses nothing while the planner runs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from planner.workspace.storage.folder import DataFolder, File
from solver import HopplanError, InputError

Fields = dict[str, Any]

# These files say how far each page's commands are stored. They are written last, in this order.
_ACKNOWLEDGING = {"workspace": 1, "autosave": 2}


class SaveQueue:
    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self.acknowledged: dict[str, int] = {}  # by page id, the number of its last stored command
        self._unsaved: dict[File, Callable[[], Fields]] = {}
        self._unwanted: dict[File, None] = {}

    def __contains__(self, file: File) -> bool:
        return file in self._unsaved

    def note_acknowledged(self, acknowledged: dict[str, int]) -> None:
        """Take in what a stored file says."""
        for page, number in acknowledged.items():
            self.acknowledged[page] = max(number, self.acknowledged.get(page, 0))

    def put(self, file: File, fields: Callable[[], Fields]) -> None:
        self._unwanted.pop(file, None)
        self._unsaved.pop(file, None)  # Files are written in the order of their last change.
        self._unsaved[file] = fields

    def discard(self, *files: File) -> None:
        for file in files:
            self._unsaved.pop(file, None)
            self._unwanted[file] = None

    def save(self, applied: dict[str, int]) -> str | None:
        """Store every change and acknowledge the `applied` commands, or return what went wrong.

        The last file carries the new acknowledgements, so no kill can store them ahead of their effects.
        """
        try:
            for file in sorted(self._unsaved, key=lambda file: _ACKNOWLEDGING.get(file.kind, 0)):
                acknowledged = applied if len(self._unsaved) == 1 else self.acknowledged
                carried = {"acknowledged": acknowledged} if file.kind in _ACKNOWLEDGING else {}
                self.folder.write(file, self._unsaved[file]() | carried)
                del self._unsaved[file]
            for file in list(self._unwanted):
                self.folder.remove(file)
                del self._unwanted[file]
        except InputError as error:
            return f"{self.folder.path} {error.cause}"
        except HopplanError as error:
            return str(error)
        self.acknowledged = dict(applied)
        return None
