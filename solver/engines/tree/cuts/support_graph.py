"""The links that an LP point uses, as a small graph in which to look for violated partitions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.graph.distances import adjacency
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import step, subroutine

UNUSED = 1e-6


class SupportGraph(NamedTuple):
    """Its nodes are the root, the ends of used links, and the members of open demands."""

    hop_limit: int
    num_paths: int
    node: Ints  # for each site: its node, or if no used link touches it, the nearest such site's
    site: Ints  # for each node
    # Each node's arcs, and the point's value on them:
    start: Ints
    head: Ints
    weight: Floats
    to_root: Floats  # for each node
    # For each open demand:
    column: Ints
    value: Floats
    facility: Ints  # its site, or the root's if it is a group
    member_start: Ints
    members: Ints  # as nodes


@step
def support_graph(
    num_sites: int,
    hop_limit: int,
    num_paths: int,
    ends: Ints,
    cost: Floats,
    point: Floats,
    demands: Ints,
    sites: tuple[Ints, Ints],
) -> SupportGraph:
    """`sites` lists the members of each of `demands`. The links are the last columns of `point`."""
    built = point[len(point) - len(ends) :]
    node, site = np.zeros(num_sites, np.int64), np.zeros(num_sites, np.int64)
    used_ends, used, num_used, num_nodes = np.empty((len(ends), 2), np.int64), np.empty(len(ends)), 0, 1
    for link in range(len(ends)):
        if built[link] > UNUSED:
            for end in range(2):
                num_nodes = _number(ends[link, end], node, site, num_nodes)
                used_ends[num_used, end] = node[ends[link, end]]
            used[num_used] = built[link]
            num_used += 1
    nearest = np.zeros(num_sites, np.int64)
    _find_nearest(ends, cost, node, nearest, np.zeros(num_sites))

    member_start, member_sites = sites
    members, value = np.zeros(member_start[-1], np.int64), np.zeros(len(demands))
    for member in range(len(members)):
        num_nodes = _number(member_sites[member], node, site, num_nodes)
        members[member] = node[member_sites[member]]
    facility = np.zeros(len(demands), np.int64)
    for demand in range(len(demands)):
        value[demand] = point[demands[demand]]
        facility[demand] = member_sites[member_start[demand]] * (member_start[demand + 1] - member_start[demand] == 1)

    start, arcs = adjacency(num_nodes, used_ends[:num_used])
    head, weight, to_root = np.zeros(len(arcs), np.int64), np.zeros(len(arcs)), np.zeros(num_nodes)
    for arc in range(len(arcs)):
        head[arc], weight[arc] = arcs[arc, 0], used[arcs[arc, 1]]
        to_root[head[arc]] += weight[arc] if arc < start[ROOT + 1] else 0.0
    return SupportGraph(
        hop_limit,
        num_paths,
        nearest,
        site,
        start,
        head,
        weight,
        to_root,
        demands,
        value,
        facility,
        member_start,
        members,
    )


@subroutine
def _number(new_site: int, node: Ints, site: Ints, num_nodes: int) -> int:
    """Give the site a node unless it has one. Returns the number of nodes."""
    if new_site == ROOT or node[new_site] != ROOT:
        return num_nodes
    node[new_site], site[num_nodes] = num_nodes, new_site
    return num_nodes + 1


@subroutine
def _find_nearest(ends: Ints, cost: Floats, node: Ints, nearest: Ints, distance: Floats) -> None:
    """For each site, the node that its cheapest link to a used site leads to; the root's if it has no such link."""
    for site in range(len(node)):
        nearest[site] = node[site]
        distance[site] = -1.0 if site == ROOT or node[site] != ROOT else np.inf
    for link in range(len(ends)):
        for end in range(2):
            site, other = ends[link, end], ends[link, 1 - end]
            if cost[link] < distance[site] and distance[other] < 0:
                nearest[site], distance[site] = node[other], cost[link]
