"""Why the servers that can open cannot serve the clients under capacities and a coverage target."""

from __future__ import annotations

import numpy as np

from solver.diagnose.diagnosis import MOST_SENTENCES
from solver.diagnose.feasibility import Feasibility
from solver.model.phrases import listed
from solver.model.units import format_number
from solver.numeric.arrays import Bools, Ints


def percent(share: float) -> str:
    return f"{format_number(100 * share)}%"


class Shortage:
    """For servers that are proved unable to serve the clients. `clients` and `servers` are those at fault."""

    def __init__(self, facts: Feasibility, servers: Ints) -> None:
        self._facts, self._rule = facts, facts.problem.service_rule
        self._may_serve = np.zeros(facts.problem.access_cost.shape, bool)
        self._may_serve[:, servers] = np.isfinite(facts.problem.access_cost[:, servers])
        self._fits = self._may_serve & (self._rule.demand[:, None] <= self._rule.load_limit)
        self._is_counted = np.isinf(self._rule.penalty) | (facts.network.min_coverage is not None)
        self._needed = max(self._rule.min_served, self._rule.demand[np.isinf(self._rule.penalty)].sum())
        self._spare = self._rule.demand[self._is_counted].sum() - self._needed
        self.clients, self.servers = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.reasons = self._too_little_capacity() or self._out_of_reach() or self._crowded() or self._no_packing()

    def _too_little_capacity(self) -> list[str]:
        servers = np.flatnonzero(self._may_serve.any(axis=0))
        capacity = self._rule.capacity[servers].sum()
        if not len(servers) or self._rule.load_limit[servers].sum() >= self._needed:
            return []
        self.clients, self.servers = np.flatnonzero(self._is_counted), servers
        if self._facts.network.min_coverage is not None:
            need = f"{self._target},"
        else:
            subject = "Demand" if self._is_counted.all() else "Demand that must be served"
            need = f"{subject} is {format_number(self._needed)}"
        return [f"{need} and all capacity is {format_number(capacity)}, at {self._server_names(servers)}."]

    def _out_of_reach(self) -> list[str]:
        """Clients that no server may serve, or that are too large for each that may."""
        is_lost = self._is_counted & ~self._fits.any(axis=1) & (self._rule.demand > 0)
        lost = self._rule.demand[is_lost].sum()
        if lost <= self._spare:
            return []
        self.clients = np.flatnonzero(is_lost)
        self.servers = np.flatnonzero(self._may_serve[is_lost].any(axis=0))
        reasons = []
        if self._facts.network.min_coverage is not None:
            reasons.append(f"{self._target}, and at most {format_number(self._rule.demand.sum() - lost)} can be.")
        if len(alone := np.flatnonzero(is_lost & ~self._may_serve.any(axis=1))):
            reasons.append(f"No server that can open may serve {self._client_names(alone)}.")
        large = np.flatnonzero(is_lost & self._may_serve.any(axis=1))
        reasons += [self._too_large(client) for client in large[:MOST_SENTENCES]]
        if len(rest := large[MOST_SENTENCES:]):
            reasons.append(f"Nor has any server room for {self._client_names(rest)}.")
        return reasons

    def _too_large(self, client: int) -> str:
        server = int(np.where(self._may_serve[client], self._rule.capacity, -1).argmax())
        return (
            f"{self._facts.network.clients[client].name} has a demand of {format_number(self._rule.demand[client])} "
            f"and is served whole, and the largest capacity that may serve it is "
            f"{format_number(self._rule.capacity[server])}, at {self._server_names(np.array([server]))}."
        )

    def _crowded(self) -> list[str]:
        """Some clients that together outweigh all their servers, as in Hall's theorem."""
        is_full = self._full_servers()
        is_trapped = self._is_counted & ~(self._fits & ~is_full).any(axis=1)
        demand, capacity = self._rule.demand[is_trapped].sum(), self._rule.capacity[is_full].sum()
        if not is_full.any() or demand - self._rule.load_limit[is_full].sum() <= self._spare:
            return []
        self.clients, self.servers = np.flatnonzero(is_trapped), np.flatnonzero(is_full)
        reason = (
            f"The demand of {self._client_names(self.clients)} is {format_number(demand)}. It can go only to "
            f"{self._server_names(self.servers)}, whose capacity is {format_number(capacity)}."
        )
        return [reason] if self._facts.network.min_coverage is None else [f"{self._target}.", reason]

    def _full_servers(self) -> Bools:
        """The servers on the clients' side of a minimum cut, when demand may be split."""
        from scipy.sparse import csgraph, csr_array

        num_clients, num_servers = self._fits.shape
        source, sink = num_clients + num_servers, num_clients + num_servers + 1
        demand, total = self._rule.demand * self._is_counted, max(self._rule.demand.sum(), 1e-300)
        client, server = np.nonzero(self._fits)
        tails = np.concatenate([np.full(num_clients, source), client, num_clients + np.arange(num_servers)])
        heads = np.concatenate([np.arange(num_clients), num_clients + server, np.full(num_servers, sink)])
        room = np.concatenate([demand, np.full(len(client), 2 * total), np.minimum(self._rule.capacity, 2 * total)])
        graph = csr_array((np.round(room / total * 2**29).astype(np.int32), (tails, heads)), shape=(sink + 1,) * 2)
        residual = graph - csgraph.maximum_flow(graph, source, sink).flow
        return np.isin(num_clients + np.arange(num_servers), csgraph.breadth_first_order(residual > 0, source)[0])

    def _no_packing(self) -> list[str]:
        self.clients = np.flatnonzero(self._is_counted)
        self.servers = np.flatnonzero(self._fits.any(axis=0) & np.isfinite(self._rule.capacity))
        who = "the clients" if self._facts.network.min_coverage is None else "enough clients"
        reason = (
            f"A client is served whole by one server, and no assignment fits {who} into the capacities of "
            f"{self._server_names(self.servers)}."
        )
        return [reason] if self._facts.network.min_coverage is None else [f"{self._target}.", reason]

    @property
    def _target(self) -> str:
        share, total = percent(self._facts.network.min_coverage or 0.0), format_number(self._rule.demand.sum())
        return f"The coverage target of {share} needs {format_number(self._needed)} of a demand of {total} to be served"

    def _client_names(self, clients: Ints) -> str:
        return listed(self._facts.network, [self._facts.network.clients[client].id for client in clients])

    def _server_names(self, servers: Ints) -> str:
        return listed(self._facts.network, [self._facts.ids[server] for server in servers])
