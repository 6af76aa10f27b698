"""A plan as plain tables, which the HTML report and the workbook both show."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from solver.analysis import Failure
from solver.analysis.materials import BillOfMaterials, known_length
from solver.model.choices import LinkState
from solver.model.fields import Unit, ValueType
from solver.model.link import link_key
from solver.model.network import SETTINGS, Network
from solver.model.node import Node
from solver.model.phrases import listed
from solver.model.records import plain
from solver.model.rules import Rule
from solver.model.solution import Solution
from solver.model.units import unit_name
from solver.pricing.built import built_cost
from solver.pricing.costs import access_cost, distance

Value = str | float | None

_UNITS = {"Length": Unit.LENGTH, "Distance": Unit.LENGTH}  # Besides these, a column that ends in "cost" is money.


@dataclass(frozen=True)
class PlanTable:
    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Value, ...]]
    units: tuple[Unit | None, ...]  # of each column
    has_total: bool = False  # whether the last row is the sum of the others


def _table(network: Network, title: str, rows: list[dict[str, Value]]) -> PlanTable:
    """The columns are the keys of the rows."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    units = tuple(Unit.MONEY if name.lower().endswith("cost") else _UNITS.get(name) for name in names)
    headings = tuple(with_unit(network, name, unit) for name, unit in zip(names, units, strict=True))
    return PlanTable(title, headings, [tuple(map(row.get, names)) for row in rows], units)


def with_unit(network: Network, heading: str, unit: Unit | None) -> str:
    return f"{heading} ({name})" if (name := unit_name(network, unit)) else heading


def rule_rows(network: Network) -> list[tuple[str, Value]]:
    """The operator's rules that are in force: each setting with its value, then those set on single nodes or links."""
    rows: list[tuple[str, Value]] = []
    settings = [field for field in SETTINGS.values() if field.flag and field.affects_plan]
    for field in settings:
        if (value := network.setting(field.name)) != field.default:
            shown = "yes" if value is True else f"{value * 100:g}%" if field.holds is ValueType.SHARE else plain(value)
            rows.append((with_unit(network, field.label, field.unit), shown))
    stated = {field.rule for field in settings if network.setting(field.name) != field.default}
    others = [str(rule) for rule in Rule if rule in network.rules - stated]
    return rows + ([("Other rules" if rows else "Rules", ", ".join(others))] if others else [])


def materials_table(network: Network, bill: BillOfMaterials) -> PlanTable:
    rows: list[dict[str, Value]] = [
        {
            "Group": line.group,
            "Item": line.item,
            "Detail": line.detail or None,
            "Quantity": line.quantity,
            "Unit": line.unit or None,
            "Cost": line.cost,
        }
        for line in bill.lines
    ]
    return replace(_table(network, "Materials", [*rows, {"Group": "Total", "Cost": bill.total}]), has_total=True)


def server_table(network: Network, solution: Solution, bill: BillOfMaterials) -> PlanTable:
    """The open facilities, after the roots that serve clients."""
    rows: list[dict[str, Value]] = [
        {
            "Facility": _name(network, load.server) + ("" if load.server in solution.paths else " (root)"),
            "Hop level": solution.levels[load.server],
            "Clients": load.num_clients,
            "Demand": load.demand,
            **({"Capacity": load.capacity} if Rule.CAPACITY in network.rules else {}),
            "Opening cost": load.opening_cost,
            "Access cost": load.access_cost,
        }
        for load in bill.servers
    ]
    return _table(network, "Facilities", rows)


def link_table(network: Network, solution: Solution) -> PlanTable:
    """Each link from its end nearer a root, level by level."""
    has_ids, rows = any(len(link) > 2 for link in solution.links), []
    for position, link in enumerate(solution.links):
        near, far = sorted(link[:2], key=lambda site: solution.levels.get(site, 0))
        own = network.by_key.get(link_key(*link))
        row: dict[str, Value] = {
            "From": _name(network, near),
            "To": _name(network, far),
            **({"Id": own.id if own else None} if has_ids else {}),
            "Work": "existing" if own and own.state is LinkState.EXISTING else "build",
            "Hop level": solution.levels.get(far),  # None for a link that is valid, though nothing reaches it.
            "Length": known_length(network, solution, position),
            "Cost": built_cost(network, solution, position),
            **({"Risks": ", ".join(own.risks if own else ()) or None} if Rule.RISKS in network.rules else {}),
        }
        rows.append((solution.levels.get(far, math.inf), position, row))
    return _table(network, "Links", [row for _, _, row in sorted(rows)])


def assignment_table(network: Network, solution: Solution) -> PlanTable:
    """A client that is left out has no server, and costs its penalty."""
    rows: list[dict[str, Value]] = []
    for client in network.clients:
        server = network.by_id.get(solution.assignment.get(client.id, ""))
        rows.append(
            {
                "Client": _name(network, client.id),
                "Server": _name(network, server.id) if server else "(unserved)",
                "Demand": client.demand,
                "Distance": _distance(network, client, server) if server else None,
                "Cost": access_cost(network, client.id, server.id) if server else client.penalty or 0.0,
            }
        )
    return _table(network, "Assignments", rows)


def path_table(network: Network, solution: Solution) -> PlanTable:
    rows: list[dict[str, Value]] = []
    for facility in solution.open:
        paths = zip(solution.paths[facility], solution.links_on_paths(facility), strict=True)
        for number, (path, positions) in enumerate(paths, start=1):
            row: dict[str, Value] = {"Facility": _name(network, facility), "Path": number, "Hops": len(positions)}
            if Rule.PATH_LENGTH in network.rules:
                row["Length"] = math.fsum(known_length(network, solution, each) or 0.0 for each in positions)
            steps = [_name(network, path[0])]
            for site, position in zip(path[1:], positions, strict=True):
                link = solution.links[position]
                is_parallel = len(network.links_between.get(frozenset(link[:2]), ())) > 1
                steps.append(_name(network, site) + (f" (by {link[2]})" if is_parallel else ""))
            rows.append(row | {"Route": " → ".join(steps)})
    return _table(network, "Paths", rows)


def failure_table(network: Network, failures: list[Failure]) -> PlanTable:
    rows: list[dict[str, Value]] = [
        {
            "Failure of": failure.name,
            "Kind": str(failure.kind),
            "Demand lost": failure.demand_lost,
            "Clients lost": len(failure.lost_clients),
            "Rerouted": len(failure.rerouted),
            "Hops added": failure.hops_added,
            "Cuts off": listed(network, failure.cut_off, most=8) or None,
        }
        for failure in failures
    ]
    return _table(network, "Failures", rows)


def _name(network: Network, node_id: str) -> str:
    """Labels may repeat, so a row must give the id too."""
    name = network.by_id[node_id].name
    return name if name == node_id else node_id if node_id.startswith(name) else f"{name} [{node_id}]"


def _distance(network: Network, first: Node, second: Node) -> float | None:
    length = distance(network, first, second) if first.is_placed and second.is_placed else math.inf
    return length if length < math.inf else None
