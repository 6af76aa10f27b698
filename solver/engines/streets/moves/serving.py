"""What it costs to open a set of facilities and serve the clients from them.

Whatever breaks the service rule costs a fine far above any plan, so that the search can find its way to a first one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import NONE, Record, Records
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.compiled import kernel, subroutine, wide
from solver.numeric.heap import Heap, new_heap, pop, push
from solver.problem import Problem

NUM_REMEMBERED = 1 << 16


class Serving(NamedTuple):
    """Leaving a client out counts as one more server, the last."""

    access_cost: Floats  # servers x clients, with the fine where it is not allowed
    must_open: Bools
    demand: Floats
    room: Floats
    can_fill_up: bool
    fine: float
    code: Ints  # for each server. A set is remembered under the XOR of its codes.
    known_code: Ints
    known_cost: Floats
    open: Ints
    assignment: Ints
    cost: Floats  # for each client
    load: Floats
    heap: Heap


def new_serving(problem: Problem, fine: float) -> Serving:
    rule, num_servers, num_clients = problem.service_rule, problem.num_servers, problem.num_clients
    return Serving(
        access_cost=np.ascontiguousarray(np.minimum(np.vstack((problem.access_cost.T, rule.penalty)), fine)),
        must_open=problem.must_open,
        demand=rule.demand,
        room=rule.room,
        can_fill_up=bool((rule.room < rule.demand.sum()).any()),
        fine=fine,
        code=np.random.default_rng(0).integers(1, 1 << 62, num_servers),
        known_code=np.zeros(NUM_REMEMBERED, np.int64),
        known_cost=np.zeros(NUM_REMEMBERED),
        open=np.zeros(num_servers + 1, np.int64),
        assignment=np.zeros(num_clients, np.int64),
        cost=np.zeros(num_clients),
        load=np.zeros(num_servers + 1),
        heap=new_heap(num_clients),
    )


def remember(serving: Serving, servers: list[int], access_cost: float) -> None:
    """Record the cost of a better assignment to these open servers than `assign` finds."""
    code = int(np.bitwise_xor.reduce(serving.code[servers]))
    serving.known_code[code % NUM_REMEMBERED], serving.known_cost[code % NUM_REMEMBERED] = code, access_cost


@subroutine
def service_cost(serving: Serving, sites: Records, tariff: Record) -> float:
    code, count, cost = 0, wide(0), 0.0
    for server in range(len(serving.code)):
        if sites[server].is_open:
            code, serving.open[count], count = code ^ serving.code[server], server, count + 1
            cost += sites[server].opening_cost
        elif serving.must_open[server]:
            cost += serving.fine
    slot = code % NUM_REMEMBERED
    if serving.known_code[slot] != code:
        serving.known_code[slot], serving.known_cost[slot] = code, assign(serving, count)
        tariff.work += count * len(serving.cost) * (3 if serving.can_fill_up else 1) // 2
    return cost + serving.known_cost[slot]


@kernel
def assign(serving: Serving, num_open: int) -> float:
    """Assign the clients to the first `num_open` of `open`, and return the cost. It is exact if no server fills up."""
    serving.open[num_open] = len(serving.code)
    servers, cost, assignment = serving.open[: num_open + 1], serving.cost, serving.assignment
    cost[:] = np.inf
    for server in servers:
        offers = serving.access_cost[server]
        for client in range(len(cost)):
            assignment[client] = server if offers[client] < cost[client] else assignment[client]
            cost[client] = min(cost[client], offers[client])
    total = _unload(serving, servers) if serving.can_fill_up else 0.0
    for own in cost:
        total += own
    return total


@subroutine
def _unload(serving: Serving, servers: Ints) -> float:
    """Move clients off full servers, those first that lose least for their demand. Returns the fine for the rest."""
    load, room, demand, heap = serving.load, serving.room, serving.demand, serving.heap
    load[:] = 0.0
    for client in range(len(demand)):
        load[serving.assignment[client]] += demand[client]
    for client in range(len(demand)):
        if demand[client] > 0 and load[serving.assignment[client]] > room[serving.assignment[client]]:
            push(heap, client, -np.inf)
    while heap.size[0] > 0:
        expected = heap.keys[0]
        client = pop(heap)
        is_full = load[serving.assignment[client]] > room[serving.assignment[client]]
        other = _cheapest_with_room(serving, servers, client) if is_full else NONE
        if other != NONE:
            loss = (serving.access_cost[other, client] - serving.cost[client]) / demand[client]
            if loss > expected + 1e-9 * abs(loss):
                push(heap, client, loss)
            else:
                _reassign(serving, client, other)
    for client in range(len(demand)):
        other = _cheapest_with_room(serving, servers, client)
        if other != NONE and serving.access_cost[other, client] < serving.cost[client]:
            _reassign(serving, client, other)
    fines = 0.0
    for server in servers:
        fines += serving.fine * (2 - room[server] / load[server]) if load[server] > max(room[server], 0.0) else 0.0
    return fines


@subroutine
def _cheapest_with_room(serving: Serving, servers: Ints, client: int) -> int:
    best, least = NONE, np.inf
    for server in servers:
        has_room = serving.load[server] + serving.demand[client] <= serving.room[server]
        if has_room and server != serving.assignment[client] and serving.access_cost[server, client] < least:
            best, least = server, serving.access_cost[server, client]
    return best


@subroutine
def _reassign(serving: Serving, client: int, server: int) -> None:
    serving.load[serving.assignment[client]] -= serving.demand[client]
    serving.load[server] += serving.demand[client]
    serving.assignment[client], serving.cost[client] = server, serving.access_cost[server, client]
