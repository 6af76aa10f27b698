"""Cheapest survivable, hop-limited networks: read one, solve it, check the plan."""

import sys

from solver import old_names
from solver.check import check
from solver.engines import ENGINES
from solver.formats import read, write
from solver.model.choices import CandidateLinks, Coordinates, Disjoint, FacilityState, Kind, LinkState, StreetState
from solver.model.errors import CheckError, HopplanError, InputError
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node
from solver.model.prices import Pricing
from solver.model.rules import Rule
from solver.model.solution import Cost, Progress, Solution, Status, StopReason
from solver.model.street import Street
from solver.solve import solve, warm_up

__all__ = [
    "ENGINES",
    "CandidateLinks",
    "CheckError",
    "Coordinates",
    "Cost",
    "Disjoint",
    "FacilityState",
    "HopplanError",
    "InputError",
    "Kind",
    "Link",
    "LinkState",
    "Network",
    "Node",
    "Pricing",
    "Progress",
    "Rule",
    "Solution",
    "Status",
    "StopReason",
    "Street",
    "StreetState",
    "check",
    "read",
    "solve",
    "warm_up",
    "write",
]

old_names.register(sys.modules[__name__])
