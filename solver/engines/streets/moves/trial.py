"""The plan that a move works on, and the saved copies that it starts from and ends in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.chance import below
from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.engines.streets.route_search import StreetMap, new_street_map
from solver.engines.streets.sections import Sections
from solver.numeric.arrays import Bools, Ints
from solver.numeric.compiled import subroutine, wide
from solver.pricing.costs import STREET_ROUNDING

LINK = record_type(
    u=int,
    v=int,
    cost=float,  # over the shortest route
    length=float,
    surcharge=float,  # what detours and trenches have lately added to that
    appeal=float,  # a factor on its price in the moves that follow the LP
    fixed_start=int,  # where its fixed route stands in `Trial.routes`, or NONE
    fixed_size=int,
    first_risk=int,
    last_risk=int,
    cable=int,  # its place in `Trial.cables`, or NONE
    barred_at=int,
)
# A link that is built, or that a move has freed or offers at a discount.
CABLE = record_type(
    link=int,
    uses=int,
    start=int,  # of its route in `Trial.routes`
    num_sections=int,  # not `size`, which a numpy record has of its own
    length=float,
    cost=float,
    overlap=int,  # with the other paths of the facility whose path is sought
    next_at_u=int,  # The cables of a site are a linked list.
    next_at_v=int,
    has_route=bool,
    is_laid=bool,  # Its route counts in `cables` of the sections, and in the cost.
    is_changed=bool,
)
SITE = record_type(
    drop=float,
    first_cable=int,
    num_paths=int,
    hop_limit=int,
    length_limit=float,
    opening_cost=float,
    is_diverse=bool,
    is_open=bool,
    is_waiting=bool,  # Some of its paths are still to be found in this move.
    is_changed=bool,
    barred_at=int,
)
TOTALS = record_type(
    cost=float,  # of cables and trenches. A cable that is not yet laid counts with its shortest route.
    num_cables=int,
    routes_end=int,
    fixed_end=int,
    link_fixed=float,
    link_price=float,
    is_rounded=bool,
    unit=float,  # the cost of a typical short link
    num_roots=int,
    is_site_disjoint=bool,
    is_dual_homed=bool,
)
SUMMARY = record_type(num_cables=int, cost=float, service=float)


class Trial(NamedTuple):
    streets: StreetMap
    links: Records
    cables: Records
    sites: Records
    paths: Ints  # servers x paths x links, from the facility to a root
    hops: Ints  # servers x paths; 0 where there is no path
    routes: Ints  # sections: first those of fixed routes
    may_share: Bools
    found: Ints  # working space for a list of sections
    totals: Record


class Saved(NamedTuple):
    cables: Records
    paths: Ints
    hops: Ints
    routes: Ints
    summary: Record


def new_trial(streets: Sections) -> Trial:
    problem, rule, path_rule = streets.problem, streets.rule, streets.problem.path_rule
    links = np.zeros(len(problem.links), LINK)
    links["u"], links["v"] = problem.links.T
    links["cost"], links["length"], links["appeal"] = problem.link_cost, path_rule.link_length, 1.0
    links["first_risk"], links["last_risk"] = path_rule.risk_start[:-1], path_rule.risk_start[1:]
    links["cable"] = links["fixed_start"] = NONE
    fixed: list[int] = []
    for link, route in streets.fixed_routes.items():
        links["fixed_start"][link], links["fixed_size"][link] = len(fixed), len(route)
        fixed += route

    sites = np.zeros(problem.num_sites, SITE)
    sites["drop"], sites["first_cable"] = rule.drop, NONE
    servers = sites[: problem.num_servers]
    servers["num_paths"], servers["hop_limit"] = path_rule.num_paths, path_rule.hop_limit
    servers["length_limit"], servers["opening_cost"] = path_rule.length_limit, problem.opening_cost
    servers["is_diverse"] = streets.is_diverse

    totals = new_record(TOTALS)
    totals["link_fixed"], totals["link_price"], totals["is_rounded"] = rule.link_fixed, rule.link_price, rule.is_rounded
    totals["fixed_end"], totals["num_roots"] = len(fixed), problem.num_roots
    totals["is_site_disjoint"], totals["is_dual_homed"] = path_rule.is_site_disjoint, path_rule.is_dual_homed
    paths = np.zeros((problem.num_servers, problem.disjoint_paths, problem.hop_limit), np.int64)
    # Memory that is never written costs nothing, so there is room for far more than a move needs.
    most_cables = min(len(links), 2 * paths.size + 8)
    routes = np.empty(len(fixed) + min((most_cables + 200) * streets.num_junctions, 30_000_000), np.int64)
    routes[: len(fixed)] = fixed
    hops, found = np.zeros(paths.shape[:2], np.int64), np.zeros(streets.count, np.int64)
    cables = np.zeros(most_cables, CABLE)
    return Trial(new_street_map(streets), links, cables, sites, paths, hops, routes, streets.may_share, found, totals)


def new_saved(trial: Trial) -> Saved:
    arrays = (np.zeros(each.shape, each.dtype) for each in (trial.cables, trial.paths, trial.hops, trial.routes))
    cables, paths, hops, routes = arrays
    return Saved(cables, paths, hops, routes, new_record(SUMMARY))


@subroutine
def cable_of(trial: Trial, number: int) -> int:
    """The link's place in `cables`, where it is added if need be."""
    link = trial.links[number]
    if link.cable == NONE:
        link.cable = trial.totals.num_cables
        trial.totals.num_cables += 1
        cable = trial.cables[link.cable]
        cable.link, cable.uses, cable.cost, cable.length = number, 0, link.cost, link.length
        cable.start, cable.num_sections, cable.overlap = max(0, link.fixed_start), link.fixed_size, 0
        cable.has_route, cable.is_laid, cable.is_changed = link.fixed_start != NONE, False, False
        cable.next_at_u, cable.next_at_v = trial.sites[link.u].first_cable, trial.sites[link.v].first_cable
        trial.sites[link.u].first_cable = trial.sites[link.v].first_cable = link.cable
    return link.cable


@subroutine
def set_laid(trial: Trial, cable: Record, is_laid: bool | np.bool_) -> None:
    """Put the cable into the streets of its route, or lift it out."""
    link = trial.links[cable.link]
    if cable.is_laid != is_laid and link.fixed_start == NONE:
        change, added = (1 if is_laid else -1), cable.cost - link.cost
        for number in trial.routes[cable.start : cable.start + cable.num_sections]:
            section = trial.streets.sections[number]
            added += section.trench_cost if section.cables == (0 if is_laid else 1) else 0.0
            section.cables += change
        trial.totals.cost += change * added
        trial.streets.tariff.work += cable.num_sections
    cable.is_laid = is_laid


@subroutine
def lift(trial: Trial, cable: Record) -> None:
    set_laid(trial, cable, np.bool_(False))  # A plain constant would be compiled for by itself.


@subroutine
def lay_down(trial: Trial, cable: Record) -> None:
    """On the route that it remembers."""
    set_laid(trial, cable, np.bool_(True))


@subroutine
def price_route(trial: Trial, cable: Record) -> None:
    link, totals = trial.links[cable.link], trial.totals
    length = trial.sites[link.u].drop + trial.sites[link.v].drop
    for section in trial.routes[cable.start : cable.start + cable.num_sections]:
        length += trial.streets.sections[section].length
    cable.length = np.floor(length + STREET_ROUNDING + 0.5) if totals.is_rounded else length
    cable.cost, cable.has_route = totals.link_fixed + totals.link_price * cable.length, True


@subroutine
def count_path(trial: Trial, facility: int, path: int, change: int) -> None:
    """Add 1 or -1 to the uses of a path's links. A link that falls out of use is lifted, but remembers its route."""
    for number in trial.paths[facility, path, : trial.hops[facility, path]]:
        cable = trial.cables[cable_of(trial, number)]
        trial.totals.cost += trial.links[number].cost if cable.uses == 0 else 0.0
        cable.uses += change
        if cable.uses == 0:
            trial.totals.cost -= trial.links[number].cost
            lift(trial, cable)


@subroutine
def restore(trial: Trial, saved: Saved) -> None:
    totals = trial.totals
    for cable in trial.cables[: totals.num_cables]:
        lift(trial, cable)
        trial.links[cable.link].cable = NONE
    for site in trial.sites:
        site.first_cable, site.is_waiting, site.is_changed = NONE, False, False
    totals.cost, totals.num_cables, totals.routes_end = 0.0, 0, totals.fixed_end
    for kept in saved.cables[: saved.summary.num_cables]:
        cable = trial.cables[cable_of(trial, kept.link)]
        if not cable.has_route:
            cable.start, cable.num_sections = totals.routes_end, kept.num_sections
            totals.routes_end += _copy(
                saved.routes[kept.start : kept.start + kept.num_sections], trial.routes[cable.start :]
            )
            price_route(trial, cable)
        lay_down(trial, cable)
    for facility in range(len(trial.hops)):
        trial.sites[facility].is_open = facility < totals.num_roots or saved.hops[facility, 0] > 0
        for path in range(trial.hops.shape[1]):
            own = saved.paths[facility, path, : saved.hops[facility, path]]
            trial.hops[facility, path] = _copy(own, trial.paths[facility, path])
            if len(own):
                count_path(trial, facility, path, wide(1))
    trial.streets.tariff.work += 4 * len(trial.sites)


@subroutine
def save(trial: Trial, saved: Saved, service_cost: float) -> None:
    count, end = 0, 0
    for cable in trial.cables[: trial.totals.num_cables]:
        if cable.uses > 0:
            kept = saved.cables[count]
            kept.link, kept.start, kept.num_sections = cable.link, end, cable.num_sections
            end += _copy(trial.routes[cable.start : cable.start + cable.num_sections], saved.routes[end:])
            count += 1
    for facility in range(len(trial.hops)):
        for path in range(trial.hops.shape[1]):
            own = trial.paths[facility, path, : trial.hops[facility, path]]
            saved.hops[facility, path] = _copy(own, saved.paths[facility, path])
    summary = saved.summary
    summary.num_cables, summary.cost, summary.service = count, trial.totals.cost + service_cost, service_cost


@subroutine
def _copy(source: Ints, target: Ints) -> int:
    for index in range(len(source)):
        target[index] = source[index]
    return len(source)


@subroutine
def other_end(trial: Trial, link: int, site: int) -> int:
    return trial.links[link].u + trial.links[link].v - site


@subroutine
def passes(trial: Trial, cable: Record, section: int) -> bool:
    for number in trial.routes[cable.start : cable.start + cable.num_sections]:  # noqa: SIM110 (numba has no `any`)
        if number == section:
            return True
    return False


@subroutine
def shuffle_in(stream: Record, order: Ints, count: int, item: int) -> int:
    """Put the item at a random place among the first `count` of `order`. Returns the new count."""
    place = below(stream, count + 1)
    order[count] = order[place]
    order[place] = item
    return count + 1
