"""Files in and out. A format is one module that defines `FORMAT`; see `registry`."""

from __future__ import annotations

import logging
import os
from typing import Any

from solver.formats import geojson, json_text, limits, solution_json
from solver.formats.files import FilePath, read_bytes, write_atomically
from solver.formats.importing.options import LINK_FIELDS, NODE_FIELDS, ImportOptions
from solver.formats.loading import Imported, TablePreview, import_files, load, preview_tables
from solver.formats.registry import InputFile, formats
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.solution import Solution

__all__ = [
    "LINK_FIELDS",
    "NODE_FIELDS",
    "ImportOptions",
    "Imported",
    "TablePreview",
    "encode",
    "format_name",
    "import_files",
    "import_paths",
    "plan_suffixes",
    "preview_tables",
    "read",
    "read_solution",
    "readable_suffixes",
    "writable_suffixes",
    "write",
]


def read(path: FilePath, *more: FilePath, **options: Any) -> Any:
    """The Network in a file of any format, or in several merged; or the Solution in a solution file.

    `options` are those of `ImportOptions`. What was guessed or left out is logged as warnings.
    """
    files = [_open(each, ImportOptions(**options)) for each in (path, *more)]
    if not more and (solution := _solution_in(files[0])) is not None:
        return solution
    imported = load(files)
    for note in imported.notes:
        logging.getLogger(__name__).warning(note)
    return imported.network


def import_paths(*paths: FilePath, options: ImportOptions | None = None) -> Imported:
    """Like `read`, for networks only, and with the notes handed back."""
    return load([_open(path, options or ImportOptions()) for path in paths])


def read_solution(path: FilePath) -> Solution:
    file = _open(path, ImportOptions())
    if (solution := _solution_in(file)) is None:
        raise InputError("this is not a solution file, as `hopplan solve -o` writes one", file=file.name)
    return solution


def _open(path: FilePath, options: ImportOptions) -> InputFile:
    return InputFile(os.fspath(path), read_bytes(path, limits.FILE_BYTES), options)


def _solution_in(file: InputFile) -> Solution | None:
    try:
        stated = file.json_field("format")
        is_solution = stated == solution_json.NAME or (stated is None and file.json_field("status") is not None)
        return solution_json.from_dict(file.json) if is_solution else None
    except InputError as error:
        raise error.within(file=file.name) from None


def write(content: Network | Solution, path: FilePath, *, network: Network | None = None) -> None:
    """Write in the format that the suffix names. A solution as GeoJSON needs its `network`."""
    try:
        data = encode(content, os.path.splitext(path)[1], network=network)
    except InputError as error:
        raise error.within(file=os.fspath(path)) from None
    write_atomically(path, data)


def encode(content: Network | Solution, suffix: str, *, network: Network | None = None) -> bytes:
    """The bytes that `write` would put in a file with this suffix. No suffix means JSON."""
    suffix = "." + (suffix.lower().removeprefix(".") or "json")
    if isinstance(content, Solution):
        if suffix == ".geojson" and network is not None:
            return geojson.plan_layer(network, content)
        if suffix != ".json" and suffix in readable_suffixes():
            raise InputError(f"a solution is written as .json, or with its network as .geojson, not as {suffix}")
        return json_text.dump(solution_json.to_dict(content))
    for known in formats():
        if suffix in known.writers:
            return known.writers[suffix](content)
    raise InputError(f"a network is written as {', '.join(writable_suffixes())}, not as {suffix}")


def readable_suffixes() -> list[str]:
    return [suffix for known in formats() for suffix in known.suffixes]


def writable_suffixes() -> list[str]:
    return [suffix for known in formats() for suffix in known.writers]


def plan_suffixes() -> list[str]:
    """The map layers that a plan can be written as, given its network."""
    return [".geojson"]


def format_name(suffix: str) -> str:
    """What people call the format that is written with this suffix, such as "GeoJSON"."""
    return next(known.name for known in formats() if suffix in known.writers)
