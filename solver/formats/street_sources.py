"""Which lines are streets: those of the wanted classes, in the file or the layer that `--streets` names."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solver.formats.importing.assemble import Source, tables_of
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Contents, Table
from solver.formats.maps import osm
from solver.formats.quoting import some
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import counted

_TAGS = ("highway", "fclass", *osm.OTHER_KEYS)
_NO_STREETS = ("building", "barrier", "boundary", "natural", "landuse", "power", "aerialway", "man_made", "leisure")
_NO_TAG = ("none", "no", "n", "false", "0", "0.0")


def is_named(file_name: str, options: ImportOptions) -> bool:
    return options.streets is not None and os.path.normpath(options.streets) == os.path.normpath(file_name)


def only_streets(sources: Sequence[Source], file_name: str, options: ImportOptions, notes: list[str]) -> list[Source]:
    """What the file of streets gives: its own streets if it has any, or else its lines. Nothing else of it is used."""
    found: list[Source] = []
    has_own = any(table.holds == "streets" for table in tables_of(sources))
    for name, held in sources:
        whole = held if isinstance(held, Network) else held.ready
        if whole is not None and whole.streets:
            found.append((name, Contents([], ready=Network(coordinates=whole.coordinates, streets=whole.streets))))
        elif isinstance(held, Contents):
            tables = [table for table in held.tables if (table.holds == "streets" if has_own else table.lines)]
            if unused := sum(len(table.rows) for table in held.tables) - sum(len(table.rows) for table in tables):
                notes.append(f"{name}: left out {counted(unused, 'other feature')}, since only its streets are read.")
            stated = {"coordinates": held.settings["coordinates"]} if "coordinates" in held.settings else {}
            found += (
                [(name, Contents([_as_streets(each, options, notes) for each in tables], stated))] if tables else []
            )
    if not found:
        raise InputError("it holds no lines that could be streets", "--streets", file_name)
    for _, held in found:
        assert isinstance(held, Contents)
        held.are_streets_chosen = True
    return found


def take_layer_as_streets(sources: list[Source], options: ImportOptions, notes: list[str]) -> None:
    """`--streets` names no file, so it names a layer of lines in one."""
    layers = [table for table in tables_of(sources) if table.lines]
    wanted = str(options.streets).casefold()
    chosen = [each for each in layers if wanted in map(str.casefold, (each.title, each.name, *each.folders))]
    if not chosen:
        hint = f"; the layers of lines are {some(table.name for table in layers)}" if layers else ""
        raise InputError(f"there is no file or layer {options.streets!r}{hint}", "--streets")
    for name, held in list(sources):
        if isinstance(held, Contents) and (own := [each for each in held.tables if any(each is t for t in chosen)]):
            held.tables = [each for each in held.tables if not any(each is table for table in own)]
            sources.append(
                (name, Contents([_as_streets(each, options, notes) for each in own], are_streets_chosen=True))
            )


def _as_streets(table: Table, options: ImportOptions, notes: list[str]) -> Table:
    """A layer that was exported from OpenStreetMap has its classes. A line that has none is kept."""
    if table.holds == "streets":
        return table
    assert table.lines is not None
    keys = {heading: heading.casefold() for heading in table.header if heading.casefold() in (*_TAGS, *_NO_STREETS)}
    columns = {key: table.column(heading) for heading, key in keys.items()}
    for key in columns.keys() & {"highway", "fclass"}:  # A road authority has its own classes, under the same names.
        if not any(osm.keeps({key: str(cell).casefold()}, ("all",)) for cell in set(map(str, columns[key]))):
            del columns[key]
    kept, left_out = [], Counter[str]()
    for row, lines in enumerate(table.lines):
        tags = {key: tag for key, cells in columns.items() if (tag := str(cells[row]).casefold()) not in _NO_TAG}
        if not tags or osm.keeps(tags, options.street_classes or None):
            kept += [row] if lines else []
        else:
            left_out[tags.get("highway") or tags.get("fclass") or min(tags)] += 1
    others = ", ".join(f"{kind} ({count:,})" for kind, count in left_out.most_common(8))
    if not kept:
        raise table.origin().error(
            f"it has no street of the chosen classes, only {others}; --street-classes chooses them"
        )
    if others:
        notes.append(f"{table.title}: left out the lines of the classes {others}; --street-classes chooses them.")
    return replace(table.select(kept), holds="streets", fixed={})
