"""The candidate links, and how often the plan uses each. Memory grows with the links."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engines.annealing.chance import below, exponential
from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, kernel, subroutine, wide
from solver.problem import Problem

LINK = record_type(
    cost=float,
    length=float,
    u=np.int32,
    v=np.int32,
    uses=np.int32,  # by paths
    bars=np.int8,  # the reasons why the path being routed may not use it
    is_listed=bool,
    is_loose=bool,
)
SITE = record_type(
    start=int,  # its links are by_cost[start:end]: up to `inner` those to a root, then the others
    inner=int,
    end=int,
    num_listed=int,  # its listed links are listed[start : start + num_listed]
    min_hops=int,  # to a root, over all candidate links
    min_length=float,
    least_cost=float,  # of its cheapest link
    root_cost=float,  # of its cheapest link to a root, or infinity
    bars=int,
    is_waiting=bool,  # whether the move has still to route one of its own paths
)
COUNTS = record_type(num_roots=int, num_loose=int, work=int)


class CoreLinks(NamedTuple):
    """A link is *listed* at its ends while it is built. During a move, so are the *loose* links: those that the move
    has freed or offers, which routing sees at a discount."""

    links: Records
    sites: Records
    by_cost: NDArray[np.int32]
    listed: NDArray[np.int32]
    loose: NDArray[np.int32]
    counts: Record  # `work` counts elementary steps, as a clock that is the same on every machine


def new_core(problem: Problem) -> CoreLinks:
    num_links = len(problem.links)
    links, sites, counts = np.zeros(num_links, LINK), np.zeros(problem.num_sites, SITE), new_record(COUNTS)
    links["u"], links["v"] = problem.links.T
    links["cost"], links["length"] = problem.link_cost, problem.path_rule.link_length
    degree = np.bincount(problem.links.ravel(), minlength=len(sites))
    sites["start"] = sites["end"] = np.cumsum(degree) - degree
    counts["num_roots"] = problem.num_roots
    # Links are sorted by their ends, so those at a root come first.
    num_root_links = np.searchsorted(problem.links[:, 0], problem.num_roots)
    sites["inner"] = sites["start"] + np.bincount(problem.links[:num_root_links, 1], minlength=len(sites))
    root_costs, other_costs = np.split(problem.link_cost, [num_root_links])
    order = np.append(np.argsort(root_costs, kind="stable"), np.argsort(other_costs, kind="stable") + num_root_links)
    sites["min_hops"][problem.num_roots :], sites["min_length"][problem.num_roots :] = len(sites), np.inf
    sites["root_cost"] = sites["least_cost"] = np.inf
    np.minimum.at(sites["root_cost"], problem.links[:num_root_links, 1], root_costs)
    by_cost, listed, loose = (np.zeros(size * num_links, np.int32) for size in (2, 2, 1))
    core = CoreLinks(links, sites, by_cost, listed, loose, counts)
    _index(core, order, np.arange(len(sites)), np.arange(len(sites)) < problem.num_roots)
    return core


def set_built_links(core: CoreLinks, built: Ints) -> None:
    """Give each of these links one use, and all others none."""
    links, sites = core.links, core.sites
    links["uses"] = links["is_listed"] = False
    links["uses"][built] = links["is_listed"][built] = True
    ends = np.append(links["u"][built], links["v"][built])
    order, sites["num_listed"] = np.argsort(ends, kind="stable"), np.bincount(ends, minlength=len(sites))
    rank = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    core.listed[sites["start"][ends[order]] + rank] = np.tile(built, 2)[order]


@kernel
def _index(core: CoreLinks, order: Ints, queue: Ints, is_queued: NDArray[np.bool_]) -> None:
    """Enter each link at its ends. Then find the least hops and length to a root, by correcting labels."""
    for number in order:
        for end in (core.links[number].u, core.links[number].v):
            core.by_cost[core.sites[end].end] = number
            core.sites[end].end += 1
            core.sites[end].least_cost = min(core.sites[end].least_cost, core.links[number].cost)
    done, size = 0, core.counts.num_roots
    while done < size:
        u = queue[done % len(queue)]
        near, is_queued[u] = core.sites[u], False
        done += 1
        for position in range(near.start, near.end):
            link = core.links[core.by_cost[position]]
            v = other_end(link, u)
            far, hops, length = core.sites[v], near.min_hops + 1, near.min_length + link.length
            if hops < far.min_hops or length < far.min_length:
                far.min_hops, far.min_length = min(hops, far.min_hops), min(length, far.min_length)
                if not is_queued[v]:
                    queue[size % len(queue)], is_queued[v] = v, True
                    size += 1


@subroutine
def other_end(link: Record, site: int) -> int:
    return wide(link.u) + link.v - site


@inlined
def change_uses(core: CoreLinks, number: int, change: int) -> float:
    """Add 1 or -1 to a link's uses, and return the change in cost."""
    link = core.links[number]
    link.uses += change
    if link.uses > 0 and link.uses != change:
        return 0.0
    offer(core, number)
    return change * link.cost


@inlined
def offer(core: CoreLinks, number: int) -> None:
    """List a link until the move ends, or for as long as it is used."""
    link = core.links[number]
    if not link.is_loose:
        core.loose[core.counts.num_loose], link.is_loose = number, True
        core.counts.num_loose += 1
    if not link.is_listed:
        link.is_listed = True
        for end in (link.u, link.v):
            core.listed[core.sites[end].start + core.sites[end].num_listed] = number
            core.sites[end].num_listed += 1


@subroutine
def unlist_unused_links(core: CoreLinks) -> None:
    for index in range(core.counts.num_loose):
        number = core.loose[index]
        link = core.links[number]
        link.is_loose, link.is_listed = False, link.uses > 0
        if not link.is_listed:
            for end in (link.u, link.v):
                site = core.sites[end]
                site.num_listed -= 1
                position = site.start
                while core.listed[position] != number:
                    position += 1
                core.listed[position] = core.listed[site.start + site.num_listed]
    core.counts.num_loose = 0


@subroutine
def cheap_link(core: CoreLinks, stream: Record, number: int) -> int:
    """A random link from a site to one that is no root, most often one of its cheapest."""
    site = core.sites[number]
    if site.inner == site.end:
        return NONE
    return wide(core.by_cost[site.inner + int(4 * exponential(stream)) % (site.end - site.inner)])


@subroutine
def listed_link(core: CoreLinks, stream: Record, number: int) -> int:
    site = core.sites[number]
    return wide(core.listed[site.start + below(stream, site.num_listed)]) if site.num_listed else NONE


@subroutine
def nearby(core: CoreLinks, stream: Record, site: int) -> int:
    """A random neighbour, most often one of the nearest. A site with none stands for itself."""
    link = cheap_link(core, stream, site)
    return site if link == NONE else other_end(core.links[link], site)
