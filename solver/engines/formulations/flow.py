"""Paths to one facility as a flow in its layered graph: f of MCF, (3)-(7), and g of HL-MCF, (21)-(27)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.design import Design
from solver.engines.formulations.layers import is_layered, layered_arcs
from solver.engines.formulations.program import Program, Values
from solver.graph.request import Paths, split_flow
from solver.numeric.arrays import ROOT, Ints

Copy = tuple[int, int]  # A node, and the layer that this copy of it lies in.


class Flow:
    """`amount` paths over `edges`: the links for MCF, and their level copies for HL-MCF. All roots are node 0."""

    def __init__(self, design: Design, facility: int, edges: Ints, amount: int) -> None:
        self.program, self.problem, self.facility = design.program, design.problem, facility
        self.out: dict[Copy, dict[int, tuple[Copy, Variable]]] = defaultdict(dict)  # by tail and edge
        self.into: dict[Copy, list[Variable]] = defaultdict(list)
        self.over: dict[int, list[Variable]] = defaultdict(list)  # by edge
        arcs = layered_arcs(self.problem, edges, facility)
        columns = (arcs.edge, arcs.tail, arcs.layer, arcs.head, arcs.next_layer)
        for edge, u, h, v, next_h in np.column_stack(columns).tolist():
            flow = self.program.variable()
            self.out[u, h][edge] = (v, next_h), flow
            self.into[v, next_h].append(flow)
            self.over[edge].append(flow)
        self._conserve_flow()
        self._deliver_paths(amount, design.y[facility])

    def _conserve_flow(self) -> None:
        """(3) and (21)"""
        for copy in sorted(self.into.keys() | self.out.keys()):
            if self.site(copy) not in (ROOT, self.facility):
                leaving = (flow for _, flow in self.out[copy].values())
                self.program.require(quicksum(self.into[copy]) == quicksum(leaving))

    def _deliver_paths(self, amount: int, y: Variable) -> None:
        """(4) and (22). A path ends at whichever copy of the facility it reaches first."""
        arrivals = (flow for copy, flows in self.into.items() if self.site(copy) == self.facility for flow in flows)
        self.program.require(quicksum(arrivals) == amount * y)

    def site(self, copy: Copy) -> int:
        return copy[0] % self.problem.num_sites

    def ones(self, paths: Paths) -> Iterator[Variable]:
        """The arcs of paths that are given as edges."""
        for path in paths:
            copy = (ROOT, 0)
            for edge in path:
                copy, flow = self.out[copy][edge]
                yield flow

    def paths(self, value: Values) -> Paths:
        """The paths in an integer flow, as edges."""
        num_sites = self.problem.num_sites
        layer_size = num_sites * (self.problem.hop_limit + 1) if is_layered(self.problem, self.facility) else 0
        taken = [
            (tail[0] + tail[1] * layer_size, head[0] + head[1] * layer_size, edge)
            for tail, arcs in self.out.items()
            for edge, (head, flow) in arcs.items()
            if value(flow) > 0.5
        ]
        return split_flow(taken, num_sites, self.facility)


def use_each_edge_once(program: Program, flows: Sequence[Flow], capacity: Sequence[Variable]) -> None:
    """(5)-(7) and (23)-(27), as one rule that counts both directions and all hops. `capacity` is z, or a.

    The printed (26) and (27) miss the arcs that enter the facility from one level further out.
    """
    for edge in list(flows[0].over):
        program.require(quicksum(arc for flow in flows for arc in flow.over[edge]) <= capacity[edge])
