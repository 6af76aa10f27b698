"""Finds rows that an LP point violates, in order of price."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Flag, auto
from typing import NamedTuple

import numpy as np

from solver.engines.tree.cuts import jump, partition, rule_cuts
from solver.engines.tree.cuts.access_cost import access_cuts
from solver.engines.tree.cuts.jump_search import flow_cuts
from solver.engines.tree.cuts.link_graph import LinkGraph
from solver.engines.tree.cuts.partition_search import draw_noise, partition_cuts
from solver.engines.tree.cuts.rule_cuts import RuleCuts
from solver.engines.tree.relaxation import CLUSTER_UNIT, Relaxation
from solver.lp.bit_rows import BitRows, make_rows, pack
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem.oracle import PathOracle

MAX_JUMP_GRAPH = 20_000
MAX_FLOW_NODES = 2_000_000  # demands x nodes in one round, which bounds its time and memory
MAX_PARTITION_LINKS = 2_000
ENOUGH_ROWS = 60  # With so many, the risks and shared sites wait: each takes a pass of its own.
THOROUGH_TRIES, QUICK_TRIES = 8, 1  # for partitions


class CutRound(NamedTuple):
    """What one round of separation is asked for."""

    point: Floats
    reduced_cost: Floats  # of each column; infinite for one that is fixed at 0
    is_active: Bools
    least: float  # violation
    creep: float = 0.0  # Added to each active link's capacity, so that cuts cross fewer of them.
    is_thorough: bool = True


class CutFamily(Flag):
    """The optional families. Without any of them the tree is still exact, by access and no-good cuts."""

    CONNECTIVITY = auto()
    JUMP = auto()
    PARTITION = auto()
    RULES = auto()
    ALL = CONNECTIVITY | JUMP | PARTITION | RULES


FAMILY_RULES = {
    CutFamily.CONNECTIVITY: jump.RULES,
    CutFamily.JUMP: jump.RULES,
    CutFamily.PARTITION: partition.RULES,
    CutFamily.RULES: rule_cuts.RULES,
}


def usable_families(relaxation: Relaxation) -> CutFamily:
    """Those that hold under the problem's rules, can cut something off, and are affordable at its size."""
    problem, links = relaxation.problem, relaxation.links
    num_paths = problem.disjoint_paths
    is_useful = {
        CutFamily.CONNECTIVITY: True,
        CutFamily.JUMP: links.num_layers == 1
        and problem.has_hop_limit
        and 1 < problem.hop_limit <= MAX_JUMP_GRAPH // problem.num_sites,
        # Otherwise they follow from the connectivity cuts.
        CutFamily.PARTITION: problem.has_hop_limit if num_paths == 2 else num_paths > 1 and num_paths % 2 == 1,
        CutFamily.RULES: bool(problem.rules) and not links.is_directed,
    }
    usable = CutFamily(0)
    for family, rules in FAMILY_RULES.items():
        if len(links.cost) and is_useful[family] and problem.rules <= rules:
            usable |= family
    return usable


class CutFinder:
    def __init__(self, relaxation: Relaxation, families: CutFamily) -> None:
        self._relaxation = relaxation
        self._families = families & usable_families(relaxation)
        self._rng = np.random.default_rng(0)
        self._rule_cuts = RuleCuts(relaxation) if CutFamily.RULES in self._families else None
        self._has_partitions = CutFamily.PARTITION in self._families
        self._depths = [("connectivity", 1)] if CutFamily.CONNECTIVITY in self._families else []
        self._depths += [("jump", relaxation.problem.hop_limit)] if CutFamily.JUMP in self._families else []
        links = relaxation.links
        self._graph = LinkGraph(
            links.ends, links.cost, *relaxation.members, links.num_sites, links.num_layers, links.is_directed
        )

    def access(self, point: Floats) -> BitRows:
        relaxation, demands = self._relaxation, self._relaxation.demands
        num_words = -(-len(relaxation.links.cost) // 64)
        columns = relaxation.num_demands, relaxation.first_limit
        return access_cuts(
            demands.ranking, demands.remainder, demands.cluster, point, *columns, CLUSTER_UNIT, num_words
        )

    def core(self, asked: CutRound) -> Iterator[tuple[str, BitRows]]:
        """Cuts on links, by family."""
        relaxation, point, num_paths = self._relaxation, asked.point, self._relaxation.problem.disjoint_paths
        demands = jump.open_demands(point, *relaxation.members, asked.least / num_paths)
        if not len(demands):
            return
        built, num_rows = point[relaxation.first_link :], 0
        capacity = built + asked.creep * asked.is_active[relaxation.first_link :] if asked.creep else built
        for family, rows in self._path_cuts(asked, capacity, demands):
            num_rows += len(rows.rhs)
            yield family, rows
        if self._rule_cuts is not None and num_rows < ENOUGH_ROWS:
            for family, avoids, needy in self._rule_cuts.shared_parts(built, demands):
                for _, rows in self._flow_cuts(asked, capacity * avoids, needy, num_paths - 1):
                    yield family, rows._replace(links=rows.links & pack(avoids))

    def no_good(self, oracle: PathOracle, facility: int, is_built: Bools, reduced_cost: Floats) -> BitRows:
        """The built links cannot serve this facility, so it needs one of the oracle's cut. Holds under any rule."""
        links = self._relaxation.links
        chain_price = np.full(len(links.chains.cost) + 1, np.inf)
        np.minimum.at(chain_price, links.chain, reduced_cost)
        price = chain_price[links.chains.of_link]
        likeliest_first = np.argsort(price, kind="stable")[: np.isfinite(price).sum()]
        cut = oracle.cut(facility, links.links_of(is_built), likeliest_first)
        return make_rows(pack(links.columns_of(cut)[None]), [{facility: -1.0}], [0.0])

    def _path_cuts(self, asked: CutRound, capacity: Floats, demands: Ints) -> Iterator[tuple[str, BitRows]]:
        """The families that take one pass over the demands."""
        hop_limit, num_paths = self._relaxation.problem.hop_limit, self._relaxation.problem.disjoint_paths
        yield from self._flow_cuts(asked, capacity, demands, num_paths)
        if self._has_partitions and not asked.creep and np.count_nonzero(capacity) < MAX_PARTITION_LINKS:
            noise = draw_noise(self._rng, THOROUGH_TRIES if asked.is_thorough else QUICK_TRIES)
            rows = partition_cuts(self._graph, asked.point, demands, hop_limit, num_paths, asked.least, noise)
            yield "partition", rows
        if self._rule_cuts is not None:
            yield from self._rule_cuts.own_limits(asked.point, capacity, demands, asked.least)

    def _flow_cuts(
        self, asked: CutRound, capacity: Floats, demands: Ints, num_paths: int
    ) -> Iterator[tuple[str, BitRows]]:
        point, reduced_cost = asked.point, asked.reduced_cost
        # Jump cuts include the connectivity cuts, which are only sparser.
        for family, depth in self._depths if asked.is_thorough else self._depths[-1:]:
            most = 1 + MAX_FLOW_NODES // (self._relaxation.links.num_nodes * depth)
            some = demands if len(demands) <= most else self._rng.permutation(demands)[:most]
            yield family, flow_cuts(self._graph, point, reduced_cost, capacity, some, depth, num_paths, asked.least)
