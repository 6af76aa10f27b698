"""Looks for violated partition inequalities by both heuristics, each several times with noise."""

from __future__ import annotations

import numpy as np

from solver.engines.tree.cuts.partition_contraction import by_contraction
from solver.engines.tree.cuts.partition_growth import by_growth
from solver.engines.tree.cuts.partition_rows import partition_rows
from solver.engines.tree.cuts.support_graph import SupportGraph
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import Floats, Ints

CONTRACTIONS = 8
GROWTHS = 30
GROWTH_STEPS = 40
NOISE = 0.5
NOISE_VALUES = 96  # The kernels read 64 of them, from an offset of up to 31.


def partition_cuts(
    graph: SupportGraph, ends: Ints, point: Floats, least: float, rng: np.random.Generator, effort: float = 1.0
) -> BitRows:
    """Rows that `point` violates by more than `least`. Its last columns are the links, which have these `ends`."""
    tries = max(2, int(effort * CONTRACTIONS))
    noise = rng.random((tries, NOISE_VALUES)) * (NOISE / tries * np.arange(tries))[:, None]
    seeds = rng.permutation(max(GROWTHS, len(graph.value)))[: int(effort * GROWTHS)] % len(graph.value)
    partitions = np.concatenate([by_contraction(graph, noise), by_growth(graph, seeds, GROWTH_STEPS, noise)])
    return partition_rows(graph, partitions, ends, point, least)
