"""Cuts that bound the cost of access and penalties, for any openings."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from solver.engines.streets.bounding.route_program import Inequality, RouteProgram, inequality
from solver.engines.support.search import Search
from solver.engines.tree.cuts.access_cost import access_cuts
from solver.numeric.arrays import Floats, Ints
from solver.numeric.integer_program import IntegerProgram

MAX_LOAD_PAIRS = 60_000  # of clients and servers, for cuts that know capacities


class AccessCutter:
    """Leaving a client out counts as one more server, the last, which is always open."""

    def __init__(self, program: RouteProgram, search: Search) -> None:
        self._program, self._problem, self._search = program, program.streets.problem, search
        rule, access = self._problem.service_rule, program.targets.access
        cost = np.column_stack((self._problem.access_cost, rule.penalty))
        self._is_allowed = np.isfinite(cost)
        self._cost = np.where(self._is_allowed, cost, 0.0)
        self.can_fill_up = bool((rule.room < rule.demand.sum()).any())
        # The whole cost of access and penalties, as features and their values.
        values = np.append(-access.saving, np.ones(program.first_trench - program.first_access))
        values[0] += access.base_cost
        self._total = np.flatnonzero(values), values[values != 0]

    @property
    def paid(self) -> float:
        """For access and penalties, at the LP's point."""
        return float(self._program.point[self._total[0]] @ self._total[1])

    def _group_cuts(self) -> list[Inequality]:
        """A group is open only if a member is."""
        members = self._program.targets.members
        return [inequality((members[each], 1), (each, -1)) for each in range(self._problem.num_servers, len(members))]

    def cuts(self) -> list[Inequality]:
        point = self._program.point
        opened = np.append(point[: self._problem.num_servers], 1.0)
        uncovered = np.unique(self._is_allowed[self._is_allowed @ opened < 1 - 1e-6, :-1], axis=0)
        cuts = [inequality((np.flatnonzero(servers), 1), least=1) for servers in uncovered]
        cuts += [cut for cut in (*self._group_cuts(), *self._cluster_cuts()) if cut.violation(point) > 1e-6]
        if not cuts and self.can_fill_up and self._cost.size <= MAX_LOAD_PAIRS:
            cuts += self._load_cuts(opened)
        return cuts

    def _cluster_cuts(self) -> list[Inequality]:
        program, access = self._program, self._program.targets.access
        clusters = program.first_access, program.first_trench
        rows = access_cuts(access.ranking, access.remainder, access.cluster, program.point, *clusters, 1.0, 0)
        return [
            Inequality(rows.column[first:last], rows.value[first:last] / rows.value[first], least / rows.value[first])
            for (first, last), least in zip(pairwise(rows.start), rows.rhs, strict=True)
        ]

    def _load_cuts(self, opened: Floats) -> list[Inequality]:
        """The clients cost at least any prices, less what each open server undercuts them by on those that fit in."""
        rule, price = self._problem.service_rule, self._client_prices(opened)
        gain = np.where(self._is_allowed, np.maximum(0.0, price[:, None] - self._cost), 0.0)
        order = np.argsort(-gain / np.maximum(rule.demand, 1e-300)[:, None].clip(1e-12 * rule.demand.max()), axis=0)
        weights, room = rule.demand[order], np.clip(rule.room, 0, rule.demand.sum())
        left = room - (np.cumsum(weights, axis=0) - weights)
        share = np.clip(np.divide(left, weights, out=np.ones_like(left), where=weights > 0), 0, 1)
        savings = (share * np.take_along_axis(gain, order, axis=0)).sum(axis=0)
        if price.sum() - savings @ opened < self.paid + 1e-5 * (1 + price.sum()):
            return []
        return [inequality(self._total, (np.arange(len(savings) - 1), savings[:-1]), least=price.sum() - savings[-1])]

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
    def _assignment(self) -> tuple[Any, Ints]:
        rule, (client, server), program = self._problem.service_rule, np.nonzero(self._is_allowed), IntegerProgram()
        num_clients, fine = len(self._cost), 10 * self._cost.max() + self._problem.opening_cost.max() + 1
        served = program.add_columns(self._cost[client, server], is_binary=False)
        fined = program.add_columns(np.full(num_clients, fine), is_binary=False)
        program.add_rows(num_clients, (client, served, 1), (np.arange(num_clients), fined, 1), lower=1, upper=1)
        program.add_rows(self._cost.shape[1], (server, served, rule.demand[client] / rule.demand_unit))
        return program.highs, server

    def whole_cut(self, opened: list[int], cost: float | None) -> Inequality:
        """For facilities whose best assignment has this cost, or None: no part of them does better by itself."""
        others = np.setdiff1d(self._problem.facilities, opened)
        if cost is None:
            return inequality((others, 1), least=1)
        return inequality(self._total, (others, cost), least=cost)
