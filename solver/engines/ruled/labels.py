"""Finds labels for the sites, such that little of an LP point's links jump between labels.

Give each link a weight, the roots the label 0, and each other site any label. Say that a link jumps if the label rises
along it by more than its weight. A path that never jumps ends at a label no higher than its weight. So if a facility's
label exceeds the most that its paths may weigh, each of its paths takes a jumping link.

Weights of 0 give connectivity cuts, weights of 1 jump cuts for H, and rounded-down lengths those for a longest path.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.ruled.core import Core
from solver.graph.flow import cut_sides, residual_graph
from solver.graph.integer_flow import spread
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.problem import Problem

MOST_HOP_LAYERS = 12
LENGTH_LAYERS = 14
UNLIMITED = 1e6


class Measure(NamedTuple):
    name: str
    weight: Ints  # for each column of the core
    limit: Ints  # for each of the core's facilities: the most that its paths may weigh
    is_limited: Bools  # for each of them: whether the limit holds at all


def measures(problem: Problem, core: Core) -> list[Measure]:
    rule, count = problem.path_rule, len(core.facilities)
    hops, longest = rule.hop_limit[core.facilities], rule.length_limit[core.facilities]
    none = np.zeros(len(core.link), np.int64)
    found = [Measure("connectivity", none, np.zeros(count, np.int64), np.ones(count, bool))]
    found.append(Measure("jump", none + 1, hops, (hops < problem.num_sites - 1) & (hops <= MOST_HOP_LAYERS)))
    if (has_limit := np.isfinite(longest)).any():
        step = longest[has_limit].max() / (LENGTH_LAYERS + 0.99)
        weight = np.minimum(rule.link_length[core.link] / step * (1 - 1e-9), LENGTH_LAYERS + 1).astype(np.int64)
        found.append(Measure("length", weight, np.where(has_limit, longest / step, 0).astype(np.int64), has_limit))
    return [measure for measure in found if measure.is_limited.any()]


def jumps(core: Core, measure: Measure, labels: Ints, columns: Ints | slice = slice(None)) -> Bools:
    """For each row of labels, which of the columns jump."""
    rise = labels[..., core.ends[columns, 1]] - labels[..., core.ends[columns, 0]]
    return (rise if core.is_tree else np.abs(rise)) > measure.weight[columns]


def cheap_labels(
    core: Core, measure: Measure, num_sites: int, capacity: Floats, groups: list[Ints], wanted: Floats
) -> Ints:
    """Labels from the minimum cuts, nearest each end, between the roots and each group of the core's facilities.

    Node `t * sites + v` is site v, reached with a weight of at most t. A site's label counts its nodes beyond the cut.
    Groups to which the flow that is `wanted` gets through give no labels.
    """
    top = int(measure.limit[measure.is_limited].max())
    columns = np.flatnonzero(capacity > 1e-6)
    tail, head = core.ends[columns].T
    if not core.is_tree:
        inner = tail != ROOT
        tail, head, columns = (
            np.append(tail, head[inner]),
            np.append(head, tail[inner]),
            np.append(columns, columns[inner]),
        )
    weight = measure.weight[columns]
    copies = np.clip(top + 1 - weight, 0, np.where(tail == ROOT, 1, top + 1))
    arc, layer = spread(np.zeros(len(tail), np.int64), copies)
    waiting = np.arange(1, top * num_sites)
    tails = np.append(layer * num_sites + tail[arc], waiting)
    heads = np.append((layer + weight[arc]) * num_sites + head[arc], waiting + num_sites)
    room = np.append(capacity[columns[arc]], np.full(len(waiting), UNLIMITED))
    graph = residual_graph((top + 1) * num_sites, tails, heads, room, np.zeros(len(room)))

    members = np.concatenate(groups)
    sinks = np.cumsum([0, *map(len, groups)]), measure.limit[members] * num_sites + core.facilities[members]
    closed = np.zeros(len(groups) + 1, np.int64), np.zeros(0, np.int64)
    values, sides = cut_sides(graph, sinks, closed, wanted)
    labels = sides[values < wanted].reshape(-1, top + 1, num_sites).sum(axis=1)
    if measure.name == "jump":  # No path reaches another site without a hop.
        labels = np.maximum(labels, 1)
    labels[:, ROOT] = 0
    return labels
