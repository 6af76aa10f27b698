"""The baseline: compact MCF, (1)-(8), with rows for each rule, handed whole to HiGHS on one thread as it comes."""

from __future__ import annotations

import math

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.engines.formulations.layers import layered_arcs
from solver.engines.formulations.ruled_flow import num_flows
from solver.graph.integer_flow import spread
from solver.graph.request import Request
from solver.model.solution import OPTIMALITY_TOLERANCE
from solver.numeric.arrays import ROOT, Ints
from solver.problem import Problem
from solver.problem.oracle import PathOracle


class _Matrix:
    """A model whose columns lie between 0 and 1, built a block at a time."""

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)

    def columns(self, cost: np.ndarray, *, is_binary: bool = True) -> Ints:
        numbers = self.highs.getNumCol() + np.arange(len(cost))
        is_allowed = np.isfinite(cost)
        self.highs.addVars(len(cost), np.zeros(len(cost)), is_allowed * 1.0)
        self.highs.changeColsCost(len(cost), numbers, np.where(is_allowed, cost, 0.0))
        self.highs.changeColsIntegrality(len(cost), numbers, np.full(len(cost), is_binary, dtype=np.uint8))
        return numbers

    def rows(self, lower: float, upper: float, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]) -> None:
        """Each term is (row keys, columns, coefficient). Entries with equal keys make one row."""
        keys, columns, values = np.hstack([np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms])
        distinct, rows = np.unique(keys, return_inverse=True)
        count = len(distinct)
        block = sparse.csr_array((values, (rows, columns.astype(int))), shape=(count, self.highs.getNumCol()))
        bounds = np.full(count, lower), np.full(count, upper)
        self.highs.addRows(count, *bounds, block.nnz, block.indptr, block.indices, block.data)


def build(problem: Problem) -> highspy.Highs:
    model = _Matrix()
    y = model.columns(problem.opening_cost)
    z = model.columns(problem.link_cost)
    locked = y[problem.must_open]
    _serve_clients(model, problem, y)
    model.rows(1, 1, (locked, locked, 1.0))
    oracle = PathOracle(problem)
    for i in problem.facilities:
        _route(model, problem, oracle.request(i), y[i], z)
    return model.highs


def _serve_clients(model: _Matrix, problem: Problem, y: Ints) -> None:
    rule = problem.service_rule
    is_limited, has_target = np.isfinite(rule.capacity), rule.min_served > 0
    x = model.columns(problem.access_cost.ravel(), is_binary=bool(is_limited.any() or has_target))
    client, server = np.divmod(np.arange(len(x)), problem.num_servers)
    optional = np.flatnonzero(np.isfinite(rule.penalty))
    left_out = model.columns(rule.penalty[optional])
    model.rows(1, 1, (client, x, 1.0), (optional, left_out, 1.0))
    model.rows(-math.inf, 0, (x, x, 1.0), (x, y[server], -1.0))
    loads, limited = is_limited[server], np.flatnonzero(is_limited)
    demands = server[loads], x[loads], rule.demand[client[loads]]
    model.rows(-math.inf, 0, demands, (limited, y[limited], -rule.capacity[limited]))
    if has_target:
        model.rows(rule.least_served, math.inf, (0, x, rule.demand[client]))


def _route(model: _Matrix, problem: Problem, request: Request, y: int, z: Ints) -> None:
    """One flow for all of a facility's paths, or one for each where risks or lengths must tell them apart."""
    arcs, count = layered_arcs(problem, request.ends, request.target), num_flows(problem, request.target)
    flows = [model.columns(np.zeros(len(arcs))) for _ in range(count)]
    tails, heads = arcs.layer * problem.num_sites + arcs.tail, arcs.next_layer * problem.num_sites + arcs.head
    starts, ends = arcs.tail == ROOT, arcs.head == request.target
    for f in flows:
        model.rows(0, 0, (heads[~ends], f[~ends], 1.0), (tails[~starts], f[~starts], -1.0))
        model.rows(0, 0, (0, f[ends], 1.0), (0, y, -request.count / count))
        if request.max_length < math.inf:
            model.rows(-math.inf, 0, (0, f, request.length[arcs.edge]), (0, y, -request.max_length))
    used = np.unique(arcs.edge)
    model.rows(-math.inf, 0, *((arcs.edge, f, 1.0) for f in flows), (used, z[used], -1.0))
    if request.is_site_disjoint:
        sites = arcs.head[~ends]
        model.rows(-math.inf, 0, *((sites, f[~ends], 1.0) for f in flows), (np.unique(sites), y, -1.0))
    if request.most_per_root < request.count:
        homes = request.home[arcs.edge[starts]]
        limit = np.unique(homes), y, -float(request.most_per_root)
        model.rows(-math.inf, 0, *((homes, f[starts], 1.0) for f in flows), limit)
    if request.num_risks and count > 1:
        _share_no_risk(model, request, arcs.edge, flows)


def _share_no_risk(model: _Matrix, request: Request, links: Ints, flows: list[Ints]) -> None:
    first, last = request.risk_span[links].T
    arc, entry = spread(first, last - first)
    entries = np.unique(entry)
    owns = [model.columns(np.zeros(request.num_risks)) for _ in flows]
    model.rows(-math.inf, 1, *((np.arange(request.num_risks), own, 1.0) for own in owns))
    for f, own in zip(flows, owns, strict=True):
        model.rows(-math.inf, 0, (entry, f[arc], 1.0), (entries, own[request.risks[entries]], -1.0))


def solve(highs: highspy.Highs, seconds: float) -> tuple[bool, float | None, float]:
    """Whether it ended in a proof, the best cost, and the bound. A proof is held to our own tolerance."""
    highspy.Highs.resetGlobalScheduler(True)  # An earlier solve in this process would have fixed the number of threads.
    for name, value in {"threads": 1, "time_limit": seconds, "mip_rel_gap": OPTIMALITY_TOLERANCE}.items():
        highs.setOptionValue(name, value)
    highs.run()
    info = highs.getInfo()
    is_proved = highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else 0.0
    return is_proved, info.objective_function_value if has_plan else None, max(0.0, bound)
