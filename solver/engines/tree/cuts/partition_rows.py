"""Writes the inequalities of `partition` as rows over all links."""

from __future__ import annotations

import numpy as np

from solver.engines.tree.cuts.partition import (
    NO_DEMAND,
    Partition,
    PartitionCut,
    choose_owners,
    deepest_cut,
    root_link_share,
)
from solver.engines.tree.cuts.support_graph import UNUSED, SupportGraph
from solver.lp.bit_rows import BitRows
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import step, subroutine


@step
def partition_rows(graph: SupportGraph, parts: Ints, ends: Ints, point: Floats, least: float) -> BitRows:
    """A row for each row of `parts` whose inequality is violated by more than `least`."""
    most, num_nodes = parts.shape
    num_terms = num_nodes + len(graph.head)
    for link in range(len(ends)):
        num_terms += ends[link, 0] == ROOT
    rows = BitRows(
        np.zeros((most, (len(ends) + 63) // 64), np.uint64),
        np.zeros(most + 1, np.int64),
        np.empty(most * num_terms, np.int64),
        np.empty(most * num_terms),
        np.zeros(most),
    )
    owner, seen, count = np.zeros(num_nodes, np.int64), np.zeros(most), 0
    of_sites, counted_at = Partition(np.zeros(len(graph.node), np.int64), owner), np.zeros(len(graph.node))
    for index in range(most):
        partition = Partition(parts[index], owner)
        choose_owners(graph, partition)
        cut = deepest_cut(graph, partition)
        if cut.violation > least and _is_new(seen, count, cut.violation, owner):
            _place_sites(graph, partition, of_sites.part)
            rows.start[count + 1] = rows.start[count]
            _write_links(graph, cut, of_sites, ends, point, counted_at, rows, count)
            _write_root_links(graph, cut, of_sites, ends, len(point) - len(ends), counted_at, rows, count)
            _write_demands(graph, cut, owner, rows, count)
            count += 1
    return BitRows(rows.links[:count], rows.start[: count + 1], rows.column, rows.value, rows.rhs[:count])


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
def _place_sites(graph: SupportGraph, partition: Partition, site_part: Ints) -> None:
    """An unused site joins its nearest used one, or cheap links that serve nobody would satisfy the cut."""
    part, owner = partition
    for site in range(len(site_part)):
        site_part[site] = part[graph.node[site]]
    for home in range(len(owner)):
        if owner[home] != NO_DEMAND:
            for member in range(graph.member_start[owner[home]], graph.member_start[owner[home] + 1]):
                site_part[graph.site[graph.members[member]]] = home


@subroutine
def _add_term(cut: PartitionCut, rows: BitRows, row: int, column: int, value: float) -> None:
    """The row is divided by the coefficient that most links have, so that those are bits."""
    term = rows.start[row + 1]
    rows.column[term], rows.value[term] = column, value / (1 + cut.hub_rate / 2)
    rows.start[row + 1] = term + 1


@subroutine
def _write_links(
    graph: SupportGraph,
    cut: PartitionCut,
    of_sites: Partition,
    ends: Ints,
    point: Floats,
    counted_at: Floats,
    rows: BitRows,
    row: int,
) -> None:
    """Links that do not end at the root. `counted_at` gets what each site's root link counts in X in their place."""
    part, first_link = of_sites.part, len(point) - len(ends)
    counted_at[:] = 0.0
    for link in range(len(ends)):
        u, v = ends[link, 0], ends[link, 1]
        is_bit = u != ROOT and part[u] != part[v]
        if point[first_link + link] > UNUSED and is_bit and cut.hub_rate > 0:
            from_u, from_v = part[v] != ROOT, part[u] != ROOT
            at_hubs = from_u * graph.to_root[graph.node[u]] + from_v * graph.to_root[graph.node[v]]
            if at_hubs < point[first_link + link]:
                counted_at[u] += from_u / 2
                counted_at[v] += from_v / 2
                _add_term(cut, rows, row, first_link + link, 1.0)
                is_bit = False
        rows.links[row, link >> 6] |= np.uint64(is_bit) << np.uint64(link & 63)


@subroutine
def _write_root_links(
    graph: SupportGraph,
    cut: PartitionCut,
    of_sites: Partition,
    ends: Ints,
    first_link: int,
    counted_at: Floats,
    rows: BitRows,
    row: int,
) -> None:
    for link in range(len(ends)):
        if ends[link, 0] == ROOT:
            site = ends[link, 1]
            home, value = of_sites.part[site], cut.hub_rate * counted_at[site]
            if home != ROOT:
                value += 1 + cut.root_rate / 2 + cut.hub_rate * root_link_share(graph, of_sites.owner[home], site)
            if value == 1 + cut.hub_rate / 2:
                rows.links[row, link >> 6] |= np.uint64(1) << np.uint64(link & 63)
            elif value > 0:
                _add_term(cut, rows, row, first_link + link, value)


@subroutine
def _write_demands(graph: SupportGraph, cut: PartitionCut, owner: Ints, rows: BitRows, row: int) -> None:
    for demand in owner:
        if demand != NO_DEMAND:
            _add_term(cut, rows, row, graph.column[demand], -cut.slope)
    rows.rhs[row] = cut.offset / (1 + cut.hub_rate / 2)
