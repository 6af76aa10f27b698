"""Decides which column stands for which field."""

from __future__ import annotations

import re
from collections.abc import Sequence

from solver.formats.importing import headings, positions, words
from solver.formats.importing.cells import could_hold
from solver.formats.importing.importable import COLUMNS, FIELDS_OF, LINK_KIND, NODE_FIELDS, NUMBER_TYPES, WORD_TYPES
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Table
from solver.formats.quoting import quoted, some
from solver.model import validate
from solver.model.errors import InputError

Columns = dict[str, str]  # A field's heading.

_WAYS_TO_PLACE = (("longitude", "latitude"), ("x", "y"), ("point",))
_IN_THOUSANDS = re.compile(
    r"(?i)thousand|million|\b(?:tsd|mio|1?000s?|[kmt](?:eur|usd|gbp))\b|\b[kmt][€$£]|[€$£][km]\b"
)
_LETTER = re.compile(r"[^\W\d_]")


def choose_columns(table: Table, options: ImportOptions) -> Columns:
    """The user's choices first, then the format's, then the usual names."""
    fields = FIELDS_OF[table.holds]
    asked = {field: _find(table, wish) for field, wish in options.columns.items() if field in fields and wish}
    chosen = {field: heading for field, heading in asked.items() if heading is not None}
    declined = {field for field, wish in options.columns.items() if not wish}
    for field, fixed in table.fixed.items():
        if fixed in table.header and field not in declined:
            chosen.setdefault(field, str(fixed))
    for field in fields:
        if field not in chosen and field not in declined and field not in table.fixed:
            usable = (name for name in _rivals(table, field) if name not in chosen.values())
            if heading := next((name for name in usable if _suits(table, name, field, options)), None):
                chosen[field] = heading
    if table.holds == "nodes":
        _keep_one_position(chosen, [field for field in asked if asked[field]] or list(table.fixed))
        if not {"id", "name", "key"} & chosen.keys() and "name" not in declined:
            chosen |= _first_text_column(table, chosen)
    return {field: chosen[field] for field in ("key", *fields) if field in chosen}


def _find(table: Table, wish: str) -> str | None:
    """A column by its heading, or by its number from 1."""
    for same in (str.strip, headings.plain):
        for heading in table.header:
            if same(heading) == same(wish) != "":
                return heading
    return next((heading for number, heading in enumerate(table.header, start=1) if str(number) == wish), None)


def _rivals(table: Table, field: str) -> list[str]:
    ranks = {heading: rank for heading in table.header if (rank := headings.rank(heading, field)) is not None}
    return sorted(ranks, key=ranks.__getitem__)


def _suits(table: Table, heading: str, field: str, options: ImportOptions) -> bool:
    cells = table.column(heading)
    first = next((cell for cell in cells if cell is not None), None)
    if first is None:
        return field in ("source", "target") and table.lines is None
    if field in COLUMNS and COLUMNS[field].holds in WORD_TYPES:
        return words.is_ours(table, heading, field, options)
    if field == "point":
        return positions.split_point(first) is not None
    if field == "link_id":
        ids = [str(cell) for cell in cells if cell is not None]
        return len(set(ids)) == len(ids)
    if field in COLUMNS and COLUMNS[field].version > 1:
        return could_hold(field, cells)
    if field in ("demand", "opening_cost", "link_cost") and table.is_layer:  # A layer has many other attributes.
        return could_hold(field, cells)
    if field == "id" and headings.stem(heading) not in ("id", "nodeid"):
        return None not in cells and len(set(map(str, cells))) == len(cells)  # A 'code' may be a region's.
    if field == "id" and table.is_layer and "kind" not in table.header:  # A GIS copies the id with the feature.
        ids = [str(cell) for cell in cells if cell is not None]
        return len(set(ids)) == len(ids)
    return field != "id" or len(cells) == 1 or any(cell != 0 for cell in cells)  # A GIS fills an unused Id with 0.


def _keep_one_position(chosen: Columns, preferred: list[str]) -> None:
    """Files often hold both degrees and projected metres."""
    if ("longitude" in chosen, "latitude" in chosen, "x" in chosen, "y" in chosen) == (False, True, True, False):
        chosen["longitude"] = chosen.pop("x")
    if ("longitude" in chosen, "latitude" in chosen, "x" in chosen, "y" in chosen) == (True, False, False, True):
        chosen["latitude"] = chosen.pop("y")

    def merit(way: tuple[str, ...]) -> tuple[bool, bool, bool]:
        found = [field for field in way if field in chosen]
        return any(field in preferred for field in found), len(found) == len(way), bool(found)

    best = max(_WAYS_TO_PLACE, key=merit)
    for field in [field for way in _WAYS_TO_PLACE if way is not best for field in way]:
        chosen.pop(field, None)


def _first_text_column(table: Table, chosen: Columns) -> Columns:
    for heading in table.header:
        if heading not in chosen.values():
            names = {cell for cell in table.column(heading) if isinstance(cell, str) and _LETTER.search(cell)}
            if 2 * len(names) > len(table.rows):
                return {"name": heading}
    return {}


def check_wishes(tables: Sequence[Table], options: ImportOptions, files: str) -> None:
    """A column that the user named must be in some table."""
    for field, wish in options.columns.items():
        fitting = [table for table in tables if field in FIELDS_OF[table.holds]]
        if wish and not any(_find(table, wish) for table in fitting):
            known = [heading for table in fitting or tables for heading in table.header]
            hint = validate.suggestion(wish, known) or (f"; the columns are {some(known, 20)}" if known else "")
            holds = "nodes" if field in NODE_FIELDS else "links"
            raise InputError(f"no table of {holds} has a column {quoted(wish)}{hint}", f"--column {field}", files)


def report_columns(table: Table, chosen: Columns, options: ImportOptions, is_complete: bool) -> list[str]:
    """Say what was taken and what was not. Refuses to choose between two columns of one name."""
    unused = [name for name in table.header if name not in (*chosen.values(), *table.fixed.values())]
    unused = [name for name in unused if any(cell is not None for cell in table.column(name))]
    if "kind" in unused and table.holds == "links" and all(cell == LINK_KIND for cell in table.column("kind")):
        unused.remove("kind")
    # A block of columns may be repeated for the way back. The first block then stands for both.
    is_block_repeated = table.holds == "links" and sum(" (column " in name for name in table.header) >= 3
    for field, heading in () if is_block_repeated else chosen.items():
        for twin in unused:
            is_twin = twin.casefold().startswith(f"{heading} (column ".casefold())
            if is_twin and field not in options.columns and table.column(twin) != table.column(heading):
                number = table.header.index(twin) + 1
                cause = f"two columns are called {heading!r}; choose one by number, as in --column {field}={number}"
                raise table.origin().error(cause)
    guessed = {field.removeprefix("street_"): name for field, name in chosen.items() if not table.fixed.get(field)}
    taken = ", ".join(f"{field} from {quoted(name)}" for field, name in guessed.items())
    unused = [] if table.holds == "streets" and is_complete else unused
    parts = [f"took {taken}" if taken and not is_complete else "", f"did not use {some(unused, 8)}" if unused else ""]
    notes = [f"{table.title}, {table.holds}: {'; '.join(filter(None, parts))}."] if any(parts) else []
    for field, heading in chosen.items():
        if field in COLUMNS and COLUMNS[field].holds in NUMBER_TYPES and _IN_THOUSANDS.search(heading):
            notes.append(f"{quoted(heading)} is in thousands or millions, and its numbers were taken as they stand.")
    field = "kind" if table.holds == "nodes" else "link_state"
    if field not in chosen and field not in options.columns and table.holds != "streets":
        for heading in [name for name in _rivals(table, field) if name in unused][:1]:
            values = list(dict.fromkeys(words.as_word(cell) for cell in table.column(heading) if cell is not None))
            if len(values) == 1 and table.is_layer and table.sheet:
                continue  # It only repeats what the layer's name says.
            example = quoted(f"{values[0]}={'facility' if field == 'kind' else 'existing'}")
            notes.append(f"{quoted(heading)} holds {some(values)}; to use it, give each a meaning: --treat {example}.")
    return notes
