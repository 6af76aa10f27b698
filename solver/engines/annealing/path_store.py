"""The paths of the current plan and of the best one.

All paths lie in one array of steps, and a path is a stretch of it. A new path is written at the top, and never over
an old one. So undoing a move, or keeping a plan as the best, only copies where each path starts.
"""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.engines.annealing.link_uses import CoreLinks, change_uses
from solver.engines.annealing.record_arrays import Record, Records, new_record, record_type
from solver.numeric.arrays import Ints
from solver.numeric.compiled import subroutine, wide
from solver.problem import Problem
from solver.problem.plan import PathsByFacility

SPARE_STEPS = 20_000

STEP = record_type(link=np.int32, site=np.int32)  # Steps run from the facility, and `site` is where this one ends.
PATH = record_type(
    start=int,
    hops=int,  # 0 where there is no path
    old_start=int,  # before the move
    old_hops=int,
    best_start=int,
    best_hops=int,
    is_ruined=bool,
)
SERVER = record_type(
    first_path=int,  # its paths are paths[first_path:end_path]
    end_path=int,
    hop_limit=int,
    max_length=float,
    opening_cost=float,
    is_optional=bool,  # whether the search may open and close it
    is_ruined=bool,
)
TOPS = record_type(num_steps=int, num_ruined=int)


class Routes(NamedTuple):
    servers: Records
    paths: Records
    steps: Records
    ruined: Ints  # the facilities of which the move reroutes a path
    tops: Record


def new_servers(problem: Problem) -> Records:
    rule, servers = problem.path_rule, np.zeros(problem.num_servers, SERVER)
    num_paths = np.where(np.arange(len(servers)) < problem.num_roots, 0, rule.num_paths)
    servers["end_path"] = np.cumsum(num_paths)
    servers["first_path"] = servers["end_path"] - num_paths
    servers["hop_limit"], servers["max_length"] = rule.hop_limit, rule.length_limit
    servers["opening_cost"], servers["is_optional"] = (
        problem.opening_cost,
        problem.is_worth_opening & ~problem.must_open,
    )
    return servers


def new_routes(problem: Problem, given: PathsByFacility) -> Routes:
    """`given` has up to λ paths for some facilities, as links from a root."""
    servers = new_servers(problem)
    paths, first = np.zeros(servers["end_path"][-1], PATH), servers["first_path"].tolist()
    numbers = [first[facility] + index for facility, own in given.items() for index in range(len(own))]
    every = [path for own in given.values() for path in own]
    hops = np.array([len(path) for path in every], np.int64)
    paths["hops"][numbers], paths["start"][numbers] = hops, np.cumsum(hops) - hops
    steps = np.zeros(hops.sum(), STEP)
    steps["link"] = np.fromiter(chain.from_iterable(map(reversed, every)), np.int32, len(steps))
    return with_room(Routes(servers, paths, steps, np.zeros(len(servers), np.int64), new_record(TOPS)))


def with_room(routes: Routes) -> Routes:
    """Drop the steps that neither plan uses, and leave room for twice the rest."""
    paths, servers = routes.paths, routes.servers
    is_shared = (paths["start"] == paths["best_start"]) & (paths["hops"] == paths["best_hops"])
    starts = np.append(paths["start"], paths["best_start"])
    hops = np.append(paths["hops"], np.where(is_shared, 0, paths["best_hops"]))
    new_starts, size = np.cumsum(hops) - hops, hops.sum()
    longest_routing = (servers["hop_limit"] * (servers["end_path"] - servers["first_path"])).max()
    steps = np.zeros(3 * size + 2 * longest_routing + SPARE_STEPS, STEP)
    steps[:size] = routes.steps[np.repeat(starts - new_starts, hops) + np.arange(size)]
    paths["start"], best_starts = np.split(new_starts, 2)
    paths["best_start"], routes.tops["num_steps"] = np.where(is_shared, paths["start"], best_starts), size
    return routes._replace(steps=steps)


def is_full(routes: Routes) -> bool:
    """Half of the steps are kept free, so that a move can always write its paths."""
    return bool(2 * routes.tops["num_steps"] > len(routes.steps))


def keep_as_best(routes: Routes) -> None:
    routes.paths["best_start"], routes.paths["best_hops"] = routes.paths["start"], routes.paths["hops"]


def best_paths(routes: Routes) -> tuple[PathsByFacility, PathsByFacility]:
    """The complete facilities of the best plan, with their paths from a root: as sites, and as links."""
    spans, used = routes.paths[["best_start", "best_hops"]].tolist(), routes.steps[: routes.tops["num_steps"]]
    step_sites, step_links = _shared_numbers(used["site"]), _shared_numbers(used["link"])
    sites, links = {}, {}
    for facility, (first, end) in enumerate(routes.servers[["first_path", "end_path"]].tolist()):
        if first < end and all(hops for _, hops in spans[first:end]):
            own = [slice(start, start + hops) for start, hops in spans[first:end]]
            sites[facility] = [[*step_sites[span][::-1].tolist(), facility] for span in own]
            links[facility] = [step_links[span][::-1].tolist() for span in own]
    return sites, links


def _shared_numbers(numbers: Records) -> Records:
    """Where numbers repeat often, one Python object for each. Long paths then take a fifth of the memory."""
    count = numbers.max(initial=0) + 1
    return np.arange(count).astype(object)[numbers] if len(numbers) > 4 * count + SPARE_STEPS else numbers


@subroutine
def has_room(routes: Routes) -> bool:
    return 2 * routes.tops.num_steps <= len(routes.steps)


@subroutine
def count_path(core: CoreLinks, steps: Records, path: Record, change: int) -> float:
    """Add 1 or -1 to the uses of a path's links, and return the change in cost."""
    difference = 0.0
    for position in range(path.start, path.start + path.hops):
        difference += change_uses(core, wide(steps[position].link), change)
    core.counts.work += path.hops
    return difference
