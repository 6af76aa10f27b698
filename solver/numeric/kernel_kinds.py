"""Two more ways to compile, for loops that call Python and kernels in turn thousands of times a second."""

from __future__ import annotations

from solver.numeric.compiled import Function, kernel, subroutine


def brief_kernel(function: Function) -> Function:
    """A `kernel` that keeps the GIL, because to get it back from another thread would take longer than the work."""
    return _with_options(kernel(function), nogil=False)


def step(function: Function) -> Function:
    """A `subroutine` that may make and return arrays. It compiles faster than a kernel, since Python cannot call it."""
    return _with_options(subroutine(function), _nrt=True)


def _with_options(dispatcher: Function, **options: bool) -> Function:
    """With the compiler off, as during a cold start, it is the plain function, which has no options."""
    getattr(dispatcher, "targetoptions", {}).update(options)
    return dispatcher
