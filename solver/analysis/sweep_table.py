"""A sweep's results as a table."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable
from typing import Any

from solver.analysis.sweep_axes import Value, rank
from solver.analysis.sweep_grid import SweepCell
from solver.model.network import Network
from solver.model.records import plain
from solver.model.solution import Solution

_RESULT_COLUMNS = ("status", "total", "opening", "access", "core", "lower_bound", "open_facilities", "seconds")
_RULE_COLUMNS = ("penalty", "trench", "unserved_clients", "coverage")  # only where a row has a value


def sweep_csv(solutions: Iterable[Solution | SweepCell]) -> str:
    """A row for the last result of each cell, sorted by H, λ and then any other setting that varies."""
    latest = {tuple(map(rank, _settings(each).values())): each for each in solutions}
    rows = [_row(latest[cell]) for cell in sorted(latest)]
    settings = {"hop_limit": None, "disjoint_paths": None} | {
        name: None for it in latest.values() for name in _settings(it)
    }
    extra = [name for name in _RULE_COLUMNS if any(row.get(name) not in (None, 0) for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(text, [*settings, *_RESULT_COLUMNS, *extra], extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def coverage(network: Network, solution: Solution) -> float:
    """The share of all demand that the plan serves."""
    total = math.fsum(client.demand for client in network.clients)
    return 1 - math.fsum(network.by_id[client].demand for client in solution.unserved) / total if total else 1.0


def _solution(result: Solution | SweepCell) -> Solution:
    return result.solution if isinstance(result, SweepCell) else result


def _settings(result: Solution | SweepCell) -> dict[str, Value]:
    solution, varied = _solution(result), result.settings if isinstance(result, SweepCell) else {}
    return {"hop_limit": solution.hop_limit, "disjoint_paths": solution.disjoint_paths, **varied}


def _row(result: Solution | SweepCell) -> dict[str, Any]:
    solution = _solution(result)
    row = {name: "none" if value is None else plain(value) for name, value in _settings(result).items()}
    row |= {"status": solution.status, "lower_bound": solution.lower_bound, "seconds": round(solution.seconds, 3)}
    if solution.cost is not None:
        row |= vars(solution.cost) | {"open_facilities": len(solution.open), "unserved_clients": len(solution.unserved)}
        if isinstance(result, SweepCell) and _may_leave_clients_out(result.network):
            row["coverage"] = round(coverage(result.network, solution), 12)
    return row


def _may_leave_clients_out(network: Network) -> bool:
    return network.min_coverage is not None or any(client.penalty is not None for client in network.clients)
