"""Tells tables of links by their cells: two columns that hold the names of nodes are ends, whatever they are called."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from solver.formats.importing import columns, headings
from solver.formats.importing.cells import as_name, read_texts
from solver.formats.importing.importable import PLACING, RATE
from solver.formats.importing.merge import fold
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Contents, Table
from solver.formats.quoting import quoted, some
from solver.model.phrases import counted

_ROWS_JUDGED = 500
_PRICING = {"link_cost", "length", RATE}


def recognise_links(files: Sequence[Contents], known: Iterable[str], options: ImportOptions, notes: list[str]) -> None:
    """`known` are the ids and names of nodes that are in no table. Doubtful tables that hold no links are removed."""
    tables = [table for contents in files if not contents.is_complete for table in contents.tables]
    if unsure := {id(table) for table in tables if _may_hide_ends(table, options)}:
        names = {id(table): _names_in(table, options) for contents in files for table in contents.tables}
        fixed = set(map(fold, known))
        for contents in files:
            for number, table in enumerate(contents.tables):
                if id(table) in unsure:
                    others = fixed.union(*(found for key, found in names.items() if key != id(table)))
                    contents.tables[number] = _with_ends(table, others, options, notes)
    for contents in files:
        if skipped := [table for table in contents.tables if table.is_doubtful]:
            subject = counted(len(skipped), "sheet" if skipped[0].sheet and not skipped[0].is_layer else "table")
            notes.append(f"Left out {subject} with no known columns: {some(table.name for table in skipped)}.")
            contents.tables = [table for table in contents.tables if not table.is_doubtful]


def _may_hide_ends(table: Table, options: ImportOptions) -> bool:
    if table.holds == "streets" or (table.holds == "nodes" and table.fixed):
        return False
    chosen = columns.choose_columns(table, options)
    if table.holds == "nodes":
        return not chosen.keys() & PLACING and len(table.header) > 1
    return not {"source", "target"} <= chosen.keys() and not {"source", "target"} & options.columns.keys()


def _names_in(table: Table, options: ImportOptions) -> set[str]:
    chosen = columns.choose_columns(table, options) if table.holds == "nodes" and not table.is_doubtful else {}
    return {fold(name) for field in ("key", "id", "name") for name in read_texts(table, chosen.get(field)) if name}


def _with_ends(table: Table, names: Collection[str], options: ImportOptions, notes: list[str]) -> Table:
    sample = table.select(range(min(len(table.rows), _ROWS_JUDGED)))
    cells = {heading: [fold(as_name(cell) or "") for cell in sample.column(heading)] for heading in table.header}
    fields = {heading: headings.fields_named(heading) for heading in table.header}
    least = len(sample.rows) * (0.9 if table.lines else 0.5)  # A misspelt name is then reported as such.
    naming = [heading for heading in cells if sum(cell in names for cell in cells[heading]) > least]
    is_priced = any(found & _PRICING for found in fields.values())
    is_about_nodes = any(fields[heading] & {"id", "name"} for heading in naming)
    has_node_values = any({"kind", "demand"} & found and not found & _PRICING for found in fields.values())
    if table.holds == "nodes" and is_about_nodes and has_node_values:
        return table  # Such as each town's demand, with the name of its exchange.

    def could_be_end(heading: str) -> bool:
        if not all(cell.isdecimal() for cell in cells[heading] if cell):
            return not table.lines or not fields[heading] & {"name", "link_id"}
        # Any column of small numbers matches nodes that are numbered.
        return not table.lines and not fields[heading] - {"source", "target"} and (is_priced or not is_about_nodes)

    ends = [heading for heading in naming if could_be_end(heading)]
    pairs = ((first, second) for number, first in enumerate(ends) for second in ends[number + 1 :])
    for source, target in pairs:
        if sum(one != other for one, other in zip(cells[source], cells[target], strict=True)) > least:
            if fold(source) in names and fold(target) in names:  # There is no header, so that was the first link.
                table = replace(table, rows=[table.header, *table.rows], places=["the first row", *table.places])
            found = f"{quoted(source)} and {quoted(target)} hold the names of nodes"
            notes.append(f"{table.title}: {found}, so they were taken for the ends of links.")
            fixed = table.fixed | {"source": source, "target": target}
            return replace(table, holds="links", fixed=fixed, is_doubtful=False)
    return table
