"""Finds rows that an LP point violates, in order of price."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Flag, auto

import numpy as np

from solver.engines.tree.cuts import jump, partition, partition_search, rule_cuts, zero_half
from solver.engines.tree.cuts.access_cost import access_cuts
from solver.engines.tree.cuts.rule_cuts import RuleCuts
from solver.engines.tree.cuts.support_graph import support_graph
from solver.engines.tree.relaxation import CLUSTER_UNIT, Relaxation
from solver.graph.flow import Residual, cut_sides, residual_graph
from solver.lp.bit_rows import BitRows, make_rows, pack
from solver.numeric.arrays import Bools, Floats, Ints
from solver.problem.oracle import PathOracle

MAX_JUMP_GRAPH = 20_000
MAX_FLOW_NODES = 2_000_000  # demands x nodes in one round, which bounds its time and memory
MAX_ZERO_HALF_COLUMNS = 2_500  # Those cuts are dense.
MAX_PARTITION_NODES = 1_000
ZERO_HALF_TRIES = 10
CONTRACTIONS = 8
GROWTHS = 30
GROWTH_STEPS = 40
PARTITION_NOISE = 0.5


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
        columns = relaxation.num_demands, relaxation.first_link
        return access_cuts(
            demands.ranking, demands.remainder, demands.cluster, point, *columns, CLUSTER_UNIT, num_words
        )

    def core(self, point: Floats, is_active: Bools, least: float, creep: float) -> Iterator[tuple[str, BitRows]]:
        """Cuts on links. `creep` is added to each active link's capacity, so that cuts cross fewer of them."""
        relaxation = self._relaxation
        demands = jump.open_demands(point, *relaxation.members, least / relaxation.problem.disjoint_paths)
        if not len(demands):
            return
        built = point[relaxation.first_link :]
        support = np.flatnonzero(is_active[relaxation.first_link :] if creep else built > 1e-9)
        yield from self._flow_cuts(point, support, creep, demands, least, relaxation.problem.disjoint_paths)
        if CutFamily.PARTITION in self._families and not creep and len(support) < 2 * MAX_PARTITION_NODES:
            yield "partition", self._partition_cuts(point, demands, least)
        if self._rule_cuts is not None:
            yield from self._rule_cuts.own_limits(
                point, built + creep * is_active[relaxation.first_link :], demands, least
            )
            others = relaxation.problem.disjoint_paths - 1
            for family, avoids, needy in self._rule_cuts.shared_parts(built, demands):
                for _, rows in self._flow_cuts(point, support[avoids[support]], creep, needy, least, others):
                    yield family, rows._replace(links=rows.links & pack(avoids))

    def _flow_cuts(
        self, point: Floats, support: Ints, creep: float, demands: Ints, least: float, num_paths: int
    ) -> Iterator[tuple[str, BitRows]]:
        relaxation, links = self._relaxation, self._relaxation.links
        ends, capacity = links.ends[support], point[relaxation.first_link + support] + creep
        if CutFamily.CONNECTIVITY in self._families:
            backward = np.zeros(len(support)) if links.is_directed else capacity
            graph = residual_graph(links.num_nodes, ends[:, 0].copy(), ends[:, 1].copy(), capacity, backward)
            yield "connectivity", self._minimum_cuts(graph, point, demands, least, 1, num_paths)
        if CutFamily.JUMP in self._families:
            depth = relaxation.problem.hop_limit
            tails, heads, room = jump.hop_arcs(ends, capacity, links.is_directed, links.num_sites, depth)
            graph = residual_graph(links.num_sites * depth, tails, heads, room, np.zeros(len(room)))
            yield "jump", self._minimum_cuts(graph, point, demands, least, depth, num_paths)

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

    def _minimum_cuts(
        self, graph: Residual, point: Floats, demands: Ints, least: float, depth: int, num_paths: int
    ) -> BitRows:
        relaxation, links = self._relaxation, self._relaxation.links
        most = 1 + MAX_FLOW_NODES // (links.num_nodes * depth)
        if len(demands) > most:
            demands = self._rng.choice(demands, most, replace=False)
        # In the graph of hops a path enters its demand at the last layer only, or that link would count twice.
        sinks = jump.copies(demands, *relaxation.members, links.num_sites, depth - 1, depth * links.num_layers)
        closed = jump.copies(demands, *relaxation.members, links.num_sites, 0, depth - 1)
        wanted = num_paths * point[demands] - least
        flows, sides = cut_sides(graph, sinks, closed, wanted)
        is_short = flows < wanted
        return jump.label_cuts(
            links.ends, links.is_directed, sides[is_short], depth, demands[is_short], point, num_paths
        )

    def _partition_cuts(self, point: Floats, demands: Ints, least: float) -> BitRows:
        relaxation, links, problem = self._relaxation, self._relaxation.links, self._relaxation.problem
        sites = jump.copies(demands, *relaxation.members, links.num_sites, 0, 1)
        graph = support_graph(
            links.num_sites, problem.hop_limit, problem.disjoint_paths, links.ends, links.cost, point, demands, sites
        )
        noise = self._rng.random((CONTRACTIONS, 96)) * np.linspace(0, PARTITION_NOISE, CONTRACTIONS)[:, None]
        seeds = np.resize(self._rng.permutation(len(demands)), GROWTHS)
        partitions = np.concatenate(
            [
                partition_search.by_contraction(graph, noise),
                partition_search.by_growth(graph, seeds, GROWTH_STEPS, noise),
            ]
        )
        return partition.partition_rows(graph, partitions, links.ends, relaxation.first_link, least)
