"""A distance matrix is a table of links."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from solver.formats import limits
from solver.formats.importing import headings, numbers, titles
from solver.formats.importing.cells import as_name
from solver.formats.importing.remarks import TOTAL
from solver.formats.importing.table import Cell, Row, Table
from solver.formats.quoting import some
from solver.model.phrases import counted

_TITLE_ROWS = 5
_TRAFFIC = "traffic"
_NO_LINK = ("x", "inf", "infinity", "∞")

Entries = Mapping[tuple[str, str], tuple[Cell, str]]  # By their row's and their column's name: the cell and its place.


def find_matrix(rows: Sequence[Row], template: Table, unit: str, notes: list[str]) -> Table | None:
    """The links, if the headings of the columns are those of the rows. It may be whole or a triangle."""
    for start, head in enumerate(rows[:_TITLE_ROWS]):
        body = rows[start + 1 :]
        if len(body) < 2 or len(body) > len(head.cells) + 2:
            continue
        left = next(index for index, cell in enumerate(body[-1].cells) if cell is not None)
        down = [as_name(row.cells[left]) if len(row.cells) > left else None for row in body]
        spellings = {name.casefold(): name for name in down if name}
        across = [
            name if name in down else name and spellings.get(name.casefold(), name) for name in map(as_name, head.cells)
        ]
        if left == 0 and across[0] == down[0] and max(len(row.cells) for row in body) == len(across) + 1:
            across.insert(0, None)  # R writes no corner cell.
        corner, across = (across[left:] or [None])[0] or "", across[left + 1 :]
        shared = set(across) & set(down) - {None}
        if len(shared) >= max(2, len(set(across) - {None}) - 1, len(down) - 1) and not corner.isdecimal():
            entries = {
                (source, target): (cell, f"{unit} {row.number}, under {target!r}")
                for source, row in zip(down, body, strict=True)
                for target, cell in zip(across, row.cells[left + 1 :], strict=False)
                if source and target and source != target and cell is not None and str(cell).lower() not in _NO_LINK
            }
            title = " ".join(str(cell) for row in rows[:start] for cell in row.cells if cell)
            heading = _heading(f"{title} {template.name} {corner}".strip())
            return links_of(without_zeros(_without_margins(entries, shared, notes), notes), heading, template, notes)
    return None


def _without_margins(entries: Entries, shared: Container[str | None], notes: list[str]) -> Entries:
    """Totals and a column of remarks are no nodes."""
    margins = [name for name in dict.fromkeys(name for pair in entries for name in pair) if TOTAL.fullmatch(name)]
    worded = (target for (_, target), (cell, _) in entries.items() if not numbers.is_number_or_blank(cell))
    margins += [name for name in dict.fromkeys(worded) if name not in shared]
    if margins:
        notes.append(f"Left out the totals or remarks beside the matrix: {some(margins)}.")
    return {pair: entry for pair, entry in entries.items() if pair[0] not in margins and pair[1] not in margins}


def _heading(words: str) -> str:
    if titles.mentions(words, "cost price kosten eur usd gbp"):
        return "cost"
    if titles.mentions(words, "traffic demand gbps mbps") and not titles.mentions(words, "distance length km"):
        return _TRAFFIC
    unit = headings.unit_of(words)
    return f"length ({unit})" if unit else "length"


def without_zeros(entries: Entries, notes: list[str]) -> Entries:
    """A matrix of neighbours has 0 for no link, and a triangle is often filled up with it."""
    kept = {
        pair: (cell, place)
        for pair, (cell, place) in entries.items()
        if str(cell).strip("0.,") and str(cell).casefold() not in numbers.BLANKS
    }
    if gone := {frozenset(pair) for pair in entries} - {frozenset(pair) for pair in kept}:
        notes.append(f"The matrix has 0 or no number for {counted(len(gone), 'pair')}, which was taken for no link.")
    return kept


def links_of(entries: Entries, heading: str, template: Table, notes: list[str]) -> Table:
    """One row for each pair, or two where the ways there and back differ."""
    rows: list[Sequence[Cell]] = []
    places = []
    seen: dict[tuple[str, str], Cell] = {}
    for (source, target), (cell, place) in entries.items():
        if seen.get((target, source)) != cell:
            seen[source, target] = cell
            rows.append([source, target, cell])
            places.append(place)
    limits.check(len(rows), limits.LINKS, "links")
    table = replace(template, holds="links", header=["from", "to", heading], rows=rows, places=places, is_directed=True)
    if heading == _TRAFFIC:
        notes.append("Left out a matrix of traffic, which says nothing of links. If it holds distances, call it so.")
        return table.select([])
    if heading == "length" and {as_name(row[2]) for row in rows} == {"1"}:
        notes.append("Read it as a matrix with a 1 for each link.")
        return replace(table, header=["from", "to"], rows=[row[:2] for row in rows])
    notes.append(f"Read it as a matrix, whose entries are the {heading} of links.")
    return table
