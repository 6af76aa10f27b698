"""A network as arrays, which is all that engines see."""

from solver.problem.plan import Plan
from solver.problem.problem import Problem

__all__ = ["Plan", "Problem"]
