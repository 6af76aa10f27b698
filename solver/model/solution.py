"""The result of solving, in the user's names."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.model.geometry import Point
from solver.model.link import LinkName
from solver.model.network import Network
from solver.model.units import format_money, format_number

if TYPE_CHECKING:
    import networkx as nx

OPTIMALITY_TOLERANCE = 1e-6


class Status(StrEnum):
    """What is known. `optimal` and `infeasible` are proved."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class StopReason(StrEnum):
    """Why the run ended."""

    PROVED = "proved"
    GAP = "gap"
    TIME_LIMIT = "time limit"
    ITERATION_LIMIT = "iteration limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Cost:
    """A plan's cost, and the parts that add up to it."""

    total: float
    opening: float
    access: float
    core: float
    penalty: float = 0.0
    trench: float = 0.0

    @property
    def parts(self) -> dict[str, float]:
        """Opening, access and core, then penalty and trench if the plan pays any."""
        extra = {name: value for name, value in (("penalty", self.penalty), ("trench", self.trench)) if value}
        return {"opening": self.opening, "access": self.access, "core": self.core, **extra}


@dataclass(frozen=True)
class Solution:
    """A plan and its bound. Without a plan, `cost` is None and the plan's fields are empty."""

    status: Status
    engine: str
    hop_limit: int | None
    disjoint_paths: int
    seconds: float = 0.0
    cost: Cost | None = None
    lower_bound: float = 0.0
    open: list[str] = field(default_factory=list)
    assignment: dict[str, str] = field(default_factory=dict)
    links: list[LinkName] = field(default_factory=list)
    levels: dict[str, int] = field(default_factory=dict)
    paths: dict[str, list[list[str]]] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    stop_reason: StopReason | None = None
    statistics: dict[str, int] = field(default_factory=dict)
    unserved: list[str] = field(default_factory=list)
    # Shaped like `paths`, with each step's position in `links`. Needed only where parallel links are built.
    path_links: dict[str, list[list[int]]] = field(default_factory=dict)
    # Where the network has streets: the points that each of `links` follows, from its first site to its second.
    routes: list[list[Point]] = field(default_factory=list)
    # The `fingerprint` of the network that was solved, with the run's H and λ. Files do not keep it.
    network_fingerprint: str | None = field(default=None, compare=False, repr=False)

    @property
    def has_plan(self) -> bool:
        return self.cost is not None

    @property
    def gap(self) -> float | None:
        """The share of the cost that is not yet proved necessary."""
        if self.cost is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.cost.total) if self.cost.total else 0.0

    def is_proved_for(self, network: Network) -> bool:
        """Whether the status and the bound are known to be about this network, at the solution's own H and λ.

        `check` cannot tell: a plan may hold in a network that also allows a cheaper one.
        """
        solved = network.with_settings(hop_limit=self.hop_limit, disjoint_paths=self.disjoint_paths)
        return self.network_fingerprint == solved.fingerprint

    def links_on_paths(self, facility: str) -> list[list[int]]:
        """For each path of an open facility, the position in `links` of each of its steps."""
        if facility in self.path_links:
            return self.path_links[facility]
        positions = self._link_positions
        return [[positions[frozenset(step)] for step in pairwise(path)] for path in self.paths[facility]]

    @cached_property
    def _link_positions(self) -> dict[frozenset[str], int]:
        return {frozenset(link[:2]): position for position, link in enumerate(self.links)}

    def summary(self, network: Network | None = None) -> str:
        """A few lines for people. Given the network, they use its names and its currency."""
        hops = "no hop limit" if self.hop_limit is None else f"H {self.hop_limit}"
        ending = f", {self.stop_reason}" if self.stop_reason not in (None, StopReason.PROVED) else ""
        lines = [f"{self.status} ({hops}, λ {self.disjoint_paths}; {self.engine}, {self.seconds:.2f} s{ending})"]
        if self.cost is not None:
            parts = " + ".join(f"{name} {format_number(value)}" for name, value in self.cost.parts.items())
            lines += [
                f"cost   {format_money(network, self.cost.total)} = {parts}",
                f"bound  {format_money(network, self.lower_bound)} (gap {self.gap:.2%})",
                f"open   {_shortlist(self.open, network)}",
                f"links  {len(self.links)}",
            ]
            lines += [f"unserved {_shortlist(self.unserved, network)}"] if self.unserved else []
        return "\n".join(lines + self.reasons)

    def to_networkx(self) -> nx.Graph:
        """Sites have `level` and `open`, and clients `served_by`. An edge's `kind` is 'link' or 'access'.

        Parallel links make a multigraph.
        """
        import networkx as nx

        graph = nx.MultiGraph() if len(self._link_positions) < len(self.links) else nx.Graph()
        graph.graph |= {"status": self.status.value, "disjoint_paths": self.disjoint_paths}
        graph.graph |= {"hop_limit": self.hop_limit, "cost": self.cost and self.cost.total}
        opened = set(self.open)
        for site, level in self.levels.items():
            graph.add_node(site, level=level, open=site in opened)
        for source, target, *link_id in self.links:
            graph.add_edge(source, target, kind="link", **({"id": link_id[0]} if link_id else {}))
        for client, server in self.assignment.items():
            graph.add_node(client, served_by=server)
            graph.add_edge(client, server, kind="access")
        graph.add_nodes_from(self.unserved, served_by=None)
        return graph


@dataclass(frozen=True)
class Progress:
    """A report from a running solve. `solution` holds the best plan so far, already checked."""

    solution: Solution
    is_new_plan: bool
    compiled_share: float | None = None  # While the solver is compiled after an install: how far that is, from 0 to 1.

    @property
    def seconds(self) -> float:
        return self.solution.seconds

    @property
    def cost(self) -> float | None:
        return self.solution.cost.total if self.solution.cost else None

    @property
    def lower_bound(self) -> float:
        return self.solution.lower_bound

    @property
    def gap(self) -> float | None:
        return self.solution.gap

    def __str__(self) -> str:
        bound = f"bound {format_number(self.lower_bound)}"
        if self.compiled_share is not None:
            plan = "no plan yet" if self.cost is None else f"cost {format_number(self.cost)}"
            return f"{self.seconds:6.1f} s  {plan}  compiling the solver: {self.compiled_share:.0%}"
        if self.cost is None:
            return f"{self.seconds:6.1f} s  no plan yet  {bound}"
        return f"{self.seconds:6.1f} s  cost {format_number(self.cost)}  {bound}  gap {self.gap:.2%}"


def _shortlist(ids: list[str], network: Network | None, most: int = 12) -> str:
    nodes = network.by_id if network else {}
    names = [nodes[each].name if each in nodes else each for each in ids[:most]]
    return f"{len(ids):,}: {', '.join(names)}{', ...' if len(ids) > most else ''}" if ids else "none"
