"""Shapefiles: a .shp with its .shx, .dbf, .prj and .cpg. They are written zipped, one for each layer."""

from __future__ import annotations

import codecs
import json
import re
import struct
from dataclasses import replace
from typing import Any

from solver.formats import decoding, flat, json_text, zip_files
from solver.formats.importing.features import ABOUT, Feature, Layer, contents_of
from solver.formats.importing.table import Contents
from solver.formats.registry import Format, InputFile, MapLayers
from solver.model.errors import InputError

SIGNATURE = b"\x00\x00\x27\x0a"
PARTS = (".shx", ".dbf", ".prj", ".cpg")
SIDECAR = f"{ABOUT}.meta"  # In an archive that we wrote: the settings, and texts that are too long for a .dbf.

_HEADER_BYTES = 100
_LONGEST_NAME, _LONGEST_TEXT = 10, 254
# The language byte of a .dbf. 0x57, "the system's own", is left out, since it says nothing.
_CODE_PAGES = {1: 437, 2: 850, 3: 1252, 0x13: 932, 0x26: 866, 0x4D: 936, 0x4E: 949, 0x4F: 950, 0x64: 852, 0x65: 866}
_CODE_PAGES |= {0x7C: 874, 0x7D: 1255, 0x7E: 1256, 0xC8: 1250, 0xC9: 1251, 0xCA: 1254, 0xCB: 1253, 0xCC: 1257}


def read(file: InputFile) -> Contents:
    from solver.formats.maps import gdal_files

    parts = _checked_parts(file)
    encoding = _encoding(file)
    with gdal_files.private_folder({f"layer{suffix}": data for suffix, data in parts.items()}) as folder:
        features, crs = gdal_files.read_layer(folder / "layer.shp", encoding="ISO-8859-1")  # The bytes as they are.
    if crs is None and parts.get(".prj", b"").strip() and not file.options.crs:
        file.notes.append("Its .prj names no coordinate system that is known.")
    sidecar = json_text.typed(json_text.parse(file.companions.get(SIDECAR, b"{}").decode("latin-1")), dict, SIDECAR)
    whole_texts = json_text.typed(sidecar.get("texts", {}), dict, "texts")

    def decoded(cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        text = cell if cell.isascii() else cell.encode("latin-1", "replace").decode(encoding, "ignore")
        return whole_texts.get(text, text)

    for feature in features:
        feature.properties = {decoded(name): decoded(cell) for name, cell in feature.properties.items()}
    file.layers.append(file.stem)
    layer = Layer(features, file.stem, crs, are_areas_wanted=file.asks_for(file.stem))
    return contents_of([layer], json_text.typed(sidecar.get(ABOUT, {}), dict, ABOUT), file.notes)


def _checked_parts(file: InputFile) -> dict[str, bytes]:
    """GDAL reads a part that is cut off, or that belongs to another layer, as blanks."""
    if not file.data.startswith(SIGNATURE) or len(file.data) < max(_HEADER_BYTES, _stated_size(file.data)):
        raise InputError("the Shapefile is damaged or cut off")
    parts = {".shp": file.data} | {
        suffix: file.companions[suffix] for suffix in (".dbf", ".prj") if suffix in file.companions
    }
    index = file.companions.get(".shx", b"")
    parts[".shx"] = index if index.startswith(SIGNATURE) and len(index) == _stated_size(index) else _index_of(file.data)
    if ".dbf" not in parts:
        file.notes.append("Its .dbf is missing, so it has no names or other attributes. Open all its parts together.")
        return parts
    num_rows, header_bytes, row_bytes = struct.unpack_from("<IHH", parts[".dbf"].ljust(12, b"\xff"), 4)
    if len(parts[".dbf"]) < header_bytes + num_rows * row_bytes:
        raise InputError("its .dbf is damaged or cut off")
    if num_rows != (num_shapes := (len(parts[".shx"]) - _HEADER_BYTES) // 8):
        raise InputError(
            f"it has {num_shapes:,} shapes, and its .dbf has {num_rows:,} rows; they do not belong together"
        )
    return parts


def _stated_size(part: bytes) -> int:
    return 2 * int.from_bytes(part[24:28], "big")


def _index_of(shapes: bytes) -> bytes:
    """The .shx only says where each shape starts, so a missing one is made again."""
    entries, start = [], _HEADER_BYTES
    while start + 8 <= _stated_size(shapes):
        words = int.from_bytes(shapes[start + 4 : start + 8], "big")
        entries.append(struct.pack(">II", start // 2, words))
        start += 8 + 2 * words
    size = struct.pack(">I", _HEADER_BYTES // 2 + 4 * len(entries))
    return shapes[:24] + size + shapes[28:_HEADER_BYTES] + b"".join(entries)


def _encoding(file: InputFile) -> str:
    """That of `--encoding`, else of the .cpg, else UTF-8 if it fits, else of the language byte, else a guess."""
    table = file.companions.get(".dbf", b"").ljust(32, b"\0")
    rows = table[int.from_bytes(table[8:10], "little") :]
    if file.options.encoding:
        decoding.decode(b" ", file.options.encoding, [])  # It refuses an unknown name.
        return file.options.encoding
    stated = file.companions.get(".cpg", b"")[:40].decode("ascii", "ignore").strip().upper()
    name = re.sub(
        r"^(?:ANSI|OEM|WINDOWS|CP)?[ -]?(\d{3,4})$", r"cp\1", re.sub(r"^(?:ISO)?[ -]?8859-?", "iso8859-", stated)
    )
    try:
        encoding = codecs.lookup(name).name
        if b"a".decode(encoding) == "a" and (encoding != "utf-8" or decoding.is_utf8(rows)):
            return encoding
    except (LookupError, ValueError):
        pass
    if decoding.is_utf8(rows):
        return "utf-8"
    if table[29] in _CODE_PAGES:
        return f"cp{_CODE_PAGES[table[29]]}"
    return decoding.guess_code_page(b"\n".join(rows[:2_000_000].split()), file.notes)


def write(layers: MapLayers) -> bytes:
    from solver.formats.maps import gdal_files

    whole_texts: dict[str, str] = {}
    with gdal_files.private_folder({}) as folder:
        for name, features in layers.layers.items():
            if features or name == "nodes":
                fitted = [_fitted(feature, whole_texts) for feature in features]
                gdal_files.write_layer(folder / f"{name}.shp", name, fitted, layers.is_geographic, encoding="UTF-8")
        files = {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
    return zip_files.pack(files | {SIDECAR: json.dumps({ABOUT: layers.about, "texts": whole_texts}).encode()})


def _fitted(feature: Feature, whole_texts: dict[str, str]) -> Feature:
    """Within a .dbf's limits. A value that does not fit is cut and numbered, and `whole_texts` gets the rest."""
    properties = {}
    for name, value in feature.properties.items():
        if isinstance(value, str | list | dict) and len((text := flat.as_text(value)).encode()) > _LONGEST_TEXT:
            value = f"{text.encode()[: _LONGEST_TEXT - 20].decode(errors='ignore')}... ({len(whole_texts) + 1})"
            whole_texts[value] = text
        properties[name[:_LONGEST_NAME]] = value
    return replace(feature, properties=properties)


FORMAT = Format(
    "Shapefile",
    (".shp", ".zip", *PARTS),
    read,
    lambda file: file.data.startswith(SIGNATURE),
    map_writers={".zip": write},
)
