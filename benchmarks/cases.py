"""The networks that are measured: generated ones, and those of a folder."""

from __future__ import annotations

import csv
from argparse import ArgumentTypeError
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from planner.cli import flags
from solver import InputError, Network, generate
from solver.formats import read

REFERENCE = "reference.csv"


@dataclass(frozen=True)
class Case:
    """A network at one H and λ. It is loaded in the process that solves it."""

    name: str
    hop_limit: int | None
    disjoint_paths: int
    load: Callable[[], Network] = field(compare=False)
    known_cost: float | None = None
    is_known_optimal: bool = False

    def network(self) -> Network:
        return replace(self.load(), hop_limit=self.hop_limit, disjoint_paths=self.disjoint_paths)

    def cells(self) -> dict[str, str | int]:
        return {"Network": self.name, "H": self.hop_limit or "none", "λ": self.disjoint_paths}


def paper_cases(seed: int, quick: bool) -> list[Case]:
    """The 24 cases of the paper's Table 1. As there, the two cost tables share three core graphs."""
    if quick:
        return [
            Case("tiny-4", 3, paths, partial(generate.paper, 4, clients=30, sites=8, seed=seed)) for paths in (2, 3)
        ]
    return [
        Case(f"{table}-{size}", hops, paths, partial(generate.paper, size, clients=clients, seed=100 * seed + size))
        for table, clients in (("mp", 200), ("mq", 300))
        for size in (20, 30, 40)
        for hops in (3, 5)
        for paths in (3, 5)
    ]


def region_case(sites: int, clients: int, seed: int, hops: int = 3, paths: int = 2) -> Case:
    facilities = sites // 2 if sites <= 100 else sites * 2 // 5
    load = partial(generate.region, sites, facilities=facilities, clients=clients, seed=seed)
    return Case(f"region-{sites}", hops, paths, load)


def folder_cases(folder: Path, reference: str = REFERENCE) -> list[Case]:
    """The rows of the folder's reference table (file,H,L,cost,status), or else each JSON network as it stands."""
    if not folder.is_dir():
        raise InputError("there is no such folder", file=str(folder))
    if not (folder / reference).exists():
        networks = {path: read(path) for path in sorted(folder.glob("*.json"))}
        return [Case(p.stem, n.hop_limit, n.disjoint_paths, partial(read, p)) for p, n in networks.items()]
    with (folder / reference).open(encoding="utf-8-sig", newline="") as file:
        return [
            _listed_case(folder / reference, row, line) for line, row in enumerate(csv.DictReader(file, restval=""), 2)
        ]


def _listed_case(table: Path, row: dict[str, str], line: int) -> Case:
    try:
        path = table.parent / row["file"]
        hops, paths = flags.hop_limit(row["H"] or "none"), flags.count(row["L"])
        known = row.get("cost") or row.get("best_known")
        cost = flags.amount(known) if known else None
    except (KeyError, ArgumentTypeError) as error:
        cause = f"the column {error} is missing" if isinstance(error, KeyError) else f"a value {error}"
        raise InputError(cause, f"line {line}", str(table)) from None
    if not path.is_file():
        raise InputError(f"there is no file {row['file']!r}", f"line {line}", str(table))
    return Case(path.stem, hops, paths, partial(read, path), cost, row.get("status") == "proved")
