"""A square matrix of numbers without headings. Its nodes are numbered from 1."""

from __future__ import annotations

import math
import re

from solver.formats import limits
from solver.formats.importing.matrix import links_of, without_zeros
from solver.formats.importing.table import Contents, Table
from solver.formats.registry import Format, InputFile

_NUMBERS = re.compile(r"[\d\s.,;eE+]+$")
_SMALLEST = 3


def read(file: InputFile) -> Contents:
    rows = _rows(file.text)
    limits.check(len(rows) * (len(rows) - 1) // 2, limits.LINKS, "links")
    entries = {
        (str(down), str(across)): (cell, f"row {down}, column {across}")
        for down, row in enumerate(rows, start=1)
        for across, cell in enumerate(row, start=1)
        if down != across
    }
    template = Table("links", [], [], [], may_use_decimal_comma=";" in file.text)
    return Contents([links_of(without_zeros(entries, file.notes), "length", template, file.notes)])


def _rows(text: str) -> list[list[str]]:
    """None unless it is square, with one value all along the diagonal. A count of the nodes may come first."""
    limits.check(sum(map(text.count, " \t,;")), 4 * limits.VALUES, "values")
    separator = r"[\s;]+" if ";" in text else r"[\s,]+"
    first, _, rest = text.strip().partition("\n")
    is_counted = first.strip().isdecimal() and len(first) < 20
    cells = re.split(separator, (rest if is_counted else text).strip())
    size = math.isqrt(len(cells))
    if size < _SMALLEST or size * size != len(cells) or len(set(cells[:: size + 1])) > 1:
        return []
    rows = [cells[start : start + size] for start in range(0, len(cells), size)]
    if is_counted:  # Some count the root, and some do not.
        return rows if size - int(first) in (0, 1) else []
    return rows if len(re.split(separator, first.strip())) == size and not cells[0].strip("0.,") else []


FORMAT = Format(
    "matrix",
    (),
    read,
    lambda file: not file.options.columns and file.starts_with(_NUMBERS) and bool(_rows(file.text)),
    precedence=2,
)
