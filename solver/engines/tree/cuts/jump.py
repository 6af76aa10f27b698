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
from solver.numeric.compiled import brief_kernel, step, subroutine

RULES = SAME_PATH_COUNT | SERVICE_RULES
UNLIMITED = 1e6


@brief_kernel
def open_demands(point: Floats, member_start: Ints, members: Ints, least: float) -> Ints:
    """The demands above `least`, without the groups that ask for no more than a smaller demand within them does."""
    chosen, count = np.zeros(len(member_start), np.int64), 0
    for demand in range(1, len(member_start) - 1):
        implied = 0.0
        if member_start[demand + 1] - member_start[demand] > 1:
            for member in members[member_start[demand] : member_start[demand + 1]]:
                implied = max(implied, point[member])
        chosen[count] = demand
        count += point[demand] > implied + least
    kept, num_kept, is_member = np.zeros(count, np.int64), 0, np.zeros(len(member_start), np.bool_)
    for demand in chosen[:count]:
        kept[num_kept] = demand
        num_kept += not _holds_another(demand, chosen[:count], point, member_start, members, least, is_member)
    return kept[:num_kept]


@subroutine
def _holds_another(
    demand: int, others: Ints, point: Floats, member_start: Ints, members: Ints, least: float, is_member: Bools
) -> bool:
    """Whether the demand contains a smaller group that is about as open. `is_member` is scratch, and all False."""
    own, holds = members[member_start[demand] : member_start[demand + 1]], False
    for site in own:
        is_member[site] = True
    for other in others[: len(others) if len(own) > 2 else 0]:
        first, end = member_start[other], member_start[other + 1]
        if end - first < len(own) and point[other] + least >= point[demand]:
            while first < end and is_member[members[first]]:
                first += 1
            holds |= first == end
    for site in own:
        is_member[site] = False
    return holds


@brief_kernel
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


@step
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


@step
def label_cuts(ends: Ints, is_directed: bool, labels: Ints, demands: Ints, point: Floats, num_paths: int) -> BitRows:
    """A row for each distinct labelling, for the most open of the demands that share it."""
    kept, owner, count = np.zeros(len(labels), np.int64), np.zeros(len(labels), np.int64), 0
    for index in range(len(labels)):
        twin, demand = 0, demands[index]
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
