"""Remembers the cheapest way seen to connect each set of facilities.

Without its roots a core falls into *sectors*. No path passes through a root, so a sector's links give its facilities
their paths whatever else is built. So sectors of different cores can be combined.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engines.annealing.link_uses import CoreLinks, other_end
from solver.engines.annealing.open_servers import OpenServers, is_open
from solver.engines.annealing.record_arrays import Record, Records, new_record, record_type
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, subroutine, wide
from solver.problem import Problem

NUM_SLOTS = 8_192
MAX_MEMBERS = 128  # A sector with more facilities and links is not kept.

SECTOR = record_type(
    key=int,  # a hash of its facilities
    cost=float,  # of its links
    core_cost=float,  # the least of the cores that had these facilities in one sector
    num_facilities=int,  # 0 in an empty slot
    num_links=int,
    num_sites=int,
    excess=int,
)
PLACE = record_type(key=int, visit=int)


class Sectors(NamedTuple):
    """A hash table. Of two sets that share a slot, the one from the cheaper core stays."""

    slots: Records
    members: NDArray[np.int32]  # for each slot: its facilities, then its links
    places: Records  # for each site: its share of a key, and the number of the last core in which it was visited
    queue: Ints  # the sites of `current`
    current: Record


def new_sectors(problem: Problem) -> Sectors:
    places = np.zeros(problem.num_sites, PLACE)
    places["key"] = np.random.default_rng(0).integers(1 << 62, size=len(places))
    slots, members = np.zeros(NUM_SLOTS, SECTOR), np.zeros((NUM_SLOTS, MAX_MEMBERS), np.int32)
    return Sectors(slots, members, places, np.zeros(len(places), np.int64), new_record(SECTOR))


@subroutine
def note_sectors(sectors: Sectors, core: CoreLinks, service: OpenServers, witnesses: Records, core_cost: float) -> None:
    """Enter each sector whose facilities obey every rule."""
    found, visit = sectors.current, sectors.places[0].visit + 1
    sectors.places[0].visit = visit  # A root is in no sector, so its entry can count the cores.
    for index in range(core.counts.num_roots + 1, service.size.num_open):
        if sectors.places[service.open[index]].visit == visit:
            continue
        _explore(sectors, core, service, witnesses, service.open[index], visit)
        if found.excess or found.num_facilities + found.num_links > MAX_MEMBERS:
            continue
        slot = sectors.slots[found.key % NUM_SLOTS]
        is_known = slot.key == found.key
        is_from_cheaper_core = slot.num_facilities == 0 or core_cost < slot.core_cost
        if is_from_cheaper_core:
            slot.core_cost = core_cost
        if found.cost < slot.cost if is_known else is_from_cheaper_core:
            _store(sectors, core, service, found.key % NUM_SLOTS)


@inlined
def _explore(
    sectors: Sectors, core: CoreLinks, service: OpenServers, witnesses: Records, facility: int, visit: int
) -> None:
    """Describe the facility's sector in `sectors.current`, breadth-first."""
    found, queue, done = sectors.current, sectors.queue, wide(0)
    found.key, found.cost, found.num_facilities, found.num_links, found.num_sites, found.excess = 0, 0.0, 0, 0, 1, 0
    queue[0], sectors.places[facility].visit = facility, visit
    while done < found.num_sites:
        u = queue[done]
        done += 1
        if is_open(service, u):
            found.key ^= sectors.places[u].key
            found.num_facilities += 1
            found.excess += witnesses[u, 0].excess
        for position in range(core.sites[u].start, core.sites[u].start + core.sites[u].num_listed):
            link = core.links[core.listed[position]]
            v = other_end(link, u)
            if link.uses and v < u:  # A root's number is below every other site's, so each link counts once.
                found.cost += link.cost
                found.num_links += 1
            if link.uses and v >= core.counts.num_roots and sectors.places[v].visit != visit:
                queue[found.num_sites], sectors.places[v].visit = v, visit
                found.num_sites += 1
    core.counts.work += 3 * done


@inlined
def _store(sectors: Sectors, core: CoreLinks, service: OpenServers, number: int) -> None:
    found, slot = sectors.current, sectors.slots[number]
    slot.key, slot.cost, slot.num_facilities, slot.num_links = found.key, found.cost, 0, 0
    for index in range(found.num_sites):
        u = sectors.queue[index]
        if is_open(service, u):
            sectors.members[number, slot.num_facilities] = u
            slot.num_facilities += 1
        for position in range(core.sites[u].start, core.sites[u].start + core.sites[u].num_listed):
            link = core.links[core.listed[position]]
            if link.uses and other_end(link, u) < u:
                sectors.members[number, found.num_facilities + slot.num_links] = core.listed[position]
                slot.num_links += 1
