"""The assignment of clients where servers can fill up. A coverage target is the capacity of "left out".

A server may be overloaded for a while, at a fine for each unit of demand. Clients shift and swap while that pays, and
then each overloaded server doubles its fine. So an excess travels from server to server until it finds room.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engines.annealing.chance import below, exponential, uniform
from solver.engines.annealing.open_servers import NO_FACILITY
from solver.engines.annealing.record_arrays import NONE, Record, Records, new_record, record_type
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import kernel, subroutine, wide
from solver.problem import Problem

MAX_ROUNDS = 24  # of doubled fines, in one move
MAX_PASSES = 5  # over the clients, in one round
MAX_SWAPS = 60  # the partners that a client tries at one server
MAX_WORK = 20_000_000  # in one move

CLIENT = record_type(
    demand=float,
    cost=float,  # at its server
    server=int,
    old_server=int,  # before the move
    best_server=int,  # in the best plan
    next=int,  # The clients of a server are a linked list.
    previous=int,
    checked_at=int,  # the time when it last looked for a better server
)
LOAD = record_type(capacity=float, load=float, fine=float, least_fine=float, first=int, changed_at=int, is_open=bool)
LEDGER = record_type(
    is_needed=bool,  # False where no server can fill up
    cost=float,
    old_cost=float,
    total_demand=float,
    typical_fine=float,
    time=int,  # counts changes
    work=int,
)


class ServerLoads(NamedTuple):
    access_cost: Floats  # as in `OpenServers`, but never with a price on coverage
    ranking: NDArray[np.int32]  # for each client: all servers, cheapest first
    clients: Records
    servers: Records
    ledger: Record


def new_loads(problem: Problem, access_cost: Floats) -> ServerLoads:
    rule, ledger = problem.service_rule, new_record(LEDGER)
    clients, servers = np.zeros(problem.num_clients, CLIENT), np.zeros(len(access_cost), LOAD)
    clients["demand"], ledger["total_demand"] = rule.demand, rule.demand.sum()
    # No server can take more than the clients that it may serve. Knowing so rules out many sets of facilities at once.
    servers["capacity"] = np.minimum(rule.room, (np.isfinite(access_cost) @ rule.demand) * (1 + 1e-9))
    ledger["is_needed"] = (rule.room < rule.demand.sum()).any() and rule.demand.any()
    if not ledger["is_needed"]:
        return ServerLoads(access_cost, np.zeros((0, 0), np.int32), clients, servers, ledger)
    ranking = np.argsort(access_cost.T, axis=1, kind="stable")
    cheapest = np.take_along_axis(access_cost.T, ranking[:, :4], axis=1)
    is_step = np.isfinite(cheapest[:, 1:]) & (cheapest[:, 1:] > cheapest[:, :-1])
    steps = cheapest[:, 1:][is_step] - cheapest[:, :-1][is_step]
    ledger["typical_fine"] = (np.median(steps) if len(steps) else 1.0) / rule.demand.mean()
    return ServerLoads(access_cost, np.ascontiguousarray(ranking, np.int32), clients, servers, ledger)


def set_assignment(loads: ServerLoads, open_servers: Ints, assignment: Ints) -> None:
    """UNSERVED is -1, which counts from the end, where "left out" stands."""
    clients, servers = loads.clients, loads.servers
    clients["server"] = clients["old_server"] = assignment % len(servers)
    clients["cost"] = loads.access_cost[assignment, np.arange(len(clients))]
    loads.ledger["cost"] = clients["cost"].sum()
    servers["is_open"] = False
    servers["is_open"][open_servers] = True
    loads.ledger["time"] += 1
    servers["changed_at"] = loads.ledger["time"]


def coverage_price(loads: ServerLoads, open_servers: Ints) -> float:
    """What it would save to leave out one more unit of demand, if no server were full."""
    demand, is_real = loads.clients["demand"], open_servers < len(loads.servers) - 1
    is_optional = np.isfinite(loads.access_cost[-1]) & (demand > 0)
    served, left_out = loads.access_cost[open_servers[is_real]].min(axis=0), loads.access_cost[-1]
    saving = (served[is_optional] - left_out[is_optional]) / demand[is_optional]
    order = np.argsort(-saving, kind="stable")
    beyond = saving[order][np.cumsum(demand[is_optional][order]) > loads.servers["capacity"][-1]]
    return max(0.0, float(beyond[0])) if len(beyond) and np.isfinite(beyond[0]) else 0.0


@kernel
def reassign(loads: ServerLoads, stream: Record, opened: int, closed: int, ceiling: float) -> bool:
    """Find an assignment that fits the servers and costs at most `ceiling`, or else undo the attempt."""
    _begin(loads, stream)
    _set_open(loads, opened, closed)
    if _has_enough_capacity(loads) and _disturb(loads, stream, opened, closed):
        for _ in range(MAX_ROUNDS):
            _descend(loads, stream)
            fines = _raise_fines(loads)
            # Higher fines seldom lead to a lower sum, so most attempts end after the first round.
            if loads.ledger.cost + fines > ceiling or loads.ledger.work > MAX_WORK:
                break
            if fines == 0:
                return True
    for number, client in enumerate(loads.clients):
        client.server, client.cost = client.old_server, loads.access_cost[client.old_server, number]
        client.checked_at = loads.ledger.time + 2
    _set_open(loads, closed, opened)
    loads.ledger.cost = loads.ledger.old_cost
    return False


@subroutine
def _begin(loads: ServerLoads, stream: Record) -> None:
    """Remember the assignment, and count the loads afresh so that rounding errors do not add up."""
    ledger = loads.ledger
    fine = ledger.typical_fine * np.exp(3 * uniform(stream) - 1)
    for server in loads.servers:
        server.load, server.first, server.fine = 0.0, NONE, fine + server.least_fine
    ledger.cost, ledger.work = 0.0, 4 * len(loads.clients)
    for number, client in enumerate(loads.clients):
        client.old_server = client.server
        _enter(loads, number, client.server)
    ledger.old_cost = ledger.cost


@subroutine
def _set_open(loads: ServerLoads, opened: int, closed: int) -> None:
    loads.servers[closed].is_open = closed == NO_FACILITY
    loads.servers[opened].is_open = True
    loads.ledger.time += 2


@subroutine
def _has_enough_capacity(loads: ServerLoads) -> bool:
    capacity = 0.0
    for server in loads.servers:
        capacity += server.capacity if server.is_open else 0.0
    return capacity >= loads.ledger.total_demand


@subroutine
def _disturb(loads: ServerLoads, stream: Record, opened: int, closed: int) -> bool:
    """Empty the closed facility. With no facility to open or close, send a random client elsewhere."""
    if opened != NO_FACILITY:
        _touch(loads, opened)
    while closed != NO_FACILITY and loads.servers[closed].first != NONE:
        if not _send_away(loads, loads.servers[closed].first, wide(0)):
            return False
    return opened != closed or _send_away(loads, below(stream, len(loads.clients)), int(exponential(stream)))


@subroutine
def _send_away(loads: ServerLoads, client: int, num_skipped: int) -> bool:
    """Move a client to its cheapest other open server, or to a later one. False if it has none."""
    for narrow in loads.ranking[client]:
        server = wide(narrow)
        if loads.access_cost[server, client] == np.inf:
            break
        if loads.servers[server].is_open and server != loads.clients[client].server:
            if num_skipped == 0:
                _shift(loads, client, server)
                return True
            num_skipped -= 1
    return False


@subroutine
def _descend(loads: ServerLoads, stream: Record) -> None:
    num_clients = len(loads.clients)
    for _ in range(MAX_PASSES):
        started_at, first = loads.ledger.time, below(stream, num_clients)
        for index in range(first, first + num_clients):
            _improve(loads, index - num_clients if index >= num_clients else index)
        if loads.ledger.time == started_at or loads.ledger.work > MAX_WORK:
            return


@subroutine
def _improve(loads: ServerLoads, number: int) -> None:
    """Make the client's best shift or swap. Two servers that have not changed since it last looked have none."""
    client = loads.clients[number]
    source, checked_at = client.server, client.checked_at
    home, client.checked_at = loads.servers[source], loads.ledger.time
    relief = client.cost - _fine_change(home, -client.demand)
    least, chosen, partner = -1e-9 * relief, NONE, NONE
    for server in loads.ranking[number]:
        loads.ledger.work += 2
        cost, target = loads.access_cost[server, number], loads.servers[server]
        if cost >= relief:
            break
        if not target.is_open or server == source or max(target.changed_at, home.changed_at) <= checked_at:
            continue
        fine = _fine_change(target, client.demand)
        if cost + fine - relief < least:
            least, chosen, partner = cost + fine - relief, wide(server), NONE
        if fine > 0:
            change, other = _best_swap(loads, number, wide(server))
            if change < least:
                least, chosen, partner = change, wide(server), other
    if chosen != NONE:
        _shift(loads, number, chosen)
    if partner != NONE:
        _shift(loads, partner, source)


@subroutine
def _best_swap(loads: ServerLoads, number: int, server: int) -> tuple[float, int]:
    """The change in cost and fines from the client's best swap with one of a server's clients, and that client."""
    client, target = loads.clients[number], loads.servers[server]
    home, moving = loads.servers[client.server], loads.access_cost[server, number] - client.cost
    least, partner, other, num_tried = np.inf, NONE, target.first, 0
    while other != NONE and num_tried < MAX_SWAPS:
        rival = loads.clients[other]
        added = client.demand - rival.demand
        change = moving + loads.access_cost[client.server, other] - rival.cost
        change += _fine_change(target, added) + _fine_change(home, -added)
        if change < least:
            least, partner = change, other
        other, num_tried = rival.next, num_tried + 1
    loads.ledger.work += 2 * num_tried
    return least, partner


@subroutine
def _fine_change(server: Record, added: float) -> float:
    excess = server.load - server.capacity
    return server.fine * (max(excess + added, 0.0) - max(excess, 0.0))


@subroutine
def _raise_fines(loads: ServerLoads) -> float:
    """Double the fine of each overloaded server. Returns what they paid before."""
    fines = 0.0
    for number, server in enumerate(loads.servers):
        if server.load > server.capacity:
            fines += server.fine * (server.load - server.capacity)
            server.fine *= 2
            _touch(loads, number)
    return fines


@subroutine
def _shift(loads: ServerLoads, number: int, server: int) -> None:
    client = loads.clients[number]
    home = loads.servers[client.server]
    if client.previous == NONE:
        home.first = client.next
    else:
        loads.clients[client.previous].next = client.next
    if client.next != NONE:
        loads.clients[client.next].previous = client.previous
    home.load -= client.demand
    loads.ledger.cost -= client.cost
    _touch(loads, client.server)
    _touch(loads, server)
    _enter(loads, number, server)


@subroutine
def _enter(loads: ServerLoads, number: int, server: int) -> None:
    client, home = loads.clients[number], loads.servers[server]
    client.server, client.cost = server, loads.access_cost[server, number]
    client.previous, client.next = NONE, home.first
    if home.first != NONE:
        loads.clients[home.first].previous = number
    home.first = number
    home.load += client.demand
    loads.ledger.cost += client.cost


@subroutine
def _touch(loads: ServerLoads, server: int) -> None:
    loads.ledger.time += 1
    loads.servers[server].changed_at = loads.ledger.time
