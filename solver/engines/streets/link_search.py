"""One path of a facility over links, where those that are built cost nothing. Routes come later."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.engines.streets.laying import shared_sections
from solver.engines.streets.trial import Trial
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import subroutine
from solver.problem import Problem

MAX_NEIGHBOURS = 24
MAX_LABELS_PER_SITE = 40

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
    time=int,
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
    )


@subroutine
def find_path(trial: Trial, search: LinkSearch, facility: int, path: int) -> bool:
    """Fill in one path, which obeys the path rule together with the facility's others."""
    _bar(trial, search, facility, path)
    labels, own, distortion, num_roots = search.labels, trial.sites[facility], search.distortion, trial.totals.num_roots
    search.cost[:] = np.inf
    search.label_of[:] = NONE
    labels[0].site, labels[0].cost, labels[0].length, search.cost[facility] = facility, 0.0, 0.0, 0.0
    finish, least, first, size, work = len(labels) - 1, np.inf, 0, 1, 0
    # Bellman-Ford by hops. A site gets a label for a further hop only if that is cheaper, so no path has a loop.
    for hops in range(1, own.hop_limit + 1):
        last = size
        if first == last or size + len(search.cost) >= finish:
            break
        for parent in range(first, last):
            here, so_far = labels[parent].site, labels[parent].cost
            listed, position = trial.sites[here].first_cable, search.start[here]
            while so_far < least and (listed != NONE or position < search.start[here + 1]):
                is_listed, work = listed != NONE, work + 2
                number = trial.cables[listed].link if is_listed else search.nearest[position]
                link = trial.links[number]
                there, length = link.u + link.v - here, link.length
                price = link.cost + distortion.surcharge * link.surcharge
                price *= 1 + distortion.noise * (((number + 7) * distortion.salt >> 9) & 255) / 255
                price *= link.appeal if distortion.follows_lp else 1.0
                if is_listed:
                    cable = trial.cables[listed]
                    listed = cable.next_at_u if here == link.u else cable.next_at_v
                    price *= distortion.listed if cable.uses == 0 else 1e-4
                    price += distortion.overlap if cable.overlap else 0.0
                    length = cable.length if cable.is_laid else length
                else:
                    position += 1
                    if there >= num_roots and (
                        hops == own.hop_limit or so_far + link.cost * distortion.waiting > least
                    ):
                        break
                    price *= distortion.waiting if trial.sites[there].is_waiting else 1.0
                cost, length = so_far + price, labels[parent].length + length
                if cost >= least or cost >= search.cost[there] or length > own.length_limit:
                    continue
                if _is_barred(search, link) or trial.sites[there].barred_at == distortion.time:
                    continue
                if there < num_roots:
                    label, least = labels[finish], cost
                else:
                    if search.label_of[there] < last:
                        search.label_of[there] = size
                        size += 1
                    label, search.cost[there] = labels[search.label_of[there]], cost
                label.site, label.parent, label.link, label.cost, label.length = there, parent, number, cost, length
        first = last
    trial.streets.tariff.work += work + len(search.cost)
    if least == np.inf:
        return False
    hops, number = 0, finish
    while number != 0:
        hops, number = hops + 1, labels[number].parent
    trial.hops[facility, path], number = hops, finish
    for step in range(hops - 1, -1, -1):
        trial.paths[facility, path, step], number = labels[number].link, labels[number].parent
    return True


@subroutine
def _is_barred(search: LinkSearch, link: Record) -> bool:
    is_barred = link.barred_at == search.distortion.time
    for position in range(link.first_risk, link.last_risk):
        is_barred |= search.risk_barred_at[search.risks[position]] == search.distortion.time
    return is_barred


@subroutine
def _bar(trial: Trial, search: LinkSearch, facility: int, path: int) -> None:
    """Mark what the facility's other paths hold."""
    search.distortion.time += 1
    time, totals, own = search.distortion.time, trial.totals, trial.sites[facility]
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

    tariff, sections = trial.streets.tariff, trial.streets.sections
    tariff.time += 1
    count = shared_sections(trial, facility, path) if is_last and own.is_diverse else 0
    for number in trial.found[:count]:
        sections[number].taken_at = tariff.time
    for cable in trial.cables[: totals.num_cables]:
        cable.overlap = 0
        for number in trial.routes[cable.start : cable.start + (cable.size if count and cable.is_laid else 0)]:
            cable.overlap += sections[number].taken_at == tariff.time
    tariff.work += totals.routes_end // 2 if count else 0
