"""The cheapest route between two sites, by A* with the plain distance to the target as its estimate."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.engines.streets.sections import Sections
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine
from solver.numeric.heap import Heap, clear, new_heap, pop, push

SECTION = record_type(
    length=float,
    trench_cost=float,
    toll=float,
    cables=int,  # the new cables in it
    taken_at=int,  # While this equals the tariff's time, one more cable here would expose a facility.
    counted_at=int,  # working space for finding what several paths share
)
ARC = record_type(head=int, section=int)
JUNCTION = record_type(first_arc=int, cost=float, before=int, via=int, reached_at=int)
TARIFF = record_type(
    per_length=float,
    trench_share=float,  # of the trench cost, where no cable lies yet
    if_taken=float,  # the toll on a section that is taken
    noise=float,  # the most by which a section's price is raised at random, as a share
    salt=int,
    time=int,
    num_searches=int,
    work=int,  # a measure of time that is the same on every machine
)


class StreetMap(NamedTuple):
    sections: Records
    arcs: Records
    junctions: Records  # and one more, where the arcs end
    junction_of: Ints  # for each site
    distance: Floats  # sites x junctions, each row filled when it is first needed
    is_measured: Bools
    heap: Heap
    tariff: Record


def new_street_map(streets: Sections) -> StreetMap:
    sections = np.zeros(streets.count, SECTION)
    sections["length"], sections["trench_cost"], sections["taken_at"] = streets.length, streets.trench_cost, NONE
    allowed = np.flatnonzero(streets.is_allowed)
    tails = streets.ends[allowed].ravel()
    order = np.argsort(tails, kind="stable")
    arcs, junctions = np.zeros(len(order), ARC), np.zeros(streets.num_junctions + 1, JUNCTION)
    arcs["head"], arcs["section"] = tails[order ^ 1], allowed[order // 2]
    junctions["first_arc"] = np.searchsorted(tails[order], np.arange(len(junctions)))
    num_sites = len(streets.junction)
    distance, is_measured = np.empty((num_sites, streets.num_junctions)), np.zeros(num_sites, bool)
    heap, tariff = new_heap(streets.num_junctions), new_record(TARIFF)
    return StreetMap(sections, arcs, junctions, streets.junction, distance, is_measured, heap, tariff)


@kernel
def find_route(streets: StreetMap, source: int, target: int, ceiling: float, route: Ints) -> int:
    """Write the sections into `route`, from the target back. Returns their number, or NONE if all cost too much."""
    junctions, tariff, heap, ahead = streets.junctions, streets.tariff, streets.heap, streets.distance[target]
    if not streets.is_measured[target]:
        _measure(streets, target)
    start, goal = streets.junction_of[source], streets.junction_of[target]
    tariff.num_searches += 1
    junctions[start].cost, junctions[start].reached_at = 0.0, tariff.num_searches
    clear(heap)
    push(heap, start, 0.0)
    while heap.size[0] > 0:
        here = pop(heap)
        if here == goal:
            return _write_route(junctions, start, goal, route)
        tariff.work += 12
        for number in range(junctions[here].first_arc, junctions[here + 1].first_arc):
            arc = streets.arcs[number]
            there, cost = junctions[arc.head], junctions[here].cost + _price(streets.sections, tariff, arc.section)
            # A junction that has left the heap is final. Rounding must not reopen it, which could close a loop.
            if there.reached_at == tariff.num_searches and (cost >= there.cost or heap.slot[arc.head] < 0):
                continue
            estimate = cost + tariff.per_length * ahead[arc.head]
            if estimate <= ceiling:
                there.cost, there.before, there.via, there.reached_at = cost, here, arc.section, tariff.num_searches
                push(heap, arc.head, estimate)
    return NONE


@subroutine
def jitter(number: int, salt: int) -> float:
    """From 0 to 1. It looks random, but is the same whenever a search comes back to this number."""
    return (((number + 7) * salt >> 9) & 255) / 255


@subroutine
def _price(sections: Records, tariff: Record, number: int) -> float:
    section = sections[number]
    price = tariff.per_length * section.length
    price += tariff.trench_share * section.trench_cost if section.cables == 0 else 0.0
    price *= 1 + tariff.noise * jitter(number, tariff.salt)
    return price + section.toll + (tariff.if_taken if section.taken_at == tariff.time else 0.0)


@subroutine
def _write_route(junctions: Records, start: int, goal: int, route: Ints) -> int:
    size, here = 0, goal
    while here != start:
        route[size], here = junctions[here].via, junctions[here].before
        size += 1
    return size


@subroutine
def _measure(streets: StreetMap, site: int) -> None:
    """Dijkstra's search, by length alone."""
    distance, heap = streets.distance[site], streets.heap
    distance[:] = np.inf
    distance[streets.junction_of[site]] = 0.0
    clear(heap)
    push(heap, streets.junction_of[site], 0.0)
    while heap.size[0] > 0:
        here = pop(heap)
        for number in range(streets.junctions[here].first_arc, streets.junctions[here + 1].first_arc):
            arc = streets.arcs[number]
            further = distance[here] + streets.sections[arc.section].length
            if further < distance[arc.head]:
                distance[arc.head] = further
                push(heap, arc.head, further)
    streets.is_measured[site] = True
    streets.tariff.work += 12 * len(distance)
