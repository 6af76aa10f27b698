"""Finds labels for the sites, such that little of an LP point's links jump between labels.

Give each link a weight, the roots the label 0, and each other site any label. Say that a link jumps if the label rises
along it by more than its weight. A path that never jumps ends at a label no higher than its weight. So if a facility's
label exceeds the most that its paths may weigh, each of its paths takes a jumping link.

Weights of 0 give connectivity cuts, weights of 1 jump cuts for H, and rounded-down lengths those for a longest path.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.graph.flow import cut_sides, residual_graph
from solver.graph.integer_flow import spread
from solver.numeric.arrays import ROOT, Bools, Floats, Ints

MOST_HOP_LAYERS = 12
LENGTH_LAYERS = 14
UNLIMITED = 1e6
# A cut in the layered graph counts a link once for each of its copies, so it may hide labels that are cheap enough.
LAYERED_ALLOWANCE = 1.3


class Measure(NamedTuple):
    name: str
    ends: Ints  # for each link
    is_directed: bool
    weight: Ints  # for each link
    limit: Ints  # for each site: the most that its paths may weigh
    is_limited: Bools  # for each site: whether that limit holds at all

    def jumps(self, labels: Ints, links: Ints | slice = slice(None)) -> Bools:
        """For each row of labels, which of the links jump."""
        rise = labels[..., self.ends[links, 1]] - labels[..., self.ends[links, 0]]
        return (rise if self.is_directed else np.abs(rise)) > self.weight[links]

    def is_beyond(self, labels: Ints) -> Bools:
        """For each row of labels, the sites to which every allowed path must jump."""
        return self.is_limited & (labels > self.limit)


def connectivity(ends: Ints, is_directed: bool, num_sites: int) -> Measure:
    weight, limit = np.zeros(len(ends), np.int64), np.zeros(num_sites, np.int64)
    return Measure("connectivity", ends, is_directed, weight, limit, np.ones(num_sites, bool))


def hops(ends: Ints, is_directed: bool, hop_limit: Floats) -> Measure:
    """`hop_limit` has an entry for each site, which may be infinite."""
    is_limited = hop_limit <= min(MOST_HOP_LAYERS, len(hop_limit) - 2)
    limit = np.where(is_limited, hop_limit, 0).astype(np.int64)
    return Measure("jump", ends, is_directed, np.ones(len(ends), np.int64), limit, is_limited)


def lengths(ends: Ints, is_directed: bool, length: Floats, longest: Floats) -> Measure:
    """`longest` has an entry for each site, which may be infinite."""
    is_limited = np.isfinite(longest)
    step = longest[is_limited].max(initial=1e-300) / (LENGTH_LAYERS + 0.99)
    weight = (np.minimum(length, step * (LENGTH_LAYERS + 2)) / step * (1 - 1e-9)).astype(np.int64)
    limit = (np.where(is_limited, longest, 0) / step).astype(np.int64)
    return Measure("length", ends, is_directed, weight, limit, is_limited)


def cheap_labels(measure: Measure, capacity: Floats, groups: list[Ints], wanted: Floats) -> Ints:
    """Labels from the minimum cuts, nearest each end, between the roots and each group of limited sites.

    Node `t * sites + v` is site v, reached with a weight of at most t. A site's label counts its nodes beyond the cut.
    Groups to which the flow that is `wanted` gets through give no labels.
    """
    members, num_sites = np.concatenate(groups), len(measure.limit)
    top = int(measure.limit[members].max())
    tails, heads, room = _layered_arcs(measure, capacity, top)
    graph = residual_graph((top + 1) * num_sites, tails, heads, room, np.zeros(len(room)))
    sinks = np.cumsum([0, *map(len, groups)]), measure.limit[members] * num_sites + members
    closed = np.zeros(len(groups) + 1, np.int64), np.zeros(0, np.int64)
    wanted = wanted * (LAYERED_ALLOWANCE if top else 1)
    values, sides = cut_sides(graph, sinks, closed, wanted)
    labels = sides[values < wanted].reshape(-1, top + 1, num_sites).sum(axis=1)
    labels = np.maximum(labels, measure.weight.min())  # No path reaches another site with less.
    labels[:, ROOT] = 0
    return labels


def _layered_arcs(measure: Measure, capacity: Floats, top: int) -> tuple[Ints, Ints, Floats]:
    links, num_sites = np.flatnonzero(capacity > 1e-6), len(measure.limit)
    tail, head = measure.ends[links].T
    if not measure.is_directed:
        inner = tail != ROOT
        tail, head, links = np.append(tail, head[inner]), np.append(head, tail[inner]), np.append(links, links[inner])
    weight = measure.weight[links]
    copies = np.clip(top + 1 - weight, 0, np.where(tail == ROOT, 1, top + 1))
    arc, layer = spread(np.zeros(len(tail), np.int64), copies)
    waiting = np.arange(1, top * num_sites)
    tails = np.append(layer * num_sites + tail[arc], waiting)
    heads = np.append((layer + weight[arc]) * num_sites + head[arc], waiting + num_sites)
    return tails, heads, np.append(capacity[links[arc]], np.full(len(waiting), UNLIMITED))
