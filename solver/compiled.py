"""Compiles inner loops with numba, and caches them on disk."""

from __future__ import annotations

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.cpython.unsafe.numbers import trailing_zeros

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets sums be vectorised, but keeps infinity meaningful.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
    "no_cfunc_wrapper": True,
}
_SUBROUTINE_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "_nrt": False}

# numba compiles a function anew for each narrow type and each constant it is called with, unless they are widened.
wide = cast(Callable[[Any], int], np.int64)
lowest_bit = cast(Callable[[np.uint64], np.uint64], trailing_zeros)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and may call only into its own folder."""
    config: Any = numba.config
    previous = config.CACHE_DIR
    config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent, previous)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can be written to, so every start compiles.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        config.CACHE_DIR = previous


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call. It counts no references, so it may not make or return arrays."""
    return cast(Function, numba.njit(**_SUBROUTINE_OPTIONS)(function))


@cache
def _cache_folder(package: Path, chosen: str) -> str:
    """numba notices a change to a kernel's own file only, so the name also depends on the files beside it."""
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    digest = hashlib.sha256(b"".join(source for source in sources if b"solver.compiled" in source))
    default = package / "__pycache__" if os.access(package, os.W_OK) else platformdirs.user_cache_path("hopplan")
    return str(Path(chosen or default) / digest.hexdigest()[:12])
