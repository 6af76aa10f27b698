"""One facility's λ paths as a flow in its layered graph: f of MCF, (3)-(7), and g of HL-MCF, (21)-(27)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.design import Design
from solver.engines.formulations.layers import layered_arcs
from solver.engines.formulations.program import Values
from solver.numeric.arrays import ROOT

Edge = tuple[int, int]
Copy = tuple[int, int]  # A node, and the layer that this copy of it lies in.


class Flow:
    """`capacity` is z for MCF, and a for HL-MCF. `out[tail][head]` is the flow on an arc."""

    def __init__(self, design: Design, facility: int, capacity: Mapping[Edge, Variable]) -> None:
        self.program, self.problem, self.facility = design.program, design.problem, facility
        self.out: dict[Copy, dict[Copy, Variable]] = defaultdict(dict)
        into: dict[Copy, list[Variable]] = defaultdict(list)
        over: dict[int, list[Variable]] = defaultdict(list)
        arcs = layered_arcs(self.problem, np.array(list(capacity), dtype=np.int64).reshape(-1, 2), facility)
        columns = (arcs.edge, arcs.tail, arcs.layer, arcs.head, arcs.next_layer)
        for edge, u, h, v, next_h in np.column_stack(columns).tolist():
            flow = self.out[u, h][v, next_h] = self.program.variable()
            into[v, next_h].append(flow)
            over[edge].append(flow)
        self._conserve_flow(into)
        self._deliver_paths(into, design.y[facility])
        self._use_each_edge_once(over, list(capacity.values()))

    def _conserve_flow(self, into: dict[Copy, list[Variable]]) -> None:
        """(3) and (21)"""
        for copy in sorted(into.keys() | self.out.keys()):
            if self._site(copy) not in (ROOT, self.facility):
                self.program.require(quicksum(into[copy]) == quicksum(self.out[copy].values()))

    def _deliver_paths(self, into: dict[Copy, list[Variable]], y: Variable) -> None:
        """(4) and (22). A path ends at whichever copy of the facility it reaches first."""
        arrivals = (flow for copy, flows in into.items() if self._site(copy) == self.facility for flow in flows)
        self.program.require(quicksum(arrivals) == self.problem.disjoint_paths * y)

    def _use_each_edge_once(self, over: dict[int, list[Variable]], capacity: list[Variable]) -> None:
        """(5)-(7) and (23)-(27), as one rule that counts both directions and all hops.

        The printed (26) and (27) miss the arcs that enter the facility from one level further out.
        """
        for edge, flows in over.items():
            self.program.require(quicksum(flows) <= capacity[edge])

    def _site(self, copy: Copy) -> int:
        return copy[0] % self.problem.num_sites

    def ones(self, paths: list[list[int]]) -> Iterator[Variable]:
        """The arcs of paths that are given as nodes."""
        for path in paths:
            copies = [(node, h if self.problem.has_hop_limit else 0) for h, node in enumerate(path)]
            yield from (self.out[tail][head] for tail, head in pairwise(copies))

    def paths(self, value: Values) -> list[list[int]]:
        """Split an integer flow into walks, and cut out their loops."""
        untaken: dict[Copy, list[Copy]] = {}
        paths = []
        for _ in range(self.problem.disjoint_paths):
            copy, path = (ROOT, 0), [ROOT]
            while path[-1] != self.facility:
                if copy not in untaken:
                    untaken[copy] = [head for head, flow in self.out[copy].items() if value(flow) > 0.5]
                copy = untaken[copy].pop()
                site = self._site(copy)
                path = path[: path.index(site) + 1] if site in path else [*path, site]
            paths.append(path)
        return sorted(paths, key=len)
