"""Compiles inner loops with numba, and caches them on disk."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from solver.numeric.kernel_cache import KernelCache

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
if cast(Any, numba.config).DISABLE_JIT:  # Kernels then run as plain Python, as they do during a cold start.

    def lowest_bit(word: np.uint64) -> np.uint64:
        return np.uint64((int(word) & -int(word)).bit_length() - 1)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call. It counts no references, so it may not make or return arrays."""
    return cast(Function, numba.njit(**_SUBROUTINE_OPTIONS)(function))


def brief_kernel(function: Function) -> Function:
    """A `kernel` that keeps the GIL, because to get it back from another thread would take longer than the work."""
    return _with_options(kernel(function), nogil=False)


def step(function: Function) -> Function:
    """A `subroutine` that may make and return arrays. It compiles faster than a kernel, since Python cannot call it."""
    return _with_options(subroutine(function), _nrt=True)


def inlined(function: Function) -> Function:
    """A `subroutine` that is copied into its callers. It compiles more slowly, and saves a hot loop the call."""
    return _with_options(subroutine(function), forceinline=True)


def _with_options(dispatcher: Function, **options: bool) -> Function:
    """With the compiler off, as during a cold start, it is the plain function, which has no options."""
    getattr(dispatcher, "targetoptions", {}).update(options)
    return dispatcher
