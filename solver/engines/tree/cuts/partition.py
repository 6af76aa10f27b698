"""Partition cuts. Split the sites into the root's part and p others, each with an open demand.

For λ = 2, a ring through the root holds at most H of them, so at least p + ⌈p / H⌉ links run between parts
(Huygens, Labbé, Mahjoub and Pesneau, 2007). For larger λ each part has λ links, which makes ⌈λ (p + 1) / 2⌉.
A demand may be closed, so a cut is a line that lies below this function for every number of open demands.
"""

from __future__ import annotations

import numpy as np

from solver.lp.rows import Rows
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.compiled import kernel, subroutine


@kernel
def partition_cuts(
    ends: Ints,
    built: Floats,
    link_cost: Floats,
    hop_limit: int,
    num_paths: int,
    point: Floats,
    demands: Ints,
    member_start: Ints,
    members: Ints,
    noise: Floats,
) -> Rows:
    """Contract the support greedily, once for each row of `noise`, and keep each run's most violated partition."""
    num_sites, tries = len(link_cost), len(noise)
    support, size = np.zeros(len(ends), np.int64), 0
    seat, site_of, num_seats = np.zeros(num_sites, np.int64), np.zeros(num_sites, np.int64), 1
    for link in range(len(ends)):
        if built[link] > 1e-6:
            support[size] = link
            size += 1
            for site in ends[link]:
                if site != ROOT and seat[site] == 0:
                    seat[site], site_of[num_seats] = num_seats, site
                    num_seats += 1
    # An unused site joins its nearest used one, or the cut would be met by cheap links that serve nobody.
    for site in range(1, num_sites):
        if seat[site] == 0:
            for other in range(num_seats):
                if link_cost[site, site_of[other]] < link_cost[site, site_of[seat[site]]]:
                    seat[site] = other

    links, start, rhs = (
        np.zeros((tries, (len(ends) + 63) // 64), np.uint64),
        np.zeros(tries + 1, np.int64),
        np.zeros(tries),
    )
    column, value, count = np.zeros(tries * num_seats, np.int64), np.zeros(tries * num_seats), 0
    between, worth = np.zeros((num_seats, num_seats)), np.zeros(num_seats)
    part, best, owner = np.zeros(num_seats, np.int64), np.zeros(num_seats, np.int64), np.zeros(num_seats, np.int64)
    seen, usual_slope = np.zeros(tries), 1 + 1 / hop_limit if num_paths == 2 else num_paths / 2
    for attempt in range(tries):
        between[:] = 0.0
        crossing = 0.0
        for link in support[:size]:
            between[seat[ends[link, 0]], seat[ends[link, 1]]] = built[link]
            between[seat[ends[link, 1]], seat[ends[link, 0]]] = built[link]
            crossing += built[link]
        for place in range(num_seats):
            part[place] = place
        worst = 1e-3
        for merges in range(num_seats - 1):
            total, parts = _choose_demands(part, seat, point, demands, member_start, members, worth, owner)
            slope, offset = _hull_edge(total, parts, hop_limit, num_paths)
            if slope * total + offset - crossing > worst:
                worst = slope * total + offset - crossing
                for place in range(num_seats):
                    best[place] = part[place]
            kept, gone, gain = 0, 0, -np.inf
            for index in range(size):
                a, b = part[seat[ends[support[index], 0]]], part[seat[ends[support[index], 1]]]
                if a != b:
                    lost = worth[a] + worth[b] if min(a, b) == ROOT else min(worth[a], worth[b])
                    score = between[a, b] - usual_slope * lost + noise[attempt, (index + merges) % noise.shape[1]]
                    if score > gain:
                        kept, gone, gain = min(a, b), max(a, b), score
            if kept == gone:
                break
            crossing -= between[kept, gone]
            for place in range(num_seats):
                between[kept, place] += between[gone, place]
                between[place, kept] = between[kept, place]
                part[place] = kept if part[place] == gone else part[place]
        fingerprint = worst
        for place in range(num_seats):
            fingerprint += best[place] * np.sqrt(place + 2.0)
        is_new = worst > 1e-3
        for earlier in range(count):
            is_new &= abs(seen[earlier] - fingerprint) > 1e-9
        if not is_new:
            continue
        total, parts = _choose_demands(best, seat, point, demands, member_start, members, worth, owner)
        slope, rhs[count] = _hull_edge(total, parts, hop_limit, num_paths)
        end = start[count]
        for place in range(num_seats):
            if worth[place] > 0:
                column[end], value[end] = owner[place], -slope
                end += 1
        for link in range(len(ends)):
            is_between = best[seat[ends[link, 0]]] != best[seat[ends[link, 1]]]
            links[count, link >> 6] |= np.uint64(is_between) << np.uint64(link & 63)
        start[count + 1], seen[count] = end, fingerprint
        count += 1
    return Rows(links[:count], start[: count + 1], column, value, rhs[:count])


@subroutine
def _choose_demands(
    part: Ints, seat: Ints, point: Floats, demands: Ints, member_start: Ints, members: Ints, worth: Floats, owner: Ints
) -> tuple[float, int]:
    """Give each part but the root's its most open demand. Returns their sum and their number."""
    worth[:] = 0.0
    total, parts = 0.0, 0
    for demand in demands:
        home = part[seat[members[member_start[demand]]]]
        for member in range(member_start[demand] + 1, member_start[demand + 1]):
            home = home if part[seat[members[member]]] == home else ROOT
        if home != ROOT and point[demand] > worth[home]:
            total += point[demand] - worth[home]
            parts += worth[home] == 0
            worth[home], owner[home] = point[demand], demand
    return total, parts


@subroutine
def _hull_edge(total: float, parts: int, hop_limit: int, num_paths: int) -> tuple[float, float]:
    """Slope and offset of a line below the number of links that open demands need, high at `total` of them."""
    if num_paths > 2:
        needed = (num_paths * (parts + 1) + 1) // 2 if parts else 0
        slope = max((num_paths + 1) // 2, needed / max(1, parts))
        return slope, needed - slope * parts
    full_rings, rest = divmod(parts, hop_limit)
    if rest == 0 or total <= full_rings * hop_limit:
        return 1 + 1 / hop_limit, 0.0
    slope = 1 + 1 / rest
    return slope, parts + full_rings + 1 - slope * parts
