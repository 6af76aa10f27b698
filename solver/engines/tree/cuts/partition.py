"""Partition cuts. Split the sites into the root's part and p others, each with an open demand in it.

Let C be the number of built links between parts, and R the number of those that end at the root itself.

**Odd λ.** Every part has λ links, and a link has two ends, so C ≥ ⌈λ (p + 1) / 2⌉.

**λ = 2, rings** (Huygens, Labbé, Mahjoub and Pesneau, 2007): C ≥ p + ⌈p / H⌉. Start with the root's part covered. Take
an uncovered part that has a link to a covered one. One of its demand's two paths avoids that link: follow that path to
the first covered site. With the link, this gives an *ear* of k new parts and at least k + 1 new links between parts,
where k ≤ H. Cover the ear, and repeat. So C ≥ p + ears, and there are at least p / H ears.

**λ = 2, hubs**: C ≥ p + ⌈(p - R / 2) / (H - 1)⌉. Build the same ears, but start from a link at the root for as long as
an uncovered part has one. An ear has H parts only if its path reaches the root before any other covered site. Some
uncovered part then had a link at the root, so the ear began with one too, and it takes two of the R links. Every other
ear has at most H - 1 parts. So p ≤ (H - 1) ears + R / 2.

A demand may be closed. Its part then joins the root's, which raises neither C nor R. So each bound holds with p as the
number of open demands, and a cut is a line that lies below it for every such number.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.tree.cuts.support_graph import SupportGraph
from solver.engines.tree.holds_under import SAME_PATH_COUNT, SERVICE_RULES
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import kernel, subroutine

RULES = SAME_PATH_COUNT | SERVICE_RULES
NO_DEMAND = -1


class PartitionCut(NamedTuple):
    """C + root_weight * R ≥ slope * (the sum of the parts' demands) + offset."""

    violation: float
    slope: float
    offset: float
    root_weight: float


@subroutine
def deepest_cut(graph: SupportGraph, num_parts: int, opened: float, crossing: float, at_root: float) -> PartitionCut:
    """The most violated line for a partition whose demands sum to `opened`, with C `crossing` and R `at_root`."""
    if graph.num_paths > 2:
        needed = (graph.num_paths * (num_parts + 1) + 1) // 2 if num_parts else 0
        slope = max((graph.num_paths + 1) // 2, needed / max(1, num_parts))
        offset = needed - slope * num_parts
        return PartitionCut(slope * opened + offset - crossing, slope, offset, 0.0)
    rings = _ear_cut(num_parts, graph.hop_limit, 0.0, opened, crossing, at_root)
    hubs = _ear_cut(num_parts, max(1, graph.hop_limit - 1), 0.5, opened, crossing, at_root)
    return hubs if hubs.violation > rings.violation else rings


@subroutine
def _ear_cut(
    num_parts: int, ear_size: int, root_share: float, opened: float, crossing: float, at_root: float
) -> PartitionCut:
    """C ≥ opened + ⌈load / ear_size⌉ for load = opened - root_share * R, by the edge of its hull at that load.

    No load exceeds the number of parts, so the last edge is the steeper one up to that number.
    """
    full_ears, rest = divmod(num_parts, ear_size)
    load = opened - root_share * at_root
    rate, offset = 1 / ear_size, 0.0
    if rest > 0 and load > full_ears * ear_size:
        rate, offset = 1 / rest, full_ears + 1 - num_parts / rest
    return PartitionCut(opened + rate * load + offset - crossing, 1 + rate, offset, rate * root_share)


@subroutine
def choose_owners(graph: SupportGraph, part: Ints, owner: Ints) -> tuple[int, float]:
    """Give each part but the root's the most open demand that lies within it. Returns their number and sum."""
    owner[:] = NO_DEMAND
    num_parts, opened = 0, 0.0
    for demand in range(len(graph.value)):
        home = part[graph.members[graph.member_start[demand]]]
        for member in range(graph.member_start[demand] + 1, graph.member_start[demand + 1]):
            home = home if part[graph.members[member]] == home else ROOT
        before = 0.0 if owner[home] == NO_DEMAND else graph.value[owner[home]]
        if home != ROOT and graph.value[demand] > before:
            num_parts += owner[home] == NO_DEMAND
            opened += graph.value[demand] - before
            owner[home] = demand
    return num_parts, opened


@kernel
def partition_rows(graph: SupportGraph, partitions: Ints, ends: Ints, first_link: int, least: float) -> BitRows:
    """A row for each partition of the support graph's nodes that is violated by more than `least`."""
    most, num_nodes = partitions.shape
    num_terms = num_nodes
    for link in range(len(ends)):
        num_terms += ends[link, 0] == ROOT
    rows = BitRows(
        np.zeros((most, (len(ends) + 63) // 64), np.uint64),
        np.zeros(most + 1, np.int64),
        np.empty(most * num_terms, np.int64),
        np.empty(most * num_terms),
        np.zeros(most),
    )
    owner, site_part, seen = np.zeros(num_nodes, np.int64), np.zeros(len(graph.node), np.int64), np.zeros(most)
    count = 0
    for index in range(most):
        part = partitions[index]
        num_parts, opened = choose_owners(graph, part, owner)
        crossing, at_root = _crossing(graph, part)
        cut = deepest_cut(graph, num_parts, opened, crossing, at_root)
        if cut.violation > least and _is_new(seen, count, cut.violation, owner):
            _place_sites(graph, part, owner, site_part)
            _write_row(graph, cut, owner, site_part, ends, first_link, rows, count)
            count += 1
    return BitRows(rows.links[:count], rows.start[: count + 1], rows.column, rows.value, rows.rhs[:count])


@subroutine
def _crossing(graph: SupportGraph, part: Ints) -> tuple[float, float]:
    """C and R at the LP's point."""
    crossing = at_root = 0.0
    for node in range(len(part)):
        for arc in range(graph.start[node], graph.start[node + 1]):
            crossing += graph.weight[arc] / 2 if part[graph.head[arc]] != part[node] else 0.0
        at_root += graph.to_root[node] if part[node] != ROOT else 0.0
    return crossing, at_root


@subroutine
def _is_new(seen: Floats, count: int, violation: float, owner: Ints) -> bool:
    """Tells cuts apart by a number made from their demands, and notes this one's."""
    seen[count] = violation
    for demand in owner:
        seen[count] += np.sqrt(demand + 1.5) if demand != NO_DEMAND else 0.0
    is_new = True
    for earlier in range(count):
        is_new &= abs(seen[earlier] - seen[count]) > 1e-9
    return is_new


@subroutine
def _place_sites(graph: SupportGraph, part: Ints, owner: Ints, site_part: Ints) -> None:
    """An unused site joins its nearest used one, or cheap links that serve nobody would satisfy the cut."""
    for site in range(len(site_part)):
        site_part[site] = part[graph.node[site]]
    for home in range(len(owner)):
        if owner[home] != NO_DEMAND:
            for member in range(graph.member_start[owner[home]], graph.member_start[owner[home] + 1]):
                site_part[graph.site[graph.members[member]]] = home


@subroutine
def _write_row(
    graph: SupportGraph,
    cut: PartitionCut,
    owner: Ints,
    site_part: Ints,
    ends: Ints,
    first_link: int,
    rows: BitRows,
    row: int,
) -> None:
    term = rows.start[row]
    for demand in owner:
        if demand != NO_DEMAND:
            rows.column[term], rows.value[term] = graph.column[demand], -cut.slope
            term += 1
    for link in range(len(ends)):
        is_between = site_part[ends[link, 0]] != site_part[ends[link, 1]]
        if ends[link, 0] == ROOT and is_between and cut.root_weight > 0:
            rows.column[term], rows.value[term] = first_link + link, 1 + cut.root_weight
            term += 1
        else:
            rows.links[row, link >> 6] |= np.uint64(is_between) << np.uint64(link & 63)
    rows.start[row + 1], rows.rhs[row] = term, cut.offset
