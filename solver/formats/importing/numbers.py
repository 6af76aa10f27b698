"""Numbers as people write them. One that can be read two ways is settled by its neighbours, or refused."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from solver.formats.importing import headings
from solver.formats.importing.importable import COLUMNS
from solver.formats.importing.options import DecimalMark, ImportOptions
from solver.formats.importing.table import Cell, Table
from solver.formats.quoting import quoted
from solver.model import validate
from solver.model.errors import InputError
from solver.model.node import POPULATION

_WITH_POINT = re.compile(
    r"[+-]?(?=\.?\d)(?:\d*|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?(?:[eE][+-]?\d+)?"
)
_PLAINLY_WITH_POINT = re.compile(r"-?\d+\.(?:\d\d?|\d{4,})")
_SPACED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?!\d)")
_CURRENCY = re.compile(r"^([+-]?)(?:[$€£¥₹]|EUR|USD|GBP|CHF)\s*|\s?(?:[$€£¥₹]|EUR|USD|GBP|CHF)$")
_DEGREES = re.compile(
    r"(?P<before>[NSEW])?\s*(?P<sign>[+-])?(?P<degrees>\d+(?:[.,]\d+)?)\s*[°º]?"
    r"(?:(?<=[°º\s])\s*(?P<minutes>[0-5]?\d(?:[.,]\d+)?)\s*['\u2032’]?"
    r"(?:(?<=['\u2032’\s])\s*(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\s*(?:[\"″”]|'')?)?)?\s*(?P<after>[NSEW])?",
    re.IGNORECASE,
)
_SWAP_MARKS = str.maketrans(",.", ".,")
_PLAIN_SIGNS = str.maketrans("−–\uff0d\uff0e\uff0c", "---.,")
BLANKS = {"na", "n/a", "#n/a", "n.a.", "null", "none", "unknown", "-", "–", "—", "?", "..", "..."}
_HEMISPHERES = {"longitude": "EW", "latitude": "NS"}
_NO_LIMIT = {"unlimited", "nolimit", "no limit", "inf", "infinite", "∞"}
_LONGEST = 400

NumberColumns = dict[str, tuple[str, list[Cell]]]  # The heading and the cells of each field.


class _TwoWays(NamedTuple):
    with_point: float
    with_comma: float


def read_numbers(
    table: Table, columns: Mapping[str, tuple[str, list[Cell]]], options: ImportOptions
) -> dict[str, list[float | None]]:
    """Each field's values, from its heading and cells. They are read together, as one column can settle another."""
    marks: dict[str, set[DecimalMark]] = {field: set() for field in columns}
    values = {field: _read_column(table, field, *columns[field], marks[field]) for field in columns}
    for field, (heading, cells) in columns.items():
        mark = options.decimal or _decimal_mark(table, marks[field], set().union(*marks.values()))
        counts_people = headings.stem(heading) in POPULATION.split()
        for row, value in enumerate(values[field]):
            if isinstance(value, _TwoWays):
                settled = value.with_point if mark == DecimalMark.POINT else value.with_comma
                is_guess = not (options.decimal or marks[field])
                if mark is None or (is_guess and _is_doubtful(value, settled, counts_people, any(marks.values()))):
                    raise table.origin(row, heading).error(_ambiguity(cells[row], value))
                values[field][row] = settled
    return values


def is_number_or_blank(cell: Cell) -> bool:
    value = _read_text(cell, "capacity", set()) if isinstance(cell, str) else cell
    return value is None or (isinstance(value, int | float | _TwoWays) and not isinstance(value, bool))


def _decimal_mark(table: Table, in_column: set[DecimalMark], in_table: set[DecimalMark]) -> DecimalMark | None:
    seen = in_column or in_table or (set() if table.may_use_decimal_comma else {DecimalMark.POINT})
    return next(iter(seen)) if len(seen) == 1 else None


def _is_doubtful(value: _TwoWays, settled: float, counts_people: bool, has_evidence: bool) -> bool:
    """People do not come in thousandths, and custom alone does not make 1,234 a thousand."""
    is_fraction = abs(settled) == min(map(abs, value))
    return counts_people if is_fraction else not has_evidence


def _ambiguity(cell: str, value: _TwoWays) -> str:
    return (
        f"{quoted(cell)} can be read two ways; pass --decimal point if it is {value.with_point:g}, "
        f"or --decimal comma if it is {value.with_comma:g}"
    )


def _read_column(table: Table, field: str, heading: str, cells: list[Cell], marks: set[DecimalMark]) -> list:
    check = COLUMNS[field].checked if field in COLUMNS else validate.number
    values, noun = [], field.replace("_", " ")
    for row, cell in enumerate(cells):
        try:
            value = _read_text(cell, field, marks) if isinstance(cell, str) else cell
            if isinstance(value, _TwoWays):
                check(value.with_point, noun)
            elif value is not None:
                value = check(value, noun)
        except InputError as error:
            raise table.origin(row, heading).error(error.cause) from None
        values.append(value)
    return values


def _read_text(cell: str, field: str, marks: set[DecimalMark]) -> float | _TwoWays | str | None:
    """Adds to `marks` the decimal mark that the cell proves. Text that is no number is given back."""
    if len(cell) > _LONGEST:
        return cell
    if cell.isdecimal():
        return float(cell)
    if _PLAINLY_WITH_POINT.fullmatch(cell):  # Nearly every other cell, so it is worth a short cut.
        marks.add(DecimalMark.POINT)
        return float(cell)
    if cell.casefold() in BLANKS:
        return None
    if cell.casefold() in _NO_LIMIT and field in COLUMNS and COLUMNS[field].rule and COLUMNS[field].default is None:
        return None
    text = cell.translate(_PLAIN_SIGNS)
    if field in _HEMISPHERES:
        return _read_angle(text, _HEMISPHERES[field], marks)
    text = _CURRENCY.sub(lambda found: found[1] or "", text)
    if grouped := _SPACED_THOUSANDS.match(text):
        text = re.sub(r"[\s'’]", "", grouped[0]) + text[grouped.end() :]
    with_point, with_comma = _with_point(text), _with_point(text.translate(_SWAP_MARKS))
    if with_point is not None and with_comma is not None:
        return with_point if with_point == with_comma else _TwoWays(with_point, with_comma)
    if with_point is None and with_comma is None:
        return cell
    marks.add(DecimalMark.COMMA if with_point is None else DecimalMark.POINT)
    return with_comma if with_point is None else with_point


def _with_point(text: str) -> float | None:
    return float(text.replace(",", "")) if _WITH_POINT.fullmatch(text) else None


def _read_angle(text: str, hemispheres: str, marks: set[DecimalMark]) -> float | str:
    """No angle reaches a thousand, so its mark is always the decimal one."""
    if "." in text or "," in text:
        marks.add(DecimalMark.POINT if "." in text else DecimalMark.COMMA)
    if (value := _with_point(text.replace(",", "."))) is not None:
        return value
    found = _DEGREES.fullmatch(" ".join(text.split()))
    if found is None or sum(bool(found[part]) for part in ("before", "sign", "after")) > 1:
        return text
    side = (found["before"] or found["after"] or hemispheres[0]).upper()
    if side not in hemispheres:
        raise InputError(f"{quoted(text)} is on the other axis; if the columns are swapped, pass --swap-coordinates")
    parts = (float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds"))
    size = sum(part / 60**power for power, part in enumerate(parts))
    return -size if found["sign"] == "-" or side == hemispheres[1] else size
