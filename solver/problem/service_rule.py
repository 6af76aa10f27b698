"""What the assignment of clients must satisfy."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.numeric.arrays import Floats, Ints

UNSERVED = -1  # in an assignment, in place of a server


@dataclass(frozen=True, eq=False)
class ServiceRule:
    """Every rule on service, as arrays. Without capacities and a coverage target, clients are independent."""

    demand: Floats  # for each client
    penalty: Floats  # for each client: the cost of leaving it out, or infinity if it must be served
    capacity: Floats  # for each server, or infinity
    min_served: float = 0.0  # the demand that the coverage target asks for

    @cached_property
    def load_limit(self) -> Floats:
        """`capacity` plus half of what the checker allows for rounding. Searches compare with this."""
        return self.capacity + np.maximum(5e-7, 5e-15 * self.capacity)

    @cached_property
    def least_served(self) -> float:
        """`min_served` less half of what the checker allows for rounding."""
        return self.min_served - max(5e-7, 5e-15 * self.min_served)

    @cached_property
    def room(self) -> Floats:
        """`load_limit`, and then at the index UNSERVED the demand that the coverage target leaves over."""
        return np.append(self.load_limit, self.demand.sum() - self.least_served if self.least_served > 0 else np.inf)

    @cached_property
    def demand_unit(self) -> float:
        """A power of two to divide demands by, which brings them to a size that LPs handle well."""
        largest = self.demand.max(initial=0.0)
        return 1.0 if largest == 0 or 1 <= largest <= 1e4 else float(2.0 ** (np.ceil(np.log2(largest)) - 10))

    def loads(self, assignment: Ints) -> Floats:
        """The demand that each server serves."""
        is_served = assignment != UNSERVED
        return np.bincount(assignment[is_served], self.demand[is_served], len(self.capacity)).astype(float)

    def overloaded(self, assignment: Ints) -> Ints:
        return np.flatnonzero(self.loads(assignment) > self.load_limit)

    def allows(self, assignment: Ints) -> bool:
        """Whether it keeps the capacities and the coverage target, and leaves out only optional clients."""
        loads = self.loads(assignment)
        may_leave_out = np.isfinite(self.penalty[assignment == UNSERVED]).all()
        return bool(may_leave_out and (loads <= self.load_limit).all() and loads.sum() >= self.least_served)
