"""Chooses what a move takes out of the plan."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solver.engines.annealing.state import Core, Instance, Routes, Service, below, list_link, uniform
from solver.numeric.arrays import ROOT, Bools
from solver.numeric.compiled import subroutine, wide

Seed = NDArray[np.uint64]


@subroutine
def choose_facilities(instance: Instance, service: Service, seed: Seed) -> tuple[int, int]:
    """One facility to open and one to close. The root stands for "none"."""
    choices, is_open = instance.choices, service.is_open
    chosen = choices[below(seed, len(choices))]
    if uniform(seed) < 0.5:
        return (ROOT, chosen) if is_open[chosen] else (chosen, ROOT)
    partner, site = choices[below(seed, len(choices))], chosen
    if uniform(seed) < 0.8:
        for _ in range(8):
            site = nearby(instance, seed, chosen)
            if site < len(is_open) and is_open[site] != is_open[chosen]:
                partner = site
                break
    if is_open[partner] == is_open[chosen] or instance.must_open[partner]:
        partner = ROOT
    return (partner, chosen) if is_open[chosen] else (chosen, partner)


@subroutine
def nearby(instance: Instance, seed: Seed, site: int) -> int:
    """A random neighbour, most often one of the nearest."""
    if instance.num_neighbours[site] == 0:
        return site
    rank = int(-4.0 * np.log(1 - uniform(seed))) % instance.num_neighbours[site]
    return wide(instance.neighbours[site, rank])


@subroutine
def mark_around(instance: Instance, service: Service, seed: Seed, centre: int, count: int, ruined: Bools) -> None:
    """Mark every path of up to `count` open facilities near a site."""
    site = centre
    for rank in range(8 * count):
        if site < len(ruined) and site != ROOT and service.is_open[site] and not ruined[site, 0]:
            if rank == 0 or uniform(seed) < 0.85:
                ruined[site, :] = True
                count -= 1
            if count == 0:
                return
        if rank < instance.num_neighbours[centre]:
            site = wide(instance.neighbours[centre, rank])
        else:
            site = nearby(instance, seed, site)


@subroutine
def mark_users(routes: Routes, u: int, v: int, is_whole: bool, ruined: Bools) -> None:
    """Mark the paths over a link, or through a site if `u` is `v`; with `is_whole`, their siblings too."""
    for facility in range(len(ruined)):
        for path in range(ruined.shape[1]):
            for step in range(routes.hops[facility, path]):
                tail, head = routes.sites[facility, path, step], routes.sites[facility, path, step + 1]
                if (tail == u and (head == v or u == v)) or (tail == v and head == u):
                    ruined[facility, path] = True
                    if is_whole:
                        ruined[facility, :] = True


@subroutine
def built_neighbour(core: Core, seed: Seed, site: int) -> int:
    return wide(core.adjacent[site, below(seed, core.degree[site])]) if core.degree[site] else site


@subroutine
def offer_link(instance: Instance, core: Core, seed: Seed, site: int) -> None:
    """List an unbuilt link near a site, so that routing sees it at a discount."""
    if uniform(seed) < 0.5:
        site = nearby(instance, seed, site)
    other = ROOT if uniform(seed) < 0.25 else nearby(instance, seed, site)
    if uniform(seed) < 0.25:
        other = built_neighbour(core, seed, other)
    if instance.link_cost[site, other] < np.inf:
        list_link(core, site, other)
