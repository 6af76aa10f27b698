"""A plan as plain tables, which the HTML report and the workbook both show."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

from solver.analysis import Failure
from solver.model.choices import Coordinates, LinkState
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import listed
from solver.model.solution import Solution
from solver.pricing.costs import access_cost, distance, link_cost

Value = str | float | None


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Value, ...]]


def server_table(network: Network, solution: Solution) -> Table:
    """The open facilities, after the root if it serves clients."""
    served = defaultdict(list)
    for client, server in solution.assignment.items():
        served[server].append(network.by_id[client])
    roots = [network.root.id] if network.root and network.root.id in served else []
    rows: list[tuple[Value, ...]] = [
        (
            _name(network, server) + (" (root)" if server in roots else ""),
            solution.levels[server],
            len(served[server]),
            math.fsum(client.demand for client in served[server]),
            0.0 if server in roots else network.by_id[server].opening_cost,
            math.fsum(access_cost(network, client.id, server) or 0.0 for client in served[server]),
        )
        for server in roots + solution.open
    ]
    return Table("Facilities", ("Facility", "Hop level", "Clients", "Demand", "Opening cost", "Access cost"), rows)


def link_table(network: Network, solution: Solution) -> Table:
    """Each link from its end nearer the root, level by level."""
    rows: list[tuple[Value, ...]] = []
    links = (sorted(link, key=solution.levels.__getitem__) for link in solution.links if link[0] in solution.levels)
    strays = (link for link in solution.links if link[0] not in solution.levels)  # Valid, though no path uses them.
    for near, far in [*sorted(links, key=lambda link: solution.levels[link[1]]), *strays]:
        own = network.by_ends.get(frozenset((near, far)))
        work = "existing" if own and own.state is LinkState.EXISTING else "build"
        length, cost = _length(network, network.by_id[near], network.by_id[far]), link_cost(network, near, far)
        rows.append((_name(network, near), _name(network, far), work, solution.levels.get(far), length, cost))
    return Table("Links", ("From", "To", "Work", "Hop level", _with_unit(network, "Length"), "Cost"), rows)


def assignment_table(network: Network, solution: Solution) -> Table:
    rows: list[tuple[Value, ...]] = []
    for client in network.clients:
        server = network.by_id[solution.assignment[client.id]]
        length, cost = _length(network, client, server), access_cost(network, client.id, server.id)
        rows.append((_name(network, client.id), _name(network, server.id), client.demand, length, cost))
    return Table("Assignments", ("Client", "Server", "Demand", _with_unit(network, "Distance"), "Cost"), rows)


def path_table(network: Network, solution: Solution) -> Table:
    rows: list[tuple[Value, ...]] = [
        (_name(network, facility), number, len(path) - 1, " → ".join(_name(network, site) for site in path))
        for facility in solution.open
        for number, path in enumerate(solution.paths[facility], start=1)
    ]
    return Table("Paths", ("Facility", "Path", "Hops", "Route"), rows)


def failure_table(network: Network, failures: list[Failure]) -> Table:
    rows: list[tuple[Value, ...]] = [
        (
            failure.name,
            "link" if failure.is_link else "site",
            failure.demand_lost,
            len(failure.lost_clients),
            len(failure.rerouted),
            failure.hops_added,
            listed(network, [name for name in failure.cut_off if (name,) != failure.part], most=8) or None,
        )
        for failure in failures
    ]
    columns = ("Failure of", "Kind", "Demand lost", "Clients lost", "Rerouted", "Hops added", "Cuts off")
    return Table("Failures", columns, rows)


def _name(network: Network, node_id: str) -> str:
    """Labels may repeat, so a row must give the id too."""
    name = network.by_id[node_id].name
    return name if name == node_id else node_id if node_id.startswith(name) else f"{name} [{node_id}]"


def _length(network: Network, first: Node, second: Node) -> float | None:
    return distance(network, first, second) if first.is_placed and second.is_placed else None


def _with_unit(network: Network, heading: str) -> str:
    return f"{heading} (km)" if network.coordinates is Coordinates.GEOGRAPHIC else heading
