"""Files of any format to one network, with an account of how they were understood."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.formats.importing.assemble import Source, assemble, tables_of
from solver.formats.importing.columns import choose_columns
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Contents, Holds, Table
from solver.formats.registry import InputFile, format_of
from solver.model.errors import InputError
from solver.model.network import Network

PREVIEW_ROWS = 6


@dataclass(frozen=True)
class TablePreview:
    title: str  # The file, and the sheet if it has any.
    holds: Holds
    header: list[str]
    rows: list[list[str]]  # The first few.
    num_rows: int
    columns: dict[str, str]  # The heading taken for each field, as `ImportOptions.columns` would name it.


@dataclass(frozen=True)
class Imported:
    network: Network
    notes: list[str]  # Whatever was guessed, merged, defaulted or left out.
    tables: list[TablePreview]


def import_files(files: Sequence[tuple[str, bytes]], options: ImportOptions | None = None) -> Imported:
    """Merge files, each given as its name and bytes. Pasted cells are a file of any name without a suffix."""
    return load([InputFile(name, data, options or ImportOptions()) for name, data in files])


def preview_tables(files: Sequence[tuple[str, bytes]], options: ImportOptions | None = None) -> list[TablePreview]:
    """The tables alone. This works where `import_files` refuses a column or a value, so that it can be corrected."""
    options = options or ImportOptions()
    sources = [_read(InputFile(name, data, options)) for name, data in files]
    return _previews(tables_of(sources), options)


def load(files: Sequence[InputFile]) -> Imported:
    if not files:
        raise InputError("there is no file to read")
    options = files[0].options
    sources = [_read(file) for file in files]
    notes = [f"{file.name}: {note}" if len(files) > 1 else note for file in files for note in file.notes]
    try:
        network = assemble(sources, options, notes)
    except InputError as error:
        raise error.within(file=", ".join(file.name for file in files)) from None
    return Imported(network, notes, _previews(tables_of(sources), options))


def _read(file: InputFile) -> Source:
    try:
        held = format_of(file).read(file)
    except InputError as error:
        raise error.within(file=file.name) from None
    if isinstance(held, Contents):
        held.settings.setdefault("name", file.stem)
        for table in held.tables:
            table.file = file.name
    return file.name, held


def _previews(tables: Iterable[Table], options: ImportOptions) -> list[TablePreview]:
    return [
        TablePreview(
            table.title,
            table.holds,
            table.header,
            [["" if cell is None else str(cell) for cell in row] for row in table.rows[:PREVIEW_ROWS]],
            len(table.rows),
            {field: heading for field, heading in choose_columns(table, options).items() if field != "key"},
        )
        for table in tables
    ]
