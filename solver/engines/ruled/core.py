"""The links that the master may build, and the facilities that need them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engines.ruled.holds_under import OPERATOR_RULES
from solver.graph.request import usable_directions
from solver.numeric.arrays import ROOT, Bools, Ints
from solver.numeric.stopped import Stopped
from solver.problem import Problem
from solver.problem.oracle import PathOracle, Paths

TREE_RULES = OPERATOR_RULES


@dataclass(frozen=True)
class Core:
    """Column k builds `link[k]`. If the core is a tree, the column also directs it, from `ends[k, 0]`.

    Where every facility needs one path, and hops and lengths are not both limited, some best plan is a tree: the
    shortest-path tree within its links keeps every limit. Directed cuts are far stronger than undirected ones.
    """

    oracle: PathOracle
    link: Ints
    ends: Ints  # with all roots merged into ROOT
    is_tree: bool
    facilities: Ints  # those that may open and need links that cost something
    is_usable: Bools  # facilities x columns: whether a path that is short enough could take the column
    free_paths: dict[int, Paths]  # of the facilities that have their paths over free links

    def usable_by(self, facilities: Ints) -> Bools:
        return np.logical_or.reduce(self.is_usable[np.searchsorted(self.facilities, facilities)])

    def links_of(self, is_chosen: Bools) -> Ints:
        return np.unique(self.link[is_chosen])


def make_core(problem: Problem, may_open: Bools, should_stop: Callable[[], bool]) -> Core:
    """Closes, in `may_open`, each facility that cannot have its paths over the links of finite cost."""
    oracle, rule = PathOracle(problem, should_stop), problem.path_rule
    free, affordable = np.flatnonzero(problem.link_cost == 0), np.flatnonzero(np.isfinite(problem.link_cost))
    free_paths, facilities, directions = {}, [], []
    for facility in problem.facilities:
        if should_stop():
            raise Stopped
        if not may_open[facility]:
            continue
        if paths := oracle.paths(facility, free):
            free_paths[facility] = paths
        elif oracle.paths(facility, affordable):
            facilities.append(facility)
            directions.append(usable_directions(oracle.request(facility).over(affordable))[0])
        else:
            may_open[facility] = False
    is_usable = np.array(directions, bool).reshape(len(facilities), len(affordable), 2)
    limits = (rule.hop_limit[facilities] < problem.num_sites - 1).any(), np.isfinite(rule.max_length[facilities]).any()
    is_tree = problem.rules <= TREE_RULES and bool((rule.num_paths[facilities] == 1).all()) and not all(limits)
    if not is_tree:
        is_usable = is_usable[:, :, :1] | is_usable[:, :, 1:]
    position, end = np.nonzero(is_usable.any(axis=0))
    link, ends = affordable[position], oracle.request(ROOT).ends
    directed = np.column_stack([ends[link, end], ends[link, 1 - end]])
    return Core(
        oracle, link, directed, is_tree, np.array(facilities, np.int64), is_usable[:, position, end], free_paths
    )
