"""Drives the compiled search in short bursts, and translates between its arrays and plans."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from solver.engines.annealing.moves import BEST, Walk, anneal, rebuild
from solver.engines.annealing.routing import Router
from solver.engines.annealing.state import Core, Instance, Routes, Service
from solver.engines.support.search import Search
from solver.problem import Plan, Problem

MAX_NEIGHBOURS = 200
BURST_SECONDS = 0.01


class Annealer:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.num_moves = 0
        self._instance = _instance(problem)
        self._walk = _walk(problem, seed)
        self._unit = _typical_step(problem)
        self._burst = 20
        self._next_offer = 0.0

    def load(self, paths: Mapping[int, list[list[int]]], wanted: Iterable[int] = ()) -> Plan:
        """Start from these paths, and greedily route what the `wanted` facilities lack.

        A facility that greed cannot complete is left out of the returned plan.
        """
        routes = self._walk.routes
        routes.hops[:] = 0
        for facility, own_paths in paths.items():
            for number, path in enumerate(own_paths):
                routes.hops[facility, number] = len(path) - 1
                routes.sites[facility, number, : len(path)] = path[::-1]
        rebuild(self._instance, self._walk, np.array([*paths, *wanted], dtype=np.int64))
        return self.best_plan()

    def best_plan(self) -> Plan:
        sites, hops = self._walk.best
        return self.problem.plan_over_sites(
            {
                facility: [sites[facility, path, length::-1].tolist() for path, length in enumerate(hops[facility])]
                for facility in np.flatnonzero(hops[:, 0]).tolist()
            }
        )

    def cool(self, search: Search, num_moves: int, hot: float, cold: float, choosing: float = 0.3) -> Iterator[None]:
        """Anneal the loaded plan, offering what it finds, and yield after each burst.

        Temperatures are in units of a typical short link. They are fixed stages, so that the length of the
        bursts, which follows the clock, never changes the result.
        """
        num_stages = 1 + min(40, num_moves // 100)
        for stage, temperature in enumerate(np.geomspace(hot, cold, num_stages) * self._unit):
            left = (num_moves + stage) // num_stages
            while left and not search.should_stop():
                burst, started = min(left, self._burst), time.perf_counter()
                anneal(self._instance, self._walk, burst, temperature, choosing)
                ended = time.perf_counter()
                self._burst = 1 + min(4 * self._burst, int(burst * BURST_SECONDS / (ended - started + 1e-6)))
                left -= burst
                self.num_moves += burst
                search.statistics["moves"] += burst
                if ended > self._next_offer:
                    self._offer(search)
                yield
        self._offer(search)

    def _offer(self, search: Search) -> None:
        """Writing out a large plan takes longer than a burst, so it gets a tenth of the time at most."""
        started = time.perf_counter()
        if self._walk.costs[BEST] < search.cost * (1 - 1e-11):
            search.offer_plan(self.best_plan())
        self._next_offer = started + 10 * (time.perf_counter() - started)


def _instance(problem: Problem) -> Instance:
    neighbours = np.argsort(problem.cost_matrix, axis=1, kind="stable")[:, :MAX_NEIGHBOURS]
    return Instance(
        link_cost=problem.cost_matrix,
        neighbours=np.ascontiguousarray(neighbours, dtype=np.int16),
        num_neighbours=np.minimum(np.isfinite(problem.cost_matrix).sum(axis=1), MAX_NEIGHBOURS).astype(np.int64),
        opening_cost=problem.opening_cost,
        must_open=problem.must_open,
        choices=np.flatnonzero(problem.is_worth_opening & ~problem.must_open),
        access_cost=np.ascontiguousarray(problem.access_cost.T),
        hop_limit=problem.hop_limit,
    )


def _walk(problem: Problem, seed: int) -> Walk:
    sites, clients = problem.num_sites, problem.num_clients
    shape = problem.num_servers, problem.disjoint_paths
    num_labels = sites * (min(problem.hop_limit, 50) + 2) + 2

    def integers(*size: int) -> np.ndarray:
        return np.zeros(size, np.int64)

    def routes() -> Routes:
        return Routes(np.zeros((*shape, problem.hop_limit + 1), np.int16), integers(*shape))

    square = sites, sites
    return Walk(
        core=Core(np.zeros(square, np.int32), np.zeros(square, bool), np.zeros(square, np.int16), integers(sites)),
        service=Service(
            np.zeros(problem.num_servers, bool), integers(clients), integers(clients), *np.zeros((2, clients))
        ),
        router=Router(
            seed=np.random.SeedSequence(seed).generate_state(1).astype(np.uint64),
            num_waiting=integers(sites),
            free_hops=integers(sites),
            free_step=integers(sites),
            queue=integers(sites),
            distance=np.zeros(sites),
            label_of=integers(sites),
            labels=integers(num_labels, 2),
            label_cost=np.zeros(num_labels),
        ),
        routes=routes(),
        undo=routes(),
        best=routes(),
        ruined=np.zeros(shape, bool),
        order=integers(shape[0] * shape[1], 2),
        costs=np.zeros(2),
    )


def _typical_step(problem: Problem) -> float:
    """The median cost of a site's cheapest link that is not free, or else a small share of an opening cost."""
    cheapest = np.where(problem.cost_matrix > 0, problem.cost_matrix, np.inf).min(axis=1)
    cheapest = cheapest[np.isfinite(cheapest)]
    return float(np.median(cheapest) if len(cheapest) else 0.1 * problem.opening_cost.mean())
