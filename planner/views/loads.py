"""How much each server serves in a plan."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from solver import Network, Solution


@dataclass
class Load:
    clients: int = 0
    demand: float = 0.0


def loads(network: Network, plan: Solution | None) -> dict[str, Load]:
    """By the server's id. One that serves nobody has an empty load."""
    found: dict[str, Load] = defaultdict(Load)
    for client, server in plan.assignment.items() if plan else ():
        found[server].clients += 1
        found[server].demand += network.by_id[client].demand
    return found
