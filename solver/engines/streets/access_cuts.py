"""Cuts that bound the cost of access and penalties, by groups of clients, for any openings."""

from __future__ import annotations

from functools import cached_property

import highspy
import numpy as np

from solver.engines.streets.route_program import Inequality, RouteProgram, inequality
from solver.engines.support.search import Search
from solver.numeric.arrays import Floats, Ints
from solver.numeric.integer_program import IntegerProgram
from solver.problem import Problem

MAX_GROUPS = 150
MAX_LOAD_PAIRS = 60_000  # of clients and servers, for cuts that know capacities


class AccessCutter:
    """Leaving a client out counts as one more server, the last, which is always open."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._search = problem, search
        cost = np.column_stack((problem.access_cost, problem.service_rule.penalty))
        self._is_allowed = np.isfinite(cost)
        dearest = cost.max(axis=1, where=self._is_allowed, initial=0.0)
        self._ranking = np.argsort(cost, axis=1, kind="stable")
        # Other cuts make an allowed server open, so a forbidden one may pass for the dearest allowed one.
        self._cost = np.minimum(cost, dearest[:, None])
        self._group = np.unique(self._ranking[:, :2], axis=0, return_inverse=True)[1].ravel()
        if self._group.max(initial=0) >= MAX_GROUPS:
            self._group = self._group * MAX_GROUPS // (self._group.max() + 1)
        self.limit: Floats = np.bincount(self._group, dearest).astype(float)  # the most that each group can cost
        rule = problem.service_rule
        self.can_fill_up = bool((rule.room < rule.demand.sum()).any())

    def cuts(self, program: RouteProgram) -> list[Inequality]:
        opened = np.append(program.point[: program.first_access], 1.0)
        uncovered = np.unique(self._is_allowed[self._is_allowed @ opened < 1 - 1e-6, :-1], axis=0)
        cuts = [inequality((np.flatnonzero(servers), 1), least=1) for servers in uncovered]
        cuts += self._group_cuts(program, opened)
        if not cuts and self.can_fill_up and self._cost.size <= MAX_LOAD_PAIRS:
            cuts += self._load_cuts(program, opened)
        return cuts

    def _group_cuts(self, program: RouteProgram, opened: Floats) -> list[Inequality]:
        """A client costs at least any price, less what each open server undercuts that price by. It holds always."""
        clients = np.arange(len(self._cost))
        last = (np.cumsum(opened[self._ranking], axis=1) >= 1 - 1e-9).argmax(axis=1)
        price = self._cost[clients, self._ranking[clients, last]]
        savings = np.zeros((len(self.limit), len(opened)))
        np.add.at(savings, self._group, np.maximum(0.0, price[:, None] - self._cost))
        least = np.bincount(self._group, price, len(self.limit)) - savings[:, -1]
        paid = program.point[program.first_access : program.first_trench]
        return [
            inequality(
                (program.first_access + group, 1),
                (servers := np.flatnonzero(savings[group, :-1]), savings[group, servers]),
                least=least[group],
            )
            for group in np.flatnonzero(least - savings[:, :-1] @ opened[:-1] > paid + 1e-6).tolist()
        ]

    def _load_cuts(self, program: RouteProgram, opened: Floats) -> list[Inequality]:
        """The same over all clients, where a server saves only on those that fit in. Any prices give a true cut."""
        rule, price = self._problem.service_rule, self._client_prices(opened)
        gain = np.where(self._is_allowed, np.maximum(0.0, price[:, None] - self._cost), 0.0)
        order = np.argsort(-gain / np.maximum(rule.demand, 1e-300)[:, None].clip(1e-12 * rule.demand.max()), axis=0)
        weights, room = rule.demand[order], np.clip(rule.room, 0, rule.demand.sum())
        left = room - (np.cumsum(weights, axis=0) - weights)
        share = np.clip(np.divide(left, weights, out=np.ones_like(left), where=weights > 0), 0, 1)
        savings = (share * np.take_along_axis(gain, order, axis=0)).sum(axis=0)
        access = np.arange(program.first_access, program.first_trench)
        if price.sum() - savings @ opened < program.point[access].sum() + 1e-5 * (1 + price.sum()):
            return []
        return [inequality((access, 1), (np.arange(len(savings) - 1), savings[:-1]), least=price.sum() - savings[-1])]

    def _client_prices(self, opened: Floats) -> Floats:
        """The dual values of the cheapest fractional assignment, where a client that fits nowhere pays a fine."""
        (highs, server), rule, num_clients = self._assignment, self._problem.service_rule, len(self._cost)
        highs.changeColsBounds(
            len(server), np.arange(len(server), dtype=np.int32), 0.0 * server, opened[server].clip(0)
        )
        room = np.clip(rule.room, 0, rule.demand.sum()) * opened.clip(0) / rule.demand_unit
        highs.changeRowsBounds(len(room), np.arange(len(room), dtype=np.int32) + num_clients, 0 * room, room)
        highs.setOptionValue("time_limit", highs.getRunTime() + max(1e-3, min(self._search.seconds_left, 1e9)))
        highs.run()
        return np.array(highs.getSolution().row_dual[:num_clients] or np.zeros(num_clients))

    @cached_property
    def _assignment(self) -> tuple[highspy.Highs, Ints]:
        rule, (client, server), program = self._problem.service_rule, np.nonzero(self._is_allowed), IntegerProgram()
        num_clients, fine = len(self._cost), 10 * self._cost.max() + self._problem.opening_cost.max() + 1
        served = program.add_columns(self._cost[client, server], is_binary=False)
        fined = program.add_columns(np.full(num_clients, fine), is_binary=False)
        program.add_rows(num_clients, (client, served, 1), (np.arange(num_clients), fined, 1), lower=1, upper=1)
        program.add_rows(self._cost.shape[1], (server, served, rule.demand[client] / rule.demand_unit))
        return program.highs, server

    def whole_cut(self, program: RouteProgram, opened: list[int], cost: float | None) -> Inequality:
        """For facilities whose best assignment has this cost, or None: no part of them does better by itself."""
        others = np.setdiff1d(self._problem.facilities, opened)
        if cost is None:
            return inequality((others, 1), least=1)
        return inequality((np.arange(program.first_access, program.first_trench), 1), (others, cost), least=cost)
