"""The first half of a move: it lifts some cables out of their streets, or takes some paths out of the plan."""

from __future__ import annotations

from typing import NamedTuple

from solver.engines.annealing.chance import below, exponential, uniform
from solver.engines.annealing.record_arrays import NONE, Record
from solver.engines.streets.moves.link_search import LinkSearch
from solver.engines.streets.moves.serving import Serving, service_cost
from solver.engines.streets.moves.trial import Trial, cable_of, count_path, lift, other_end, passes
from solver.numeric.arrays import Ints
from solver.numeric.compiled import subroutine, wide

CHOOSING = 0.35  # the share of `take_out_paths` that opens or closes a facility
BY_FACILITIES, BY_LINKS = 0.35, 0.4  # the shares that choose their paths so. The rest choose those through a site.


class Mover(NamedTuple):
    search: LinkSearch
    serving: Serving
    choices: Ints  # the facilities that may open
    order: Ints  # working space
    stream: Record


@subroutine
def lift_cables(trial: Trial, mover: Mover) -> None:
    """Lift one cable, or all in one section, which then gets a toll. Then lift a few that lead on from there."""
    stream, cables = mover.stream, trial.cables[: trial.totals.num_cables]
    if len(cables) == 0:
        return
    chosen = cables[below(stream, len(cables))]
    lift(trial, chosen)
    if chosen.num_sections > 0 and uniform(stream) < 0.5:
        section = trial.routes[chosen.start + below(stream, chosen.num_sections)]
        trial.streets.sections[section].toll = trial.totals.unit * exponential(stream)
        for cable in cables:
            if passes(trial, cable, section):
                lift(trial, cable)
    site = trial.links[chosen.link].v
    for _ in range(below(stream, 5)):
        link = _built_link_at(trial, stream, site)
        lift(trial, trial.cables[trial.links[link].cable])
        site = other_end(trial, link, site) if uniform(stream) < 0.7 else site


@subroutine
def take_out_paths(trial: Trial, mover: Mover, service: float) -> float:
    """Perhaps open or close a facility, and take out paths near it. Returns the new cost of service."""
    stream = mover.stream
    if uniform(stream) < CHOOSING or trial.totals.num_cables == 0:
        centre = _open_or_close(trial, mover)
        service = service_cost(mover.serving, trial.sites, trial.streets.tariff)
    else:
        link = trial.links[trial.cables[below(stream, trial.totals.num_cables)].link]
        centre = link.v if link.u < trial.totals.num_roots or uniform(stream) < 0.5 else link.u
    kind, is_whole = uniform(stream), uniform(stream) < 0.5
    site = centre if trial.sites[centre].first_cable != NONE else _nearby(trial, mover, centre)
    if kind < BY_FACILITIES:
        _take_out_facilities(trial, mover, centre)
    elif kind < BY_FACILITIES + BY_LINKS:
        mover.search.distortion.barred = _built_link_at(trial, stream, site)
        _take_out_users(trial, mover.search.distortion.barred, wide(NONE), is_whole)
        if uniform(stream) < 0.4:
            _take_out_users(trial, _built_link_at(trial, stream, _nearby(trial, mover, centre)), wide(NONE), is_whole)
    else:
        _take_out_users(trial, wide(NONE), site, is_whole)
    _offer_links(trial, mover, centre)
    return service


@subroutine
def _open_or_close(trial: Trial, mover: Mover) -> int:
    """Switch a random facility, and often a neighbour the other way. Returns the one that closes, if one does."""
    chosen = mover.choices[below(mover.stream, len(mover.choices))]
    partner = _nearby(trial, mover, chosen) if uniform(mover.stream) < 0.6 else chosen
    is_swap = _is_facility(trial, partner) and trial.sites[partner].is_open != trial.sites[chosen].is_open
    _toggle(trial, chosen)
    if is_swap:
        _toggle(trial, partner)
    return partner if is_swap and trial.sites[chosen].is_open else chosen


@subroutine
def _take_out_facilities(trial: Trial, mover: Mover, centre: int) -> None:
    """All paths of up to eight: those near the centre, or those on a walk from it over the built links."""
    site, is_walk = centre, uniform(mover.stream) < 0.5
    for _ in range(1 + below(mover.stream, 8)):
        if _is_facility(trial, site):
            _take_out(trial, site, wide(NONE))
        site = _built_neighbour(trial, mover, site) if is_walk else _nearby(trial, mover, centre)


@subroutine
def _offer_links(trial: Trial, mover: Mover, centre: int) -> None:
    """Up to two unbuilt links nearby get the discount of the freed ones."""
    for _ in range(below(mover.stream, 3)):
        number = link_at(trial, mover, centre if uniform(mover.stream) < 0.5 else _nearby(trial, mover, centre))
        if number != NONE:
            cable_of(trial, number)


@subroutine
def _is_facility(trial: Trial, site: int) -> bool:
    return trial.totals.num_roots <= site < len(trial.hops)


@subroutine
def _toggle(trial: Trial, facility: int) -> None:
    _take_out(trial, facility, wide(NONE))
    site = trial.sites[facility]
    site.is_open = site.is_waiting = site.is_changed = not site.is_open


@subroutine
def _take_out(trial: Trial, facility: int, only: int) -> None:
    """One of a facility's paths, or all."""
    site = trial.sites[facility]
    site.is_waiting = site.is_changed = site.is_open
    for path in range(site.num_paths):
        if only in (wide(NONE), path):
            count_path(trial, facility, path, wide(-1))
            trial.hops[facility, path] = 0


@subroutine
def _take_out_users(trial: Trial, link: int, site: int, is_whole: bool) -> None:
    """The paths over a link or through a site; with `is_whole`, the other paths of their facilities too."""
    for facility in range(len(trial.hops)):
        for path in range(trial.hops.shape[1]):
            is_user = False
            for number in trial.paths[facility, path, : trial.hops[facility, path]]:
                is_user |= number == link or trial.links[number].u == site or trial.links[number].v == site
            if is_user:
                _take_out(trial, facility, wide(NONE) if is_whole else path)


@subroutine
def link_at(trial: Trial, mover: Mover, site: int) -> int:
    """A random link of the site, most often a cheap one, or NONE."""
    first, count = mover.search.start[site], mover.search.start[site + 1] - mover.search.start[site]
    return mover.search.nearest[first + int(4 * exponential(mover.stream)) % count] if count else NONE


@subroutine
def _nearby(trial: Trial, mover: Mover, site: int) -> int:
    number = link_at(trial, mover, site)
    return site if number == NONE else other_end(trial, number, site)


@subroutine
def _built_neighbour(trial: Trial, mover: Mover, site: int) -> int:
    number = _built_link_at(trial, mover.stream, site)
    return _nearby(trial, mover, site) if number == NONE else other_end(trial, number, site)


@subroutine
def _built_link_at(trial: Trial, stream: Record, site: int) -> int:
    """A random one of the site's cables, as a link, or NONE."""
    chosen, count, place = NONE, 0, trial.sites[site].first_cable
    while place != NONE:
        cable, count = trial.cables[place], count + 1
        chosen = cable.link if below(stream, count) == 0 else chosen
        place = cable.next_at_u if trial.links[cable.link].u == site else cable.next_at_v
    return chosen
