"""Finds rows that an LP point violates, in order of price."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Flag, auto
from typing import NamedTuple

import numpy as np

from solver.engines.tree.cuts import jump, partition, rule_cuts, zero_half
from solver.engines.tree.cuts.access_cost import access_cuts
from solver.engines.tree.cuts.partition_search import partition_cuts
from solver.engines.tree.cuts.rule_cuts import RuleCuts
from solver.engines.tree.cuts.support_graph import support_graph
from solver.engines.tree.relaxation import CLUSTER_UNIT, Relaxation
from solver.graph.distances import adjacency
from solver.graph.flow import Residual, cut_sides, residual_graph
from solver.lp.bit_rows import BitRows, make_rows, pack
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem.oracle import PathOracle

MAX_JUMP_GRAPH = 20_000
MAX_FLOW_NODES = 2_000_000  # demands x nodes in one round, which bounds its time and memory
MAX_ZERO_HALF_COLUMNS = 2_500  # Those cuts are dense.
MAX_PARTITION_NODES = 1_000
ZERO_HALF_TRIES = 10
NODE_EFFORT = 0.4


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
    ZERO_HALF = auto()
    RULES = auto()
    ALL = CONNECTIVITY | JUMP | PARTITION | ZERO_HALF | RULES


FAMILY_RULES = {
    CutFamily.CONNECTIVITY: jump.RULES,
    CutFamily.JUMP: jump.RULES,
    CutFamily.PARTITION: partition.RULES,
    CutFamily.ZERO_HALF: zero_half.RULES,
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
        CutFamily.ZERO_HALF: len(relaxation.cost) <= MAX_ZERO_HALF_COLUMNS,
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
        built, is_active = point[relaxation.first_link :], asked.is_active[relaxation.first_link :]
        support = np.flatnonzero(is_active if asked.creep else built > 1e-9)
        yield from self._flow_cuts(asked, support, demands, num_paths)
        if CutFamily.PARTITION in self._families and not asked.creep and len(support) < 2 * MAX_PARTITION_NODES:
            yield "partition", self._partition_cuts(asked, demands)
        if self._rule_cuts is not None:
            yield from self._rule_cuts.own_limits(point, built + asked.creep * is_active, demands, asked.least)
            for family, avoids, needy in self._rule_cuts.shared_parts(built, demands):
                for _, rows in self._flow_cuts(asked, support[avoids[support]], needy, num_paths - 1):
                    yield family, rows._replace(links=rows.links & pack(avoids))

    def zero_half(self, rows: BitRows, chosen: Ints, point: Floats) -> BitRows:
        relaxation, chosen = self._relaxation, chosen if CutFamily.ZERO_HALF in self._families else chosen[:0]
        most = min(len(chosen), ZERO_HALF_TRIES)
        return zero_half.zero_half_cuts(rows, chosen, point, relaxation.is_binary, relaxation.first_link, most)

    def no_good(self, oracle: PathOracle, facility: int, is_built: Bools, reduced_cost: Floats) -> BitRows:
        """The built links cannot serve this facility, so it needs one of the oracle's cut. Holds under any rule."""
        links = self._relaxation.links
        chain_price = np.full(len(links.chains.cost) + 1, np.inf)
        np.minimum.at(chain_price, links.chain, reduced_cost)
        price = chain_price[links.chains.of_link]
        likeliest_first = np.argsort(price, kind="stable")[: np.isfinite(price).sum()]
        cut = oracle.cut(facility, links.links_of(is_built), likeliest_first)
        return make_rows(pack(links.columns_of(cut)[None]), [{facility: -1.0}], [0.0])

    def _flow_cuts(
        self, asked: CutRound, support: Ints, demands: Ints, num_paths: int
    ) -> Iterator[tuple[str, BitRows]]:
        relaxation, links, has_jumps = self._relaxation, self._relaxation.links, CutFamily.JUMP in self._families
        ends, capacity = links.ends[support], asked.point[relaxation.first_link + support] + asked.creep
        # Jump cuts include the connectivity cuts, which are only sparser.
        if CutFamily.CONNECTIVITY in self._families and (asked.is_thorough or not has_jumps):
            backward = np.zeros(len(support)) if links.is_directed else capacity
            graph = residual_graph(links.num_nodes, ends[:, 0].copy(), ends[:, 1].copy(), capacity, backward)
            labels, short = self._minimum_cuts(graph, asked, demands, 1, num_paths)
            yield "connectivity", jump.label_cuts(links.ends, links.is_directed, labels, short, asked.point, num_paths)
        if has_jumps:
            depth = relaxation.problem.hop_limit
            tails, heads, room = jump.hop_arcs(ends, capacity, links.is_directed, links.num_sites, depth)
            graph = residual_graph(links.num_sites * depth, tails, heads, room, np.zeros(len(room)))
            labels, short = self._minimum_cuts(graph, asked, demands, depth, num_paths)
            if len(short) and not links.is_directed:
                near, use = jump.likely_use(links.ends, links.cost, asked.point, asked.reduced_cost)
                jump.relabel(labels, *adjacency(links.num_sites, near), use, depth)
            yield "jump", jump.label_cuts(links.ends, links.is_directed, labels, short, asked.point, num_paths)

    def _minimum_cuts(
        self, graph: Residual, asked: CutRound, demands: Ints, depth: int, num_paths: int
    ) -> tuple[Ints, Ints]:
        """The labels of two cuts for each demand that the graph leaves short of flow, and those demands."""
        relaxation, links = self._relaxation, self._relaxation.links
        most = 1 + MAX_FLOW_NODES // (links.num_nodes * depth)
        if len(demands) > most:
            demands = self._rng.permutation(demands)[:most]
        # In the graph of hops a path enters its demand at the last layer only, or that link would count twice.
        sinks = jump.copies(demands, *relaxation.members, links.num_sites, depth - 1, depth * links.num_layers)
        closed = jump.copies(demands, *relaxation.members, links.num_sites, 0, depth - 1)
        wanted = num_paths * asked.point[demands] - asked.least
        flows, sides = cut_sides(graph, sinks, closed, wanted)
        is_short = flows < wanted
        return jump.labels_of(sides[is_short], depth), demands[is_short]

    def _partition_cuts(self, asked: CutRound, demands: Ints) -> BitRows:
        relaxation, links, problem = self._relaxation, self._relaxation.links, self._relaxation.problem
        sites, point = jump.copies(demands, *relaxation.members, links.num_sites, 0, 1), asked.point
        graph = support_graph(
            links.num_sites, problem.hop_limit, problem.disjoint_paths, links.ends, links.cost, point, demands, sites
        )
        effort = 1.0 if asked.is_thorough else NODE_EFFORT
        return partition_cuts(graph, links.ends, point, asked.least, self._rng, effort)
