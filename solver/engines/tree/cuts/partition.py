"""Partition inequalities. Split the sites into the root's part and p others, each with an open demand in it.

Let C be the number of built links between parts, and R the number of those that end at the root itself.

**Odd λ**: C ≥ ⌈λ (p + 1) / 2⌉, since every part has λ links and a link has two ends.

For λ = 2, start with the root's part *covered*, and take a link from a covered site to an uncovered part. One of that
part's demand's two paths avoids the link: follow it to the first covered site. Together they form an *ear* of k new
parts and at least k + 1 new links between parts. Cover it, and repeat. So C ≥ p + ears, and it remains to count ears.
A *hub* is a site with a built link to the root. Start each ear at the root if possible, or else at a hub if possible.

**Rings** (Huygens, Labbé, Mahjoub and Pesneau, 2007): ears ≥ p / H, since k ≤ H.

**Root links**: ears ≥ (p - R / 2) / (H - 1). If k = H, the path met no covered site before the root. Then an uncovered
part had a link at the root, so the ear began with one too, and it takes two of the R links.

**Hubs**, for H ≥ 3: ears ≥ (p - X) / (H - 2). X counts:

- 1/2 for each link between parts that leads from a hub into a part other than the root's;
- 1/2 for a root link into a part whose demand is that very facility, and 1 for a root link into any other.

If k = H - 1, the path ended at the root or at a hub, so the ear began at one too, and these two links add 1 to X.
If k = H, the ear has two root links. The path's last but one link leaves a hub, and so does its first unless the ear's
first root link counts 1, which makes 2 in all. A link from b to v leads from a hub only if both it and b's root link
are built, so a cut may count either column for it, and takes the one that is smaller at the LP's point.

A demand may be closed. Its part then joins the root's, which raises none of C, R and X. So each bound holds with p as
the number of open demands, and a cut is a line that lies below the rounded bound for every such number.
"""

from __future__ import annotations

from typing import NamedTuple

from solver.engines.tree.cuts.support_graph import SupportGraph
from solver.engines.tree.holds_under import SAME_PATH_COUNT, SERVICE_RULES
from solver.numeric.arrays import ROOT, Ints
from solver.numeric.compiled import subroutine

RULES = SAME_PATH_COUNT | SERVICE_RULES
NO_DEMAND = -1


class Partition(NamedTuple):
    """Of the support graph's nodes. The root's part is 0."""

    part: Ints  # for each node
    owner: Ints  # for each part: an open demand within it, or NO_DEMAND


class PartitionCut(NamedTuple):
    """C + root_rate * R / 2 + hub_rate * X ≥ slope * (the sum of the parts' demands) + offset."""

    violation: float
    slope: float
    offset: float
    root_rate: float
    hub_rate: float


@subroutine
def deepest_cut(graph: SupportGraph, partition: Partition) -> PartitionCut:
    """The partition's inequality that the LP's point violates most."""
    num_parts, opened = 0, 0.0
    for demand in partition.owner:
        if demand != NO_DEMAND:
            num_parts, opened = num_parts + 1, opened + graph.value[demand]
    crossing, at_root, at_hubs = _count_links(graph, partition)
    if graph.num_paths > 2:
        needed = (graph.num_paths * (num_parts + 1) + 1) // 2 if num_parts else 0
        slope = max((graph.num_paths + 1) // 2, needed / max(1, num_parts))
        offset = needed - slope * num_parts
        return PartitionCut(slope * opened + offset - crossing, slope, offset, 0.0, 0.0)
    best = PartitionCut(0.0, 0.0, 0.0, 0.0, 0.0)
    for fewer in range(min(3, graph.hop_limit)):  # rings, root links, hubs
        load = opened - (0.0, at_root / 2, at_hubs)[fewer]
        rate, offset = _line_below_ears(load, num_parts, graph.hop_limit - fewer)
        violation = opened + rate * load + offset - crossing
        if violation > best.violation:
            best = PartitionCut(violation, 1 + rate, offset, rate * (fewer == 1), rate * (fewer == 2))
    return best


@subroutine
def usual_slope(graph: SupportGraph, fewer: int) -> float:
    """About how many links one more open demand needs, if ears have `fewer` parts than H."""
    return graph.num_paths / 2 if graph.num_paths > 2 else 1 + 1 / max(1, graph.hop_limit - fewer)


@subroutine
def _line_below_ears(load: float, most: int, ear_size: int) -> tuple[float, float]:
    """Rate and offset of the line that is highest at `load`, of those below ⌈n / ear_size⌉ for whole n ≤ `most`."""
    full_ears, rest = divmod(most, ear_size)
    if rest > 0 and load > full_ears * ear_size:
        return 1 / rest, full_ears + 1 - most / rest
    return 1 / ear_size, 0.0


@subroutine
def _count_links(graph: SupportGraph, partition: Partition) -> tuple[float, float, float]:
    """C, R and X at the LP's point."""
    part, to_root = partition.part, graph.to_root
    crossing = at_root = at_hubs = 0.0
    for node in range(len(part)):
        if part[node] == ROOT:
            continue
        for arc in range(graph.start[node], graph.start[node + 1]):
            head, weight = graph.head[arc], graph.weight[arc]
            if part[head] == ROOT:
                crossing += weight
                at_hubs += min(weight, to_root[head]) / 2
            elif part[head] < part[node]:
                crossing += weight
                at_hubs += min(weight, to_root[head] + to_root[node]) / 2
        at_root += to_root[node]
        at_hubs += to_root[node] * root_link_share(graph, partition.owner[part[node]], graph.site[node])
    return crossing, at_root, at_hubs


@subroutine
def root_link_share(graph: SupportGraph, owner: int, site: int) -> float:
    """What X counts for the root's link to a site in this owner's part."""
    return 0.5 if owner != NO_DEMAND and graph.facility[owner] == site else 1.0


@subroutine
def choose_owners(graph: SupportGraph, partition: Partition) -> None:
    """Give each part but the root's the most open demand that lies within it."""
    part, owner = partition
    owner[:] = NO_DEMAND
    for demand in range(len(graph.value)):
        home = part[graph.members[graph.member_start[demand]]]
        for member in range(graph.member_start[demand] + 1, graph.member_start[demand + 1]):
            home = home if part[graph.members[member]] == home else ROOT
        if home != ROOT and (owner[home] == NO_DEMAND or graph.value[demand] > graph.value[owner[home]]):
            owner[home] = demand
