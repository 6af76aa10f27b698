"""Gives cables their routes, and parts the paths that share a street by raising a toll on it until one gives way."""

from __future__ import annotations

import numpy as np

from solver.engines.annealing.chance import below, uniform
from solver.engines.annealing.record_arrays import NONE, Record
from solver.engines.streets.moves.trial import Trial, lay_down, lift, passes, price_route, set_laid, shuffle_in
from solver.engines.streets.route_search import find_route
from solver.numeric.arrays import Ints
from solver.numeric.compiled import subroutine, wide

MAX_TOLL_ROUNDS = 8
LASTING_TOLL = 0.3  # This share of a round's toll stays on a shared section, so that crossed paths can change sides.
PROHIBITIVE = 1e9  # in typical links
LEARNING_RATE = 0.1


@subroutine
def shared_sections(trial: Trial, facility: int, skipped: int) -> int:
    """List in `found` the avoidable sections that all paths of the facility but `skipped` pass. Returns how many."""
    tariff, sections, num_paths = trial.streets.tariff, trial.streets.sections, trial.sites[facility].num_paths
    # The k-th path raises a section's mark to first + k if all paths before it have passed there.
    first = tariff.num_searches + 1
    last, mark, count = first + num_paths - (1 if skipped == NONE else 2), first, 0
    tariff.num_searches = last
    for path in range(num_paths):
        if path == skipped:
            continue
        for link in trial.paths[facility, path, : trial.hops[facility, path]]:
            cable = trial.cables[trial.links[link].cable]
            for number in trial.routes[cable.start : cable.start + (cable.num_sections if cable.is_laid else 0)]:
                section = sections[number]
                is_on_all_before = section.counted_at < first if mark == first else section.counted_at == mark - 1
                if is_on_all_before:
                    section.counted_at = mark
                    if mark == last and not trial.may_share[facility, number]:
                        trial.found[count] = number
                        count += 1
            tariff.work += cable.num_sections
        mark += 1
    return count


@subroutine
def _mark_taken(trial: Trial, link: int) -> None:
    """Mark the sections in which this link would expose a facility, and those facilities as changed."""
    tariff = trial.streets.tariff
    tariff.time += 1
    for facility in range(trial.totals.num_roots, len(trial.hops)):
        site = trial.sites[facility]
        for path in range(site.num_paths if site.is_open else 0):
            for own in trial.paths[facility, path, : trial.hops[facility, path]]:
                if own == link:
                    site.is_changed = True
                    for number in trial.found[: shared_sections(trial, facility, path) if site.is_diverse else 0]:
                        trial.streets.sections[number].taken_at = tariff.time


@subroutine
def lay(trial: Trial, cable: Record, ceiling: float) -> bool:
    """Lay the cable on its cheapest route under the tariff. If that is dearer than `ceiling`, nothing changes."""
    link, totals, was_laid = trial.links[cable.link], trial.totals, cable.is_laid
    if link.fixed_start != NONE or totals.routes_end + len(trial.streets.junctions) > len(trial.routes):
        return False
    lift(trial, cable)
    _mark_taken(trial, cable.link)
    size = find_route(trial.streets, link.u, link.v, ceiling + link.cost, trial.routes[totals.routes_end :])
    if size != NONE:
        cable.start, cable.num_sections, cable.is_changed = totals.routes_end, size, True
        totals.routes_end += size
        price_route(trial, cable)
    set_laid(trial, cable, was_laid or size != NONE)
    return size != NONE


@subroutine
def lay_all(trial: Trial, stream: Record, order: Ints, limit: float, keeping: float) -> bool:
    """Lay every cable in use, and make the plan diverse, or give up once it is sure to cost more than `limit`.

    A cable that remembers a route takes it again with the chance `keeping`.
    """
    totals, tariff = trial.totals, trial.streets.tariff
    count = 0
    for number in range(totals.num_cables):
        cable = trial.cables[number]
        if cable.uses > 0 and not cable.is_laid:
            if cable.has_route and (trial.links[cable.link].fixed_start != NONE or uniform(stream) < keeping):
                lay_down(trial, cable)
            else:
                count = shuffle_in(stream, order, count, number)
    # Laying the cables again at the end often wins a little back.
    generous = limit + 0.5 * totals.unit
    for number in order[:count]:
        cable, before = trial.cables[number], totals.cost
        if before > generous or not lay(trial, cable, generous - before + 4 * tariff.if_taken):
            return False
        link = trial.links[cable.link]
        link.surcharge += LEARNING_RATE * (totals.cost - before - link.surcharge)
    is_diverse = _part_paths(trial, stream, generous)
    return is_diverse and totals.cost <= generous


@subroutine
def _part_paths(trial: Trial, stream: Record, limit: float) -> bool:
    """Lay one cable of each exposed facility again, at a toll that rises by rounds. Returns whether none is left."""
    tariff = trial.streets.tariff
    for round_number in range(MAX_TOLL_ROUNDS + 1):
        is_diverse = True
        for facility in range(trial.totals.num_roots, len(trial.hops)):
            site = trial.sites[facility]
            if not (site.is_open and site.is_diverse and site.is_changed):
                continue
            count = shared_sections(trial, facility, wide(NONE))
            site.is_changed = count > 0
            if count == 0:
                continue
            is_diverse, slack = False, limit - trial.totals.cost
            if round_number == MAX_TOLL_ROUNDS or slack < 0:
                return False
            for number in trial.found[: count if round_number > 0 else 0]:
                trial.streets.sections[number].toll += LASTING_TOLL * tariff.if_taken
            _give_way(trial, stream, facility, trial.found[below(stream, count)], slack)
        if is_diverse:
            return True
        if tariff.if_taken > 8 * (limit - trial.totals.cost) and round_number > 2:
            return False
        tariff.if_taken *= 2.5
    return False


@subroutine
def _give_way(trial: Trial, stream: Record, facility: int, section: int, slack: float) -> None:
    """Lay again the cable with which a random one of the facility's paths passes the section."""
    num_paths = trial.sites[facility].num_paths
    path = below(stream, num_paths)
    cable = trial.cables[_cable_in(trial, facility, path, section)]
    if trial.links[cable.link].fixed_start != NONE:
        cable = trial.cables[_cable_in(trial, facility, (path + 1) % num_paths, section)]
    lay(trial, cable, slack + cable.cost + 4 * trial.streets.tariff.if_taken)


@subroutine
def _cable_in(trial: Trial, facility: int, path: int, section: int) -> int:
    """The cable with which this path passes the section."""
    for link in trial.paths[facility, path, : trial.hops[facility, path]]:
        if passes(trial, trial.cables[trial.links[link].cable], section):
            return trial.links[link].cable
    return NONE


@subroutine
def straighten(trial: Trial) -> None:
    """Lay each changed cable again at the true prices, without exposing any facility. No cable becomes dearer."""
    tariff, totals = trial.streets.tariff, trial.totals
    tariff.trench_share, tariff.noise, tariff.if_taken = 1.0, 0.0, PROHIBITIVE * totals.unit
    for cable in trial.cables[: totals.num_cables]:
        if cable.uses > 0 and cable.is_changed:
            before = totals.cost
            lift(trial, cable)
            saved = before - totals.cost
            lay_down(trial, cable)
            if saved > 1e-9 * totals.unit:
                lay(trial, cable, saved)


@subroutine
def is_within_reach(trial: Trial) -> bool:
    """Whether every path keeps to its facility's longest path."""
    for facility in range(trial.totals.num_roots, len(trial.hops)):
        site = trial.sites[facility]
        for path in range(site.num_paths if site.length_limit < np.inf else 0):
            length = 0.0
            for link in trial.paths[facility, path, : trial.hops[facility, path]]:
                length += trial.cables[trial.links[link].cable].length
            if length > site.length_limit:
                return False
    return True
