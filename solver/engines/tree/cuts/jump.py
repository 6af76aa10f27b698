"""Connectivity and jump cuts: the built links whose ends' labels differ by more than 1 number at least λ v.

Here v is a demand's column. For connectivity the root's side has the label 0 and the demand's side 2, so every path
crosses such a link. For a jump cut the root has 0, the demand's sites H + 1 and other sites a label between, so a path
of H links or fewer must skip one. An open demand has λ paths that share no link, and each needs a link of its own.
"""

from __future__ import annotations

import numpy as np

from solver.engines.tree.holds_under import SAME_PATH_COUNT, SERVICE_RULES
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import ROOT, Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine

RULES = SAME_PATH_COUNT | SERVICE_RULES
RELABEL_PASSES = 2
LIKELY_USE = 0.02
UNLIMITED = 1e6


@kernel
def open_demands(point: Floats, member_start: Ints, members: Ints, least: float) -> Ints:
    """The demands above `least`, without the groups that ask for no more than one of their members does."""
    chosen, count = np.zeros(len(member_start), np.int64), 0
    for demand in range(1, len(member_start) - 1):
        implied = 0.0
        if member_start[demand + 1] - member_start[demand] > 1:
            for member in members[member_start[demand] : member_start[demand + 1]]:
                implied = max(implied, point[member])
        chosen[count] = demand
        count += point[demand] > implied + least
    return chosen[:count]


@kernel
def hop_arcs(
    ends: Ints, capacity: Floats, is_directed: bool, num_sites: int, hop_limit: int
) -> tuple[Ints, Ints, Floats]:
    """A copy of every link for each hop. Node `(h - 1) * sites + v` is site v, reached within h hops."""
    size = (2 * len(ends) + num_sites) * hop_limit
    tails, heads, room, count = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size), 0
    for link in range(len(ends)):
        for end in range(1 if is_directed else 2):
            u, v = ends[link, end], ends[link, 1 - end]
            for layer in range(0 if u == ROOT else 1, 0 if v == ROOT else 1 if u == ROOT else hop_limit):
                tails[count] = ROOT if u == ROOT else (layer - 1) * num_sites + u
                heads[count], room[count] = layer * num_sites + v, capacity[link]
                count += 1
    for layer in range(1, hop_limit):
        for site in range(1, num_sites):
            tails[count], heads[count] = (layer - 1) * num_sites + site, layer * num_sites + site
            room[count] = UNLIMITED
            count += 1
    return tails[:count], heads[:count], room[:count]


@kernel
def copies(
    demands: Ints, member_start: Ints, members: Ints, num_sites: int, first: int, last: int
) -> tuple[Ints, Ints]:
    """For each demand, the copies of its sites in the layers from `first` up to `last`."""
    start = np.zeros(len(demands) + 1, np.int64)
    nodes, end = np.empty(len(members) * (last - first), np.int64), 0
    for index in range(len(demands)):
        for site in members[member_start[demands[index]] : member_start[demands[index] + 1]]:
            for layer in range(first, last):
                nodes[end] = layer * num_sites + site
                end += 1
        start[index + 1] = end
    return start, nodes


@kernel
def labels_of(sides: Bools, num_layers: int) -> Ints:
    """Two rows of labels for each flow. With layers, a site's label is 1 + its copies on the demand's side."""
    num_nodes = sides.shape[2] // num_layers
    labels = np.zeros((2 * len(sides), num_nodes), np.int64)
    for index in range(len(labels)):
        side = sides[index // 2, index % 2]
        for node in range(1, num_nodes):
            labels[index, node] = 1 if num_layers > 1 else 0
            for layer in range(num_layers):
                labels[index, node] += side[layer * num_nodes + node] * (1 if num_layers > 1 else 2)
    return labels


@kernel
def likely_use(ends: Ints, cost: Floats, point: Floats, reduced_cost: Floats) -> tuple[Ints, Floats]:
    """The links that the next point may use, and a guess of how much: their value, and more if they are nearly free."""
    first_link, paid, built = len(point) - len(cost), 1e-9, 1e-9
    for link in range(len(cost)):
        paid, built = paid + cost[link] * point[first_link + link], built + point[first_link + link]
    near, use, count = np.empty((len(cost), 2), np.int64), np.empty(len(cost)), 0
    for link in range(len(cost)):
        excess = max(0.0, reduced_cost[first_link + link]) * built / paid  # in units of the average built link's cost
        near[count, 0], near[count, 1] = ends[link, 0], ends[link, 1]
        use[count] = point[first_link + link] + LIKELY_USE / (1 + 3 * excess) ** 2
        count += excess < 2
    return near[:count], use[:count]


@kernel
def relabel(labels: Ints, start: Ints, arcs: Ints, weight: Floats, hop_limit: int) -> None:
    """Give each site between the root and the demand the label under which the least `weight` of its links counts.

    A minimum cut says nothing about the sites that the point does not use. Left as they are, their links would
    satisfy the cut at little cost, and the next point would need nearly the same cut again.
    """
    at_label = np.zeros(hop_limit + 3)
    for index in range(len(labels)):
        label = labels[index]
        for step in range(RELABEL_PASSES * len(label)):
            site = step % len(label)
            if site == ROOT or label[site] > hop_limit:
                continue
            at_label[:] = 0.0
            for arc in range(start[site], start[site + 1]):
                at_label[label[arcs[arc, 0]]] += weight[arcs[arc, 1]]
            most = 0.0
            for choice in range(1, hop_limit + 1):
                spared = at_label[choice - 1] + at_label[choice] + at_label[choice + 1]
                if spared > most:
                    label[site], most = choice, spared


@kernel
def label_cuts(ends: Ints, is_directed: bool, labels: Ints, demands: Ints, point: Floats, num_paths: int) -> BitRows:
    """A row for each distinct labelling, for the most open of the demands that share it."""
    kept, owner, count = np.zeros(len(labels), np.int64), np.zeros(len(labels), np.int64), 0
    for index in range(len(labels)):
        twin, demand = 0, demands[index // 2]
        while twin < count and not _are_equal(labels[kept[twin]], labels[index]):
            twin += 1
        if twin == count or point[demand] > point[owner[twin]]:
            kept[twin], owner[twin] = index, demand
        count += twin == count
    links = np.zeros((count, (len(ends) + 63) // 64), np.uint64)
    start, value = np.zeros(count + 1, np.int64), np.zeros(count)
    for row in range(count):
        label = labels[kept[row]]
        for word in range(links.shape[1]):
            bits = np.uint64(0)
            for link in range(64 * word, min(len(ends), 64 * word + 64)):
                rise = label[np.uint64(ends[link, 1])] - label[np.uint64(ends[link, 0])]
                bits |= np.uint64((rise if is_directed else abs(rise)) > 1) << np.uint64(link & 63)
            links[row, word] = bits
        start[row + 1], value[row] = row + 1, -num_paths
    return BitRows(links, start, owner[:count], value, np.zeros(count))


@subroutine
def _are_equal(first: Ints, second: Ints) -> bool:
    node = 0
    while node < len(first) and first[node] == second[node]:
        node += 1
    return node == len(first)
