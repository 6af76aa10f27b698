"""CSV, TSV, and cells pasted from a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from itertools import chain
from typing import Any

from solver.formats import flat, limits
from solver.formats.importing.grid import ROWS_SEARCHED, find_header, read_grid
from solver.formats.importing.importable import LINK_KIND, STREET_KIND
from solver.formats.importing.stated_settings import SETTING_COLUMNS
from solver.formats.importing.table import Contents, Row, Table
from solver.formats.registry import Format, InputFile
from solver.formats.spreadsheet_text import csv_cell, from_csv_cell
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.fields import declared
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node
from solver.model.street import Street

_SEPARATORS = "\t;,|"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_FIRST_COLUMNS = "id label kind x y demand opening_cost serves_clients access_costs source target cost state"


def read(file: InputFile) -> Contents:
    text = file.text
    if declared := _DECLARED_SEPARATOR.match(text):
        text = text[declared.end() :]
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _find_separator(file)
    limits.check(text.count(separator), limits.VALUES, "cells")
    limits.check(text.count("\n"), limits.VALUES, "lines")
    rows = _read_rows(text, separator)
    if not rows:
        raise InputError("every cell is empty")
    _check_ending(text, rows)
    template = Table("nodes", [], [], [], file=file.name, may_use_decimal_comma=separator != ",")
    contents = read_grid(rows, file.options, file.notes, template, "line")
    for table in () if contents.is_complete else contents.tables:  # A GIS can save a .prj beside the table.
        table.crs = file.companions.get(".prj", b"").decode("utf-8-sig", "replace").strip() or None
    return contents


def _find_separator(file: InputFile) -> str:
    """The one that reveals the most known headings, and failing that, splits the most lines."""
    lines = [line for line in file.text[:100_000].split("\n") if line.strip()][:ROWS_SEARCHED]

    def merit(separator: str) -> tuple[int, int]:
        rows = [Row(0, [cell.strip(' "') or None for cell in line.split(separator)]) for line in lines]
        num_split = sum(len(row.cells) > 1 for row in rows)
        return find_header(rows, file.options)[1] if num_split else 0, num_split

    best = max(_SEPARATORS, key=merit)
    return " " if merit(best)[1] == 0 and merit(" ")[0] >= 2 else best


def _read_rows(text: str, separator: str, is_strict: bool = True) -> list[Row]:
    """Sloppy quoting is forgiven within a line. Across lines it would swallow whole rows."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.UNPACKED_BYTES))  # A line as WKT can be a long cell.
    lines = chain(io.StringIO(text), "\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=is_strict)
    rows, number = [], 1
    try:
        for cells in reader:
            if reader.line_num > number and not is_strict:
                raise csv.Error
            tidy = [_unwrapped(cell) if cell[:1] in "'=" else cell for cell in map(str.strip, cells)]
            if any(tidy):
                rows.append(Row(number, tidy))
                limits.check(len(rows), limits.NODES + limits.LINKS, "rows")
            number = reader.line_num + 1
    except csv.Error:
        if is_strict and reader.line_num == number:
            return _read_rows(text, separator, is_strict=False)
        cause = "a quote is opened and not closed; the file may be cut off"
        raise InputError(cause, f"line {number}") from None
    return rows


def _unwrapped(cell: str) -> str | None:
    """Without the guards that keep a spreadsheet from changing it, and None if it is blank."""
    forced = _FORCED_TEXT.fullmatch(cell)
    return (forced[1] if forced else from_csv_cell(cell)).strip() or None


def _check_ending(text: str, rows: list[Row]) -> None:
    *before, last = rows[-ROWS_SEARCHED:]
    widths = {len(row.cells) for row in before}
    if not text.endswith("\n") and len(before) > 1 and len(widths) == 1 and 1 < len(last.cells) < min(widths):
        cause = f"it stops after {len(last.cells)} of {min(widths)} cells; the file may be cut off"
        raise InputError(f"{cause} (if it is whole, end the line)", f"line {last.number}")


def write(network: Network) -> bytes:
    """One table: a row for each node, link and street, with the settings in the first row's last columns."""
    records = [_record(node) for node in network.nodes]
    records += [_record(link) | {"kind": LINK_KIND} for link in network.links]
    records += [_record(street) | {"kind": STREET_KIND} for street in network.streets]
    used = {"id", "kind", "x", "y"}.union(*records)
    settings = flat.settings_of(network)
    order = [*_FIRST_COLUMNS.split(), *(_column(name) for kind in (Node, Link, Street) for name in declared(kind))]
    columns = [name for name in dict.fromkeys(order) if name in used] + list(settings)
    records[:1] = [(records[0] if records else {}) | settings]
    headings = {"x": "longitude", "y": "latitude"} if network.coordinates is Coordinates.GEOGRAPHIC else {}
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(headings.get(name, name) for name in columns)
    for record in records:
        values = (record.get(name, "") for name in columns)
        writer.writerow(csv_cell(value) if isinstance(value, str) else flat.as_text(value) for value in values)
    text = output.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8.


def _record(item: Node | Link | Street) -> dict[str, Any]:
    return {_column(name): value for name, value in flat.record_of(item).items()}


def _column(field: str) -> str:
    """A facility's own hop limit needs another heading than the network's."""
    return f"own_{field}" if field in SETTING_COLUMNS else field


FORMAT = Format("CSV", (".csv", ".tsv", ".txt"), read, writers={".csv": write})
