"""Finds one cheap path for a facility under every path rule, where links that are already built cost nothing.

It is greedy: the facility's other paths stay as they are. So a failure proves nothing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.bias import BIAS, price
from solver.engines.annealing.chance import uniform
from solver.engines.annealing.dijkstra import Labels, add_label, clear_labels, is_dominated, new_labels, next_label
from solver.engines.annealing.free_ways import FreeWays, completes, find_free_ways, new_free_ways
from solver.engines.annealing.link_uses import CoreLinks, other_end
from solver.engines.annealing.path_store import Routes
from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.engines.annealing.sharing import Sharing, bar_other_paths, is_at_risk, new_sharing
from solver.numeric.compiled import inlined, subroutine, wide
from solver.problem import Problem

MAX_NEIGHBOURS = 200  # Of a site's unbuilt links, only those to a root and this many of the cheapest are tried.
TIE_BREAK = 1e-7  # a price for each hop, in typical links, that only decides between paths of equal cost
MAX_HOP_PRICE = 10.0
VISITS_PER_HOP = 15  # In a large core, a search that visits more starts again with dearer hops.

# The cheapest path so far: a label, a link from there, and then a free way. `key` is as that of a label.
FINISH = record_type(cost=float, key=float, label=int, link=int)


class Router(NamedTuple):
    """Working space."""

    labels: Labels
    sharing: Sharing
    free: FreeWays
    bias: Record
    finish: Record
    stream: Record
    typical_cost: float


def new_router(problem: Problem, stream: Record, typical_cost: float) -> Router:
    labels, sharing, free = new_labels(problem), new_sharing(problem), new_free_ways(problem.num_sites)
    return Router(labels, sharing, free, new_record(BIAS), new_record(FINISH), stream, typical_cost)


@subroutine
def route(core: CoreLinks, routes: Routes, router: Router, facility: int, path: Record, budget: float) -> bool:
    """Fill in one path of a facility. It fails early where the new links must cost more than the budget.

    Dijkstra's search would flood a large core, since built links are free. There each hop gets a price, which draws
    the search towards a root.
    """
    server, finish = routes.servers[facility], router.finish
    bar_other_paths(core, routes, router.sharing, server, wide(1))
    is_reversed = uniform(router.stream) < 0.5
    is_small = find_free_ways(core, router.free, router.sharing, facility, server.hop_limit, is_reversed)
    hop_price = TIE_BREAK if is_small else router.bias.hop_price
    while True:
        finish.cost, finish.key, finish.label = budget * (1 + router.bias.noise) + 1e-300, np.inf, NONE
        is_last_try = is_small or hop_price > MAX_HOP_PRICE
        max_visits = len(router.labels.items) if is_last_try else VISITS_PER_HOP * (core.sites[facility].min_hops + 30)
        if _search(core, router, facility, server, hop_price, max_visits):
            break
        hop_price *= 3
    bar_other_paths(core, routes, router.sharing, server, wide(-1))
    return finish.label != NONE and _write_path(core.links, core.counts.num_roots, routes, router, path)


@inlined
def _search(core: CoreLinks, router: Router, facility: int, server: Record, hop_price: float, max_visits: int) -> bool:
    """From the facility, until no label can beat `router.finish`. False if the visits ran out with no path found."""
    finish = router.finish
    clear_labels(router.labels, facility, server.hop_limit < len(core.sites) - 1, hop_price * router.typical_cost)
    if completes(router.free, facility, server, wide(0), 0.0):
        finish.label, finish.link = 0, NONE
        return True
    for _ in range(max_visits + 1):
        label = next_label(router.labels, finish.key)
        if label == NONE:
            return True
        _extend(core, router, server, label)
    return finish.label != NONE


@inlined
def _extend(core: CoreLinks, router: Router, server: Record, parent: int) -> None:
    """Try the links from a label's site. Each finishes the path, gives a new label, or leads nowhere."""
    label, finish, bias = router.labels.items[parent], router.finish, router.bias
    site, hops, marks, search = core.sites[label.site], label.hops + 1, router.labels.marks, router.labels.state.search
    hops_left, has_risks = server.hop_limit - hops, len(router.sharing.risks) > 0
    num_unsorted, num_links = _count_links(site, hops_left)
    rank = 0
    for rank in range(num_links):
        number = _nth_link(core, site, rank)
        link = core.links[number]
        if rank >= num_unsorted and label.cost + link.cost * bias.waiting >= finish.cost:
            break
        v = other_end(link, label.site)
        far = core.sites[v]
        cost, length = label.cost + price(bias, link, number, far.is_waiting), label.length + link.length
        if (cost >= finish.cost) | is_dominated(marks[v], search, cost, hops, length):
            continue
        is_out_of_reach = (far.min_hops > hops_left) | (length + far.min_length > server.max_length)
        if is_out_of_reach | (link.bars + far.bars > 0) or (has_risks and is_at_risk(router.sharing, number)):
            continue
        if completes(router.free, v, server, hops, length):
            finish.cost, finish.label, finish.link = cost, parent, number
            finish.key = cost + router.labels.state.hop_price * hops
        elif cost + _least_next_price(far, bias, hops_left) < finish.cost:
            add_label(router.labels, parent, number, v, cost, length, far.min_hops)
    core.counts.work += 30 + 2 * rank


@subroutine
def _least_next_price(site: Record, bias: Record, hops_left: int) -> float:
    if hops_left == 1:
        return site.root_cost * (bias.loose if site.num_listed else 1.0)
    return 0.0 if site.num_listed else site.least_cost * bias.waiting


@subroutine
def _count_links(site: Record, hops_left: int) -> tuple[int, int]:
    """How many of `_nth_link`'s come before those in order of cost, and how many are worth trying in all."""
    num_to_roots = site.inner - site.start
    if hops_left == 0:
        return num_to_roots, num_to_roots
    num_unsorted = num_to_roots + site.num_listed
    return num_unsorted, num_unsorted + min(site.end - site.inner, MAX_NEIGHBOURS)


@subroutine
def _nth_link(core: CoreLinks, site: Record, rank: int) -> int:
    """A site's links to a root, then its listed links, then the others from the cheapest up."""
    position = site.start + rank
    if position < site.inner:
        return wide(core.by_cost[position])
    if position < site.inner + site.num_listed:
        return wide(core.listed[site.start + position - site.inner])
    return wide(core.by_cost[position - site.num_listed])


@inlined
def _write_path(links: Records, num_roots: int, routes: Routes, router: Router, path: Record) -> bool:
    """The finishing link and its free way, then the labels back to the facility. False if there is no room."""
    steps, start, last = routes.steps, routes.tops.num_steps, router.labels.items[router.finish.label]
    site, position, number = last.site, start + last.hops, router.finish.link
    while site >= num_roots:
        if position >= len(steps):
            return False
        number = router.free.ways[site].link if number == NONE else number
        site = other_end(links[number], site)
        steps[position].link, steps[position].site = number, site
        position, number = position + 1, NONE
    while last.hops:
        steps[start + last.hops - 1].link, steps[start + last.hops - 1].site = last.link, last.site
        last = router.labels.items[last.parent]
    path.start, path.hops, routes.tops.num_steps = start, position - start, position
    return True
