"""A core as a set of built links, and the exchange of links that is being tried."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.link_uses import CoreLinks
from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.numeric.arrays import Ints
from solver.numeric.compiled import subroutine, wide
from solver.problem import Problem

JUNCTION = record_type(
    degree=int,  # in built links
    num_needed=int,  # the least degree: λ for an open facility, and otherwise 0
    first_link=int,  # The links to sites with a higher number are those from `first_link` to `end_link`.
    end_link=int,
)
EXCHANGE = record_type(num_flips=int, change=float, opened=int, closed=int)


class Wiring(NamedTuple):
    """In `core`, a built link has one use. The lists of built links lag behind until an exchange is checked."""

    core: CoreLinks
    junctions: Records  # for each site
    flips: Ints  # the links that the exchange builds or removes
    exchange: Record


def new_wiring(problem: Problem, core: CoreLinks) -> Wiring:
    junctions = np.zeros(problem.num_sites, JUNCTION)
    starts = np.searchsorted(problem.links[:, 0], np.arange(problem.num_sites + 1))
    junctions["first_link"], junctions["end_link"] = starts[:-1], starts[1:]
    most_flips = 4 * (core.sites["end"] - core.sites["start"]).max() + 8
    return Wiring(core, junctions, np.zeros(most_flips, np.int64), new_record(EXCHANGE))


@subroutine
def link_between(links: Records, junctions: Records, u: int, v: int) -> int:
    """The cheapest, or NONE."""
    u, v = min(u, v), max(u, v)
    low, high = junctions[u].first_link, junctions[u].end_link
    guess = low + v - u - 1  # It is right where every pair has one link.
    if low <= guess < high and links[guess].v == v and (guess == low or links[guess - 1].v != v):
        return guess
    while low < high:
        middle = (low + high) >> 1
        if links[middle].v < v:
            low = middle + 1
        else:
            high = middle
    return low if low < junctions[u].end_link and links[low].v == v else NONE


@subroutine
def set_built(links: Records, junctions: Records, flips: Ints, exchange: Record, number: int, is_built: int) -> None:
    """Make it part of the exchange that a link is built (1) or not (0)."""
    if number != NONE and links[number].uses != is_built:
        exchange.change += flip(links[number], junctions)
        flips[exchange.num_flips] = number
        exchange.num_flips += 1


@subroutine
def flip(link: Record, junctions: Records) -> float:
    """Build a link or remove it, and return the change in cost."""
    step = 1 - 2 * wide(link.uses)
    link.uses += step
    junctions[link.u].degree += step
    junctions[link.v].degree += step
    return step * link.cost
