"""Builds a plan's core greedily, one facility after another."""

from __future__ import annotations

import numpy as np

from solver.engines.annealing.bias import set_noise
from solver.engines.annealing.link_uses import CoreLinks, other_end, unlist_unused_links
from solver.engines.annealing.path_store import Routes, count_path, has_room
from solver.engines.annealing.recreate import complete
from solver.engines.annealing.routing import Router
from solver.numeric.arrays import Ints
from solver.numeric.compiled import kernel, wide

NUM_TRIES = 4


@kernel
def count_paths(core: CoreLinks, routes: Routes, change: int) -> None:
    """Add 1 or -1 to the uses of the links of every path. It also notes the site of each step."""
    for facility, server in enumerate(routes.servers):
        for number in range(server.first_path, server.end_path):
            path, site = routes.paths[number], facility
            for position in range(path.start, path.start + path.hops):
                site = routes.steps[position].site = other_end(core.links[routes.steps[position].link], site)
            count_path(core, routes.steps, path, change)
    unlist_unused_links(core)


@kernel
def route_facilities(core: CoreLinks, routes: Routes, router: Router, wanted: Ints, max_work: int) -> int:
    """Complete the wanted facilities in order. One that greed cannot complete is left with no path.

    Returns how many it dealt with. It stops early once the work is spent, or the routes need more room.
    """
    core.counts.work = 0
    for index, facility in enumerate(wanted):
        if core.counts.work > max_work or not has_room(routes):
            return index
        num_steps = routes.tops.num_steps
        for attempt in range(NUM_TRIES):
            set_noise(router.bias, attempt)
            if complete(core, routes, router, facility, np.inf) < np.inf:
                break
            for number in range(routes.servers[facility].first_path, routes.servers[facility].end_path):
                count_path(core, routes.steps, routes.paths[number], wide(-1))
                routes.paths[number].hops = 0
            routes.tops.num_steps = num_steps
        unlist_unused_links(core)
    return len(wanted)
