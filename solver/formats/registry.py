"""What a format is, and what its reader and its writers are given."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Any

from solver.formats import foreign, json_text, limits
from solver.formats.decoding import decode
from solver.formats.files import check_size
from solver.formats.importing import titles
from solver.formats.importing.features import Feature
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Contents
from solver.formats.quoting import some
from solver.formats.zip_files import SIGNATURE, ZipContents
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import counted

_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')
_BINARY_MAPS = re.compile(rb"\x00\x00\x27\x0a|.{4,12}OSMHeader", re.DOTALL)  # A Shapefile, and an .osm.pbf.


@dataclass
class InputFile:
    """A file on its way in. Readers add to `notes` whatever they guess or leave out."""

    name: str
    data: bytes
    options: ImportOptions = field(default_factory=ImportOptions)
    notes: list[str] = field(default_factory=list)
    companions: dict[str, bytes] = field(default_factory=dict)  # Such as a Shapefile's other parts, by suffix.
    is_for_streets: bool = False
    is_enclosure: bool = False  # A table that came in an archive of map layers, and may only describe them.
    layers: list[str] = field(default_factory=list)  # All that it has, once it is read.

    def __post_init__(self) -> None:
        check_size(len(self.data), limits.UNPACKED_BYTES, self.name)

    @property
    def stem(self) -> str:
        """What to call a network that has no name of its own."""
        return PurePath(self.name).stem.encode(errors="replace").decode()

    @property
    def is_archive(self) -> bool:
        return self.data.startswith(SIGNATURE)

    @cached_property
    def archive(self) -> ZipContents:
        return ZipContents(self.data)

    @cached_property
    def is_binary(self) -> bool:
        """Whether it starts as one of the known formats that are not text."""
        return self.is_archive or bool(_BINARY_MAPS.match(self.data) or foreign.binary_refusal(self.name, self.data))

    @cached_property
    def text(self) -> str:
        text = decode(self.data, self.options.encoding, self.notes)
        if not text or text.isspace():
            raise InputError("the file is empty")
        return text

    @cached_property
    def json(self) -> Any:
        if refusal := foreign.json_lines_refusal(self.text):
            raise InputError(refusal)
        return json_text.parse(self.text)

    def starts_with(self, pattern: re.Pattern[str]) -> bool:
        return not self.is_binary and pattern.match(self.text[:10_000]) is not None

    def json_field(self, name: str) -> Any:
        """A top-level field, or None if the file has none such or is not JSON."""
        return self.json.get(name) if self.starts_with(_JSON_OBJECT) else None

    def choose_layers(self, names: Sequence[str]) -> list[str]:
        """Those that `--layer` names, or all if it names none of them. A layer in a folder is 'folder/layer'."""
        self.layers += names
        chosen = [name for name in names if self.asks_for(name)]
        if not chosen and self.is_for_streets:
            chosen = [name for name in names if titles.mentions(name, titles.STREETS)]
        if chosen and (others := [name for name in names if name not in chosen]):
            self.notes.append(f"Left out {counted(len(others), 'layer')} (--layer): {some(others, 6)}.")
        return chosen or list(names)

    def asks_for(self, layer: str) -> bool:
        return any(is_called(layer, name) for name in self.options.layers)


def is_called(layer: str, name: str) -> bool:
    """A layer goes by its own name, and by that of any folder around it."""
    return f"/{name.casefold()}/" in f"/{layer.casefold()}/"


@dataclass
class MapLayers:
    """A network or a plan, ready to be written as a map."""

    name: str
    about: dict[str, Any]  # The network's settings, or the plan's figures.
    is_geographic: bool
    layers: dict[str, list[Feature]]  # "nodes" holds points, and the others lines.

    def require_globe(self, format_name: str) -> None:
        if not self.is_geographic:
            cause = f"{format_name} holds longitude and latitude, and this network lies on a grid"
            raise InputError(f"{cause}; write a GeoPackage, or import it with its coordinate system (--crs)")


@dataclass(frozen=True)
class Format:
    """How files of one format are recognised, read and written."""

    name: str
    suffixes: tuple[str, ...]
    read: Callable[[InputFile], Contents | Network]
    recognises: Callable[[InputFile], bool] | None = None  # None: any text that no other format claims.
    writers: dict[str, Callable[[Network], bytes]] = field(default_factory=dict)  # By suffix.
    map_writers: dict[str, Callable[[MapLayers], bytes]] = field(default_factory=dict)  # They write plans too.
    precedence: int = 0  # Formats that could be taken for another are asked first.
