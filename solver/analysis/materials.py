"""A plan's bill of materials: what is laid, opened and served, in lines that add up to the plan's cost."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

from solver.check import check
from solver.model.choices import LinkState
from solver.model.errors import InputError
from solver.model.fields import Unit
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.phrases import counted
from solver.model.solution import Solution
from solver.model.units import format_number, unit_name
from solver.pricing.built import built_cost, built_length
from solver.pricing.costs import access_cost


@dataclass(frozen=True)
class BillLine:
    """One item of a bill. `quantity` is None where a length is unknown, because a site has no position."""

    group: str  # "Cable", "Trench", "Facilities" or "Clients"
    item: str
    quantity: float | None
    unit: str  # such as "km", or empty for a count
    cost: float
    detail: str = ""  # such as "load 42 of 48"


@dataclass(frozen=True)
class ServerLoad:
    """What an open facility or a root serves."""

    server: str
    num_clients: int
    demand: float
    capacity: float | None
    opening_cost: float
    access_cost: float


@dataclass(frozen=True)
class BillOfMaterials:
    """`total` is the plan's cost, and the sum of the `lines`."""

    lines: list[BillLine]
    servers: list[ServerLoad]
    total: float
    num_served: int

    @property
    def cost_per_client(self) -> float | None:
        """The total over the number of clients that are served."""
        return self.total / self.num_served if self.num_served else None


def bill_of_materials(network: Network, solution: Solution) -> BillOfMaterials:
    """Cable by length, trenches, facilities with their load, and clients. Raises `CheckError` unless the plan holds."""
    cost = check(network, solution)
    servers = _server_loads(network, solution)
    lines = _cable_lines(network, solution) + _trench_lines(network, solution, cost.trench)
    for load in servers:
        name = network.by_id[load.server].name + ("" if load.server in solution.paths else " (root)")
        limit = "" if load.capacity is None else f" of {format_number(load.capacity)}"
        detail = f"{counted(load.num_clients, 'client')}, load {format_number(load.demand)}{limit}"
        lines.append(BillLine("Facilities", name, 1, "", load.opening_cost, detail))
    for item, clients, paid in (
        ("Access for served clients", list(solution.assignment), cost.access),
        ("Penalties for unserved clients", solution.unserved, cost.penalty),
    ):
        if clients:
            demand = format_number(math.fsum(network.by_id[client].demand for client in clients))
            lines.append(BillLine("Clients", item, len(clients), "", paid, f"demand {demand}"))
    return BillOfMaterials(lines, servers, cost.total, len(solution.assignment))


def known_length(network: Network, solution: Solution, position: int) -> float | None:
    """The length of a built link, or None if it has only a cost and its sites have no position."""
    try:
        return built_length(network, solution, position)
    except InputError:
        return None


def _server_loads(network: Network, solution: Solution) -> list[ServerLoad]:
    served = defaultdict(list)
    for client, server in solution.assignment.items():
        served[server].append(network.by_id[client])
    return [
        ServerLoad(
            server,
            len(served[server]),
            math.fsum(client.demand for client in served[server]),
            network.by_id[server].capacity,
            network.by_id[server].opening_cost if server in solution.paths else 0.0,
            math.fsum(access_cost(network, client.id, server) or 0.0 for client in served[server]),
        )
        for server in [*(root.id for root in network.roots if root.id in served), *solution.open]
    ]


def _cable_lines(network: Network, solution: Solution) -> list[BillLine]:
    positions: dict[str, list[int]] = {"New cable": [], "Existing cable": []}
    num_priced_by_length = 0
    for position, link in enumerate(solution.links):
        listed = network.by_key.get(link_key(*link))
        is_existing = listed is not None and listed.state is LinkState.EXISTING
        positions["Existing cable" if is_existing else "New cable"].append(position)
        num_priced_by_length += not is_existing and (listed is None or listed.cost is None)
    equipment = network.pricing.link_fixed * num_priced_by_length
    lines = []
    for item, own in positions.items():
        if own:
            lengths = [known_length(network, solution, position) for position in own]
            length = None if None in lengths else math.fsum(filter(None, lengths))
            cost = math.fsum(built_cost(network, solution, position) or 0.0 for position in own)
            cost -= equipment if item == "New cable" else 0.0
            lines.append(
                BillLine("Cable", item, length, unit_name(network, Unit.LENGTH), cost, counted(len(own), "link"))
            )
    if equipment:
        lines.append(BillLine("Cable", "Equipment at the ends of new links", num_priced_by_length, "", equipment))
    return lines


def _trench_lines(network: Network, solution: Solution, cost: float) -> list[BillLine]:
    if not (network.streets and solution.links):
        return []
    from solver.streets.cabling import cabling_of

    cabling, unit = cabling_of(network, solution), unit_name(network, Unit.LENGTH)
    lines = [BillLine("Trench", "New trench", cabling.trench_length, unit, cost, "each street once")]
    return lines + (
        [BillLine("Trench", "Existing duct", cabling.duct_length, unit, 0.0)] if cabling.duct_length else []
    )
