"""`auto` under an operator's rules, beside a compact model of the same rules in HiGHS."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import ruled_networks
from benchmarks.cases import Case
from benchmarks.report import Row, Section
from benchmarks.runs import HIGHS, Job
from benchmarks.settings import Settings
from solver.formats import read

EXPECTED = "expected.csv"
TIME_LIMIT = 30.0


def generated_cases(seed: int, quick: bool) -> list[Case]:
    """Each rule on a small region, capacitated facility location, and a larger region under several rules."""
    sites = 7 if quick else 20
    makers = {f"{rule}-{sites}": partial(ruled_networks.region, sites, [rule], seed) for rule in ruled_networks.RULES}
    if not quick:
        makers["capacitated-30"] = partial(ruled_networks.capacitated, 30, 150, seed)
        makers["several-40"] = partial(
            ruled_networks.region, 40, ["dual-homing", "sites", "capacity", "coverage"], seed
        )
    return [Case(name, (network := make()).hop_limit, network.disjoint_paths, make) for name, make in makers.items()]


def ruled_cases(folder: Path) -> list[Case]:
    """The folder's networks that have a rule or a known optimum, which an optional expected.csv gives as file,cost."""
    optima = {}
    if (folder / EXPECTED).exists():
        with (folder / EXPECTED).open(encoding="utf-8-sig", newline="") as file:
            optima = {row["file"]: float(row["cost"]) for row in csv.DictReader(file)}
    networks = {path: read(path) for path in sorted(folder.glob("*.json"))}
    return [
        Case(
            path.stem,
            each.hop_limit,
            each.disjoint_paths,
            partial(read, path),
            optima.get(path.name),
            path.name in optima,
        )
        for path, each in networks.items()
        if each.rules or path.name in optima
    ]


def measure(settings: Settings) -> Iterator[Row]:
    cases = ruled_cases(settings.folder) if settings.folder else generated_cases(settings.seed, settings.quick)
    for case in settings.select(cases):
        auto = settings.run_auto(case, TIME_LIMIT)
        (highs,) = settings.run_baselines([Job(case, HIGHS, min(settings.baseline_limit, auto.limit))])
        is_refuted = any(
            run.contradicts(cost) for run in (auto, highs) for cost in (case.known_cost, auto.cost, highs.cost)
        )
        is_too_cheap = case.known_cost is not None and (auto.cost or case.known_cost) < case.known_cost * (1 - 2e-6)
        yield {
            **case.cells(),
            "Cost": auto.cost,
            "First plan s": next((moment.seconds for moment in auto.history if moment.cost is not None), None),
            "auto s": auto.counted_seconds,
            "auto ended": auto.ending,
            "auto gap %": auto.gap_percent,
            "HiGHS s": highs.counted_seconds,
            "HiGHS ended": highs.ending,
            "HiGHS gap %": highs.gap_percent,
            "Agree": "NO" if is_refuted or is_too_cheap else "yes",
        }


def summarise(rows: Sequence[Row]) -> str:
    """One line for each family of networks, which is what their names have before the first hyphen."""
    families = {"All": list(rows)}
    for row in rows:
        families.setdefault(str(row["Network"]).partition("-")[0], []).append(row)
    lines = []
    for name, own in families.items():
        if name == "All" or 2 < len(own) < len(rows):
            auto, highs = ([float(row[f"{who} s"] or 0) for row in own] for who in ("auto", "HiGHS"))
            proved = [sum(row[f"{who} ended"] == "proved" for row in own) for who in ("auto", "HiGHS")]
            lines.append(
                f"- {name}: `auto` proved {proved[0]} of {len(own)}, with a median of {median(auto):.2f} s and at "
                f"worst {max(auto):.2f} s. HiGHS proved {proved[1]}, with a median of {median(highs):.2f} s."
            )
    return "\n".join(lines)


SECTION = Section(
    "An operator's rules",
    "`auto` has two cores and HiGHS one. HiGHS solves compact MCF with rows for each rule, and is not charged for "
    'building it. A run that ended at its limit counts at that limit. "Agree" says that no run contradicts the other, '
    "or a known optimum.",
    measure,
    summarise,
)
