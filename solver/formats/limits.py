"""How large an input may be. Each limit is far above real use, and is checked before the memory is spent."""

from __future__ import annotations

from solver.model.errors import InputError

FILE_BYTES = 100_000_000
UNPACKED_BYTES = 200_000_000
ARCHIVED_FILES = 10_000
NESTED_ARCHIVES = 3
NESTING = 64
NODES = 200_000
LINKS = 1_000_000
COLUMNS = 1_000
VALUES = 10_000_000


def check(count: int, most: int, things: str, place: str | None = None) -> None:
    if count > most:
        raise InputError(f"it has more than {most:,} {things}, which is the limit", place)
