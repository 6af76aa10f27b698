"""Ids and labels. No node is lost for want of a unique name."""

from __future__ import annotations

import re
from collections import Counter

from solver.formats.importing.cells import read_texts
from solver.formats.importing.columns import Columns
from solver.formats.importing.draft import FreshIds
from solver.formats.importing.table import Table
from solver.formats.quoting import quoted
from solver.model.phrases import counted


def identify(table: Table, chosen: Columns, is_complete: bool, notes: list[str]) -> tuple[list[str], list[str | None]]:
    """Ids and labels. Stated ids must be unique; names need not be."""
    ids, keys, labels = (read_texts(table, chosen.get(field)) for field in ("id", "key", "name"))
    _check_unique(table, keys, "")
    _check_unique(table, ids, "; if that column is not meant as ids, pass --column id=none")
    if "id" not in chosen and (is_complete or "access_costs" in chosen or not _are_row_numbers(keys)):
        ids = keys
    names = [None if stated else label or key for stated, label, key in zip(ids, labels, keys, strict=True)]
    uses = Counter(filter(None, ids + names))
    fresh = FreshIds(uses)
    noun = table.sheet if table.is_layer and table.sheet else "node"
    result = []
    for row, (stated, name) in enumerate(zip(ids, names, strict=True)):
        if name and uses[name] == 1:
            labels[row] = None
        result.append(stated or (name if name and uses[name] == 1 else fresh.numbered(name or noun)))
    if repeats := [result[row] for row, name in enumerate(names) if name and uses[name] > 1]:
        notes.append(f"{len(repeats):,} nodes share a name. They keep it as a label, with ids like {repeats[0]!r}.")
    if nameless := sum(not (stated or name) for stated, name in zip(ids, names, strict=True)):
        notes.append(f"Numbered {counted(nameless, 'node')} without a name.")
    return result, labels


def _check_unique(table: Table, ids: list[str | None], remedy: str) -> None:
    first_row: dict[str, int] = {}
    for row, name in enumerate(ids):
        if name and first_row.setdefault(name, row) != row:
            cause = f"the id {quoted(name)} is repeated from {table.places[first_row[name]]}, and ids must be unique"
            raise table.origin(row).error(cause + remedy)


def _are_row_numbers(keys: list[str | None]) -> bool:
    """Graph files number their nodes 0, 1, 2 or n0, n1, n2. A name then makes a better id."""
    if all(re.fullmatch(r"n\d+(?:::n\d+)*", str(key)) for key in keys) and any("::" in str(key) for key in keys):
        return True  # yEd's, inside groups.
    numbers = {str(key).removeprefix("n") for key in keys}
    return any(numbers == set(map(str, range(first, first + len(keys)))) for first in (0, 1))
