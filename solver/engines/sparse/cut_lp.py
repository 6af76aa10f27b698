"""The LP that dual ascent only approximates. It is slower, and much tighter where many links cost the same.

Point a tree's edges away from a root. Let x say which arcs it has, and y which vertices; a terminal has y = 1. Then

    x(into v) = y[v]            one arc enters each of its vertices but the root
    x[u, v] + x[v, u] ≤ y[u]    an edge points one way, and its ends are in the tree
    x(into S) ≥ 1               for every set S that holds a terminal and not the root

Rows of the last two kinds are added when a solution breaks them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engines.sparse.dual_ascent import Ascent, ascend
from solver.engines.sparse.instance import Instance
from solver.graph.flow import cut_sides, residual_graph
from solver.numeric.arrays import ROOT, Floats, Ints
from solver.numeric.integer_program import IntegerProgram

LEAST_VIOLATION = 1e-3
LEAST_GAIN = 0.03  # Rounds go on while the last few have closed this share of the gap, on average.
ROUNDS_JUDGED = 2
MOST_ASCENT_ENTRIES = 300_000


@dataclass(frozen=True, eq=False)
class LpSolution:
    ascent: Ascent  # The duals give a bound and reduced costs, just as dual ascent does.
    arcs: Floats
    vertices: Floats


def solve_cut_lp(instance: Instance, root: int, cutoff: float, should_stop: Callable[[], bool]) -> LpSolution | None:
    """None if it is stopped before any solution."""
    guide = ascend(instance, root, instance.terminals, MOST_ASCENT_ENTRIES)
    lp, bounds, solution = _CutLp(instance, root), [], None
    lp.add_edge_rows(np.flatnonzero(guide.reduced_cost == 0))
    while found := lp.solve(should_stop):
        solution, bound = found, found.ascent.bound
        bounds.append(bound)
        gain = (bound - bounds[-1 - ROUNDS_JUDGED]) / ROUNDS_JUDGED if len(bounds) > ROUNDS_JUDGED else np.inf
        if len(bounds) == 1 and bound < guide.bound:  # As on street grids, where flows find the right sets only slowly.
            lp.add_cuts(guide.cuts)
        elif bound > cutoff or gain <= LEAST_GAIN * (cutoff - bound) or not lp.add_broken_rows(found):
            break
    return solution


class _CutLp:
    def __init__(self, instance: Instance, root: int) -> None:
        self._instance, self._root, self._program = instance, root, IntegerProgram(presolve="off")
        self._tails, self._heads = instance.ends.ravel(), instance.ends[:, ::-1].ravel()
        self._cost, vertices = np.repeat(instance.cost, 2), np.arange(instance.num_vertices)
        arcs = self._program.add_columns(self._cost, is_binary=False)
        self._y = self._program.add_columns(np.zeros(len(vertices)), is_binary=False)
        self._lower = np.append(np.zeros(len(arcs)), instance.is_terminal.astype(float))
        self._program.set_lower_bounds(self._lower)
        side = -1.0 * (vertices == root)
        self._program.add_rows(len(vertices), (self._heads, arcs, 1), (vertices, self._y, -1), lower=side, upper=side)

    def add_edge_rows(self, arcs: Ints) -> None:
        rows = np.arange(len(arcs))
        terms = (rows, arcs, 1), (rows, arcs ^ 1, 1), (rows, self._y[self._tails[arcs]], -1)
        self._program.add_rows(len(arcs), *terms, upper=0)

    def add_cuts(self, entries: Ints) -> None:
        """Each row of `entries` is a set's number and an arc into it."""
        self._program.add_rows(int(entries[:, 0].max(initial=-1)) + 1, (entries[:, 0], entries[:, 1], 1), lower=1)

    def add_broken_rows(self, solution: LpSolution) -> bool:
        both_ways = np.repeat(solution.arcs.reshape(-1, 2).sum(axis=1), 2)
        arcs = np.flatnonzero(both_ways > solution.vertices[self._tails] + LEAST_VIOLATION)
        self.add_edge_rows(arcs)
        cuts = self._thin_cuts(solution.arcs)
        if cuts:
            self.add_cuts(
                np.column_stack([np.repeat(np.arange(len(cuts)), list(map(len, cuts))), np.concatenate(cuts)])
            )
        return bool(cuts or len(arcs))

    def _thin_cuts(self, values: Floats) -> list[Ints]:
        """For each terminal that the root cannot send a whole unit, the arcs of the minimum cut nearest to it."""
        number = np.arange(self._instance.num_vertices)
        number[[ROOT, self._root]] = self._root, ROOT  # The flow starts at vertex 0.
        is_used, sinks = values > 1e-9, number[self._instance.terminals[self._instance.terminals != self._root]]
        tails, heads = number[self._tails], number[self._heads]
        graph = residual_graph(len(number), tails[is_used], heads[is_used], values[is_used], np.zeros(is_used.sum()))
        none_closed, wanted = (np.zeros(len(sinks) + 1, np.int64), sinks[:0]), np.full(len(sinks), 1 - LEAST_VIOLATION)
        flows, sides = cut_sides(graph, (np.arange(len(sinks) + 1), sinks), none_closed, wanted)
        sets = {side.tobytes(): side for side in sides[flows < wanted, 0]}.values()
        return [np.flatnonzero(side[heads] & ~side[tails]) for side in sets]

    def solve(self, should_stop: Callable[[], bool]) -> LpSolution | None:
        if (optimum := self._program.solve_lp(should_stop)) is None:
            return None
        (point, reduced), num_arcs = optimum, len(self._cost)
        # This is 0 at an exact optimum. It takes back what the solver's tolerances may have added.
        excess = (reduced * (point - np.where(reduced > 0, self._lower, 1.0))).sum()
        bound = self._instance.fixed_cost + self._cost @ point[:num_arcs] - excess
        ascent = Ascent(self._root, float(bound), np.maximum(reduced[:num_arcs], 0))
        return LpSolution(ascent, point[:num_arcs], point[num_arcs:])
