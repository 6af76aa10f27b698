"""What the assignment of clients must satisfy."""

from __future__ import annotations

from dataclasses import dataclass

from solver.numeric.arrays import Floats

UNSERVED = -1  # in an assignment, in place of a server


@dataclass(frozen=True, eq=False)
class ServiceRule:
    """Every rule on service, as arrays. Without capacities and a coverage target, clients are independent."""

    demand: Floats  # for each client
    penalty: Floats  # for each client: the cost of leaving it out, or infinity if it must be served
    capacity: Floats  # for each server, or infinity
    min_served: float = 0.0  # the demand that the coverage target asks for
