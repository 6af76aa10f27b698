"""Looks for violated connectivity and jump cuts, by a maximum flow to each demand."""

from __future__ import annotations

import numpy as np

from solver.engines.tree.cuts import jump
from solver.engines.tree.cuts.link_graph import LinkGraph
from solver.graph.distances import adjacency
from solver.graph.flow import Residual, cut_sides, residual_graph
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import kernel, step, subroutine, wide

RELABEL_PASSES = 2
LIKELY_USE = 0.02


@kernel
def flow_cuts(
    links: LinkGraph,
    point: Floats,
    reduced_cost: Floats,
    capacity: Floats,
    demands: Ints,
    depth: int,
    num_paths: int,
    least: float,
) -> BitRows:
    """Two cuts for each demand that `capacity` leaves short: connectivity cuts at a `depth` of 1, jump cuts at H."""
    start, members, num_sites = links.member_start, links.members, links.num_sites
    # In the graph of hops a path enters its demand at the last layer only, or that link would count twice.
    sinks = jump.copies(demands, start, members, num_sites, depth - 1, depth * links.num_layers)
    closed = jump.copies(demands, start, members, num_sites, wide(0), depth - 1)
    wanted = np.zeros(len(demands))
    for index in range(len(demands)):
        wanted[index] = num_paths * point[demands[index]] - least
    flows, sides = cut_sides(_flow_graph(links, capacity, depth), sinks, closed, wanted)
    labels, owners = (
        np.zeros((2 * len(demands), num_sites * links.num_layers), np.int64),
        np.zeros(2 * len(demands), np.int64),
    )
    count = 0
    for index in range(len(labels)):
        if flows[index // 2] < wanted[index // 2]:
            _label(sides[index // 2, index % 2], depth, labels[count])
            owners[count], count = demands[index // 2], count + 1
    if count and depth > 1 and not links.is_directed:
        _relabel(links, point, reduced_cost, labels[:count], depth)
    return jump.label_cuts(links.ends, links.is_directed, labels[:count], owners, point, num_paths)


@step
def _flow_graph(links: LinkGraph, capacity: Floats, depth: int) -> Residual:
    ends, room, count = np.empty((len(capacity), 2), np.int64), np.empty(len(capacity)), 0
    for link in range(len(capacity)):
        ends[count, 0], ends[count, 1], room[count] = links.ends[link, 0], links.ends[link, 1], capacity[link]
        count += capacity[link] > 1e-9
    if depth > 1:
        tails, heads, room = jump.hop_arcs(ends[:count], room[:count], links.is_directed, links.num_sites, depth)
    else:
        tails, heads, room = np.zeros(count, np.int64), np.zeros(count, np.int64), room[:count]
        for link in range(count):
            tails[link], heads[link] = ends[link, 0], ends[link, 1]
    backward = np.zeros(len(room)) if depth > 1 or links.is_directed else room
    return residual_graph(links.num_sites * links.num_layers * depth, tails, heads, room, backward)


@subroutine
def _label(is_beyond: Bools, depth: int, label: Ints) -> None:
    """With hops, a site's label is 1 + its copies on the demand's side of the cut. Without, that side has 2."""
    for node in range(1, len(label)):
        label[node] = 1 if depth > 1 else 0
        for layer in range(depth):
            label[node] += is_beyond[layer * len(label) + node] * (1 if depth > 1 else 2)


@step
def _relabel(links: LinkGraph, point: Floats, reduced_cost: Floats, labels: Ints, hop_limit: int) -> None:
    """Give each site between the root and the demand the label under which the least of its likely links counts.

    A minimum cut says nothing about the sites that the point does not use. Left as they are, their links would
    satisfy the cut at little cost, and the next point would need nearly the same cut again.
    """
    likely, use = np.empty((len(links.cost), 2), np.int64), np.empty(len(links.cost))
    start, arcs = adjacency(links.num_sites, likely[: _list_likely_links(links, point, reduced_cost, likely, use)])
    at_label = np.zeros(hop_limit + 3)
    for index in range(len(labels)):
        for _ in range(RELABEL_PASSES):
            for site in range(ROOT + 1, links.num_sites):
                if labels[index, site] <= hop_limit:
                    labels[index, site] = _best_label(labels[index], arcs[start[site] : start[site + 1]], use, at_label)


@subroutine
def _list_likely_links(links: LinkGraph, point: Floats, reduced_cost: Floats, likely: Ints, use: Floats) -> int:
    """Those that the next point may use, with a guess of how much: their value, and more if they are nearly free."""
    first_link, paid, built, count = len(point) - len(use), 1e-9, 1e-9, 0
    for link in range(len(use)):
        paid, built = paid + links.cost[link] * point[first_link + link], built + point[first_link + link]
    for link in range(len(use)):
        excess = max(0.0, reduced_cost[first_link + link]) * built / paid  # in units of the average built link's cost
        likely[count, 0], likely[count, 1] = links.ends[link, 0], links.ends[link, 1]
        use[count] = point[first_link + link] + LIKELY_USE / (1 + 3 * excess) ** 2
        count += excess < 2
    return count


@subroutine
def _best_label(label: Ints, arcs: Ints, use: Floats, at_label: Floats) -> int:
    """The label from 1 to H that is within 1 of the most `use` among a site's arcs."""
    at_label[:] = 0.0
    for arc in range(len(arcs)):
        at_label[np.uint64(label[np.uint64(arcs[arc, 0])])] += use[np.uint64(arcs[arc, 1])]
    best, most = 1, 0.0
    for choice in range(1, len(at_label) - 2):
        spared = at_label[choice - 1] + at_label[choice] + at_label[choice + 1]
        if spared > most:
            best, most = choice, spared
    return best
