"""The data folder: one planner at a time, the user's work kept twice, and nothing unreadable ever overwritten."""

from __future__ import annotations

import contextlib
import json
import os
import secrets
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import filelock
import platformdirs

from solver import HopplanError, InputError
from solver.formats import json_text, network_json, solution_json
from solver.formats.files import write_atomically

_BACKUP = ".backup"


class _FileKind(NamedTuple):
    name: str
    version: int  # the one that is written; every earlier one is read too
    has_backup: bool = True


_KINDS = {
    "workspace": _FileKind("workspace.json", 1),
    "autosave": _FileKind("networks/{id}.json", 2),
    "backdrop": _FileKind("networks/{id}.backdrop.json", 1),
    "step": _FileKind("networks/{id}/steps/{part}.json", 1, has_backup=False),
    "sweep": _FileKind("networks/{id}/sweep.json", 1, has_backup=False),
    "cell": _FileKind("networks/{id}/cells/{part}.json", 1, has_backup=False),
    "streets": _FileKind("streets/{id}.json", 1),
    "run": _FileKind("runs/{id}.json", 2),
    "result": _FileKind("runs/{id}.result.json", 2),
}
_VERSIONS = {f"hopplan-{name}": kind.version for name, kind in _KINDS.items()} | {
    inner.NAME: inner.VERSION for inner in (network_json, solution_json)
}

Decoded = TypeVar("Decoded")


class File(NamedTuple):
    """A stored file. It states its format, "hopplan-<kind>", and its version."""

    kind: str
    id: str = ""
    part: str = ""

    @property
    def name(self) -> str:
        return _KINDS[self.kind].name.format(id=self.id, part=self.part)


class JsonText(str):
    """A field's value that is JSON already."""


def to_json(value: object) -> JsonText:
    return value if isinstance(value, JsonText) else JsonText(_ENCODER.encode(value))


def object_text(fields: Mapping[str, Any]) -> JsonText:
    """Like `to_json`, for an object whose values may be `JsonText`."""
    return JsonText("{" + ",".join(f"{to_json(name)}:{to_json(value)}" for name, value in fields.items()) + "}")


_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class FolderInUseError(HopplanError):
    """Another planner holds the data folder."""


class NewerFormatError(InputError):
    """A later Hopplan wrote this file. It is not damaged, and must be left alone."""


def default_folder() -> Path:
    return Path(os.environ.get("HOPPLAN_DATA_DIR") or platformdirs.user_data_path("hopplan", appauthor=False))


def new_id() -> str:
    """Names a stored thing. Users' text never reaches a file name."""
    return secrets.token_hex(6)


class DataFolder:
    def __init__(self, path: Path, notify: Callable[[str], None]) -> None:
        self.path = path
        self._notify = notify
        self._lock = filelock.FileLock(path / "lock", thread_local=False)
        self._stamps: dict[Path, tuple[int, int] | None] = {}
        if os.path.exists(path) and not os.path.isdir(path):
            raise InputError("the data folder must be a folder, and this is a file", file=str(path))
        with contextlib.suppress(OSError):  # A read-only folder can still be read. The first save will say so.
            self._claim()
            for kind in _KINDS:  # A kill in the middle of a save leaves its draft behind.
                pattern = Path(File(kind, "*", "*").name)
                for draft in path.glob(str(pattern.with_name(f".{pattern.name}*.tmp"))):
                    draft.unlink()

    def _claim(self) -> None:
        if self._lock.is_locked:
            return
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=1)
        except NotImplementedError:  # Some shared disks have no locks. `write` still sets aside another's file.
            return
        except filelock.Timeout:
            raise FolderInUseError(
                f"{self.path}: another planner is using this data folder; use that one, stop it, "
                "or give this one a folder of its own with --data-dir"
            ) from None

    def close(self) -> None:
        self._lock.release()

    def ids(self, kind: str) -> list[str]:
        """The ids that have a file of this kind, or its backup."""
        names = (path.name.removesuffix(_BACKUP) for path in self.path.glob(File(kind, "*").name + "*"))
        return sorted({stem for name in names if (stem := name.removesuffix(".json")).isalnum()})

    def parts(self, kind: str, file_id: str) -> list[str]:
        """The parts that have a file of this kind and id."""
        return sorted(path.stem for path in self.path.glob(File(kind, file_id, "*").name) if path.stem.isalnum())

    def has(self, file: File) -> bool:
        return all(map(os.path.exists, self._copies(file)))

    def read(self, file: File, decode: Callable[[dict[str, Any]], Decoded]) -> Decoded | None:
        """The file's content, or its backup's if it is damaged, or None if neither can be had."""
        damaged, content = [], None
        copies = self._copies(file)
        self._stamps.update({path: _stamp(path) for path in copies})
        for path in filter(os.path.lexists, copies):
            try:
                content = decode(_body(path, file.kind))
                break
            except NewerFormatError:
                raise
            except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
                damaged.append(path)
        if damaged:
            self._recover(file, damaged, has_backup=content is not None)
        return content

    def _recover(self, file: File, damaged: list[Path], *, has_backup: bool) -> None:
        outcome = "Its last good copy was opened" if has_backup else "There is no good copy of it"
        whereabouts = "is left as it is"
        with contextlib.suppress(OSError, HopplanError):
            self._stamps.update(dict.fromkeys(damaged))  # If it cannot be moved now, the next save must move it.
            self._claim()
            whereabouts = "was set aside as " + " and ".join(str(self._set_aside(path)) for path in damaged)
            if has_backup:
                first, backup = self._copies(file)
                self._write(first, backup.read_bytes())
        self._notify(f"The autosave {file.name} was damaged, and {whereabouts}. {outcome}.")

    def write(self, file: File, fields: Mapping[str, Any]) -> None:
        """Store durably, or raise `HopplanError`."""
        data = object_text({"format": f"hopplan-{file.kind}", "version": _KINDS[file.kind].version, **fields}).encode()
        with self._changing():
            for path in self._copies(file):
                path.parent.mkdir(parents=True, exist_ok=True)
                if _stamp(path) not in (None, self._stamps.get(path)):
                    self._notify(
                        f"{file.name} was changed outside this planner. That copy is now {self._set_aside(path)}."
                    )
                self._write(path, data)

    def _write(self, path: Path, data: bytes) -> None:
        write_atomically(path, data)
        self._stamps[path] = _stamp(path)

    def remove(self, file: File) -> None:
        """Delete a file for good, or raise `HopplanError`."""
        with self._changing():
            for path in reversed(self._copies(file)):
                path.unlink(missing_ok=True)
                self._stamps.pop(path, None)
            with contextlib.suppress(OSError):  # A network's own folders go with their last file.
                for parent in Path(file.name).parents[:-2]:
                    (self.path / parent).rmdir()

    @contextlib.contextmanager
    def _changing(self) -> Iterator[None]:
        try:
            self._claim()
            yield
        except OSError as error:
            raise InputError(f"cannot be written: {str(error.strerror or error).lower()}") from None

    def _copies(self, file: File) -> list[Path]:
        return [
            self.path / (file.name + suffix) for suffix in (("", _BACKUP) if _KINDS[file.kind].has_backup else ("",))
        ]

    def _set_aside(self, path: Path) -> Path:
        target = self.path / "set-aside" / f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}-{path.name}"
        target.parent.mkdir(exist_ok=True)
        path.rename(target)
        return target


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _body(path: Path, kind: str) -> dict[str, Any]:
    document = json.loads(path.read_bytes())
    for part in (document, *document.values()):  # A network or a solution inside has a version of its own.
        if not isinstance(part, dict) or not str(part.get("format")).startswith("hopplan-"):
            continue
        newest = _VERSIONS.get(part["format"], 1)
        if part["version"] > newest:
            cause = f"this is {part['format']} version {part['version']}, and this Hopplan reads up to {newest}"
            raise NewerFormatError(f"{cause}; update Hopplan, or choose another --data-dir", file=str(path))
    return json_text.body(document, f"hopplan-{kind}", _KINDS[kind].version)
