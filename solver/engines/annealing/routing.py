"""Finds one cheap path for a facility under every path rule, where links that are already built cost nothing.

It is greedy: the facility's other paths stay as they are. So a failure proves nothing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.chance import uniform
from solver.engines.annealing.dijkstra import Labels, add_label, clear_labels, new_labels, next_label
from solver.engines.annealing.link_uses import CoreLinks, other_end
from solver.engines.annealing.path_store import Routes
from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.engines.annealing.sharing import Sharing, bar_other_paths, is_at_risk, new_sharing
from solver.numeric.arrays import Ints
from solver.numeric.compiled import subroutine, wide
from solver.problem import Problem

MAX_NEIGHBOURS = 200  # Of a site's unbuilt links, only those to a root and this many of the cheapest are tried.

# How one move distorts the price of unbuilt links, so that it finds what a greedy router would not.
BIAS = record_type(
    noise=float,  # the largest share by which a price is raised
    salt=int,  # decides which prices are raised most
    loose=float,  # a factor on links that the move has freed or offers
    waiting=float,  # a factor on links into a facility that will need a link anyway
)
# A way from a site to a root over built links. It holds if it was found in this search.
FREE_WAY = record_type(search=int, link=int, hops=int, length=float)
# The cheapest path so far: a label, a link from there, and then a free way.
FINISH = record_type(cost=float, label=int, link=int)


class Router(NamedTuple):
    """Working space."""

    labels: Labels
    sharing: Sharing
    free_ways: Records
    queue: Ints
    bias: Record
    finish: Record
    stream: Record


def new_router(problem: Problem, stream: Record, typical_cost: float) -> Router:
    free_ways, queue = np.zeros(problem.num_sites, FREE_WAY), np.zeros(problem.num_sites, np.int64)
    labels = new_labels(problem, typical_cost)
    return Router(labels, new_sharing(problem), free_ways, queue, new_record(BIAS), new_record(FINISH), stream)


@subroutine
def route(core: CoreLinks, routes: Routes, router: Router, facility: int, path: Record, budget: float) -> bool:
    """Fill in one path of a facility. It fails early where the new links must cost more than the budget."""
    server = routes.servers[facility]
    clear_labels(router.labels, facility, server.hop_limit < len(core.sites) - 1)
    bar_other_paths(core, routes, router.sharing, server, wide(1))
    _find_free_ways(core, router, facility, server.hop_limit)
    router.finish.cost, router.finish.label = budget * (1 + router.bias.noise) + 1e-300, NONE
    if _is_finished(router.free_ways[facility], router.labels.state.search, server, wide(0), 0.0):
        router.finish.label, router.finish.link = 0, NONE
    else:
        label = next_label(router.labels, router.finish.cost)
        while label != NONE:
            _extend(core, router, server, label)
            label = next_label(router.labels, router.finish.cost)
    bar_other_paths(core, routes, router.sharing, server, wide(-1))
    return router.finish.label != NONE and _write_path(core.links, core.counts.num_roots, routes, router, path)


@subroutine
def _find_free_ways(core: CoreLinks, router: Router, facility: int, hop_limit: int) -> None:
    """Breadth-first from the roots over built links, until it reaches the facility."""
    ways, queue, search = router.free_ways, router.queue, router.labels.state.search
    done, size, has_risks = wide(0), wide(0), len(router.sharing.risks) > 0
    for root in range(core.counts.num_roots):
        if not core.sites[root].bars:
            ways[root].search, queue[size] = search, root
            size += 1
    is_reversed = uniform(router.stream) < 0.5  # This breaks ties.
    while done < size and ways[queue[done]].hops < hop_limit and ways[facility].search != search:
        u = queue[done]
        done += 1
        site, near = core.sites[u], ways[u]
        for rank in range(site.num_listed):
            number = wide(core.listed[site.start + (site.num_listed - 1 - rank if is_reversed else rank)])
            link = core.links[number]
            v = other_end(link, u)
            far = ways[v]
            if far.search == search or not link.uses or link.bars or core.sites[v].bars:
                continue
            if not (has_risks and is_at_risk(router.sharing, number)):
                far.search, far.link, far.hops, far.length = search, number, near.hops + 1, near.length + link.length
                queue[size] = v
                size += 1
    core.counts.work += 6 * size


@subroutine
def _extend(core: CoreLinks, router: Router, server: Record, parent: int) -> None:
    """Try each link from a label's site: to a root, then the listed ones, then others until none can pay."""
    label, finish, bias, search = router.labels.items[parent], router.finish, router.bias, router.labels.state.search
    site, hops_left, has_risks = (
        core.sites[label.site],
        server.hop_limit - label.hops - 1,
        len(router.sharing.risks) > 0,
    )
    num_to_roots = num_always = num_links = site.inner - site.start
    if hops_left:
        num_always += site.num_listed
        num_links = num_always + min(site.end - site.inner, MAX_NEIGHBOURS)
    rank = 0
    for rank in range(num_links):
        if num_to_roots <= rank < num_always:
            number = wide(core.listed[site.start + rank - num_to_roots])
        else:
            number = wide(core.by_cost[site.start + rank if rank < num_always else site.inner + rank - num_always])
        link = core.links[number]
        if rank >= num_always and label.cost + link.cost * bias.waiting >= finish.cost:
            break
        v = other_end(link, label.site)
        far = core.sites[v]
        cost, length = label.cost + _price(bias, link, number, far.is_waiting), label.length + link.length
        is_out_of_reach = (far.min_hops > hops_left) | (length + far.min_length > server.max_length)
        if (cost >= finish.cost) | (link.bars + far.bars > 0) | is_out_of_reach:
            continue
        if has_risks and is_at_risk(router.sharing, number):
            continue
        if _is_finished(router.free_ways[v], search, server, label.hops + 1, length):
            finish.cost, finish.label, finish.link = cost, parent, number
        elif hops_left > 1 or cost + far.root_cost * (bias.loose if far.num_listed else 1.0) < finish.cost:
            add_label(router.labels, parent, number, v, cost, length, far.min_hops)
    core.counts.work += 30 + 2 * rank


@subroutine
def _price(bias: Record, link: Record, number: int, is_to_waiting: bool) -> float:
    scatter = (((number + bias.salt) * (number + 7 * bias.salt) * 40503 >> 7) & 255) * (1 / 255)
    discount = bias.loose if link.is_listed else bias.waiting if is_to_waiting else 1.0
    return link.cost * (1 + bias.noise * scatter) * discount * (link.uses == 0)


@subroutine
def _is_finished(way: Record, search: int, server: Record, hops: int, length: float) -> bool:
    """Whether a free way completes a path that has come this far."""
    return way.search == search and hops + way.hops <= server.hop_limit and length + way.length <= server.max_length


@subroutine
def _write_path(links: Records, num_roots: int, routes: Routes, router: Router, path: Record) -> bool:
    """The labels back to the facility, then the finishing link and its free way. False if there is no room."""
    steps, start, last = routes.steps, routes.tops.num_steps, router.labels.items[router.finish.label]
    site, position, number = last.site, start + last.hops, router.finish.link
    while site >= num_roots:
        if position >= len(steps):
            return False
        number = router.free_ways[site].link if number == NONE else number
        site = other_end(links[number], site)
        steps[position].link, steps[position].site = number, site
        position, number = position + 1, NONE
    while last.hops:
        steps[start + last.hops - 1].link, steps[start + last.hops - 1].site = last.link, last.site
        last = router.labels.items[last.parent]
    path.start, path.hops, routes.tops.num_steps = start, position - start, position
    return True
