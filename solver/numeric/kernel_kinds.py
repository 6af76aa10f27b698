"""Two more ways to compile, for loops that call Python and kernels in turn thousands of times a second."""

from __future__ import annotations

from typing import Any, cast

from solver.numeric.compiled import Function, kernel, subroutine


def brief_kernel(function: Function) -> Function:
    """A `kernel` that keeps the GIL, because to get it back from another thread would take longer than the work."""
    dispatcher = kernel(function)
    cast(Any, dispatcher).targetoptions["nogil"] = False
    return dispatcher


def step(function: Function) -> Function:
    """A `subroutine` that may make and return arrays. It compiles faster than a kernel, since Python cannot call it."""
    dispatcher = subroutine(function)
    cast(Any, dispatcher).targetoptions["_nrt"] = True
    return dispatcher
