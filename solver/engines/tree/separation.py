"""Finds rows that an LP point violates, in order of price."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Flag, auto

import numpy as np

from solver.engines.tree.cuts import labels
from solver.engines.tree.cuts.access import access_cuts
from solver.engines.tree.cuts.partition import partition_cuts
from solver.engines.tree.cuts.zero_half import zero_half_cuts
from solver.engines.tree.model import CLUSTER_UNIT, Model
from solver.graph.flow import Residual, cut_sides, residual_graph
from solver.graph.paths import paths_over
from solver.lp.rows import Rows, make_rows, pack
from solver.numeric.arrays import Bools, Floats, Ints

MAX_JUMP_GRAPH = 20_000
MAX_NO_GOOD_TRIALS = 150
MAX_ZERO_HALF_COLUMNS = 2_500  # Those cuts are dense.
ZERO_HALF_TRIES = 10
PARTITION_TRIES = 8
PARTITION_NOISE = 0.5


class Cuts(Flag):
    """The optional families. Without any of them the tree is still exact, by access and no-good cuts."""

    CONNECTIVITY = auto()
    JUMP = auto()
    PARTITION = auto()
    ZERO_HALF = auto()
    ALL = CONNECTIVITY | JUMP | PARTITION | ZERO_HALF


class Separator:
    def __init__(self, model: Model, families: Cuts) -> None:
        problem, arcs = model.problem, model.arcs
        self._model = model
        families = families if len(arcs.cost) else Cuts(0)
        self._has_connectivity = Cuts.CONNECTIVITY in families
        self._has_jumps = (
            Cuts.JUMP in families
            and arcs.num_layers == 1
            and problem.has_hop_limit
            and 1 < problem.hop_limit <= MAX_JUMP_GRAPH // problem.num_sites
        )
        # For an even λ above 2 they follow from the connectivity cuts.
        has_rounding = problem.disjoint_paths == 2 or problem.disjoint_paths % 2 == 1
        self._has_partitions = Cuts.PARTITION in families and problem.disjoint_paths > 1 and has_rounding
        self._has_zero_halves = Cuts.ZERO_HALF in families and len(model.cost) <= MAX_ZERO_HALF_COLUMNS
        self._rng = np.random.default_rng(0)

    def access(self, point: Floats) -> Rows:
        model, demands = self._model, self._model.demands
        num_words = -(-len(model.arcs.cost) // 64)
        columns = model.num_demands, model.first_link
        return access_cuts(
            demands.ranking, demands.remainder, demands.cluster, point, *columns, CLUSTER_UNIT, num_words
        )

    def core(self, point: Floats, is_active: Bools, least: float, creep: float) -> Iterator[tuple[str, Rows]]:
        """Cuts on links. `creep` is added to each active link's capacity, so that cuts cross fewer of them."""
        model, arcs = self._model, self._model.arcs
        demands = labels.open_demands(point, *model.members, least / model.problem.disjoint_paths)
        if not len(demands):
            return
        built = point[model.first_link :]
        support = np.flatnonzero(is_active[model.first_link :] if creep else built > 1e-9)
        ends, capacity = arcs.ends[support], built[support] + creep
        if self._has_connectivity:
            backward = np.zeros(len(support)) if arcs.is_directed else capacity
            graph = residual_graph(arcs.num_nodes, ends[:, 0].copy(), ends[:, 1].copy(), capacity, backward)
            yield "connectivity", self._minimum_cuts(graph, point, demands, least, 1)
        if self._has_jumps:
            depth = model.problem.hop_limit
            tails, heads, room = labels.hop_arcs(ends, capacity, arcs.is_directed, arcs.num_sites, depth)
            graph = residual_graph(arcs.num_sites * depth, tails, heads, room, np.zeros(len(room)))
            yield "jump", self._minimum_cuts(graph, point, demands, least, depth)
        if self._has_partitions and not creep:
            noise = self._rng.random((PARTITION_TRIES, 97)) * np.linspace(0, PARTITION_NOISE, PARTITION_TRIES)[:, None]
            problem = model.problem
            yield (
                "partition",
                partition_cuts(
                    arcs.ends,
                    built,
                    problem.cost_matrix,
                    problem.hop_limit,
                    problem.disjoint_paths,
                    point,
                    demands,
                    *model.members,
                    noise,
                ),
            )

    def zero_half(self, rows: Rows, chosen: Ints, point: Floats) -> Rows:
        model, chosen = self._model, chosen if self._has_zero_halves else chosen[:0]
        return zero_half_cuts(rows, chosen, point, model.is_binary, model.first_link, min(len(chosen), ZERO_HALF_TRIES))

    def _minimum_cuts(self, graph: Residual, point: Floats, demands: Ints, least: float, depth: int) -> Rows:
        model, arcs, num_paths = self._model, self._model.arcs, self._model.problem.disjoint_paths
        # In the graph of hops a path enters its demand at the last layer only, or that link would count twice.
        sinks = labels.copies(demands, *model.members, arcs.num_sites, depth - 1, depth * arcs.num_layers)
        closed = labels.copies(demands, *model.members, arcs.num_sites, 0, depth - 1)
        wanted = num_paths * point[demands] - least
        flows, sides = cut_sides(graph, sinks, closed, wanted)
        is_short = flows < wanted
        return labels.label_cuts(
            arcs.ends, arcs.is_directed, sides[is_short], depth, demands[is_short], point, num_paths
        )

    def no_good(self, facility: int, is_built: Bools, order: Ints, should_stop: Callable[[], bool]) -> Rows:
        """The built links cannot serve this facility, so it needs another.

        Links are first added, in `order`, for as long as it still cannot be served: that shortens the cut.
        """
        problem, sites = self._model.problem, self._model.arcs.sites
        is_useless = is_built.copy()
        for link in order[~is_built[order]][:MAX_NO_GOOD_TRIALS]:
            is_useless[link] = True
            links = np.unique(np.sort(sites[is_useless]), axis=0) if self._model.arcs.is_directed else sites[is_useless]
            paths = paths_over(
                problem.num_sites, links, facility, problem.hop_limit, problem.disjoint_paths, should_stop
            )
            is_useless[link] = paths is None
        return make_rows(pack(~is_useless[None]), [{facility: -1.0}], [0.0])
