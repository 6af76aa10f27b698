"""Subroutines that are copied into their callers."""

from __future__ import annotations

from solver.numeric.compiled import Function, subroutine


def inlined(function: Function) -> Function:
    """A call copies seven words for each array that it passes. In a hot loop, that is worth a longer compile."""
    compiled = subroutine(function)
    if hasattr(compiled, "targetoptions"):  # not while kernels run as plain Python
        compiled.targetoptions["forceinline"] = True
    return compiled
