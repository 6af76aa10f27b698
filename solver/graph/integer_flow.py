"""A request's paths as an integer flow, for the few requests that nothing cheaper settles."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.graph.request import Paths, Request, split_flow, usable_directions
from solver.numeric.arrays import ROOT, Ints
from solver.numeric.integer_program import IntegerProgram

MAX_LAYERED_ARCS = 200_000


class FlowArcs(NamedTuple):
    """Node `hop * sites + site` is a site reached after so many hops. Without layers every hop is 0."""

    tail: Ints
    head: Ints
    link: Ints
    is_layered: bool


def flow_arcs(request: Request, most_layered: float = MAX_LAYERED_ARCS) -> FlowArcs:
    """One copy of each usable arc for each hop that it could be. If H cannot bind or the copies are too many, one."""
    is_usable, (from_root, to_target) = usable_directions(request)
    link, end = np.nonzero(is_usable)
    tail, head = request.ends[link, end], request.ends[link, 1 - end]
    first_hop = from_root[tail].astype(np.int64)
    copies = np.where(tail == ROOT, 1, request.hop_limit - to_target[head].astype(np.int64) - first_hop)
    if request.hop_limit >= len(np.unique(head)) or copies.sum() > most_layered:
        return FlowArcs(tail, head, link, False)
    arc, hop = spread(first_hop, copies)
    return FlowArcs(hop * request.num_sites + tail[arc], (hop + 1) * request.num_sites + head[arc], link[arc], True)


def spread(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """The ranges of `count[k]` numbers from `first[k]` in a row, as each number's k and the number."""
    owner = np.repeat(np.arange(len(first)), count)
    return owner, np.arange(len(owner)) + (first - np.cumsum(count) + count)[owner]


def solve_integer_flow(request: Request, should_stop: Callable[[], bool] | None) -> Paths | None:
    """One flow carries all the paths, unless a rule must tell them apart. Then each has a flow of its own."""
    # HiGHS cannot be stopped while it presolves, which on these flows can take far longer than solving.
    arcs, program = flow_arcs(request), IntegerProgram(presolve="off")
    is_separate = request.num_risks > 0 or request.max_length < np.inf or not arcs.is_layered
    flows = np.array(
        [program.add_columns(np.zeros(len(arcs.link))) for _ in range(request.count if is_separate else 1)]
    )
    for flow in flows:
        _deliver(program, request, arcs, flow, request.count // len(flows))
    _keep_disjoint(program, request, arcs, flows)
    if is_separate:
        _keep_short(program, request, arcs, flows)
        _share_no_risk(program, request, arcs, flows)
    triples = np.column_stack([arcs.tail, arcs.head, arcs.link])
    while (point := program.solve(should_stop)) is not None:
        taken = [triples[point[flow] > 0.5].tolist() for flow in flows]
        paths = [path for each in taken for path in split_flow(each, request.num_sites, request.target)]
        too_long = next(filter(request.is_too_long, paths), None)
        if too_long is None:
            return paths
        for flow in flows:  # HiGHS's tolerance is wider than ours.
            program.add_rows(1, (0, flow[np.isin(arcs.link, too_long)], 1), upper=len(too_long) - 1)
    return None


def _deliver(program: IntegerProgram, request: Request, arcs: FlowArcs, flow: Ints, amount: int) -> None:
    goes_on = arcs.head % request.num_sites != request.target
    nodes, rows = np.unique(np.concatenate([arcs.tail, arcs.head[goes_on]]), return_inverse=True)
    supply = np.where(nodes == ROOT, amount, 0)
    signs = np.repeat([1, -1], [len(flow), goes_on.sum()])
    program.add_rows(len(nodes), (rows, np.concatenate([flow, flow[goes_on]]), signs), lower=supply, upper=supply)


def _keep_disjoint(program: IntegerProgram, request: Request, arcs: FlowArcs, flows: Ints) -> None:
    program.add_rows(len(request.ends), (arcs.link, flows, 1), upper=1)
    starts = arcs.tail == ROOT
    homes = request.home[arcs.link[starts]]
    program.add_rows(request.num_roots, (homes, flows[:, starts], 1), upper=request.most_per_root)
    if request.is_site_disjoint:
        program.add_rows(request.num_sites, (arcs.tail[~starts] % request.num_sites, flows[:, ~starts], 1), upper=1)


def _keep_short(program: IntegerProgram, request: Request, arcs: FlowArcs, flows: Ints) -> None:
    rows = np.arange(len(flows))[:, None]
    program.add_rows(len(flows), (rows, flows, 1), upper=request.hop_limit)
    if request.max_length < np.inf:
        program.add_rows(len(flows), (rows, flows, request.length[arcs.link] / request.max_length), upper=1)


def _share_no_risk(program: IntegerProgram, request: Request, arcs: FlowArcs, flows: Ints) -> None:
    """Each risk belongs to at most one path, and only that path may use its links."""
    first, last = request.risk_span[arcs.link].T
    arc, entry = spread(first, last - first)
    risks, risk = np.unique(request.risks[entry], return_inverse=True)
    owns = np.array([program.add_columns(np.zeros(len(risks))) for _ in flows])
    program.add_rows(len(risks), (np.arange(len(risks)), owns, 1), upper=1)
    rows = np.arange(len(arc))
    for flow, own in zip(flows, owns, strict=True):
        program.add_rows(len(arc), (rows, flow[arc], 1), (rows, own[risk], -1), upper=0)
