"""Sparse graphs: Steiner trees beside HiGHS, and the memory that a very large listed network takes."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from functools import partial

from benchmarks.cases import Case
from benchmarks.quality import run_cells
from benchmarks.report import Row, Section
from benchmarks.runs import HIGHS, Job
from benchmarks.settings import Settings
from solver import FacilityState, Kind, Link, Network, Node
from solver.formats import import_paths

# Sites, links and terminals, as in SteinLib's sets C, D and E.
SIZES = [(500, 625, 250), (500, 12_500, 83), (1_000, 2_000, 167), (1_000, 25_000, 167), (2_500, 12_500, 417)]
MOST_FLOW_VARIABLES = 2_000_000  # Beyond this HiGHS is not tried: it would not even solve the first LP.


def random_graph(num_sites: int, num_links: int, num_terminals: int, seed: int) -> Network:
    """Beasley's recipe: a random tree, further random links, and costs from 1 to 10."""
    rng = random.Random(seed)
    pairs = {(rng.randrange(site), site) for site in range(1, num_sites)}
    while len(pairs) < num_links:
        first, second = sorted(rng.sample(range(num_sites), 2))
        pairs.add((first, second))
    links = [Link(str(first), str(second), rng.randint(1, 10)) for first, second in sorted(pairs)]
    return _with_terminals(num_sites, links, rng.sample(range(num_sites), num_terminals))


def street_grid(num_sites: int, num_terminals: int, seed: int) -> Network:
    rng, side = random.Random(seed), math.isqrt(num_sites - 1) + 1
    pairs = [(site - 1, site) for site in range(num_sites) if site % side]
    pairs += [(site - side, site) for site in range(side, num_sites)]
    links = [Link(str(first), str(second), rng.randint(30, 100)) for first, second in pairs]
    return _with_terminals(num_sites, links, rng.sample(range(num_sites), num_terminals))


def _with_terminals(num_sites: int, links: list[Link], terminals: list[int]) -> Network:
    kinds = dict.fromkeys(terminals, Kind.FACILITY) | {terminals[0]: Kind.ROOT}
    nodes = [Node(str(site), kinds.get(site, Kind.CORE), state=FacilityState.OPEN) for site in range(num_sites)]
    return Network(tuple(nodes), tuple(links), candidate_links="listed")


def _read(path: str) -> Network:
    return import_paths(path).network


def trees(settings: Settings) -> Iterator[Row]:
    if settings.folder:
        cases = [Case(path.stem, None, 1, partial(_read, path)) for path in sorted(settings.folder.glob("*.stp"))]
    else:
        sizes = [(12, 20, 4)] if settings.quick else SIZES
        cases = [Case(f"random-{size[0]}", None, 1, partial(random_graph, *size, settings.seed)) for size in sizes]
        cases += [] if settings.quick else [Case("grid-1600", None, 1, partial(street_grid, 1_600, 50, settings.seed))]
    for case in settings.select(cases):
        network, ours = case.network(), settings.run_auto(case, usual_limit=10.0)
        is_tried = 2 * len(network.links) * len(network.facilities) <= MOST_FLOW_VARIABLES
        theirs = next(settings.run_baselines([Job(case, HIGHS, settings.baseline_limit)])) if is_tried else None
        yield {
            "Network": case.name,
            "Sites": len(network.sites),
            "Links": len(network.links),
            "Terminals": len(network.facilities) + 1,
            "Cost": ours.cost,
            "auto s": ours.seconds,
            "Gap %": ours.gap_percent,
            "HiGHS s": theirs.counted_seconds if theirs else None,
            "HiGHS ended": theirs.ending if theirs else "too large",
            "Agree": "NO" if theirs and (ours.contradicts(theirs.cost) or theirs.contradicts(ours.cost)) else "yes",
        }


def large(settings: Settings) -> Iterator[Row]:
    size = 100 if settings.quick else 50_000
    load = partial(street_grid, size, max(3, size // 250), settings.seed)
    for case in settings.select([Case(f"grid-{size}", None, paths, load) for paths in (1, 2)]):
        yield {**case.cells(), **run_cells(settings.run_auto(case, usual_limit=10.0))}


TREES = Section("Steiner trees", "λ = 1 and no hop limit. HiGHS solves compact MCF. Each has one core.", trees)
LARGE = Section("A large listed network", "A street grid in which one site in 250 is a facility, locked open.", large)
