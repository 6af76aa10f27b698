"""Files in and out. A format is one module that defines `FORMAT` and is listed in `catalogue`."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from typing import Any

from solver.formats import json_text, limits, solution_json, street_sources, unpacking
from solver.formats.catalogue import FORMATS
from solver.formats.files import FilePath, read_bytes, write_atomically
from solver.formats.importing.importable import LINK_FIELDS, NODE_FIELDS
from solver.formats.importing.options import ImportOptions
from solver.formats.loading import Imported, TablePreview, import_files, load, opened, preview_tables
from solver.formats.maps.map_layers import network_layers
from solver.formats.maps.plan_layers import layers_of_plan
from solver.formats.registry import InputFile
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
    files = _open_all((path, *more), ImportOptions(**options))
    if len(files) == 1 and (solution := _solution_in(files[0])) is not None:
        return solution
    imported = load(files)
    for note in imported.notes:
        logging.getLogger(__name__).warning(note)
    return imported.network


def import_paths(*paths: FilePath, options: ImportOptions | None = None) -> Imported:
    """Like `read`, for networks only, and with the notes handed back."""
    return load(_open_all(paths, options or ImportOptions()))


def read_solution(path: FilePath) -> Solution:
    file = InputFile(os.fspath(path), read_bytes(path, limits.FILE_BYTES))
    if (solution := _solution_in(file)) is None:
        raise InputError("this is not a solution file, as `hopplan solve -o` writes one", file=file.name)
    return solution


def _open_all(paths: Sequence[FilePath], options: ImportOptions) -> list[InputFile]:
    """The files, those beside them that are read with them, and the file of streets unless that names a layer."""
    names = [os.fspath(path) for path in paths]
    if options.streets is not None and not any(street_sources.is_named(name, options) for name in names):
        names += [options.streets] if os.path.exists(options.streets) or os.path.splitext(options.streets)[1] else []
    names += [part for name in names for part in unpacking.paths_beside(name) if part not in names]
    return opened([(name, read_bytes(name, limits.FILE_BYTES)) for name in dict.fromkeys(names)], options)


def _solution_in(file: InputFile) -> Solution | None:
    try:
        stated = file.json_field("format")
        is_solution = stated == solution_json.NAME or (stated is None and file.json_field("status") is not None)
        return solution_json.from_dict(file.json) if is_solution else None
    except InputError as error:
        raise error.within(file=file.name) from None


def write(content: Network | Solution, path: FilePath, *, network: Network | None = None) -> None:
    """Write in the format that the suffix names. A solution as a map needs its `network`."""
    doubled = (suffix for suffix in writable_suffixes() if suffix.count(".") > 1)
    suffix = next((each for each in doubled if os.fspath(path).lower().endswith(each)), os.path.splitext(path)[1])
    try:
        data = encode(content, suffix, network=network)
    except InputError as error:
        raise error.within(file=os.fspath(path)) from None
    write_atomically(path, data)


def encode(content: Network | Solution, suffix: str, *, network: Network | None = None) -> bytes:
    """The bytes that `write` would put in a file with this suffix. No suffix means JSON."""
    suffix = "." + (suffix.lower().removeprefix(".") or "json")
    writers = {each: writer for known in FORMATS for each, writer in known.writers.items()}
    map_writers = {each: writer for known in FORMATS for each, writer in known.map_writers.items()}
    if isinstance(content, Solution):
        if suffix in map_writers and network is not None:
            return map_writers[suffix](layers_of_plan(network, content))
        if suffix != ".json" and suffix in (*readable_suffixes(), *map_writers):
            maps = ", ".join(plan_suffixes())
            raise InputError(f"a solution is written as .json, or with its network as {maps}, not as {suffix}")
        return json_text.dump(solution_json.to_dict(content))
    if suffix in map_writers:
        return map_writers[suffix](network_layers(content))
    if suffix in writers:
        return writers[suffix](content)
    raise InputError(f"a network is written as {', '.join(writable_suffixes())}, not as {suffix}")


def readable_suffixes() -> list[str]:
    """The usual endings of the files that are read. The content decides, so any other will do too."""
    return [suffix for known in FORMATS for suffix in known.suffixes]


def writable_suffixes() -> list[str]:
    """The endings of the files that a network can be written as."""
    return [suffix for known in FORMATS for suffix in (*known.writers, *known.map_writers)]


def plan_suffixes() -> list[str]:
    """The map layers that a plan can be written as, given its network."""
    return [suffix for known in FORMATS for suffix in known.map_writers]


def format_name(suffix: str) -> str:
    """What people call the format that is written with this suffix, such as "GeoJSON"."""
    name = next(known.name for known in FORMATS if suffix in (*known.writers, *known.map_writers))
    return "KMZ" if suffix == ".kmz" else name
