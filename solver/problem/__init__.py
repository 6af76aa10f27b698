"""A network as arrays, which is all that engines see."""

from solver.problem.problem import Plan, Problem

__all__ = ["Plan", "Problem"]
