"""Proposes an exchange of links. Whether the facilities keep their paths is checked later, and only if it pays.

Each starts from a site `a` of the core, one of its built links `a-b`, and an unbuilt link `a-x` to a site nearby.
"""

from __future__ import annotations

from solver.engines.annealing.chance import below, uniform
from solver.engines.annealing.link_uses import listed_link, other_end
from solver.engines.annealing.record_arrays import NONE, Record
from solver.engines.rewiring.wiring import Wiring, link_between, set_built
from solver.numeric.compiled import subroutine, wide
from solver.numeric.inlined import inlined

NEIGHBOURS = 14  # the cheapest links of a site that exchanges build
ROOT_SHARE = 0.1  # of new links, which go to a root however far it is


@inlined
def exchange_links(wiring: Wiring, stream: Record, a: int) -> int:
    """Flip a few links around `a`. Returns `x`, the other site whose place in the core may have changed."""
    core, junctions = wiring.core, wiring.junctions
    ab, ax = listed_link(core, stream, a), _near_link(wiring, stream, a)
    if ab == NONE or ax == NONE:
        return a
    b, x = other_end(core.links[ab], a), other_end(core.links[ax], a)
    ac, xy = listed_link(core, stream, a), listed_link(core, stream, x)
    c, y = other_end(core.links[ac], a), x if xy == NONE else other_end(core.links[xy], x)
    kind = below(stream, wide(16))
    if kind >= 13:
        return _move_pair(wiring, stream, a, b, ab)
    if kind < 2:
        x = y if uniform(stream) < 0.5 else x
        if min(a, x) >= core.counts.num_roots and a != x:
            _swap_sites(wiring, a, x)
    elif kind < 3:  # Remove a-b, or bypass a.
        _replace(wiring, ab, wide(NONE))
        if ac != ab:
            _replace(wiring, ac, _link(wiring, b, c) if uniform(stream) < 0.7 else ac)
    elif xy == NONE:  # x is outside the core: lead a-b through it, and perhaps branch off a-c there.
        _replace(wiring, ab, ax)
        _replace(wiring, ac if kind < 6 else NONE, _link(wiring, x, c) if kind < 6 else NONE)
        _replace(wiring, wide(NONE), _link(wiring, x, b))
    elif kind < 6:  # Move one end of a-b to x, and give b another link if it needs one.
        _replace(wiring, ab, ax)
        if junctions[b].degree < junctions[b].num_needed:
            _replace(wiring, wide(NONE), _near_link(wiring, stream, b))
    elif kind < 9:  # 2-opt, which swaps the tails of two rings, splits a ring or joins two.
        _replace(wiring, ab, ax)
        _replace(wiring, xy, _link(wiring, b, y))
    elif kind < 12:  # Take a from between b and c, and put it between x and y.
        _replace(wiring, ab, wide(NONE))
        _replace(wiring, ac, _link(wiring, b, c) if uniform(stream) < 0.85 else NONE)
        _replace(wiring, xy if uniform(stream) < 0.85 else NONE, ax)
        _replace(wiring, wide(NONE), _link(wiring, a, y))
    else:  # Add a-x, perhaps in place of x-y.
        _replace(wiring, xy if uniform(stream) < 0.3 else NONE, ax)
    return x


@subroutine
def _move_pair(wiring: Wiring, stream: Record, a: int, hub: int, link: int) -> int:
    """Hand two links of a hub to a site near it, which is returned. They may be both ends of a ring."""
    core = wiring.core
    bridge, second = _near_link(wiring, stream, hub), listed_link(core, stream, hub)
    if bridge == NONE or wiring.junctions[hub].degree < 3 or hub < core.counts.num_roots:
        return a
    new_hub = other_end(core.links[bridge], hub)
    _replace(wiring, link, _link(wiring, new_hub, a))
    _replace(wiring, second, _link(wiring, new_hub, other_end(core.links[second], hub)))
    _replace(wiring, wide(NONE), bridge if uniform(stream) < 0.5 else NONE)
    return new_hub


@subroutine
def _swap_sites(wiring: Wiring, a: int, x: int) -> None:
    """Each takes over the other's links."""
    core = wiring.core
    for is_building in (False, True):
        for old, new in ((a, x), (x, a)):
            for position in range(core.sites[old].start, core.sites[old].start + core.sites[old].num_listed):
                number = wide(core.listed[position])
                far = other_end(core.links[number], old)
                if far != new:
                    _replace(wiring, NONE if is_building else number, _link(wiring, new, far) if is_building else NONE)


@inlined
def _near_link(wiring: Wiring, stream: Record, number: int) -> int:
    site, draw = wiring.core.sites[number], uniform(stream)
    if draw < ROOT_SHARE and site.start < site.inner:
        return wide(wiring.core.by_cost[site.start + below(stream, site.inner - site.start)])
    if site.inner == site.end:
        return NONE
    return wide(wiring.core.by_cost[site.inner + int(uniform(stream) ** 2 * min(NEIGHBOURS, site.end - site.inner))])


@subroutine
def _replace(wiring: Wiring, removed: int, built: int) -> None:
    """Either may be NONE."""
    set_built(wiring.core.links, wiring.junctions, wiring.flips, wiring.exchange, removed, wide(0))
    set_built(wiring.core.links, wiring.junctions, wiring.flips, wiring.exchange, built, wide(1))


@subroutine
def _link(wiring: Wiring, u: int, v: int) -> int:
    return link_between(wiring.core.links, wiring.junctions, u, v)
