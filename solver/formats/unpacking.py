"""Makes files that can be read one by one: archives are opened, and Shapefiles put together."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from solver.formats import foreign
from solver.formats.catalogue import FORMATS
from solver.formats.maps import shapefile
from solver.formats.quoting import some
from solver.formats.registry import InputFile
from solver.model.errors import InputError
from solver.model.phrases import counted

_PROSE = (".txt", ".xml", ".json")  # Beside a map layer these are its licence and its metadata.
_MAPS = (".shp", ".gpkg", ".kml", ".kmz", ".geojson")


def split_suffix(name: str) -> tuple[str, str]:
    """The name without its suffix, and the suffix, both in lower case."""
    stem, suffix = os.path.splitext(name.lower())
    return (stem[:-4], ".shp.xml") if name.lower().endswith(".shp.xml") else (stem, suffix)


def with_parts_joined(files: Sequence[InputFile]) -> list[InputFile]:
    """The files without the other parts of Shapefiles, which become the companions of their .shp."""
    layers = {split_suffix(file.name)[0]: file for file in files if split_suffix(file.name)[1] == ".shp"}
    whole = []
    for file in files:
        stem, suffix = split_suffix(file.name)
        if suffix in shapefile.PARTS and stem not in layers:
            raise InputError("it is one part of a Shapefile; open it together with its .shp", file=file.name)
        if suffix in shapefile.PARTS:
            layers[stem].companions[suffix] = file.data
        elif suffix not in shapefile.INDEXES or stem not in layers:
            whole.append(file)
    return whole


def members_of(file: InputFile) -> list[InputFile]:
    """The files in an archive that hold tables or layers. Any other file, a workbook too, stands for itself."""
    if not file.is_archive:
        return [file]
    names = [name for name in file.archive.names if not _is_litter(name)]
    wanted = _readable(names)
    if (refusal := foreign.archive_refusal(names)) and (not wanted or "_rels/.rels" in file.archive):
        raise InputError(refusal)
    if any(known.recognises and known.recognises(file) for known in FORMATS):
        return [file]
    if not wanted:
        raise InputError(f"the archive holds no file in a format that Hopplan reads, only {some(names) or 'folders'}")
    if all(split_suffix(name)[1] == ".kml" for name in wanted) and len(wanted) == 1:  # A KMZ.
        return [replace(file, data=file.archive.read(wanted[0]), notes=[], layers=[])]
    stems = {split_suffix(name)[0] for name in wanted}
    if others := [name for name in names if split_suffix(name)[0] not in stems and name != shapefile.SIDECAR]:
        file.notes.append(f"Left out {counted(len(others), 'other file')} of the archive: {some(others)}.")
    layers = [os.path.splitext(name)[0] for name in wanted]
    chosen = file.choose_layers(list(dict.fromkeys(layers)))
    return [_member(file, name) for name, layer in zip(wanted, layers, strict=True) if layer in chosen]


def _is_litter(name: str) -> bool:
    return any(part.startswith((".", "~$")) or part == "__MACOSX" for part in PurePosixPath(name).parts if part != "..")


def _readable(names: Iterable[str]) -> list[str]:
    suffixes = {suffix for known in FORMATS for suffix in known.suffixes} - {".zip", *shapefile.PARTS}
    found = [name for name in names if split_suffix(name)[1] in suffixes]
    has_maps = any(split_suffix(name)[1] in _MAPS for name in found)
    has_data = any(split_suffix(name)[1] not in _PROSE for name in found)
    unwanted = _PROSE if has_maps else (".txt",) if has_data else ()
    return sorted((name for name in found if split_suffix(name)[1] not in unwanted), key=_order)


def _order(name: str) -> tuple[bool, str]:
    return split_suffix(name)[0] != "nodes", name


def _member(file: InputFile, name: str) -> InputFile:
    stem, suffix = os.path.splitext(name)
    parts = {part: stem + part for part in shapefile.PARTS} | {shapefile.SIDECAR: shapefile.SIDECAR}
    companions = {
        part: file.archive.read(path)
        for part, path in parts.items()
        if suffix.lower() == ".shp" and path in file.archive
    }
    data = file.archive.read(name)
    if suffix.lower() == ".kmz":
        inner = InputFile(name, data)
        data = next((inner.archive.read(each) for each in inner.archive.names if each.lower().endswith(".kml")), data)
    return InputFile(
        f"{file.name}/{name}", data, file.options, companions=companions, is_for_streets=file.is_for_streets
    )
