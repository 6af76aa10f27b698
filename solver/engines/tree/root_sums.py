"""Sums of the root's links, to branch on.

Where hops are scarce, an LP point spreads a root link thinly over many that end near each other. To forbid one of them
only moves its share to the next. Their sum is whole in every plan too, and to branch on it changes much more.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.tree.link_columns import LinkColumns
from solver.numeric.arrays import ROOT, Bools, Floats, Ints

MAX_ROOT_LINKS = 100


class RootSums(NamedTuple):
    links: Ints  # the root's cheapest
    has_link: Bools  # sums x those links


def root_sums(links: LinkColumns) -> RootSums:
    """One sum for each cluster of the sites at which the root's links end."""
    at_root = np.flatnonzero(links.ends[:, 0] == ROOT)
    chosen = at_root[np.argsort(links.cost[at_root], kind="stable")[:MAX_ROOT_LINKS]]
    sites, place_of_link = np.unique(links.ends[chosen, 1], return_inverse=True)
    return RootSums(chosen, _clusters(_distances(links, sites))[:, place_of_link])


def no_sums() -> RootSums:
    return RootSums(np.zeros(0, np.int64), np.zeros((0, 0), bool))


def _distances(links: LinkColumns, sites: Ints) -> Floats:
    """The cost of a link between each two sites. Without one, they count as far apart as the dearest link."""
    place = np.full(links.num_nodes, -1)
    place[sites] = np.arange(len(sites))
    is_among = (place[links.ends] >= 0).all(axis=1)
    distance = np.full((len(sites), len(sites)), links.cost.max(initial=0.0))
    distance[tuple(place[links.ends[is_among]].T)] = links.cost[is_among]
    return np.minimum(distance, distance.T)


def _clusters(distance: Floats) -> Bools:
    """Merge the two clusters of least average distance until one is left. Returns merges x sites."""
    members, merges = np.eye(len(distance), dtype=bool), np.zeros((max(0, len(distance) - 1), len(distance)), bool)
    size = np.ones(len(distance))
    np.fill_diagonal(distance, np.inf)
    for merge in merges:
        kept, gone = divmod(int(distance.argmin()), len(distance))
        merge[:] = members[kept] = members[kept] | members[gone]
        average = (size[kept] * distance[kept] + size[gone] * distance[gone]) / (size[kept] + size[gone])
        distance[kept] = distance[:, kept] = average
        distance[gone] = distance[:, gone] = np.inf
        size[kept] += size[gone]
    return merges
