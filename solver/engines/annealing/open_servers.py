"""Which servers are open, and each client's cheapest and second cheapest among them.

Leaving a client out counts as one more server, the last, which is always open and charges the client's penalty.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import NONE, Record, new_record, record_type
from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import subroutine
from solver.problem import Problem

NO_FACILITY = 0  # In a move, the first root stands for "none": it is open already, and costs nothing.

SIZE = record_type(num_open=int)


class OpenServers(NamedTuple):
    access_cost: Floats  # servers x clients
    open: Ints  # the first `size.num_open` are the open servers, starting with those that are no facility
    position: Ints  # for each server: its place in `open`, or NONE
    best: Ints
    second: Ints
    best_cost: Floats
    second_cost: Floats
    size: Record


def new_service(problem: Problem) -> OpenServers:
    access_cost = np.empty((problem.num_servers + 1, problem.num_clients))
    access_cost[:-1], access_cost[-1] = problem.access_cost.T, problem.service_rule.penalty
    open_servers, position = np.zeros((2, len(access_cost)), np.int64)
    best, second = np.zeros((2, problem.num_clients), np.int64)
    best_cost, second_cost = np.zeros((2, problem.num_clients))
    return OpenServers(access_cost, open_servers, position, best, second, best_cost, second_cost, new_record(SIZE))


def set_open(service: OpenServers, chosen: Ints) -> None:
    """Open these servers, of which those that are no facility come first, and close all others."""
    service.open[: len(chosen)], service.size["num_open"] = chosen, len(chosen)
    service.position[:] = NONE
    service.position[chosen] = np.arange(len(chosen))
    costs, clients = service.access_cost.T[:, chosen], np.arange(len(service.best))
    for server, cost in ((service.best, service.best_cost), (service.second, service.second_cost)):
        cheapest = costs.argmin(axis=1)
        server[:], cost[:] = chosen[cheapest], costs[clients, cheapest]
        costs[clients, cheapest] = np.inf


@subroutine
def is_open(service: OpenServers, site: int) -> bool:
    return site < len(service.open) - 1 and service.position[site] != NONE


@subroutine
def access_change(service: OpenServers, opened: int, closed: int) -> float:
    """What opening one facility and closing another adds to the access cost, if no server is full."""
    offer, best = service.access_cost[opened], service.best
    best_cost, second_cost = service.best_cost, service.second_cost
    lost = NONE if closed == NO_FACILITY else closed
    change = 0.0
    for client in range(len(offer)):
        fallback = second_cost[client] if best[client] == lost else best_cost[client]
        change += min(fallback, offer[client]) - best_cost[client]
    return change


@subroutine
def open_server(service: OpenServers, server: int) -> None:
    service.open[service.size.num_open], service.position[server] = server, service.size.num_open
    service.size.num_open += 1
    for client in range(len(service.best)):
        _offer(service, server, client)


@subroutine
def close_server(service: OpenServers, server: int) -> None:
    service.size.num_open -= 1
    last, place = service.open[service.size.num_open], service.position[server]
    service.open[place], service.position[last] = last, place
    service.position[server] = NONE
    for client in range(len(service.best)):
        if service.best[client] == server or service.second[client] == server:
            service.best[client] = service.second[client] = NONE
            service.best_cost[client] = service.second_cost[client] = np.inf
            for index in range(service.size.num_open):
                _offer(service, service.open[index], client)


@subroutine
def _offer(service: OpenServers, server: int, client: int) -> None:
    cost = service.access_cost[server, client]
    if cost < service.best_cost[client]:
        service.second[client], service.second_cost[client] = service.best[client], service.best_cost[client]
        service.best[client], service.best_cost[client] = server, cost
    elif cost < service.second_cost[client]:
        service.second[client], service.second_cost[client] = server, cost
