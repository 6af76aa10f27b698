"""Reads a column as the type of value that its field declares."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

from solver.formats import json_text
from solver.formats.importing import headings, numbers, words
from solver.formats.importing.importable import COLUMNS, NUMBER_TYPES, TEXT_TYPES, WORD_TYPES
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Table
from solver.formats.protected_text import restore
from solver.model.errors import InputError
from solver.model.fields import Unit, ValueType

_GRADES = {"low", "medium", "moderate", "high", "veryhigh", "verylow", "critical", "yes", "no", "true", "false", "none"}
_WITH_UNIT = re.compile(rf"(.*\d)\s*({'|'.join(headings.METRES)})")
_CELLS_JUDGED = 200


def read_columns(
    table: Table, chosen: Mapping[str, str], options: ImportOptions, placing: numbers.NumberColumns | None = None
) -> tuple[dict[str, list[Any]], dict[str, str]]:
    """The values of each chosen column and of the coordinates, and the unit of length of those that name one."""
    numeric = dict(placing or {})
    units: dict[str, str] = {}
    values: dict[str, list[Any]] = {}
    for field, heading in chosen.items():
        holds = COLUMNS[field].holds
        if holds in NUMBER_TYPES:
            cells, unit = table.column(heading), None
            if COLUMNS[field].unit in (Unit.LENGTH, Unit.MONEY_PER_LENGTH):
                cells, unit = _without_unit(cells, headings.unit_of(heading))
            numeric[field] = heading, cells
            units |= {COLUMNS[field].name: unit} if unit else {}
        elif holds in WORD_TYPES:
            values[field] = words.read_words(table, heading, field, options)
        elif holds in TEXT_TYPES:
            values[field] = read_texts(table, heading)
        else:
            values[field] = _read_each(table, heading, field)
    return values | numbers.read_numbers(table, numeric, options), units


def read_texts(table: Table, heading: str | None) -> list[str | None]:
    return [None] * len(table.rows) if heading is None else [as_name(cell) for cell in table.column(heading)]


def as_name(cell: Cell) -> str | None:
    """A cell as text. An object that has an id stands for that id."""
    if isinstance(cell, str):
        return restore(cell)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, dict) and "id" in cell:
        return as_name(cell["id"])
    return None if cell is None else str(cell)


def could_hold(field: str, cells: list[Cell]) -> bool:
    """Whether the cells are of the field's type at all. A 'capacity' may be '10G', and a 'route' the A7."""
    holds = COLUMNS[field].holds
    filled = [cell for cell in cells if cell is not None][:_CELLS_JUDGED]
    if holds in NUMBER_TYPES:
        filled = _without_unit(filled, None)[0] if COLUMNS[field].unit is Unit.LENGTH else filled
        return 2 * sum(map(numbers.is_number_or_blank, filled)) >= len(filled)
    if holds is ValueType.POINTS:
        return isinstance(filled[0], list) or re.match(r"\[\s*\[", str(filled[0])) is not None
    if holds is ValueType.NAMES:  # Links of 'high' risk do not all fail together.
        return not all(isinstance(cell, str) and cell.casefold().replace(" ", "") in _GRADES for cell in filled)
    return True


def _without_unit(cells: list[Cell], of_heading: str | None) -> tuple[list[Cell], str | None]:
    """'41 km' and '52 km' are 41 and 52, in km. Mixed units stay, and are refused as numbers."""
    found = [_WITH_UNIT.fullmatch(cell[:40]) if isinstance(cell, str) else None for cell in cells]
    units = {each[2] for each in found if each}
    if len(units) != 1 or of_heading not in (None, *units):
        return cells, of_heading
    return [each[1] if each else cell for each, cell in zip(found, cells, strict=True)], units.pop()


def _read_each(table: Table, heading: str, field: str) -> list[Any]:
    parse: Callable[[Cell], Any] = _names if COLUMNS[field].holds is ValueType.NAMES else _from_json
    values = []
    for row, cell in enumerate(table.column(heading)):
        try:
            values.append(None if cell is None else COLUMNS[field].checked(parse(cell)))
        except InputError as error:
            raise table.origin(row, heading).error(error.cause) from None
    return values


def _from_json(cell: Cell) -> Any:
    return json_text.parse(cell) if isinstance(cell, str) else cell


def _names(cell: Cell) -> list[Any]:
    """From a JSON list, or from names with semicolons, bars or commas between them."""
    if isinstance(cell, str) and re.match(r'\[\s*["\d\]]', cell):
        cell = json_text.parse(cell)
    if isinstance(cell, list):
        return [each if isinstance(each, str) else as_name(each) for each in cell]
    text = as_name(cell) or ""
    is_python_list = text.startswith("['") and text.endswith("']")
    names = [name.strip(" '[]" if is_python_list else None) for name in re.split("[;|\n,]", text)]
    return [name for name in names if name and name.casefold() not in numbers.BLANKS]
