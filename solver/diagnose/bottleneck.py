"""The few links or sites that every path to a facility must pass."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csgraph, csr_array

from solver.graph.request import Request
from solver.numeric.arrays import ROOT


def bottleneck(request: Request, by_sites: bool) -> tuple[list[int], list[int]] | None:
    """Fewer links and sites than the request has paths, which part its target from the roots, if there are such.

    Without `by_sites` all are links. With it, the only links are those from a root straight to the target.
    """
    size, wide = request.num_sites, request.count
    tails, heads = np.concatenate([request.ends, request.ends[:, ::-1]]).T
    is_counted = (tails == ROOT) & (heads == request.target) if by_sites else np.ones(len(tails), bool)
    # Site s is entered at node s and left from node s + size.
    room = np.append(np.where(is_counted, 1, wide), np.full(size, 1 if by_sites else wide)).astype(np.int32)
    arcs = np.append(tails + size, np.arange(size)), np.append(heads, np.arange(size) + size)
    graph = csr_array((room, arcs), shape=(2 * size, 2 * size))
    flow = csgraph.maximum_flow(graph, ROOT + size, request.target)
    if flow.flow_value >= request.count:
        return None
    is_beyond = np.zeros(2 * size, bool)
    is_beyond[csgraph.breadth_first_order(((graph - flow.flow) > 0).T, request.target)[0]] = True
    links = np.flatnonzero(~is_beyond[tails + size] & is_beyond[heads]) % len(request.ends)
    return links.tolist(), np.flatnonzero(~is_beyond[:size] & is_beyond[size:]).tolist()
