"""Decides exactly whether a site has λ link-disjoint paths of at most H links to the root.

That is NP-hard, so the methods run in order of price, and each hands on only what it cannot settle.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from solver.graph.backtrack import FOUND, IMPOSSIBLE, adjacency, backtrack, hop_distances
from solver.graph.suurballe import cheapest_flow
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.stopped import Stopped

Paths = list[list[int]]

BACKTRACK_STEPS = 3_000_000


def disjoint_paths(
    link_cost: Floats, target: int, hop_limit: int, count: int, should_stop: Callable[[], bool] | None = None
) -> Paths | None:
    """Paths from the root over the links of finite cost. None proves that there are none."""
    links = np.argwhere(np.triu(np.isfinite(link_cost), 1))
    return paths_over(len(link_cost), links, target, hop_limit, count, should_stop)


def paths_over(
    num_sites: int, links: Ints, target: int, hop_limit: int, count: int, should_stop: Callable[[], bool] | None = None
) -> Paths | None:
    """The same over a list of links."""
    target, hop_limit = int(target), min(hop_limit, num_sites - 1)
    start, arcs = adjacency(num_sites, np.ascontiguousarray(links))
    from_root, to_target = hop_distances(start, arcs, ROOT, target), hop_distances(start, arcs, target, ROOT)
    links = np.ascontiguousarray(links[(from_root[links] + 1 + to_target[links[:, ::-1]]).min(axis=1) <= hop_limit])

    fewest_hops, flow = cheapest_flow(num_sites, links, np.ones(len(links)), target, count)
    if fewest_hops > count * hop_limit:
        return None
    paths = _decompose(np.concatenate([links[flow > 0], links[flow < 0, ::-1]]), target)
    if max(map(len, paths)) <= hop_limit + 1:
        return paths

    verdict, heads = backtrack(*adjacency(num_sites, links), target, hop_limit, count, BACKTRACK_STEPS)
    if verdict == FOUND:
        return [[ROOT, *part.tolist()] for part in np.split(heads, np.flatnonzero(heads == target)[:-1] + 1)]
    if verdict == IMPOSSIBLE:
        return None
    return _solve_layered_flow(links, from_root, to_target, target, hop_limit, count, should_stop or bool)


def _decompose(arcs: Ints, target: int) -> Paths:
    """Split a flow without cycles into its paths."""
    heads = defaultdict(list)
    for tail, head in arcs.tolist():
        heads[tail].append(head)
    paths = [[ROOT, first] for first in heads[ROOT]]
    for path in paths:
        while path[-1] != target:
            path.append(heads[path[-1]].pop())
    return paths


def _solve_layered_flow(
    links: Ints,
    from_root: Ints,
    to_target: Ints,
    target: int,
    hop_limit: int,
    count: int,
    should_stop: Callable[[], bool],
) -> Paths | None:
    """An integer flow over one copy of each arc for each hop."""
    import highspy

    model = highspy.Highs()
    model.silent()
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
    flows, leaving, entering = {}, defaultdict(list), defaultdict(list)
    for link in links.tolist():
        if should_stop():
            raise Stopped
        copies = []
        for u, v in (link, link[::-1]):
            last_hop = 1 if u == ROOT else hop_limit - to_target[v]
            for hop in range(from_root[u] + 1, last_hop + 1):
                flows[u, v, hop] = flow = model.addBinary()
                leaving[u, hop - 1].append(flow)
                entering[v, hop].append(flow)
                copies.append(flow)
        model.addConstr(model.qsum(copies) <= 1)
    for site, hop in leaving.keys() | entering.keys():
        if site != target:
            supply = count if site == ROOT else 0
            model.addConstr(model.qsum(leaving[site, hop]) - model.qsum(entering[site, hop]) == supply)
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise Stopped
    values = model.getSolution().col_value
    size = len(from_root)
    used = [
        ((hop - 1) * size + u, target if v == target else hop * size + v)
        for (u, v, hop), flow in flows.items()
        if values[flow.index] > 0.5
    ]
    return [without_loops([copy % size for copy in walk]) for walk in _decompose(np.array(used), target)]


def without_loops(walk: list[int]) -> list[int]:
    path: list[int] = []
    for site in walk:
        path[path.index(site) if site in path else len(path) :] = [site]
    return path
