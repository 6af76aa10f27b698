"""One facility's flows in MCF, with a family of rows for each rule on paths."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from pyscipopt import Variable, quicksum

from solver.engines.formulations.design import Design
from solver.engines.formulations.flow import Flow, use_each_edge_once
from solver.engines.formulations.program import OverLimit, Values
from solver.graph.request import Paths, Request
from solver.numeric.arrays import ROOT
from solver.problem import Problem


def num_flows(problem: Problem, facility: int) -> int:
    """One flow carries all the paths, unless risks or a longest path must tell them apart."""
    rule = problem.path_rule
    return int(rule.num_paths[facility]) if len(rule.risks) or rule.max_length[facility] < np.inf else 1


class RuledFlow:
    """With no rule in force it is the paper's single flow."""

    def __init__(self, design: Design, request: Request) -> None:
        self.program, self.request, self.y = design.program, request, design.y[request.target]
        count = num_flows(design.problem, request.target)
        self.flows = [Flow(design, request.target, request.ends, request.count // count) for _ in range(count)]
        self.owns: list[dict[int, Variable]] = []  # by flow and risk
        use_each_edge_once(self.program, self.flows, design.z)
        if request.is_site_disjoint:
            self._enter_each_site_once()
        if request.most_per_root < request.count:
            self._start_at_two_roots()
        if request.max_length < np.inf:
            self._limit_lengths()
        if request.num_risks and count > 1:
            self._share_no_risk()
        self._order_paths()

    def _enter_each_site_once(self) -> None:
        entering: dict[int, list[Variable]] = defaultdict(list)
        for flow in self.flows:
            for copy, arcs in flow.into.items():
                entering[flow.site(copy)] += arcs
        for site, arcs in entering.items():
            if site != self.request.target:
                self.program.require(quicksum(arcs) <= self.y)

    def _start_at_two_roots(self) -> None:
        """No root starts more than λ - 1 paths."""
        leaving = defaultdict(list)
        for flow in self.flows:
            for link, (_, arc) in flow.out[ROOT, 0].items():
                leaving[self.request.home[link]].append(arc)
        for arcs in leaving.values():
            self.program.require(quicksum(arcs) <= self.request.most_per_root * self.y)

    def _limit_lengths(self) -> None:
        """Lengths count as shares of the longest path. A share above 1 rules a link out, however large it is."""
        shares = np.minimum(self.request.length / self.request.max_length, 2.0)
        for flow in self.flows:
            self.program.require(quicksum(shares[k] * arc for k, arcs in flow.over.items() for arc in arcs) <= self.y)

    def _share_no_risk(self) -> None:
        """Each risk belongs to at most one path, and only that path may use its links."""
        pairs = [(link, risk) for link in self.flows[0].over for risk in self.request.risks_of(link)]
        risks = sorted({risk for _, risk in pairs})
        self.owns = [{risk: self.program.variable() for risk in risks} for _ in self.flows]
        for risk in risks:
            self.program.require(quicksum(owns[risk] for owns in self.owns) <= self.y)
        for flow, owns in zip(self.flows, self.owns, strict=True):
            for link, risk in pairs:
                self.program.require(quicksum(flow.over[link]) <= owns[risk])

    def _order_paths(self) -> None:
        """Paths are interchangeable, so each leaves the roots by a later link than the one before."""
        ranks = [
            quicksum(rank * arcs[link][1] for rank, link in enumerate(sorted(arcs)))
            for arcs in (flow.out[ROOT, 0] for flow in self.flows)
        ]
        for earlier, later in pairwise(ranks):
            self.program.require(earlier + self.y <= later)

    def ones(self, paths: Paths) -> Iterator[Variable]:
        groups = [paths] if len(self.flows) == 1 else [[path] for path in sorted(paths)]
        for flow, group in zip(self.flows, groups, strict=True):
            yield from flow.ones(group)
        for owns, group in zip(self.owns, groups, strict=False):
            yield from (owns[risk] for link in group[0] for risk in self.request.risks_of(link))

    def paths(self, value: Values) -> Paths:
        paths = []
        for flow in self.flows:
            own = flow.paths(value)
            if any(map(self.request.is_too_long, own)):
                raise OverLimit([arc for link in own[0] for arc in flow.over[link] if value(arc) > 0.5])
            paths += own
        return paths
