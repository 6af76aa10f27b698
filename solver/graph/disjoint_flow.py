"""The cheapest disjoint paths when hops, lengths and risks do not count, by successive shortest paths."""

from __future__ import annotations

import numpy as np

from solver.graph.distances import adjacency
from solver.graph.request import Request
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import kernel, subroutine


@kernel
def disjoint_flow(request: Request, cost: Floats) -> tuple[float, Ints]:
    """The least cost of the request's paths, or infinity if there are too few. Also their arcs (tail, head, link)."""
    ends, room, arc_cost = _flow_network(request, cost)
    num_nodes = 2 * request.num_sites + request.num_roots
    start, arcs = adjacency(num_nodes, ends)
    flow, via = np.zeros(len(ends), np.int64), np.zeros(num_nodes, np.int64)
    distance, queue = np.zeros(num_nodes), np.zeros((2, num_nodes + 1), np.int64)
    total = 0.0
    for _ in range(request.count):
        noise = 1e-11 * total  # Rounding must not pass for a cycle of negative cost.
        _search(start, arcs, ends, room, flow, arc_cost, noise, distance, via, queue)
        total += distance[request.target]
        if total == np.inf:
            break
        node = request.target
        while node != ROOT:
            arc = via[node]
            flow[arc] += 1 if ends[arc, 1] == node else -1
            node = ends[arc, 0] + ends[arc, 1] - node
    used, size = np.zeros((len(cost), 3), np.int64), 0
    for link in range(len(cost)):
        if flow[2 * link] != flow[2 * link + 1]:  # Flows in opposite directions cancel.
            end = flow[2 * link + 1]
            used[size, 0], used[size, 1], used[size, 2] = request.ends[link, end], request.ends[link, 1 - end], link
            size += 1
    return total, used[:size]


@kernel
def _flow_network(request: Request, cost: Floats) -> tuple[Ints, Ints, Floats]:
    """The ends, capacity and cost of two arcs for each link, one through each site, and one to each root.

    Where paths share no site, they enter site s at node s and leave it from node s + sites.
    """
    num_sites, num_links = request.num_sites, len(cost)
    exit_offset = num_sites if request.is_site_disjoint else 0
    size = 2 * num_links + exit_offset + request.num_roots
    ends, room, arc_cost = np.zeros((size, 2), np.int64), np.zeros(size, np.int64), np.zeros(size)
    for arc in range(2 * num_links):
        link, end = arc // 2, arc % 2
        tail, head = request.ends[link, end], request.ends[link, 1 - end]
        ends[arc, 0] = 2 * num_sites + request.home[link] if tail == ROOT else tail + exit_offset
        ends[arc, 1], room[arc], arc_cost[arc] = head, head != ROOT and tail != request.target, cost[link]
    for site in range(exit_offset):
        arc = 2 * num_links + site
        ends[arc, 0], ends[arc, 1], room[arc] = site, site + exit_offset, 1
    for root in range(request.num_roots):
        ends[size - 1 - root, 1], room[size - 1 - root] = 2 * num_sites + root, request.most_per_root
    return ends, room, arc_cost


@subroutine
def _search(
    start: Ints,
    arcs: Ints,
    ends: Ints,
    room: Ints,
    flow: Ints,
    cost: Floats,
    noise: float,
    distance: Floats,
    via: Ints,
    scratch: Ints,
) -> None:
    """Bellman-Ford from the root in the residual network, with a circular queue."""
    queue, is_queued = scratch[0], scratch[1]
    distance[:] = np.inf
    distance[ROOT], queue[0] = 0.0, ROOT
    first, last = 0, 1
    while first != last:
        node = queue[first]
        first, is_queued[node] = (first + 1 if first + 1 < len(queue) else 0), 0
        for entry in range(start[node], start[node + 1]):
            other, arc = arcs[entry, 0], arcs[entry, 1]
            is_forward = ends[arc, 0] == node
            reached = distance[node] + (cost[arc] if is_forward else -cost[arc])
            if (flow[arc] < room[arc] if is_forward else flow[arc] > 0) and reached + noise < distance[other]:
                distance[other], via[other] = reached, arc
                if not is_queued[other]:
                    queue[last], is_queued[other] = other, 1
                    last = last + 1 if last + 1 < len(queue) else 0
