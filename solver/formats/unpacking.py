"""Makes files that can be read one by one: archives are opened, and files that belong together are joined."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from solver.formats import foreign, limits
from solver.formats.catalogue import FORMATS
from solver.formats.maps import geopackage, shapefile
from solver.formats.quoting import some
from solver.formats.registry import InputFile
from solver.model.errors import InputError
from solver.model.phrases import counted

# The suffixes of the files that are read with another of the same name. A .prj goes to the first that is there.
_COMPANIONS = {".shp": shapefile.PARTS, ".csv": (".prj",), ".gpkg": (geopackage.LOG,)}
# Indexes, styles and metadata that a GIS leaves beside a layer.
_LEFT_BY_A_GIS = re.compile(r"\.(?:sb[nx]|ai[nh]|[qf]ix|qpj|qm[dl]|lyrx?|sld|csvt|gpkg-shm|shp\.xml)")
_PROSE = (".txt", ".xml", ".json")  # Beside a map layer these are its licence and its metadata.
_MAPS = (".shp", ".gpkg", ".kml", ".kmz", ".geojson")


def split_suffix(name: str) -> tuple[str, str]:
    """The name without its suffix, and the suffix, both in lower case."""
    if metadata := re.fullmatch(r"(.*)\.shp\.[a-z.]*xml", name.lower()):
        return metadata[1], ".shp.xml"
    return os.path.splitext(name.lower())


def paths_beside(path: str) -> list[str]:
    """The files on disk that are read with this one. Any part of a Shapefile stands for the whole."""
    stem, suffix = os.path.splitext(path)

    def present(suffixes: Iterable[str]) -> list[str]:
        spellings = ((stem + each, stem + each.upper()) for each in suffixes if each != suffix.lower())
        return [found for each in spellings if (found := next(filter(os.path.isfile, each), None))]

    if suffix.lower() in (".shp", *shapefile.PARTS):
        return present((".shp", *shapefile.PARTS))
    return [] if suffix.lower() == ".csv" and present([".shp"]) else present(_COMPANIONS.get(suffix.lower(), ()))


def with_parts_joined(files: Sequence[InputFile]) -> list[InputFile]:
    """The files without those that only go with another, which become its companions."""
    by_name = {split_suffix(file.name): file for file in files}
    whole = []
    for file in files:
        stem, suffix = split_suffix(file.name)
        owners = [each for each in _COMPANIONS if (stem, each) in by_name]
        if owner := next((each for each in owners if suffix in _COMPANIONS[each]), None):
            by_name[stem, owner].companions[suffix] = file.data
        elif suffix in shapefile.PARTS:
            raise InputError("it is one part of a Shapefile; open it together with its .shp", file=file.name)
        elif not (owners and _LEFT_BY_A_GIS.fullmatch(suffix)):
            whole.append(file)
    return whole


def members_of(file: InputFile) -> list[InputFile]:
    """The files in an archive that hold tables or layers. Any other file, a workbook too, stands for itself."""
    return _members(file, [], depth=1)


def _members(file: InputFile, opened: list[InputFile], depth: int) -> list[InputFile]:
    """Archives may hold others, so the limits count for all that are `opened` together."""
    if not file.is_archive:
        return [file]
    opened.append(file)
    limits.check(depth, limits.NESTED_ARCHIVES, "archives inside one another")
    limits.check(sum(len(each.archive.names) for each in opened), limits.ARCHIVED_FILES, "files")
    limits.check(sum(each.archive.unpacked_bytes for each in opened), limits.UNPACKED_BYTES, "bytes unpacked")
    names = [name for name in file.archive.names if not _is_litter(name)]
    wanted = _readable(names)
    if (refusal := foreign.archive_refusal(names)) and (not wanted or "_rels/.rels" in file.archive):
        raise InputError(refusal)
    if any(known.recognises and known.recognises(file) for known in FORMATS):
        return [file]
    if not wanted:
        raise InputError(f"the archive holds no file in a format that Hopplan reads, only {some(names) or 'folders'}")
    wanted = _documents_of_kmz(file, wanted) or wanted
    if len(wanted) == 1 and split_suffix(wanted[0])[1] == ".kml":
        return [replace(file, data=file.archive.read(wanted[0]), notes=[], layers=[])]
    stems = {split_suffix(name)[0] for name in wanted}
    if others := [name for name in names if split_suffix(name)[0] not in stems and name != shapefile.SIDECAR]:
        file.notes.append(f"Left out {counted(len(others), 'other file')} of the archive: {some(others)}.")
    chosen = file.choose_layers(list(dict.fromkeys(os.path.splitext(name)[0] for name in wanted)))
    has_maps, found = any(split_suffix(name)[1] in _MAPS for name in wanted), []
    for name in (name for name in wanted if os.path.splitext(name)[0] in chosen):
        member = _member(file, name)
        member.is_enclosure = has_maps and split_suffix(name)[1] not in _MAPS
        found += _members(member, opened, depth + 1)
        file.notes += [f"{name}: {note}" for note in member.notes]
        file.layers += member.layers if len(member.layers) > 1 else []
    return found


def _documents_of_kmz(file: InputFile, wanted: list[str]) -> list[str]:
    """GDAL puts each layer in a KML of its own, and only links to them in doc.kml. Tables there are attachments."""
    documents = [name for name in wanted if split_suffix(name)[1] == ".kml"]
    if split_suffix(file.name)[1] != ".kmz" and documents != wanted:
        return []
    return [name for name in documents if b"Placemark" in file.archive.read(name)] or documents


def _is_litter(name: str) -> bool:
    return any(part.startswith((".", "~$")) or part == "__MACOSX" for part in PurePosixPath(name).parts if part != "..")


def _readable(names: Iterable[str]) -> list[str]:
    suffixes = {suffix for known in FORMATS for suffix in known.suffixes} - {*shapefile.PARTS}
    found = [name for name in names if split_suffix(name)[1] in suffixes]
    has_maps = any(split_suffix(name)[1] in _MAPS for name in found)
    has_data = any(split_suffix(name)[1] not in _PROSE for name in found)
    unwanted = _PROSE if has_maps else (".txt",) if has_data else ()
    return sorted((name for name in found if split_suffix(name)[1] not in unwanted), key=_order)


def _order(name: str) -> tuple[bool, str]:
    return split_suffix(name)[0] != "nodes", name


def _member(file: InputFile, name: str) -> InputFile:
    stem, suffix = split_suffix(name)
    is_taken = suffix == ".csv" and f"{stem}.shp" in file.archive
    paths = {part: stem + part for part in _COMPANIONS.get(suffix, ()) if not is_taken}
    paths |= {shapefile.SIDECAR: shapefile.SIDECAR} if suffix == ".shp" else {}
    return InputFile(
        f"{file.name}/{name}",
        file.archive.read(name),
        file.options,
        companions={part: file.archive.read(path) for part, path in paths.items() if path in file.archive},
        is_for_streets=file.is_for_streets,
    )
