"""Decides a request exactly. That is NP-hard, so the methods run in order of price, and each hands on what is left."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.graph.conflicts import resolve_conflicts
from solver.graph.disjoint_flow import disjoint_flow
from solver.graph.enumeration import FOUND, IMPOSSIBLE, UNDECIDED, try_every_path
from solver.graph.integer_flow import solve_integer_flow
from solver.graph.request import Paths, Request, split_flow, usable_directions

ENUMERATION_STEPS = 3_000_000
CONFLICT_CHOICES = 3_000


def exact_paths(request: Request, should_stop: Callable[[], bool] | None = None) -> Paths | None:
    """None proves that there are none. Where they obey the rules, the paths are those with the fewest hops in all."""
    is_usable, hops = usable_directions(request)
    links = (is_usable[:, 0] | is_usable[:, 1]).nonzero()[0]
    if len(links) < request.count:
        return None
    paths = _search(request.over(links), hops[1], should_stop)
    return paths and [links[path].tolist() for path in paths]


def _search(request: Request, to_target: np.ndarray, should_stop: Callable[[], bool] | None) -> Paths | None:
    measures: list[tuple[np.ndarray, float]] = [(np.ones(len(request.ends)), request.hop_limit)]
    measures += [(request.length, request.max_length)] if request.max_length < np.inf else []
    for weight, limit in measures:
        total, arcs = disjoint_flow(request, weight)
        if total > request.count * limit * (1 + 1e-9):
            return None
        paths = split_flow(arcs.tolist(), request.num_sites, request.target)
        if not any(map(request.is_too_long, paths)) and not request.shares_a_risk(paths):
            return paths

    nearest_first = np.argsort(to_target[request.ends].sum(axis=1), kind="stable")
    verdict, steps = try_every_path(request.over(nearest_first), ENUMERATION_STEPS)
    if verdict == FOUND:
        links = nearest_first[steps]
        return [part.tolist() for part in np.split(links, np.flatnonzero(request.home[links] >= 0)[1:])]
    if verdict == UNDECIDED and request.count > 1:
        search = partial(exact_paths, should_stop=should_stop)
        verdict, paths = resolve_conflicts(request, search, CONFLICT_CHOICES, should_stop or bool)
        if verdict == FOUND:
            return paths
    return None if verdict == IMPOSSIBLE else solve_integer_flow(request, should_stop)


def load_kernels() -> None:
    """Run each compiled loop once, on a single link."""
    none, ends = np.zeros(1, np.int64), np.array([[0, 1]])
    request = Request(2, ends, none, np.zeros(1), np.zeros_like(ends), none, 0, 1, 1, 1, 1, np.inf, False, 1)
    exact_paths(request)
    try_every_path(request, 1)
