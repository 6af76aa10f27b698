"""A network's candidate links as an edge list."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.model.choices import CandidateLinks, Kind
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.node import Node
from solver.model.rules import Rule
from solver.numeric.arrays import Floats, Ints
from solver.pricing import costs
from solver.pricing.matrices import distance_matrix

MAX_SITES_ALL_PAIRS = 5_000  # All pairs of this many sites take about a gigabyte.
UNLISTED = -1


class Candidates(NamedTuple):
    """One entry for each link, sorted by its ends and then by its cost."""

    ends: Ints  # rows (u, v) with u < v
    cost: Floats
    length: Floats  # 0 unless the network has a longest path
    listed: Ints  # its position in `network.links`, or UNLISTED


def candidate_links(network: Network, sites: Sequence[Node]) -> Candidates:
    """`sites` has the roots first. A link between two roots is left out, since no path may use it."""
    number = {node.id: index for index, node in enumerate(sites)}
    listed_ends = np.array([(number[link.source], number[link.target]) for link in network.links], np.int64)
    listed_ends = np.sort(listed_ends.reshape(-1, 2), axis=1)
    found = _listed(network, sites, listed_ends)
    if network.candidate_links is CandidateLinks.ALL:
        unlisted = _unlisted(network, sites, listed_ends)
        if not len(found.cost):
            return unlisted
        found = Candidates(*(np.concatenate(parts) for parts in zip(found, unlisted, strict=True)))
    order = np.lexsort((found.cost, found.ends[:, 0] * len(sites) + found.ends[:, 1]))
    return Candidates(found.ends[order], found.cost[order], found.length[order], found.listed[order])


def _listed(network: Network, sites: Sequence[Node], ends: Ints) -> Candidates:
    needs_length = Rule.PATH_LENGTH in network.rules
    positions, prices, lengths = [], [], []
    for position, (link, later_end) in enumerate(zip(network.links, ends[:, 1].tolist(), strict=True)):
        name = link.source, link.target, link.id
        if sites[later_end].kind is not Kind.ROOT and (cost := costs.link_cost(network, *name)) is not None:
            positions.append(position)
            prices.append(cost)
            lengths.append(costs.link_length(network, *name) if needs_length else 0.0)
    return Candidates(ends[positions], np.array(prices, float), np.array(lengths, float), np.array(positions, np.int64))


def _unlisted(network: Network, sites: Sequence[Node], listed_ends: Ints) -> Candidates:
    if len(sites) > MAX_SITES_ALL_PAIRS:
        raise InputError(
            f"{len(sites):,} sites are more than the {MAX_SITES_ALL_PAIRS:,} that can be solved with every pair as a "
            "candidate link; list the links, or make some sites clients"
        )
    pricing, needs_length = network.pricing, Rule.PATH_LENGTH in network.rules
    is_candidate = np.triu(np.ones((len(sites), len(sites)), bool), 1)
    is_candidate[:, : len(network.roots)] = False
    is_candidate[tuple(listed_ends.T)] = False
    ends = np.ascontiguousarray(np.argwhere(is_candidate))
    length = np.zeros(len(ends))
    if pricing.link_per_distance or needs_length or pricing.max_link_length is not None or network.streets:
        length = distance_matrix(network, sites, sites)[is_candidate]
        for site in ends[np.isnan(length)][:1].ravel().tolist():
            costs.position(sites[site])
        longest = np.inf if pricing.max_link_length is None else pricing.max_link_length
        if not (is_kept := np.isfinite(length) & (length <= longest)).all():
            ends, length = ends[is_kept], length[is_kept]
    cost = pricing.link_fixed + length * pricing.link_per_distance
    return Candidates(ends, cost, length if needs_length else np.zeros(len(ends)), np.full(len(ends), UNLISTED))
