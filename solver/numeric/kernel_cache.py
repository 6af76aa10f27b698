"""Keeps compiled kernels on disk.

numba's own cache does not notice a change to a function that a kernel calls in another file, raises an error on a
damaged file, and makes paths too long for Windows. Here a kernel is one file, named after all that went into it.
"""

from __future__ import annotations

import hashlib
import inspect
import os
import pickle
import re
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

KEEP_SECONDS = 90 * 24 * 3600  # Kernels of earlier releases are removed once nothing has loaded them for this long.

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from solver\.([\w.]+) import (\(.*?\)|.*?$)", re.MULTILINE | re.DOTALL)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """Never beside the code, where only an administrator may be allowed to write."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return (Path(chosen) if chosen else platformdirs.user_cache_path("hopplan", appauthor=False)) / "kernels"


class KernelCache(NullCache):
    """A file that is missing, damaged or cannot be written only means that the kernel is compiled again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        name, sources = function.__name__, source_digest(Path(inspect.getfile(function)))
        self.prefix = f"{name[:24]}-{_short_hash(name, sources)}"
        self.is_loaded = False
        _CACHES.append(self)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        path = self._path(sig, target_context.codegen())
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:  # Damaged machine code would crash the whole process.
            return None
        try:
            loaded = CompileResult._rebuild(target_context, *pickle.loads(payload))
        except ImportError:  # An earlier release had the same source in another module.
            return None
        with suppress(OSError):
            os.utime(path)
        self.is_loaded = True
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        self.is_loaded = True
        if data.library.has_dynamic_globals:  # It holds addresses that mean nothing to another process.
            return
        path, payload = self._path(sig, data.codegen), serialize.dumps(data._reduce())
        draft = path.with_name(f"{uuid.uuid4().hex[:12]}.tmp")
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
            _remove_unused(path.parent)

    def _path(self, signature: Any, codegen: Any) -> Path:
        tools = sys.version, numba.__version__, llvmlite.__version__, codegen.magic_tuple()
        return cache_folder() / f"{self.prefix}-{_short_hash(str(signature), tools)}.kernel"


_CACHES: list[KernelCache] = []


def compiled_share() -> float:
    """The share of the imported kernels that this process has loaded, or that another has put in the cache."""
    stored = set()
    with suppress(OSError):
        stored = {name.rpartition("-")[0] for name in os.listdir(cache_folder())}
    return sum(each.is_loaded or each.prefix in stored for each in _CACHES) / max(1, len(_CACHES))


def _short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


@cache
def source_digest(file: Path) -> str:
    """Covers the file, the solver's modules that it imports, and what those import if they hold compiled code."""
    files, digest = [file], hashlib.sha256()
    for each in files:
        source = each.read_bytes()
        digest.update(source)
        if b"solver.numeric.compiled" in source:
            files += [module for module in _imported_files(source) if module not in files]
    return digest.hexdigest()


def _imported_files(source: bytes) -> list[Path]:
    files = []
    for module, names in _IMPORT.findall(source):
        stem = _PACKAGE.joinpath(*module.decode().split("."))
        files += [stem.with_suffix(".py"), *(stem / f"{name}.py" for name in re.findall(r"\w+", names.decode()))]
    return [file for file in dict.fromkeys(files) if file.is_file()]


@cache
def _remove_unused(folder: Path) -> None:
    for path in [*folder.glob("*.kernel"), *folder.glob("*.tmp")]:
        if path.stat().st_mtime < time.time() - KEEP_SECONDS:
            path.unlink()
