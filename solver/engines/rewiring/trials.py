"""The annealing loop over exchanges of links.

Plans that obey a tight hop limit lie far apart, so the search may pass through some whose paths are a hop or two too
long, at a fine for each. The fine rises and falls so that a fixed share of the plans obeys every rule.
"""

from __future__ import annotations

from typing import NamedTuple

from solver.engines.annealing.chance import below, exponential, uniform
from solver.engines.annealing.link_uses import listed_link, offer, other_end, unlist_unused_links
from solver.engines.annealing.open_servers import (
    NO_FACILITY,
    OpenServers,
    access_change,
    close_server,
    is_open,
    open_server,
)
from solver.engines.annealing.record_arrays import Record, Records, record_type
from solver.engines.rewiring.exchanges import exchange_links
from solver.engines.rewiring.reach import MAX_EXCESS, Reach, add_to_filter, find_levels, has_paths
from solver.engines.rewiring.refusals import Refusals, propose, refuse
from solver.engines.rewiring.sectors import Sectors, note_sectors
from solver.engines.rewiring.wiring import Wiring, flip
from solver.numeric.arrays import Ints
from solver.numeric.compiled import inlined, kernel, subroutine, wide

VALID_SHARE = 0.15
TRIALS_PER_ADJUSTMENT = 1_000
FINE_STEP = 1.04
HOPELESS = 1 << 30  # the excess of a facility that lacks its paths even with the most that is allowed
TOGGLING = 0.03  # the share of trials that open or close a facility and leave the links alone

TOTALS = record_type(
    cost=float,  # without fines
    excess=int,
    fine=float,
    least_fine=float,
    num_trials=int,
    num_valid=int,  # since the fine was last adjusted
    num_checked=int,
    best_cost=float,
    num_best_links=int,
    num_best_open=int,
)


class Trials(NamedTuple):
    wiring: Wiring
    reach: Reach
    refusals: Refusals
    sectors: Sectors
    service: OpenServers
    servers: Records  # as in `Routes`
    witnesses: Records  # for each server: its WITNESS now, and after the exchange
    removed: Record  # a WITNESS of the links that the exchange removes
    checked: Ints  # the facilities that have a new witness
    best_links: Ints
    best_open: Ints
    totals: Record
    stream: Record


@kernel
def rewire(trials: Trials, num_trials: int, max_work: int, temperature: float) -> int:
    """Try exchanges at one temperature. Returns how many, which is fewer if the work is spent."""
    wiring, totals, stream, exchange = trials.wiring, trials.totals, trials.stream, trials.wiring.exchange
    core = wiring.core
    core.counts.work = 0
    _note_sectors(trials)
    for number in range(num_trials):
        if core.counts.work > max_work:
            return number
        core.counts.work += 16
        _adjust_fine(totals)
        exchange.num_flips, exchange.change = 0, 0.0
        a = _core_site(wiring, trials.service, stream)
        is_toggling = uniform(stream) < TOGGLING
        x = a if is_toggling else exchange_links(wiring, stream, a)
        _choose_facilities(wiring, trials.service, trials.servers, stream, a, x, is_toggling)
        is_accepted = False
        if _keeps_degrees(wiring):
            if exchange.opened != exchange.closed:
                exchange.change += _service_change(trials.service, trials.servers, exchange)
                core.counts.work += len(trials.service.best) // 4
            slack = temperature * exponential(stream) - exchange.change + totals.fine * totals.excess
            is_accepted = slack >= 0 and _is_affordable(trials, slack)
        if is_accepted:
            _accept(trials)
        else:
            for index in range(exchange.num_flips):
                flip(core.links[wiring.flips[index]], wiring.junctions)
        if core.counts.num_loose:
            unlist_unused_links(core)
    return num_trials


@subroutine
def _adjust_fine(totals: Record) -> None:
    totals.num_trials += 1
    totals.num_valid += totals.excess == 0
    if totals.num_trials % TRIALS_PER_ADJUSTMENT == 0:
        factor = FINE_STEP if totals.num_valid < VALID_SHARE * TRIALS_PER_ADJUSTMENT else 1 / FINE_STEP
        totals.fine, totals.num_valid = min(max(totals.fine * factor, totals.least_fine), 1e3 * totals.least_fine), 0


@inlined
def _core_site(wiring: Wiring, service: OpenServers, stream: Record) -> int:
    """An open facility, or at times a site next to one. The plan opens at least one."""
    first = wiring.core.counts.num_roots + 1
    facility = service.open[first + below(stream, service.size.num_open - first)]
    if uniform(stream) < 0.75:
        return facility
    site = other_end(wiring.core.links[listed_link(wiring.core, stream, facility)], facility)
    return site if site >= wiring.core.counts.num_roots else facility


@inlined
def _choose_facilities(
    wiring: Wiring, service: OpenServers, servers: Records, stream: Record, a: int, x: int, is_toggling: bool
) -> None:
    """Close `a` if it has lost the links that it needs. Perhaps open `x` if it has just joined the core."""
    exchange = wiring.exchange
    exchange.opened = exchange.closed = NO_FACILITY
    if x < len(servers) and servers[x].is_optional and not is_open(service, x):
        has_joined = wiring.core.sites[x].num_listed == 0 and wiring.junctions[x].degree > 0
        if is_toggling or (has_joined and uniform(stream) < 0.7):
            exchange.opened = x
    if a < len(servers) and servers[a].is_optional and is_open(service, a):
        is_last = service.size.num_open == wiring.core.counts.num_roots + 2 and exchange.opened == NO_FACILITY
        if (is_toggling or wiring.junctions[a].degree == 0) and not is_last:
            exchange.closed = a


@subroutine
def _service_change(service: OpenServers, servers: Records, exchange: Record) -> float:
    opening = servers[exchange.opened].opening_cost - servers[exchange.closed].opening_cost
    return opening + access_change(service, exchange.opened, exchange.closed)


@inlined
def _keeps_degrees(wiring: Wiring) -> bool:
    """Whether the exchange leaves each open facility its λ links."""
    exchange = wiring.exchange
    for index in range(exchange.num_flips):
        link = wiring.core.links[wiring.flips[index]]
        for end in (link.u, link.v):
            if wiring.junctions[end].degree < wiring.junctions[end].num_needed and end != exchange.closed:
                return False
    return True


@inlined
def _is_affordable(trials: Trials, slack: float) -> bool:
    """Whether the exchange leads to another core, whose fines are within the slack."""
    refusals, most = trials.refusals, int(min(slack / trials.totals.fine, HOPELESS - 1))
    least_excess = propose(refusals, trials.wiring.flips, trials.wiring.exchange)
    return least_excess <= most and refusals.keys.proposed != refusals.keys.current and _has_all_paths(trials, most)


@subroutine
def _has_all_paths(trials: Trials, most: int) -> bool:
    """Whether every facility still has its paths, with at most this much excess in all."""
    wiring, totals, removed, service = trials.wiring, trials.totals, trials.removed, trials.service
    core = wiring.core
    removed.low = removed.high = totals.num_checked = 0
    for index in range(wiring.exchange.num_flips):
        offer(core, wiring.flips[index])
        if core.links[wiring.flips[index]].uses == 0:
            add_to_filter(removed, wiring.flips[index])
    find_levels(core, trials.reach.levels, trials.reach.queue)
    # Most exchanges fail, and most often at an end of a changed link. So those are checked first.
    num_ends, first_open, excess = 2 * wiring.exchange.num_flips, core.counts.num_roots + 1, wide(0)
    for index in range(num_ends + service.size.num_open - first_open + 1):
        if index < num_ends:
            link = core.links[wiring.flips[index // 2]]
            site = wide(link.v if index % 2 else link.u)
        else:
            position = first_open + index - num_ends
            site = service.open[position] if position < service.size.num_open else wiring.exchange.opened
        if _is_in_doubt(trials, site):
            excess += _excess_of(trials, site, most - excess)
            if excess > most:
                refuse(trials.refusals, excess)
                return False
    return True


@inlined
def _is_in_doubt(trials: Trials, site: int) -> bool:
    """Whether it is a facility that will be open, is not checked yet, and may lack its paths."""
    exchange, removed = trials.wiring.exchange, trials.removed
    is_facility = trials.wiring.core.counts.num_roots <= site < len(trials.servers)
    if not is_facility or site == exchange.closed or trials.witnesses[site, 1].trial == trials.totals.num_trials:
        return False
    old = trials.witnesses[site, 0]
    may_lack = old.excess > 0 or (old.low & removed.low != 0 and old.high & removed.high != 0)
    return site == exchange.opened or (may_lack and is_open(trials.service, site))


@inlined
def _excess_of(trials: Trials, facility: int, most: int) -> int:
    """Find the facility a new witness, with as little excess as can be. It gives up above the most that may be."""
    totals, witness = trials.totals, trials.witnesses[facility, 1]
    trials.checked[totals.num_checked], witness.trial = facility, totals.num_trials
    totals.num_checked += 1
    for excess in range(MAX_EXCESS + 1):
        if excess > most:
            return excess
        if has_paths(trials.wiring.core, trials.reach, facility, trials.servers[facility], excess, witness):
            return excess
    return HOPELESS


@subroutine
def _accept(trials: Trials) -> None:
    totals, exchange, junctions = trials.totals, trials.wiring.exchange, trials.wiring.junctions
    totals.cost, totals.excess = totals.cost + exchange.change, 0
    trials.refusals.keys.current = trials.refusals.keys.proposed
    for index in range(totals.num_checked):
        old, new = trials.witnesses[trials.checked[index], 0], trials.witnesses[trials.checked[index], 1]
        old.low, old.high, old.excess = new.low, new.high, new.excess
        totals.excess += new.excess
    if exchange.opened != NO_FACILITY:
        open_server(trials.service, exchange.opened)
        server = trials.servers[exchange.opened]
        junctions[exchange.opened].num_needed = server.end_path - server.first_path
    if exchange.closed != NO_FACILITY:
        close_server(trials.service, exchange.closed)
        junctions[exchange.closed].num_needed = 0
    trials.wiring.core.counts.work += 4 * len(trials.service.best) * (exchange.opened != exchange.closed)
    _note_sectors(trials)
    if totals.excess == 0 and totals.cost < totals.best_cost * (1 - 1e-12):
        _keep_as_best(trials.wiring, trials.service, totals, trials.best_links, trials.best_open)


@inlined
def _note_sectors(trials: Trials) -> None:
    fined_cost = trials.totals.cost + trials.totals.fine * trials.totals.excess
    note_sectors(trials.sectors, trials.wiring.core, trials.service, trials.witnesses, fined_cost)


@subroutine
def _keep_as_best(wiring: Wiring, service: OpenServers, totals: Record, best_links: Ints, best_open: Ints) -> None:
    core = wiring.core
    totals.best_cost, totals.num_best_links, totals.num_best_open = totals.cost, 0, service.size.num_open
    for index in range(service.size.num_open):
        best_open[index] = service.open[index]
    for number, site in enumerate(core.sites):
        for position in range(site.start, site.start + site.num_listed):
            link = core.links[core.listed[position]]
            if link.uses and link.u == number:
                best_links[totals.num_best_links] = core.listed[position]
                totals.num_best_links += 1
