"""Combines sectors of different cores into a cheaper one, by set covering."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.engines.rewiring.pool import FoundCore
from solver.engines.rewiring.sectors import MAX_MEMBERS, Sectors
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.integer_program import IntegerProgram
from solver.numeric.stopped import Stopped

MAX_LP_SECTORS = 1_500  # those from the cheapest cores
MAX_MIP_SECTORS = 120  # those of least reduced cost
MAX_NODES = 30
# These cost more than they gain on so small a program.
QUICK_MIP: dict[str, float | str | bool] = {
    "presolve": "off",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
}


def recombined(
    sectors: Sectors, core: FoundCore, link_cost: Floats, should_stop: Callable[[], bool]
) -> FoundCore | None:
    """A cheaper core for the same facilities, if one is found."""
    slots, ceiling = sectors.slots, link_cost[sorted(core.links)].sum()
    kept = np.flatnonzero(slots["num_facilities"])
    kept = kept[np.argsort(slots["core_cost"][kept], kind="stable")[:MAX_LP_SECTORS]]
    holds = _facilities_held(sectors, kept)[:, core.facilities]
    if ceiling == 0 or not holds.any(axis=0).all():
        return None
    chosen = _cheap_cover(holds, slots["cost"][kept] / ceiling, should_stop)
    if chosen is None:
        return None
    links: set[int] = set()
    for number in kept[chosen]:
        first = slots["num_facilities"][number]
        links.update(sectors.members[number, first : first + slots["num_links"][number]].tolist())
    saving = ceiling - link_cost[sorted(links)].sum()
    return replace(core, cost=core.cost - saving, links=frozenset(links)) if saving > 1e-9 * ceiling else None


def _facilities_held(sectors: Sectors, kept: Ints) -> Bools:
    """Sectors x sites."""
    rows, columns = np.nonzero(np.arange(MAX_MEMBERS) < sectors.slots["num_facilities"][kept, None])
    holds = np.zeros((len(kept), len(sectors.places)), bool)
    holds[rows, sectors.members[kept[rows], columns]] = True
    return holds


def _cheap_cover(holds: Bools, cost: Floats, should_stop: Callable[[], bool]) -> Ints | None:
    """Sectors that hold every facility between them. It looks only for those that cost less than 1 in all."""
    solved = _program(holds, cost, is_binary=False).solve_lp(should_stop)
    if solved is None or (room := 1 - 1e-7 - cost @ solved[0]) <= 0:
        return None
    shares, reduced_cost = solved
    chosen = np.flatnonzero(shares > 1e-6)
    if shares[chosen].min() > 1 - 1e-6:
        return chosen
    # A cover costs at least the LP's value plus the reduced cost of any of its sectors.
    hopeful = np.lexsort((-shares, reduced_cost))[: min(MAX_MIP_SECTORS, (reduced_cost < room).sum())]
    with suppress(Stopped):
        if (point := _program(holds[hopeful], cost[hopeful], is_binary=True).solve(should_stop)) is not None:
            return hopeful[point > 0.5]
    return None


def _program(holds: Bools, cost: Floats, is_binary: bool) -> IntegerProgram:
    program = IntegerProgram(mip_max_nodes=MAX_NODES, **QUICK_MIP)
    program.add_columns(cost, is_binary)
    sectors, facilities = np.nonzero(holds)
    program.add_rows(holds.shape[1], (facilities, sectors, 1.0), lower=1.0)
    return program
