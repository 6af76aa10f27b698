"""Whether a facility has its paths over the built links, under every path rule, by depth-first search.

The search gives up after some steps, so only "yes" is certain. Cores are sparse, and it mostly ends in a few dozen.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.link_uses import CoreLinks, other_end
from solver.engines.annealing.record_arrays import NONE, Record, Records, record_type
from solver.engines.annealing.sharing import Sharing, new_sharing
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, subroutine, wide
from solver.problem import Problem

MAX_EXCESS = 2  # the hops by which a facility's paths may be too long for a while
LENGTH_PER_EXCESS = 0.15  # Each such hop also allows this share more length.
MAX_STEPS = 1_500
MAX_PATHS = 60  # Each has a bit in `on_paths`.
FAR = 1 << 40
SEVERAL = -2

LEVEL = record_type(hops=int, on_paths=int)  # to a root over built links; a bit for each path through the site
RISK = record_type(uses=int, path=int)
FRAME = record_type(
    site=int,
    rank=int,  # of the next link to try
    link=int,  # the one that is taken
    far=int,  # its other end
    bit=int,  # what it adds to `on_paths` there. Paths may share a root, so there it is 0.
    path=int,
    hops=int,
    length=float,
    first_rank=int,  # of the facility's link that this path took, plus 1. Later paths take later links.
    root=int,  # where the earlier paths start: NONE, a root or SEVERAL
)
# A 64-bit Bloom filter, twice, of the links on a facility's paths. Removing other links cannot harm the facility.
WITNESS = record_type(low=int, high=int, excess=int, trial=int)


class Reach(NamedTuple):
    """Working space."""

    levels: Records  # for each site
    queue: Ints
    frames: Records
    risks: Records
    sharing: Sharing


def new_reach(problem: Problem) -> Reach:
    sharing, sites = new_sharing(problem), problem.num_sites
    frames = np.zeros(problem.disjoint_paths * (problem.hop_limit + MAX_EXCESS) + 1, FRAME)
    return Reach(np.zeros(sites, LEVEL), np.arange(sites), frames, np.zeros(len(sharing.risk_bars), RISK), sharing)


@subroutine
def find_levels(core: CoreLinks, levels: Records, queue: Ints) -> None:
    """Breadth-first from the roots."""
    done, size = wide(0), core.counts.num_roots
    for site in range(size, len(levels)):
        levels[site].hops = FAR
    while done < size:
        u = queue[done]
        done += 1
        for position in range(core.sites[u].start, core.sites[u].start + core.sites[u].num_listed):
            link = core.links[core.listed[position]]
            v = other_end(link, u)
            if link.uses and levels[v].hops == FAR:
                levels[v].hops, queue[size] = levels[u].hops + 1, v
                size += 1
    core.counts.work += 3 * size


@subroutine
def add_to_filter(witness: Record, link: int) -> None:
    witness.low |= 1 << (link * 2654435761 >> 13 & 63)
    witness.high |= 1 << (link * link * 40503 + link * 7919 >> 7 & 63)


@subroutine
def has_paths(core: CoreLinks, reach: Reach, facility: int, server: Record, excess: int, witness: Record) -> bool:
    """With limits that are looser by `excess`. If so, their links are noted in the witness.

    The frames are a stack with one entry for each link taken: the first path's, then the second's, and so on.
    """
    frames, last_path = reach.frames, server.end_path - server.first_path - 1
    hop_limit, max_length = server.hop_limit + excess, server.max_length * (1 + LENGTH_PER_EXCESS * excess)
    depth, num_steps, is_found = wide(0), 0, False
    reach.levels[facility].on_paths = -1
    _enter(frames[0], facility, wide(0), wide(0), 0.0, wide(0), wide(NONE))
    while depth >= 0 and num_steps < MAX_STEPS and not is_found:
        frame, num_steps = frames[depth], num_steps + 1
        if not _choose_next_link(core, reach, frame, hop_limit, last_path):
            depth -= 1
            if depth >= 0:
                _take(core.links, reach, frames[depth], wide(-1))
        elif _is_allowed(core.links, reach, frame, max_length, last_path):
            _take(core.links, reach, frame, wide(1))
            depth += 1
            _advance(core, frame, frames[depth], facility)
            is_found = frames[depth].path > last_path
    witness.low, witness.high, witness.excess = 0, 0, excess
    for index in range(depth):
        add_to_filter(witness, frames[index].link)
        _take(core.links, reach, frames[index], wide(-1))
    reach.levels[facility].on_paths = 0
    core.counts.work += 4 * num_steps
    return is_found


@inlined
def _choose_next_link(core: CoreLinks, reach: Reach, frame: Record, hop_limit: int, last_path: int) -> bool:
    """Put in the frame its next link that is free and leads near enough to a root. False if it has no more."""
    site, hops_left = core.sites[frame.site], hop_limit - frame.hops - 1
    barring = -1 if reach.sharing.is_site_disjoint else 1 << frame.path
    num_kept = 0 if frame.hops else last_path - frame.path  # The facility keeps a link for each later path.
    for rank in range(frame.rank, site.num_listed - num_kept):
        number = core.listed[site.start + rank]
        link = core.links[number]
        v = other_end(link, frame.site)
        far = reach.levels[v]
        if (far.hops <= hops_left) & (link.uses > link.bars) & (far.on_paths & barring == 0):
            frame.link, frame.rank, frame.far = number, rank + 1, v
            frame.bit = 0 if v < core.counts.num_roots else 1 << frame.path
            return True
    return False


@inlined
def _is_allowed(links: Records, reach: Reach, frame: Record, max_length: float, last_path: int) -> bool:
    """Whether the frame's link obeys the longest path, dual homing and risks."""
    is_single_homed = reach.sharing.is_dual_homed and frame.path == last_path and frame.far == frame.root
    if frame.length + links[frame.link].length > max_length or is_single_homed:
        return False
    return not (len(reach.risks) and _shares_a_risk(reach.risks, reach.sharing, frame))


@inlined
def _advance(core: CoreLinks, frame: Record, following: Record, facility: int) -> None:
    """Go on from the far end of the frame's link. At a root, start the next path."""
    first_rank = frame.first_rank if frame.hops else frame.rank
    if frame.far < core.counts.num_roots:
        root = frame.far if frame.root == NONE or frame.root == frame.far else SEVERAL
        _enter(following, facility, frame.path + 1, wide(0), 0.0, first_rank, root)
    else:
        length = frame.length + core.links[frame.link].length
        _enter(following, frame.far, frame.path, frame.hops + 1, length, first_rank, frame.root)


@subroutine
def _enter(frame: Record, site: int, path: int, hops: int, length: float, first_rank: int, root: int) -> None:
    frame.site, frame.path, frame.hops, frame.length, frame.root = site, path, hops, length, root
    frame.first_rank, frame.rank = first_rank, 0 if hops else first_rank


@inlined
def _take(links: Records, reach: Reach, frame: Record, change: int) -> None:
    """Take the frame's link for its path (1), or give it back (-1)."""
    links[frame.link].bars += change
    reach.levels[frame.far].on_paths ^= frame.bit
    if len(reach.risks):
        _meet_risks(reach.risks, reach.sharing, frame, change)


@subroutine
def _meet_risks(risks: Records, sharing: Sharing, frame: Record, change: int) -> None:
    for index in range(sharing.risk_start[frame.link], sharing.risk_start[frame.link + 1]):
        risks[sharing.risks[index]].uses += change
        risks[sharing.risks[index]].path = frame.path


@subroutine
def _shares_a_risk(risks: Records, sharing: Sharing, frame: Record) -> bool:
    is_shared = False
    for index in range(sharing.risk_start[frame.link], sharing.risk_start[frame.link + 1]):
        is_shared |= risks[sharing.risks[index]].uses > 0 and risks[sharing.risks[index]].path != frame.path
    return is_shared
