"""ZIP archives, read in memory and within the limits. Nothing is unpacked to a path that the archive names."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from solver.formats import limits
from solver.model.errors import InputError

SIGNATURE = b"PK\x03\x04"

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError)


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Tells whatever goes wrong inside an archive as one error."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("the archive or workbook is damaged or cut off") from error


class ZipContents:
    """The files of an archive. Their names are found in any letter case, as programs for Windows expect."""

    def __init__(self, data: bytes) -> None:
        with refusing_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        entries = [entry for entry in self._zip.infolist() if not entry.filename.endswith("/")]
        limits.check(len(entries), limits.ARCHIVED_FILES, "files")
        self.unpacked_bytes = sum(entry.file_size for entry in entries)
        limits.check(self.unpacked_bytes, limits.UNPACKED_BYTES, "bytes unpacked")
        self.names = [entry.filename.replace("\\", "/").lstrip("/") for entry in entries]
        self._entries = {name.casefold(): entry for name, entry in zip(self.names, entries, strict=True)}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._entries

    def chunks(self, name: str) -> Iterator[bytes]:
        """Read in pieces, an entry yields no more than the size that it declares."""
        with refusing_damage():
            entry = self._entries[name.casefold()]
            if entry.flag_bits & 1:
                raise InputError("the archive has a password; unpack it first")
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # Others unpack without a bound.
                raise InputError("the archive is damaged, or packed by an unusual method; unpack it first")
            with self._zip.open(entry) as part:
                while chunk := part.read(1 << 20):
                    yield chunk

    def read(self, name: str) -> bytes:
        return b"".join(self.chunks(name))


def pack(files: Mapping[str, bytes]) -> bytes:
    """An archive of the files, without dates, so that equal files give equal bytes."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as packed:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            packed.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return output.getvalue()
