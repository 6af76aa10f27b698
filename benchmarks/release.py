"""This checkout beside an earlier commit, on the same networks in the same run."""

from __future__ import annotations

import io
import json
import math
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median

import solver
from benchmarks.cases import Case, folder_cases, paper_cases, region_case
from benchmarks.report import Row, Section
from benchmarks.settings import Settings

PROJECT = Path(__file__).resolve().parents[1]
ROUNDS = 3

# It uses only the public API, which both sides have.
SOLVE_EACH = """
import gc, json, sys, time, solver
networks = [solver.read(path) for path in sys.argv[1:]]
solver.solve(networks[0], time_limit=1)
for network in networks:
    gc.collect()  # or a full collection falls on the same case in every round
    start = time.perf_counter()
    solution = solver.solve(network, time_limit=30)
    print(json.dumps([time.perf_counter() - start, solution.cost.total, solution.status]))
"""


def measure(settings: Settings) -> Iterator[Row]:
    cases = settings.select(_cases(settings))
    if not (settings.against and cases):
        return
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, f"{number}.json") for number in range(len(cases))]
        for case, file in zip(cases, files, strict=True):
            solver.write(case.network(), file)
        sides = {"Now": PROJECT, "Before": unpack(settings.against, Path(scratch, "before"))}
        rounds = [{name: _solve_each(folder, files) for name, folder in sides.items()} for _ in range(ROUNDS)]
    for number, case in enumerate(cases):
        now, before = ([each[name][number] for each in rounds] for name in sides)
        seconds = [median(run[0] for run in runs) for runs in (now, before)]
        proved = [run[1] for run in now + before if run[2] == "optimal"]
        is_contradicted = proved and min(run[1] for run in now + before) < max(proved) * (1 - 2e-6)
        yield {
            **case.cells(),
            "Cost": min(run[1] for run in now),
            "Now s": seconds[0],
            "Before s": seconds[1],
            "Ratio": seconds[0] / seconds[1],
            "Agree": "NO" if is_contradicted else "yes",
        }


def _cases(settings: Settings) -> list[Case]:
    if settings.folder:
        return [case for case in folder_cases(settings.folder) if case.is_known_optimal]
    return generated_cases(settings)


def generated_cases(settings: Settings) -> list[Case]:
    sizes, requirements = {} if settings.quick else {15: 40, 25: 100, 40: 200}, [(3, 1), (3, 2), (4, 2), (4, 3)]
    regions = [region_case(*size, settings.seed, *pair) for size in sizes.items() for pair in requirements]
    return paper_cases(settings.seed, settings.quick) + regions


def unpack(commit: str, folder: Path) -> Path:
    """The project as it was at a commit."""
    archive = subprocess.run(["git", "archive", commit], cwd=PROJECT, capture_output=True)
    if archive.returncode:
        raise solver.InputError(archive.stderr.decode(errors="replace").strip(), "--against")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def _solve_each(project: Path, files: list[Path]) -> list[tuple[float, float, str]]:
    command, env = [sys.executable, "-c", SOLVE_EACH, *files], os.environ | {"PYTHONPATH": str(project)}
    return list(map(json.loads, subprocess.check_output(command, cwd=project, env=env, text=True).splitlines()))


def summarise(rows: Sequence[Row]) -> str:
    ratios = [float(row["Ratio"] or math.nan) for row in rows]
    return (
        f"Time now over time before: {geometric_mean(ratios):.2f} as a geometric mean, and {max(ratios):.2f} at worst."
    )


SECTION = Section(
    "Beside an earlier commit",
    f"`auto` on two cores. The two sides take turns, and each time is the median of {ROUNDS}.",
    measure,
    summarise,
)
