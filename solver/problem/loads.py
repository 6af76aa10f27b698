"""Demands and capacities in the units that suit an integer program."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.numeric.arrays import Floats
from solver.problem.service_rule import ServiceRule

MOST_DECIMALS = 4
LARGEST_WHOLE_DEMAND = 1e6


class Loads(NamedTuple):
    """The same assignments fit as under the rule. Whole numbers let a solver round, and leave nothing to tolerances."""

    demand: Floats  # for each client
    room: Floats  # for each server, and last for UNSERVED; infinite where all demand fits
    is_whole: bool


def loads_of(rule: ServiceRule) -> Loads:
    room = np.where(rule.room < rule.demand.sum(), rule.room, np.inf)
    for scale in (10.0**decimals for decimals in range(MOST_DECIMALS + 1)):
        whole = np.round(rule.demand * scale)
        if np.abs(whole / scale - rule.demand).sum() < 1e-8 and 0 < whole.max(initial=0.0) < 2**53:
            unit = float(np.gcd.reduce(whole.astype(np.int64)))
            if whole.max() <= LARGEST_WHOLE_DEMAND * unit:
                return Loads(whole / unit, np.floor(np.floor(room * scale) / unit), True)
            break
    return Loads(rule.demand / rule.demand_unit, room / rule.demand_unit, False)
