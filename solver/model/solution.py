"""The result of solving, in the user's names."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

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
    total: float
    opening: float
    access: float
    core: float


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
    links: list[tuple[str, str]] = field(default_factory=list)
    levels: dict[str, int] = field(default_factory=dict)
    paths: dict[str, list[list[str]]] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    stop_reason: StopReason | None = None
    statistics: dict[str, int] = field(default_factory=dict)

    @property
    def has_plan(self) -> bool:
        return self.cost is not None

    @property
    def gap(self) -> float | None:
        """The share of the cost that is not yet proved necessary."""
        if self.cost is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.cost.total) if self.cost.total else 0.0

    def summary(self) -> str:
        hops = "no hop limit" if self.hop_limit is None else f"H {self.hop_limit}"
        ending = f", {self.stop_reason}" if self.stop_reason not in (None, StopReason.PROVED) else ""
        lines = [f"{self.status} ({hops}, λ {self.disjoint_paths}; {self.engine}, {self.seconds:.2f} s{ending})"]
        if self.cost is not None:
            total, opening, access, core = map(
                format_cost, (self.cost.total, self.cost.opening, self.cost.access, self.cost.core)
            )
            lines += [
                f"cost   {total} = opening {opening} + access {access} + core {core}",
                f"bound  {format_cost(self.lower_bound)} (gap {self.gap:.2%})",
                f"open   {len(self.open)}: {_shortlist(self.open)}" if self.open else "open   none",
                f"links  {len(self.links)}",
            ]
        return "\n".join(lines + self.reasons)

    def to_networkx(self) -> nx.Graph:
        """The built links and the assignments, with each site's hop level."""
        from solver.model.interchange import solution_to_graph

        return solution_to_graph(self)


@dataclass(frozen=True)
class Progress:
    """A report from a running solve. `solution` holds the best plan so far, already checked."""

    solution: Solution
    is_new_plan: bool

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
        bound = f"bound {format_cost(self.lower_bound)}"
        if self.cost is None:
            return f"{self.seconds:6.1f} s  no plan yet  {bound}"
        return f"{self.seconds:6.1f} s  cost {format_cost(self.cost)}  {bound}  gap {self.gap:.2%}"


def format_cost(value: float) -> str:
    """A cost for people: grouped thousands, and no more decimals than it needs."""
    if 0 < abs(value) < 1:
        return f"{value:.4g}"
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def _shortlist(names: list[str], most: int = 12) -> str:
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")
