"""Cheapest survivable, hop-limited networks: read one, solve it, check the plan."""

from solver.check import check
from solver.engines import ENGINES
from solver.formats import read, write
from solver.model.errors import CheckError, HopplanError, InputError
from solver.model.network import Kind, Link, Network, Node, Pricing
from solver.model.solution import Cost, Progress, Solution, Status, StopReason
from solver.solve import solve, warm_up

__all__ = [
    "ENGINES",
    "CheckError",
    "Cost",
    "HopplanError",
    "InputError",
    "Kind",
    "Link",
    "Network",
    "Node",
    "Pricing",
    "Progress",
    "Solution",
    "Status",
    "StopReason",
    "check",
    "read",
    "solve",
    "warm_up",
    "write",
]
