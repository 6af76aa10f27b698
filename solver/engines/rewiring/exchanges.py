"""Proposes an exchange of links. Whether the facilities keep their paths is checked later, and only if it pays.

Each starts from a site `a` of the core, its built links `a-b` and `a-c`, a link `a-x` to a site nearby, and a built
link `x-y`.
"""

from __future__ import annotations

from typing import NamedTuple

from solver.engines.annealing.chance import below, uniform
from solver.engines.annealing.link_uses import listed_link, other_end
from solver.engines.annealing.record_arrays import NONE, Record
from solver.engines.rewiring.wiring import Wiring, link_between, set_built
from solver.numeric.compiled import inlined, subroutine, wide

NEIGHBOURS = 14  # the cheapest links of a site that exchanges build
ROOT_SHARE = 0.1  # of new links, which go to a root however far it is
# Of 16 exchanges, how many are of this kind or an earlier one.
SWAP_SITES, BYPASS, MOVE_END, SWAP_TAILS, RELOCATE, ADD_LINK, MOVE_PAIR = 2, 3, 6, 9, 12, 13, 16


class Neighbourhood(NamedTuple):
    """The sites and links that an exchange may change. Where `x` is outside the core, `y` is `x` and `xy` is NONE."""

    a: int
    b: int
    c: int
    x: int
    y: int
    ab: int
    ac: int
    ax: int
    xy: int


@inlined
def exchange_links(wiring: Wiring, stream: Record, a: int) -> int:
    """Flip a few links around `a`. Returns the other site whose place in the core may have changed."""
    core = wiring.core
    ab, ax = listed_link(core, stream, a), _near_link(wiring, stream, a)
    if ab == NONE or ax == NONE:
        return a
    b, x = other_end(core.links[ab], a), other_end(core.links[ax], a)
    ac, xy = listed_link(core, stream, a), listed_link(core, stream, x)
    c, y = other_end(core.links[ac], a), x if xy == NONE else other_end(core.links[xy], x)
    near, kind = Neighbourhood(a, b, c, x, y, ab, ac, ax, xy), below(stream, wide(MOVE_PAIR))
    if kind < SWAP_SITES:
        x = y if uniform(stream) < 0.5 else x
        _swap_sites(wiring, a, x)
    elif kind < BYPASS:
        _bypass(wiring, stream, near)
    elif kind >= ADD_LINK:
        x = _move_pair(wiring, stream, a, b, ab)
    elif xy == NONE:
        _insert_site(wiring, near, kind < MOVE_END)
    elif kind < MOVE_END:
        _move_end(wiring, stream, near)
    elif kind < SWAP_TAILS:
        _swap_tails(wiring, near)
    elif kind < RELOCATE:
        _relocate(wiring, stream, near)
    else:
        _replace(wiring, xy if uniform(stream) < 0.3 else NONE, ax)
    return x


@inlined
def _bypass(wiring: Wiring, stream: Record, near: Neighbourhood) -> None:
    """Remove a-b. Most often b-c then replaces a-c."""
    _replace(wiring, near.ab, wide(NONE))
    if near.ac != near.ab and uniform(stream) < 0.7:
        _replace(wiring, near.ac, _link(wiring, near.b, near.c))


@inlined
def _insert_site(wiring: Wiring, near: Neighbourhood, is_branching: bool) -> None:
    """Lead a-b through x, which is outside the core, and perhaps let the link to c branch off there."""
    _replace(wiring, near.ab, near.ax)
    if is_branching:
        _replace(wiring, near.ac, _link(wiring, near.x, near.c))
    _replace(wiring, wide(NONE), _link(wiring, near.x, near.b))


@inlined
def _move_end(wiring: Wiring, stream: Record, near: Neighbourhood) -> None:
    """Replace a-b by a-x, and give b another link if it needs one."""
    _replace(wiring, near.ab, near.ax)
    if wiring.junctions[near.b].degree < wiring.junctions[near.b].num_needed:
        _replace(wiring, wide(NONE), _near_link(wiring, stream, near.b))


@inlined
def _swap_tails(wiring: Wiring, near: Neighbourhood) -> None:
    """2-opt: a-x and b-y replace a-b and x-y. That swaps the tails of two rings, splits a ring or joins two."""
    _replace(wiring, near.ab, near.ax)
    _replace(wiring, near.xy, _link(wiring, near.b, near.y))


@inlined
def _relocate(wiring: Wiring, stream: Record, near: Neighbourhood) -> None:
    """Take a from between b and c, and put it between x and y. At times b-c is not built, or x-y stays."""
    _replace(wiring, near.ab, wide(NONE))
    _replace(wiring, near.ac, _link(wiring, near.b, near.c) if uniform(stream) < 0.85 else NONE)
    _replace(wiring, near.xy if uniform(stream) < 0.85 else NONE, near.ax)
    _replace(wiring, wide(NONE), _link(wiring, near.a, near.y))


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
    """Each takes over the other's links. A root stays in its place."""
    core = wiring.core
    if min(a, x) < core.counts.num_roots or a == x:
        return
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
