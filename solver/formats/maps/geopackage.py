"""GeoPackage: a database of map layers, each in its own coordinate system."""

from __future__ import annotations

import json
import re
from contextlib import closing
from pathlib import Path

from solver.formats import json_text
from solver.formats.importing.features import ABOUT, Layer, contents_of
from solver.formats.importing.table import Contents
from solver.formats.quoting import some
from solver.formats.registry import Format, InputFile, MapLayers
from solver.model.errors import InputError
from solver.model.phrases import counted

LOG = ".gpkg-wal"  # While a GIS has the file open, the newest edits are in this file beside it.

_FILE = "layers.gpkg"
_KEEPS_A_LOG = b"\x02\x02"
# A table, an index, or a spatial index.
_STORED = re.compile(r'(?i)CREATE (?:TABLE |(?:UNIQUE )?INDEX |VIRTUAL TABLE "?\w+"? USING rtree\([\w, ]*\)\Z)')
_STYLES = ("layer_styles", "qgis_projects")  # Where QGIS keeps how the layers look.


def read(file: InputFile) -> Contents:
    from solver.formats.maps import gdal_files

    if file.data[18:20] == _KEEPS_A_LOG and LOG not in file.companions:
        file.notes.append("It may still be open in a GIS. If your last edits are missing, close it there first.")
    log = {f"layers{LOG}": file.companions[LOG]} if LOG in file.companions else {}
    with gdal_files.private_folder({_FILE: file.data, **log}) as folder:
        path, layers = folder / _FILE, []
        has_tables = _keep_only_stored_tables(path, file.notes)
        names = [name for name in gdal_files.layer_names(path) if name not in _STYLES] if has_tables else []
        if not names:
            raise InputError("it holds no layer of points, lines or areas")
        for name in file.choose_layers(names):
            try:
                features, crs = gdal_files.read_layer(path, name)
            except InputError as error:
                raise error.within(place=f"layer {name!r}") from None
            layers.append(Layer(features, name, crs, are_areas_wanted=file.asks_for(name)))
        about = json_text.typed(json_text.parse(gdal_files.metadata(path).get(ABOUT, "{}")), dict, ABOUT)
    contents = contents_of(layers, about, file.notes)
    for table in contents.tables if len(layers) > 1 and not contents.is_complete else ():
        is_placed = "x" in table.fixed or table.holds != "nodes"
        if not is_placed:  # A table without geometry may hold links, more about the nodes, or something else.
            table.fixed, table.is_doubtful = {}, not file.asks_for(table.sheet)
    return contents


def _keep_only_stored_tables(path: Path, notes: list[str]) -> bool:
    """A view is a query, and a virtual table may read another file. Both go before GDAL sees the copy.

    Returns whether a table of features or attributes is left.
    """
    import sqlite3

    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.executescript("PRAGMA trusted_schema = OFF; PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF")
            entries = database.execute("SELECT rowid, name, CAST(sql AS TEXT) FROM sqlite_master").fetchall()
            unwanted = {row: name for row, name, sql in entries if sql and not _STORED.match(sql)}
            database.execute("PRAGMA writable_schema = ON")
            database.executemany("DELETE FROM sqlite_master WHERE rowid = ?", [(row,) for row in unwanted])
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            listed = dict(database.execute("SELECT table_name, data_type FROM gpkg_contents"))
    except sqlite3.Error as error:
        raise InputError(f"it is damaged or cut off ({error})") from None
    if views := [name for name in listed if name in unwanted.values()]:
        notes.append(f"Left out {counted(len(views), 'view')}; save a view as a layer to read it: {some(views)}.")
    if rasters := [name for name, kind in listed.items() if kind not in ("features", "attributes", "aspatial")]:
        notes.append(f"Left out {counted(len(rasters), 'raster layer')}: {some(rasters)}.")
    return len(listed) > len({*views, *rasters})


def write(layers: MapLayers) -> bytes:
    from solver.formats.maps import gdal_files

    with gdal_files.private_folder({}) as folder:
        for name, features in layers.layers.items():
            if features or name == "nodes":
                # Version 1.2 has all that is needed, and older programs open it without a warning.
                options = {"dataset_metadata": {ABOUT: json.dumps(layers.about)}, "dataset_options": {"VERSION": "1.2"}}
                gdal_files.write_layer(folder / _FILE, name, features, layers.is_geographic, **options)
        return (folder / _FILE).read_bytes()


def _recognises(file: InputFile) -> bool:
    is_named = file.data[68:70] == b"GP" or b"gpkg_contents" in file.data[:1_000_000]
    return file.data.startswith(b"SQLite format 3\0") and is_named


FORMAT = Format("GeoPackage", (".gpkg",), read, _recognises, map_writers={".gpkg": write})
