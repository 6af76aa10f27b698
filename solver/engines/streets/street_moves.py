"""The annealing loop. A move takes out some paths or lifts some cables, and is priced with its new routes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.chance import below, exponential, uniform
from solver.engines.annealing.record_arrays import NONE, Record
from solver.engines.streets.laying import is_within_reach, lay_all, straighten
from solver.engines.streets.link_search import LinkSearch, find_path
from solver.engines.streets.serving import Serving, service_cost
from solver.engines.streets.trial import Saved, Trial, cable_of, count_path, restore, save, set_laid
from solver.numeric.arrays import Ints
from solver.numeric.compiled import kernel, subroutine, wide

LIFTING = 0.15  # the share of moves that keep all links
CHOOSING = 0.35  # the share of the others that open or close a facility


class Mover(NamedTuple):
    search: LinkSearch
    serving: Serving
    choices: Ints  # the facilities that may open
    order: Ints  # working space
    stream: Record


@kernel
def make_moves(trial: Trial, mover: Mover, current: Saved, best: Saved, count: int, work: int, heat: float) -> int:
    """Returns how many moves it made, which is fewer than `count` if they took more than `work`."""
    trial.streets.tariff.work = 0
    for made in range(count):
        if trial.streets.tariff.work > work:
            return made
        restore(trial, current)
        limit, service = current.summary.cost + heat * exponential(mover.stream), current.summary.service
        _draw_prices(trial, mover)
        if uniform(mover.stream) < LIFTING:
            _lift_cables(trial, mover)
            keeping = 0.0
        else:
            service, keeping = _take_out_paths(trial, mover, service), uniform(mover.stream)
        if _complete(trial, mover, limit - service, keeping):
            save(trial, current, service)
            if current.summary.cost < best.summary.cost * (1 - 1e-12):
                save(trial, best, service)
    return count


@kernel
def add_facility(trial: Trial, mover: Mover, current: Saved, facility: int, paths: Ints, tries: int) -> bool:
    """Open a facility whatever it costs: over the `paths` at first, whose rows are links up to a NONE."""
    for attempt in range(tries):
        restore(trial, current)
        _draw_prices(trial, mover)
        site = trial.sites[facility]
        site.is_open = site.is_waiting = site.is_changed = True
        for path in range(len(paths) if attempt < 2 else 0):
            for step in range(paths.shape[1]):
                if paths[path, step] != NONE:
                    trial.paths[facility, path, step], trial.hops[facility, path] = paths[path, step], step + 1
            count_path(trial, facility, path, wide(1))
        if attempt > 2:
            mover.search.distortion.noise *= attempt
            mover.search.distortion.barred = _link_at(trial, mover, facility)
        if _complete(trial, mover, np.inf, 1.0):
            save(trial, current, service_cost(mover.serving, trial.sites, trial.streets.tariff))
            return True
    return False


@kernel
def evaluate(trial: Trial, mover: Mover, source: Saved, target: Saved) -> None:
    """Copy a plan with its costs, and without the cables that no path uses."""
    restore(trial, source)
    for cable in trial.cables[: trial.totals.num_cables]:
        set_laid(trial, cable, cable.uses > 0)
    save(trial, target, service_cost(mover.serving, trial.sites, trial.streets.tariff))


@subroutine
def _complete(trial: Trial, mover: Mover, limit: float, keeping: float) -> bool:
    """Find the missing paths, then the missing routes. Returns whether the plan holds, and costs at most `limit`."""
    order, stream, totals, count = mover.order, mover.stream, trial.totals, 0
    for facility in range(len(trial.hops)):
        if trial.sites[facility].is_waiting:
            place = below(stream, count + 1)
            order[count] = order[place]
            order[place] = facility
            count += 1
    for facility in order[:count]:
        for path in range(trial.sites[facility].num_paths):
            if trial.hops[facility, path] == 0:
                if totals.cost > limit or not find_path(trial, mover.search, facility, path):
                    return False
                count_path(trial, facility, path, wide(1))
        trial.sites[facility].is_waiting = False
    if totals.cost > limit:
        return False
    is_laid = lay_all(trial, stream, order, limit, keeping)
    for section in trial.streets.sections:
        section.toll = 0.0
    trial.streets.tariff.work += len(trial.streets.sections) // 2
    # The cheapest routes may be too long, where those that the move chose are not.
    if is_laid and (trial.streets.tariff.trench_share > 0 or uniform(stream) < 0.5):
        straighten(trial)
    return is_laid and totals.cost <= limit and is_within_reach(trial)


@subroutine
def _draw_prices(trial: Trial, mover: Mover) -> None:
    stream, distortion, tariff, unit = mover.stream, mover.search.distortion, trial.streets.tariff, trial.totals.unit
    distortion.noise, distortion.salt = uniform(stream) ** 2, below(stream, 1 << 30)
    distortion.listed = 1.0 if uniform(stream) < 0.35 else uniform(stream)
    distortion.waiting = 1.0 if uniform(stream) < 0.3 else 0.2 + 0.8 * uniform(stream)
    distortion.surcharge, distortion.overlap = 1.5 * uniform(stream), unit * np.exp(6 * uniform(stream) - 3)
    distortion.follows_lp, distortion.barred = uniform(stream) < 0.3, NONE
    # The first cable in a street digs for those that follow, so it should not shy at the whole price.
    tariff.trench_share = min(1.0, max(0.0, 1.4 * uniform(stream) - 0.1))
    tariff.noise, tariff.salt = max(0.0, 1.5 * uniform(stream) - 1), below(stream, 1 << 30)
    tariff.if_taken = unit * np.exp(4.5 * uniform(stream) - 4)


@subroutine
def _lift_cables(trial: Trial, mover: Mover) -> None:
    """Lift the cables of a site and its neighbours, or those in one section, which then gets a toll."""
    stream, cables = mover.stream, trial.cables[: trial.totals.num_cables]
    if len(cables) == 0:
        return
    chosen = cables[below(stream, len(cables))]
    if chosen.size > 0 and uniform(stream) < 0.5:
        section = trial.routes[chosen.start + below(stream, chosen.size)]
        trial.streets.sections[section].toll = trial.totals.unit * exponential(stream)
        for cable in cables:
            for number in trial.routes[cable.start : cable.start + cable.size]:
                if number == section:
                    set_laid(trial, cable, np.bool_(False))
    else:
        set_laid(trial, chosen, np.bool_(False))
    site = trial.links[chosen.link].v
    for _ in range(below(stream, 5)):
        link = trial.links[_built_link_at(trial, stream, site)]
        set_laid(trial, trial.cables[link.cable], np.bool_(False))
        site = link.u + link.v - site if uniform(stream) < 0.7 else site


@subroutine
def _take_out_paths(trial: Trial, mover: Mover, service: float) -> float:
    """Perhaps open or close a facility, and take out paths near it. Returns the new cost of service."""
    stream, sites, choices = mover.stream, trial.sites, mover.choices
    centre = choices[below(stream, len(choices))]
    if uniform(stream) < CHOOSING or trial.totals.num_cables == 0:
        partner = _nearby(trial, mover, centre) if uniform(stream) < 0.6 else centre
        is_swap = (
            trial.totals.num_roots <= partner < len(trial.hops) and sites[partner].is_open != sites[centre].is_open
        )
        for facility in (centre, partner):
            if facility == centre or is_swap:
                _toggle(trial, facility)
            if partner == centre:
                break
        centre = partner if is_swap and sites[centre].is_open else centre
        service = service_cost(mover.serving, sites, trial.streets.tariff)
    else:
        link = trial.links[trial.cables[below(stream, trial.totals.num_cables)].link]
        centre = link.v if link.u < trial.totals.num_roots or uniform(stream) < 0.5 else link.u

    kind, is_whole = uniform(stream), uniform(stream) < 0.5
    if kind < 0.35:
        site = centre
        for _ in range(1 + below(stream, 8)):
            if trial.totals.num_roots <= site < len(trial.hops):
                _take_out(trial, site, wide(NONE))
            site = _nearby(trial, mover, centre) if is_whole else _built_neighbour(trial, mover, site)
    else:
        site = centre if sites[centre].first_cable != NONE else _nearby(trial, mover, centre)
        number = _built_link_at(trial, stream, site)
        if kind < 0.75:
            mover.search.distortion.barred = number
            _take_out_users(trial, number, wide(NONE), is_whole)
            if uniform(stream) < 0.4:
                number = _built_link_at(trial, stream, _nearby(trial, mover, centre))
                _take_out_users(trial, number, wide(NONE), is_whole)
        else:
            _take_out_users(trial, wide(NONE), site, is_whole)
    for _ in range(below(stream, 3)):
        number = _link_at(trial, mover, centre if uniform(stream) < 0.5 else _nearby(trial, mover, centre))
        if number != NONE:
            cable_of(trial, number)
    return service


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
def _link_at(trial: Trial, mover: Mover, site: int) -> int:
    """A random link of the site, most often a cheap one, or NONE."""
    first, count = mover.search.start[site], mover.search.start[site + 1] - mover.search.start[site]
    return mover.search.nearest[first + int(4 * exponential(mover.stream)) % count] if count else NONE


@subroutine
def _nearby(trial: Trial, mover: Mover, site: int) -> int:
    number = _link_at(trial, mover, site)
    return site if number == NONE else trial.links[number].u + trial.links[number].v - site


@subroutine
def _built_neighbour(trial: Trial, mover: Mover, site: int) -> int:
    number = _built_link_at(trial, mover.stream, site)
    return _nearby(trial, mover, site) if number == NONE else trial.links[number].u + trial.links[number].v - site


@subroutine
def _built_link_at(trial: Trial, stream: Record, site: int) -> int:
    """A random one of the site's cables, as a link, or NONE."""
    chosen, count, place = NONE, 0, trial.sites[site].first_cable
    while place != NONE:
        cable, count = trial.cables[place], count + 1
        chosen = cable.link if below(stream, count) == 0 else chosen
        place = cable.next_at_u if trial.links[cable.link].u == site else cable.next_at_v
    return chosen
