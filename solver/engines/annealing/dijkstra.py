"""The labels of Dijkstra's search, with limits on hops and length.

A label is a way from the facility to a site. A site may have several, because a dearer way may have fewer hops or be
shorter. Nothing is cleared between searches, so each touches only the sites that it reaches.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, subroutine, wide
from solver.problem import Problem

MAX_VISITS = 8  # the labels of one site that are extended
MAX_LABELS = 2_000_000

LABEL = record_type(key=float, cost=float, length=float, hops=int, site=int, link=int, parent=int)
MARK = record_type(
    search=int,  # The other fields hold if this is the current search.
    cost=float,  # of the site's cheapest label
    hops=int,
    length=float,
    direct_cost=float,  # of its label with the fewest hops
    direct_hops=int,
    direct_length=float,
    num_visits=int,
    visited_hops=int,  # the least of its visited labels
    visited_length=float,
)
STATE = record_type(search=int, num_labels=int, heap_size=int, do_hops_count=bool, hop_price=float)


class Labels(NamedTuple):
    items: Records
    marks: Records  # for each site
    heap: Ints  # the labels that wait for a visit, by key
    state: Record


def new_labels(problem: Problem) -> Labels:
    size, state = 1 + min(2 * MAX_VISITS * len(problem.links), MAX_LABELS), new_record(STATE)
    return Labels(np.zeros(size, LABEL), np.zeros(problem.num_sites, MARK), np.zeros(size, np.int64), state)


@subroutine
def clear_labels(labels: Labels, facility: int, do_hops_count: bool, hop_price: float) -> None:
    """Start a search with label 0, at the facility."""
    state = labels.state
    state.search += 1
    state.num_labels, state.heap_size, state.do_hops_count, state.hop_price = 1, 1, do_hops_count, hop_price
    labels.items[0].site, labels.heap[0] = facility, 0
    _note(labels.marks[facility], state, 0.0, wide(0), 0.0)


@subroutine
def is_dominated(mark: Record, search: int, cost: float, hops: int, length: float) -> bool:
    """Whether the site's cheapest label, or that with the fewest hops, is as good in every way."""
    by_cheapest = (cost >= mark.cost) & (hops >= mark.hops) & (length >= mark.length)
    by_direct = (cost >= mark.direct_cost) & (hops >= mark.direct_hops) & (length >= mark.direct_length)
    return (mark.search == search) & (by_cheapest | by_direct)


@subroutine
def _note(mark: Record, state: Record, cost: float, hops: int, length: float) -> None:
    """Enter a new label in its site's mark."""
    is_first, hops = mark.search != state.search, hops if state.do_hops_count else 0
    if is_first:
        mark.search, mark.num_visits = state.search, 0
    if is_first or cost < mark.cost:
        mark.cost, mark.hops, mark.length = cost, hops, length
    if is_first or hops < mark.direct_hops or (hops == mark.direct_hops and length <= mark.direct_length):
        mark.direct_cost, mark.direct_hops, mark.direct_length = cost, hops, length


@inlined
def add_label(labels: Labels, parent: int, link: int, site: int, cost: float, length: float, hops_left: int) -> None:
    """Queue a label, if there is room."""
    state, number, hops = labels.state, labels.state.num_labels, labels.items[parent].hops + 1
    if number == len(labels.items):
        return
    _note(labels.marks[site], state, cost, hops, length)
    label = labels.items[number]
    label.cost, label.length, label.hops, label.site, label.link, label.parent = cost, length, hops, site, link, parent
    # As in weighted A*: the hops still to come count double, so the search heads for a root.
    label.key = cost + state.hop_price * (hops + 2 * hops_left)
    state.num_labels += 1
    _push(labels, number)


@inlined
def next_label(labels: Labels, ceiling: float) -> int:
    """The first label by key, below the ceiling, with fewer hops or less length than earlier visits to its site."""
    while labels.state.heap_size and labels.items[labels.heap[0]].key < ceiling:
        number = _pop(labels)
        label = labels.items[number]
        mark, hops = labels.marks[label.site], label.hops if labels.state.do_hops_count else 0
        if mark.num_visits == 0:
            mark.visited_hops, mark.visited_length = hops, label.length
        elif mark.num_visits < MAX_VISITS and (hops < mark.visited_hops or label.length < mark.visited_length):
            mark.visited_hops = min(hops, mark.visited_hops)
            mark.visited_length = min(label.length, mark.visited_length)
        else:
            continue
        mark.num_visits += 1
        return number
    return NONE


@inlined
def _push(labels: Labels, number: int) -> None:
    heap, position, key = labels.heap, labels.state.heap_size, labels.items[number].key
    labels.state.heap_size += 1
    while position and key < labels.items[heap[(position - 1) >> 1]].key:
        heap[position] = heap[(position - 1) >> 1]
        position = (position - 1) >> 1
    heap[position] = number


@inlined
def _pop(labels: Labels) -> int:
    labels.state.heap_size -= 1
    heap, items, size = labels.heap, labels.items, labels.state.heap_size
    first, last, position = heap[0], heap[size], wide(0)
    while 2 * position + 1 < size:
        child = 2 * position + 1
        child += child + 1 < size and items[heap[child + 1]].key < items[heap[child]].key
        if items[last].key <= items[heap[child]].key:
            break
        heap[position], position = heap[child], child
    heap[position] = last
    return first
