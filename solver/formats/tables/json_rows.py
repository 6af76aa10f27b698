"""A JSON list of objects is a table, as pandas and most web services write one."""

from __future__ import annotations

import re

from solver.formats.importing.grid import by_content
from solver.formats.importing.table import Contents, Table
from solver.formats.json_text import typed
from solver.formats.registry import Format, InputFile

_START = re.compile(r'\s*\[\s*\{\s*"')


def read(file: InputFile) -> Contents:
    records = [typed(record, dict, "each item") for record in file.json]
    table = Table.of_records("nodes", records, [f"item {number}" for number in range(1, len(records) + 1)])
    return Contents(by_content(table, file.options))


FORMAT = Format("JSON table", (), read, lambda file: file.starts_with(_START))
