"""What a format is, and how one is found. Every module here that defines `FORMAT` is one."""

from __future__ import annotations

import importlib
import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path, PurePath
from typing import Any

from solver.formats import json_text, limits
from solver.formats.decoding import decode
from solver.formats.files import check_size
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Contents
from solver.model.errors import InputError
from solver.model.network import Network

_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook; save it as .xlsx or .csv",
    b"\x00\x00\x27\x0a": "a shapefile; export the layer as GeoJSON",
    b"SQLite format 3": "a GeoPackage or another database; export the layer as GeoJSON",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF-": "a PDF, which holds no table that Hopplan can read",
}


@dataclass
class InputFile:
    """A file on its way in. Readers add to `notes` whatever they guess or leave out."""

    name: str
    data: bytes
    options: ImportOptions = field(default_factory=ImportOptions)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_size(len(self.data), limits.FILE_BYTES, self.name)
        for signature, what in _FOREIGN.items():
            if self.data.startswith(signature):
                raise InputError(f"it is {what}", file=self.name)

    @property
    def stem(self) -> str:
        """What to call a network that has no name of its own."""
        return PurePath(self.name).stem.encode(errors="replace").decode()

    @property
    def is_archive(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        text = decode(self.data, self.options.encoding, self.notes)
        if not text or text.isspace():
            raise InputError("the file is empty")
        return text

    @cached_property
    def json(self) -> Any:
        return json_text.parse(self.text)

    def starts_with(self, pattern: re.Pattern[str]) -> bool:
        return not self.is_archive and pattern.match(self.text[:10_000]) is not None

    def json_field(self, name: str) -> Any:
        """A top-level field, or None if the file has none such or is not JSON."""
        return self.json.get(name) if self.starts_with(_JSON_OBJECT) else None


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    read: Callable[[InputFile], Contents | Network]
    recognises: Callable[[InputFile], bool] | None = None  # None: any text that no other format claims.
    writers: dict[str, Callable[[Network], bytes]] = field(default_factory=dict)  # By suffix.


@cache
def formats() -> list[Format]:
    names = sorted(module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = (importlib.import_module(f"{__package__}.{name}") for name in names)
    return [module.FORMAT for module in modules if hasattr(module, "FORMAT")]


def format_of(file: InputFile) -> Format:
    """The content decides, since files get renamed. The suffix picks who explains a damaged file."""
    suffix = PurePath(file.name).suffix.lower()
    claims = [known for known in formats() if known.recognises and known.recognises(file)]
    claims += [known for known in formats() if suffix in known.suffixes]
    claims += [known for known in formats() if known.recognises is None]
    return claims[0]
