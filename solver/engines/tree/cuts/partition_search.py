"""Looks for violated partition inequalities by both heuristics, each several times with noise."""

from __future__ import annotations

import numpy as np

from solver.engines.tree.cuts.jump import copies
from solver.engines.tree.cuts.link_graph import LinkGraph
from solver.engines.tree.cuts.partition_contraction import by_contraction
from solver.engines.tree.cuts.partition_growth import by_growth
from solver.engines.tree.cuts.partition_rows import partition_rows
from solver.engines.tree.cuts.support_graph import support_graph
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import kernel, wide

GROWTHS_PER_CONTRACTION = 4
MOST_NOISE = 0.5
NOISE_VALUES = 96  # The heuristics read 64 of them, from an offset of up to 31.


def draw_noise(rng: np.random.Generator, num_tries: int) -> Floats:
    return rng.random((num_tries, NOISE_VALUES))


@kernel
def partition_cuts(
    links: LinkGraph, point: Floats, demands: Ints, hop_limit: int, num_paths: int, least: float, noise: Floats
) -> BitRows:
    """Rows that `point` violates by more than `least`. Each row of `noise` makes one try, and is used up."""
    num_tries = len(noise)
    sites = copies(demands, links.member_start, links.members, links.num_sites, wide(0), wide(1))
    graph = support_graph(links.num_sites, hop_limit, num_paths, links.ends, links.cost, point, demands, sites)
    seeds = np.zeros(GROWTHS_PER_CONTRACTION * num_tries, np.int64)
    for attempt in range(len(seeds)):
        seeds[attempt] = noise[attempt % num_tries, attempt // num_tries] * len(demands)
    for attempt in range(num_tries):
        for index in range(NOISE_VALUES):
            noise[attempt, index] *= MOST_NOISE * attempt / num_tries
    parts = np.zeros((num_tries + len(seeds), len(graph.to_root)), np.int64)
    by_contraction(graph, noise, parts[:num_tries])
    by_growth(graph, seeds, noise, parts[num_tries:])
    return partition_rows(graph, parts, links.ends, point, least)
