"""Chooses what a move changes: the facilities to open and close, and the paths to route again."""

from __future__ import annotations

from solver.engines.annealing.chance import below, uniform
from solver.engines.annealing.link_uses import CoreLinks, cheap_link, listed_link, nearby, offer, other_end
from solver.engines.annealing.open_servers import NO_FACILITY, OpenServers, is_open
from solver.engines.annealing.path_store import Routes
from solver.engines.annealing.record_arrays import NONE, Record
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, subroutine, wide

MAX_USERS = 150  # More paths than this over one link take too long to route again.


@subroutine
def choose_facilities(
    core: CoreLinks, routes: Routes, service: OpenServers, stream: Record, choices: Ints
) -> tuple[int, int]:
    """One facility to open and one to close. Either may be NO_FACILITY."""
    chosen, partner = choices[below(stream, len(choices))], wide(NO_FACILITY)
    if uniform(stream) < 0.5:
        partner = choices[below(stream, len(choices))]
        for _ in range(8 if uniform(stream) < 0.8 else 0):
            site = nearby(core, stream, chosen)
            if site < len(routes.servers) and is_open(service, site) != is_open(service, chosen):
                partner = site
                break
    if is_open(service, partner) == is_open(service, chosen) or not routes.servers[partner].is_optional:
        partner = NO_FACILITY
    return (partner, chosen) if is_open(service, chosen) else (chosen, partner)


@subroutine
def choose_centre(core: CoreLinks, routes: Routes, service: OpenServers, stream: Record) -> int:
    """A random site on the plan's paths that is no root, or NO_FACILITY if the plan has no paths."""
    num_others = core.counts.num_roots + 1
    if service.size.num_open == num_others:
        return NO_FACILITY
    facility = service.open[num_others + below(stream, service.size.num_open - num_others)]
    server = routes.servers[facility]
    path = routes.paths[server.first_path + below(stream, server.end_path - server.first_path)]
    hop = below(stream, path.hops)
    return wide(routes.steps[path.start + hop - 1].site) if hop else facility


@subroutine
def mark_paths(
    core: CoreLinks, routes: Routes, service: OpenServers, stream: Record, centre: int, opened: int, closed: int
) -> int:
    """Mark the paths to route again, around a site. Returns a link that they must avoid, or NONE."""
    kind, avoided = uniform(stream), wide(NONE)
    if kind < 0.4:
        _mark_around(core, routes, service, stream, centre, 1 + below(stream, wide(6)))
    elif kind < 0.8:
        avoided = listed_link(core, stream, centre)
        _mark_users(core, routes, service, stream, avoided, wide(NONE))
        if uniform(stream) < 0.4:
            second = listed_link(core, stream, nearby(core, stream, centre))
            _mark_users(core, routes, service, stream, second, wide(NONE))
    else:
        _mark_users(core, routes, service, stream, wide(NONE), centre)
    if closed != NO_FACILITY and uniform(stream) < 0.5:
        _mark_users(core, routes, service, stream, wide(NONE), closed)
    if opened != NO_FACILITY and closed != NO_FACILITY and uniform(stream) < 0.5:
        _mark_around(core, routes, service, stream, opened, 1 + below(stream, wide(3)))
    for facility in (opened, closed):
        _mark(routes, stream, facility, wide(NONE))
    return avoided


@subroutine
def offer_links(core: CoreLinks, stream: Record, centre: int, avoided: int) -> None:
    """Offer up to two unbuilt links near the centre or the avoided link, so that routing sees them at a discount."""
    for _ in range(below(stream, wide(3))):
        is_far_end = avoided != NONE and uniform(stream) < 0.5
        _offer_link_near(core, stream, other_end(core.links[avoided], centre) if is_far_end else centre)


@subroutine
def _offer_link_near(core: CoreLinks, stream: Record, number: int) -> None:
    if uniform(stream) < 0.5:
        number = nearby(core, stream, number)
    site, link = core.sites[number], cheap_link(core, stream, number)
    if site.inner > site.start and uniform(stream) < 0.25:
        link = wide(core.by_cost[site.start + below(stream, site.inner - site.start)])
    if link != NONE:
        offer(core, link)


@subroutine
def _mark_around(
    core: CoreLinks, routes: Routes, service: OpenServers, stream: Record, centre: int, count: int
) -> None:
    """Mark every path of up to `count` open facilities near a site: its nearest neighbours, then a random walk."""
    site = centre
    for position in range(core.sites[centre].inner, core.sites[centre].inner + 8 * count):
        is_new = site >= core.counts.num_roots and is_open(service, site) and not routes.servers[site].is_ruined
        if is_new and (site == centre or uniform(stream) < 0.85):
            _mark(routes, stream, site, wide(NONE))
            count -= 1
            if count == 0:
                return
        if position < core.sites[centre].end:
            site = other_end(core.links[core.by_cost[position]], centre)
        else:
            site = nearby(core, stream, site)


@subroutine
def _mark_users(core: CoreLinks, routes: Routes, service: OpenServers, stream: Record, link: int, site: int) -> None:
    """Mark the paths over a link or through a site, and half of the time their facilities' other paths too."""
    num_uses = 0 if link == NONE else wide(core.links[link].uses)
    if site != NONE:
        for position in range(core.sites[site].start, core.sites[site].start + core.sites[site].num_listed):
            num_uses += core.links[core.listed[position]].uses
    if not 0 < num_uses <= MAX_USERS:
        return
    is_whole = uniform(stream) < 0.5
    for index in range(core.counts.num_roots + 1, service.size.num_open):
        facility = service.open[index]
        for number in range(routes.servers[facility].first_path, routes.servers[facility].end_path):
            path, is_user = routes.paths[number], facility == site
            for position in range(path.start, path.start + path.hops):
                is_user |= (routes.steps[position].link == link) | (routes.steps[position].site == site)
            core.counts.work += 1 + path.hops // 4
            if is_user:
                _mark(routes, stream, facility, NONE if is_whole else number)


@inlined
def _mark(routes: Routes, stream: Record, facility: int, path: int) -> None:
    """Mark one of a facility's paths, or with NONE all. The facility takes a random place in `routes.ruined`."""
    server = routes.servers[facility]
    for number in range(server.first_path, server.end_path):
        routes.paths[number].is_ruined |= (path == NONE) | (path == number)
    if not server.is_ruined:
        place = below(stream, routes.tops.num_ruined + 1)
        routes.ruined[routes.tops.num_ruined] = routes.ruined[place]
        routes.ruined[place], server.is_ruined = facility, True
        routes.tops.num_ruined += 1
