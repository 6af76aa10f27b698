"""One path of a facility over links, where those that are built cost nothing. Routes come later."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.engines.streets.moves.cable_routes import shared_sections
from solver.engines.streets.moves.trial import Trial, other_end
from solver.engines.streets.route_search import jitter
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import subroutine
from solver.problem import Problem

MAX_NEIGHBOURS = 24
MAX_LABELS_PER_SITE = 40
BUILT_SHARE = 1e-4  # of a built link's price, so that the shorter of two free paths wins
FINISH, START = 0, 1  # the labels of the root that is reached, and of the facility

LABEL = record_type(site=int, parent=int, link=int, cost=float, length=float)
# How a move distorts the prices of unbuilt links, so that it finds what greed would not.
DISTORTION = record_type(
    noise=float,
    salt=int,
    listed=float,  # the factor on links that the move has freed or offers
    waiting=float,  # the factor on links into a facility that needs links anyway
    surcharge=float,  # the weight of what detours and trenches have lately cost
    overlap=float,  # the price of a built link that shares a street with the facility's other paths
    follows_lp=bool,
    barred=int,  # a link that no new path may use, or NONE
)
STATE = record_type(
    time=int,  # Whatever has this as its `barred_at` is barred.
    num_labels=int,
    first_new=int,  # the first label of the present hop
    length_limit=float,
)


class LinkSearch(NamedTuple):
    start: Ints  # the links of site k are nearest[start[k] : start[k + 1]]: those to roots, then the cheapest others
    nearest: Ints
    risks: Ints
    risk_barred_at: Ints
    labels: Records
    cost: Floats  # for each site: of its best label
    label_of: Ints
    distortion: Record
    state: Record


def new_link_search(problem: Problem) -> LinkSearch:
    site, other = problem.links.ravel(), problem.links[:, ::-1].ravel()
    order = np.lexsort((np.repeat(problem.link_cost, 2), other >= problem.num_roots, site))
    rank = np.arange(len(order)) - np.searchsorted(site[order], site[order])
    order = order[rank < MAX_NEIGHBOURS + problem.num_roots]
    num_sites, rule = problem.num_sites, problem.path_rule
    return LinkSearch(
        start=np.searchsorted(site[order], np.arange(num_sites + 1)),
        nearest=order // 2,
        risks=rule.risks,
        risk_barred_at=np.zeros(len(rule.risk_names), np.int64),
        labels=np.zeros(num_sites * MAX_LABELS_PER_SITE, LABEL),
        cost=np.zeros(num_sites),
        label_of=np.zeros(num_sites, np.int64),
        distortion=new_record(DISTORTION),
        state=new_record(STATE),
    )


@subroutine
def find_path(trial: Trial, search: LinkSearch, facility: int, path: int) -> bool:
    """Fill in one path, which obeys the path rule together with the facility's others.

    It is Bellman-Ford by hops. A site gets a label for a further hop only if that is cheaper, so no path has a loop.
    """
    _bar(trial, search, facility, path)
    _mark_overlaps(trial, facility, path)
    labels, state, own = search.labels, search.state, trial.sites[facility]
    search.cost[:] = np.inf
    search.label_of[:] = NONE
    labels[START].site, labels[START].cost, labels[START].length, search.cost[facility] = facility, 0.0, 0.0, 0.0
    labels[FINISH].cost, state.num_labels, state.length_limit, first = np.inf, START + 1, own.length_limit, START
    for hops in range(1, own.hop_limit + 1):
        state.first_new = state.num_labels
        if first == state.num_labels or state.num_labels + len(search.cost) >= len(labels):
            break
        for parent in range(first, state.first_new):
            if labels[parent].cost < labels[FINISH].cost:
                _follow_cables(trial, search, parent)
                _follow_new_links(trial, search, parent, hops == own.hop_limit)
        first = state.first_new
    trial.streets.tariff.work += len(search.cost)
    if labels[FINISH].cost < np.inf:
        trial.hops[facility, path] = _write_path(labels, trial.paths[facility, path])
    return labels[FINISH].cost < np.inf


@subroutine
def _follow_cables(trial: Trial, search: LinkSearch, parent: int) -> None:
    """The links that are built, and those that the move has freed or offers."""
    here, distortion = search.labels[parent].site, search.distortion
    place = trial.sites[here].first_cable
    while place != NONE:
        cable, link = trial.cables[place], trial.links[trial.cables[place].link]
        price = _price(link, cable.link, distortion) * (distortion.listed if cable.uses == 0 else BUILT_SHARE)
        price += distortion.overlap if cable.overlap else 0.0
        _reach(trial, search, parent, cable.link, price, cable.length if cable.is_laid else link.length)
        place = cable.next_at_u if here == link.u else cable.next_at_v


@subroutine
def _follow_new_links(trial: Trial, search: LinkSearch, parent: int, is_last_hop: bool) -> None:
    label, finish, distortion = search.labels[parent], search.labels[FINISH], search.distortion
    for position in range(search.start[label.site], search.start[label.site + 1]):
        number = search.nearest[position]
        link, there = trial.links[number], other_end(trial, number, label.site)
        is_too_dear = label.cost + link.cost * distortion.waiting > finish.cost
        if there >= trial.totals.num_roots and (is_last_hop or is_too_dear):
            return
        price = _price(link, number, distortion) * (distortion.waiting if trial.sites[there].is_waiting else 1.0)
        _reach(trial, search, parent, number, price, link.length)


@subroutine
def _price(link: Record, number: int, distortion: Record) -> float:
    price = (link.cost + distortion.surcharge * link.surcharge) * (link.appeal if distortion.follows_lp else 1.0)
    return price * (1 + distortion.noise * jitter(number, distortion.salt))


@subroutine
def _reach(trial: Trial, search: LinkSearch, parent: int, link: int, price: float, length: float) -> None:
    """Label the link's other end, if that is allowed and cheaper than before."""
    labels, state = search.labels, search.state
    there = other_end(trial, link, labels[parent].site)
    cost, length = labels[parent].cost + price, labels[parent].length + length
    trial.streets.tariff.work += 2
    if cost >= labels[FINISH].cost or cost >= search.cost[there] or length > state.length_limit:
        return
    if _is_barred(search, trial.links[link]) or trial.sites[there].barred_at == state.time:
        return
    number = FINISH
    if there >= trial.totals.num_roots:
        if search.label_of[there] < state.first_new:
            search.label_of[there] = state.num_labels
            state.num_labels += 1
        number, search.cost[there] = search.label_of[there], cost
    label = labels[number]
    label.site, label.parent, label.link, label.cost, label.length = there, parent, link, cost, length


@subroutine
def _write_path(labels: Records, path: Ints) -> int:
    hops, number = 0, FINISH
    while number != START:
        hops, number = hops + 1, labels[number].parent
    number = FINISH
    for step in range(hops - 1, -1, -1):
        path[step], number = labels[number].link, labels[number].parent
    return hops


@subroutine
def _is_barred(search: LinkSearch, link: Record) -> bool:
    is_barred = link.barred_at == search.state.time
    for position in range(link.first_risk, link.last_risk):
        is_barred |= search.risk_barred_at[search.risks[position]] == search.state.time
    return is_barred


@subroutine
def _bar(trial: Trial, search: LinkSearch, facility: int, path: int) -> None:
    """Mark what the facility's other paths hold."""
    search.state.time += 1
    time, totals, own = search.state.time, trial.totals, trial.sites[facility]
    if search.distortion.barred != NONE:
        trial.links[search.distortion.barred].barred_at = time
    num_others, num_at_home, home = 0, 0, NONE
    for other in range(own.num_paths):
        for number in trial.paths[facility, other, : trial.hops[facility, other]]:
            link = trial.links[number]
            link.barred_at = time
            for position in range(link.first_risk, link.last_risk):
                search.risk_barred_at[search.risks[position]] = time
            if link.u < totals.num_roots:
                home = link.u if home == NONE else home
                num_others, num_at_home = num_others + 1, num_at_home + (link.u == home)
            elif totals.is_site_disjoint:
                trial.sites[link.u].barred_at = trial.sites[link.v].barred_at = time
    is_last = 0 < num_others == own.num_paths - 1
    if totals.is_dual_homed and is_last and num_at_home == num_others:
        trial.sites[home].barred_at = time


@subroutine
def _mark_overlaps(trial: Trial, facility: int, path: int) -> None:
    """For a facility's last path: mark the cables that lie in a section which all of its other paths pass."""
    tariff, sections, totals, own = trial.streets.tariff, trial.streets.sections, trial.totals, trial.sites[facility]
    tariff.time += 1
    count = shared_sections(trial, facility, path) if own.is_diverse else 0
    for number in trial.found[:count]:
        sections[number].taken_at = tariff.time
    for cable in trial.cables[: totals.num_cables]:
        cable.overlap = 0
        for number in trial.routes[cable.start : cable.start + (cable.num_sections if count and cable.is_laid else 0)]:
            cable.overlap += sections[number].taken_at == tariff.time
    tariff.work += totals.routes_end // 2 if count else 0
