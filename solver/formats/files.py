"""Whole files in and out, with failures told in plain words."""

from __future__ import annotations

import contextlib
import errno
import os
import secrets
import stat
from pathlib import Path

from solver.model.errors import InputError

FilePath = str | os.PathLike[str]

_CAUSES = {
    errno.EACCES: "permission is denied, or another program holds it open",
    errno.EPERM: "permission is denied",
    errno.EROFS: "the folder is read-only",
    errno.ENOSPC: "the disk is full",
    errno.EISDIR: "it is a folder",
    errno.ENOTDIR: "a part of its path is not a folder",
    errno.ENAMETOOLONG: "its name is too long",
}


def read_bytes(path: FilePath, most: int) -> bytes:
    """The file's bytes, unless there are more than `most`."""
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most else file.read(most + 1)  # A pipe has no size to go by.
    except FileNotFoundError:
        raise InputError("there is no such file", file=os.fspath(path)) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_cause(error)}", file=os.fspath(path)) from None
    check_size(max(size, len(data)), most, os.fspath(path))
    return data


def check_size(size: int, most: int, file: str) -> None:
    if size > most:
        raise InputError(f"it is larger than {most / 1e6:g} MB, which is the limit", file=file)


def write_atomically(path: FilePath, data: bytes) -> None:
    """Leave either the old file or the whole new one, whenever the program or the machine stops."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A pipe or a device must be written to, not replaced.
        else:
            _replace(Path(os.path.realpath(path)), data)
    except FileNotFoundError:
        raise InputError(f"the folder {Path(path).parent} does not exist", file=os.fspath(path)) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be written: {_cause(error)}", file=os.fspath(path)) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(6)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # There may be no old file, or no modes on this disk.
            os.chmod(draft, stat.S_IMODE(target.stat().st_mode))
        os.replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    """Make the new name itself durable. Windows cannot open a folder for this."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _cause(error: OSError | ValueError) -> str:
    if isinstance(error, OSError):
        return _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()
    return "that is not a possible file name"
