"""A facility's layered graph, in which a path's hth link is an arc from layer h - 1 to layer h.

MCF layers the candidate links, and HL-MCF their level copies. To serve both, site u at level l is the node
``l * num_sites + u``. The root is node 0, and a graph without levels has every site at level 0.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.numeric.arrays import ROOT, Ints
from solver.problem import Problem


@dataclass(frozen=True)
class Arcs:
    """Arc k copies `edge[k]`, from node `tail[k]` in `layer[k]` to node `head[k]` in `next_layer[k]`."""

    edge: Ints
    tail: Ints
    head: Ints
    layer: Ints
    next_layer: Ints

    def __len__(self) -> int:
        return len(self.edge)


def is_layered(problem: Problem, facility: int) -> bool:
    return bool(problem.path_rule.hop_limit[facility] < problem.num_sites - 1)


def layered_arcs(problem: Problem, edges: Ints, facility: int) -> Arcs:
    """The arcs that lie on some walk from the root to the facility. None enters the root or leaves the facility.

    Without a hop limit nothing counts hops, so one layer is enough.
    """
    edge = np.tile(np.arange(len(edges)), 2)
    tail, head = np.concatenate([edges, edges[:, ::-1]]).T
    keep = (head != ROOT) & (tail % problem.num_sites != facility)
    edge, tail, head = edge[keep], tail[keep], head[keep]
    if not is_layered(problem, facility):
        layer = np.zeros_like(edge)
        return Arcs(edge, tail, head, layer, layer)

    hop_limit, hops = int(problem.path_rule.hop_limit[facility]), [np.flatnonzero(tail == ROOT)]
    for _ in range(1, hop_limit):
        hops.append(np.flatnonzero(np.isin(tail, head[hops[-1]])))
    goes_on = np.empty(0, dtype=np.int64)
    for h in reversed(range(hop_limit)):
        heads = head[hops[h]]
        hops[h] = hops[h][(heads % problem.num_sites == facility) | np.isin(heads, goes_on)]
        goes_on = tail[hops[h]]
    arcs = np.concatenate(hops)
    layer = np.repeat(np.arange(hop_limit), [len(hop) for hop in hops])
    return Arcs(edge[arcs], tail[arcs], head[arcs], layer, layer + 1)
