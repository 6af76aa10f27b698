"""Files of any format to one network, with an account of how they were understood."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from solver.formats import limits, street_sources, unpacking
from solver.formats.catalogue import format_of
from solver.formats.files import check_size
from solver.formats.importing import systems, titles
from solver.formats.importing.assemble import Source, assemble, tables_of
from solver.formats.importing.columns import choose_columns
from solver.formats.importing.end_positions import with_end_positions
from solver.formats.importing.features import holds_buildings
from solver.formats.importing.geometry_cells import with_geometries
from solver.formats.importing.link_tables import recognise_links
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Contents, Holds, Line, Table
from solver.formats.quoting import some
from solver.formats.registry import InputFile, is_called
from solver.model.errors import InputError
from solver.model.network import Network

PREVIEW_ROWS = 6
_PREVIEW_LETTERS = 200

Files = Sequence[tuple[str, bytes]]


@dataclass(frozen=True)
class TablePreview:
    """The start of one table, and what its columns were taken for."""

    title: str  # The file, and the sheet or layer if it has any.
    holds: Holds
    header: list[str]
    rows: list[list[str]]  # The first few.
    num_rows: int
    columns: dict[str, str]  # The heading taken for each field, as `ImportOptions.columns` would name it.


@dataclass(frozen=True)
class Imported:
    """A network, and how its files were understood."""

    network: Network
    notes: list[str]  # Whatever was guessed, merged, defaulted or left out.
    tables: list[TablePreview]


@dataclass
class Survey:
    """What files hold, as far as they can be read, before any cell is interpreted."""

    sources: list[Source] = field(default_factory=list)
    layers: dict[str, list[str]] = field(default_factory=dict)  # By file: what `ImportOptions.layers` can name.
    notes: list[str] = field(default_factory=list)

    @property
    def has_buildings(self) -> bool:
        """Whether some nodes are buildings or addresses, none of which is likely to be the root."""
        is_extract = any(isinstance(held, Contents) and held.ready for _, held in self.sources)
        return is_extract or any(map(holds_buildings, tables_of(self.sources)))

    @property
    def has_streets(self) -> bool:
        is_extract = any(isinstance(held, Contents) and held.ready for _, held in self.sources)
        return is_extract or any(table.holds == "streets" for table in tables_of(self.sources))

    @property
    def line_layers(self) -> list[str]:
        """The names that `ImportOptions.streets` can take."""
        return list(dict.fromkeys(table.name for table in tables_of(self.sources) if table.lines))

    @property
    def likely_streets(self) -> str | None:
        """The one layer of lines that is called streets or roads, if there are nodes to lay it under."""
        named = [name for name in self.line_layers if titles.mentions(name, titles.STREETS)]
        has_nodes = any(table.holds == "nodes" for table in tables_of(self.sources))
        return named[0] if len(named) == 1 and has_nodes and not titles.mentions(named[0], titles.CABLES) else None

    @property
    def use_beside_nodes(self) -> Holds | None:
        """Whether the files look like streets or like links for nodes that they do not hold themselves."""
        tables = tables_of(self.sources)
        if any(isinstance(held, Network) for _, held in self.sources) or any(each.holds == "nodes" for each in tables):
            return None
        are_links = (
            not each.lines
            or (titles.mentions(each.name, titles.CABLES) and not titles.mentions(each.name, titles.STREETS))
            for each in tables
        )
        return "links" if any(are_links) else "streets"

    def layers_in_use(self, file: str) -> list[str]:
        """Those of a file's layers that gave a table."""
        tables = [table for table in tables_of(self.sources) if table.file.startswith(file)]
        names = {name for table in tables for name in (table.name, *(part.stem for part in _path_of(table)))}
        return [layer for layer in self.layers[file] if layer in names or layer.rpartition("/")[2] in names]

    def previews(self, options: ImportOptions) -> list[TablePreview]:
        return [_preview(table, options) for table in tables_of(self.sources) if table.holds != "streets"]


def import_files(files: Files, options: ImportOptions | None = None, *, base: Network | None = None) -> Imported:
    """Merge files, each given as its name and bytes, and add them to `base` if there is one.

    Pasted cells are a file of any name without a suffix. `options.streets` names one of the files or of their layers.
    """
    return load(opened(files, options or ImportOptions()), base)


def preview_tables(files: Files, options: ImportOptions | None = None) -> list[TablePreview]:
    """The tables alone. This works where `import_files` refuses a column or a value, so that it can be corrected."""
    options = options or ImportOptions()
    return survey(opened(files, options)).previews(options)


def read_outlines(files: Files, *, is_flat: bool = False) -> list[Line]:
    """The borders and lines of map files, for a backdrop. They come out in degrees, unless it `is_flat`."""
    outline: list[Line] = []
    for name, held in survey(opened(files, ImportOptions())).sources:
        try:
            for crs, lines in held.outlines if isinstance(held, Contents) else ():
                outline += lines if is_flat else systems.lines_in_degrees(lines, crs)
        except InputError as error:
            raise error.within(file=name) from None
    if not outline:
        raise InputError("it holds no areas or lines to draw as a backdrop", file=", ".join(name for name, _ in files))
    return outline


def opened(files: Files, options: ImportOptions) -> list[InputFile]:
    for name, data in files:
        check_size(len(data), limits.FILE_BYTES, name)
    return unpacking.with_parts_joined([InputFile(name, data, options) for name, data in files])


def load(files: Sequence[InputFile], base: Network | None = None) -> Imported:
    return interpret(survey(files, base), files[0].options, base)


def interpret(found: Survey, options: ImportOptions, base: Network | None = None) -> Imported:
    sources, notes = found.sources, list(found.notes)
    try:
        network = assemble(
            [(base.name, base), *sources] if base else sources, options, notes, is_added=base is not None
        )
    except InputError as error:
        raise error.within(file=", ".join(found.layers)) from None
    return Imported(network, notes, found.previews(options))


def survey(files: Sequence[InputFile], base: Network | None = None) -> Survey:
    if not files:
        raise InputError("there is no file to read")
    options, found = files[0].options, Survey()
    for file in files:
        file.is_for_streets |= street_sources.is_named(file.name, options)
        with _naming(file):
            members = unpacking.members_of(file)
        sources = [(member.name, _read(member, file.stem)) for member in members]
        found.sources += (
            street_sources.only_streets(sources, file.name, options, found.notes) if file.is_for_streets else sources
        )
        inner = [member for member in members if member is not file]
        found.layers[file.name] = list(
            dict.fromkeys([*file.layers, *(name for each in inner if len(each.layers) > 1 for name in each.layers)])
        )
        is_one_of_many = len(files) > 1 or len(members) > 1
        found.notes += [
            f"{each.name}: {note}" if is_one_of_many else note for each in (file, *inner) for note in each.notes
        ]
    _check_layers(found.layers, options)
    if options.streets is not None and not any(file.is_for_streets for file in files):
        street_sources.take_layer_as_streets(found.sources, options, found.notes)
    networks = [held for _, held in (*found.sources, ("", base)) if isinstance(held, Network)]
    names = (name for network in networks for node in network.nodes for name in (node.id, node.name))
    recognise_links([held for _, held in found.sources if isinstance(held, Contents)], names, options, found.notes)
    return found


@contextlib.contextmanager
def _naming(file: InputFile) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(file=file.name) from None


def _read(file: InputFile, name: str) -> Contents | Network:
    with _naming(file):
        held = format_of(file).read(file)
        if isinstance(held, Contents):
            held.settings.setdefault("name", name)
            for table in held.tables:
                table.file = file.name
            if not held.is_complete:
                tables = [each for table in held.tables for each in with_geometries(table, file.options, file.notes)]
                held.tables = [with_end_positions(table, file.options, file.notes) for table in tables]
            for table in held.tables if file.is_enclosure and not file.asks_for(file.stem) else ():
                has_only_names = choose_columns(table, file.options).keys() <= {"id", "name", "note"}
                table.is_doubtful |= table.holds == "nodes" and has_only_names
    return held


def _path_of(table: Table) -> list[PurePosixPath]:
    """Its file, and the archives and folders around that."""
    return [PurePosixPath(table.file), *PurePosixPath(table.file).parents]


def _check_layers(layers: dict[str, list[str]], options: ImportOptions) -> None:
    known = [layer for names in layers.values() for layer in names]
    for name in options.layers:
        if not any(is_called(layer, name) for layer in known):
            choices = f"the layers are {some(known, 12)}" if known else "it has no layers"
            raise InputError(f"there is no layer {name!r}; {choices}", "--layer", ", ".join(layers))


def _preview(table: Table, options: ImportOptions) -> TablePreview:
    rows = [list(map(_shown, row)) for row in table.rows[:PREVIEW_ROWS]]
    columns = {field: heading for field, heading in choose_columns(table, options).items() if field != "key"}
    return TablePreview(table.title, table.holds, table.header, rows, len(table.rows), columns)


def _shown(cell: Cell) -> str:
    return "" if cell is None else f"{cell:.10g}" if isinstance(cell, float) else str(cell)[:_PREVIEW_LETTERS]
