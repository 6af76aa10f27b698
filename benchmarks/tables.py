"""The paper's Tables 1 and 2: `benders` with and without step (ii)."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.cases import Case, paper_cases
from benchmarks.report import Row, Section
from benchmarks.runs import Job
from benchmarks.settings import Settings

_CAVEAT = "The networks follow the paper's recipe and are not its own instances, so compare trends and not times."


def with_step_two(settings: Settings) -> Iterator[Row]:
    return _rows(settings, paper_cases(settings.seed, settings.quick), connectivity_cuts=True)


def without_step_two(settings: Settings) -> Iterator[Row]:
    cases = paper_cases(settings.seed, settings.quick)
    subset = [case for case in cases if case.hop_limit == 3 and not case.name.endswith("-40")]
    return _rows(settings, subset, connectivity_cuts=False)


def _rows(settings: Settings, cases: list[Case], connectivity_cuts: bool) -> Iterator[Row]:
    jobs = [Job(case, "benders", settings.baseline_limit, connectivity_cuts) for case in settings.select(cases)]
    for job, run in zip(jobs, settings.run_baselines(jobs), strict=True):
        yield {
            **job.case.cells(),
            "Connectivity cuts": run.statistics.get("connectivity_cuts"),
            "Benders cuts": run.statistics.get("benders_cuts"),
            "Feasibility cuts": run.statistics.get("feasibility_cuts"),
            "Nodes": run.statistics.get("nodes"),
            "Seconds": run.counted_seconds,
            "Ended": run.ending,
            "Gap %": run.gap_percent,
        }


TABLE_1 = Section("The paper's Table 1: `benders`", _CAVEAT, with_step_two)
TABLE_2 = Section("The paper's Table 2: `benders` without step (ii)", _CAVEAT, without_step_two)
