"""Ways to a root over built links. They cost nothing, so a search that reaches one need go no further."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.link_uses import CoreLinks, other_end
from solver.engines.annealing.record_arrays import Record, Records, new_record, record_type
from solver.engines.annealing.sharing import Sharing, is_at_risk
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, subroutine, wide

MAX_FREE_WAYS = 600  # They are found anew for each path, so in a large core only those near a root are.

FREE_WAY = record_type(stamp=int, link=int, hops=int, length=float)  # `link` is its first
STATE = record_type(stamp=int)


class FreeWays(NamedTuple):
    """A site's way holds if it has the current stamp, so nothing need be cleared."""

    ways: Records  # for each site
    queue: Ints
    state: Record


def new_free_ways(num_sites: int) -> FreeWays:
    return FreeWays(np.zeros(num_sites, FREE_WAY), np.zeros(num_sites, np.int64), new_record(STATE))


@inlined
def find_free_ways(
    core: CoreLinks, free: FreeWays, sharing: Sharing, facility: int, hop_limit: int, is_reversed: bool
) -> bool:
    """Breadth-first from the roots, until it reaches the facility. False if the core is too large to search whole.

    `is_reversed` turns the order of each site's links, which breaks ties the other way.
    """
    ways, queue, stamp = free.ways, free.queue, free.state.stamp + 1
    free.state.stamp, done, size, has_risks = stamp, wide(0), wide(0), len(sharing.risks) > 0
    for root in range(core.counts.num_roots):
        if not core.sites[root].bars:
            ways[root].stamp, queue[size] = stamp, root
            size += 1
    while done < size < MAX_FREE_WAYS and ways[queue[done]].hops < hop_limit and ways[facility].stamp != stamp:
        u = queue[done]
        done += 1
        site, near = core.sites[u], ways[u]
        for rank in range(min(site.num_listed, MAX_FREE_WAYS)):
            number = wide(core.listed[site.start + (site.num_listed - 1 - rank if is_reversed else rank)])
            link = core.links[number]
            v = other_end(link, u)
            far = ways[v]
            if far.stamp == stamp or not link.uses or link.bars or core.sites[v].bars:
                continue
            if not (has_risks and is_at_risk(sharing, number)):
                far.stamp, far.link, far.hops, far.length = stamp, number, near.hops + 1, near.length + link.length
                queue[size] = v
                size += 1
    core.counts.work += 6 * size
    return size < MAX_FREE_WAYS


@subroutine
def completes(free: FreeWays, site: int, server: Record, hops: int, length: float) -> bool:
    """Whether the site's free way completes a path that has come this far, within the facility's limits."""
    way = free.ways[site]
    is_short = hops + way.hops <= server.hop_limit and length + way.length <= server.max_length
    return way.stamp == free.state.stamp and is_short
