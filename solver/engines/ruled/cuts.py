"""A point of the master, the demands that it makes on the core, and a cut against it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.numeric.arrays import Floats, Ints

LEAST_VIOLATION = 0.05
GROUPS_PER_FACILITY = 2
NO_CLIENT = -1


class MasterPoint(NamedTuple):
    z: Floats  # for each column of the core
    y: Floats  # for each site; 0 for all but the core's facilities
    x: Floats  # clients x servers; 0 for all but the core's facilities


class Demand(NamedTuple):
    """Is 1 only if one of the facilities is open: the y of a single facility, or the sum of one client's x."""

    facilities: Ints
    client: int = NO_CLIENT


class MasterCut(NamedTuple):
    """Σ weight · z[columns] ≥ constant + Σ need · demand."""

    kind: str
    violation: float
    columns: Ints
    needs: list[tuple[float, Demand]]
    weights: Floats | None = None  # None if all are 1
    constant: float = 0.0


def open_demands(point: MasterPoint) -> tuple[list[Demand], Floats]:
    """Each open facility, and the clients that are shared by facilities which are less open. Also their values."""
    singles = np.flatnonzero(point.y > LEAST_VIOLATION)
    is_used, total = point.x > 1e-6, point.x.sum(axis=1)
    gain = total - (is_used * point.y[: is_used.shape[1]]).max(axis=1, initial=0.0)
    shared: dict[bytes, int] = {}
    for client in np.argsort(-gain)[: (gain > 0.1).sum()].tolist():
        shared.setdefault(is_used[client].tobytes(), client)
    clients = list(shared.values())[: GROUPS_PER_FACILITY * len(singles)]
    demands = [*map(Demand, singles[:, None]), *(Demand(np.flatnonzero(is_used[j]), j) for j in clients)]
    return demands, np.append(point.y[singles], total[clients])
