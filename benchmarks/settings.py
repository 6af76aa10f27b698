"""What the sections share: the choices on the command line, and the baseline runs made so far."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.runs import Job, Result, measure


@dataclass
class Settings:
    quick: bool = False
    seed: int = 0
    folder: Path | None = None
    compare: str | None = None
    against: str | None = None
    threads: int = 2
    match: Sequence[str] = ()
    cases: int | None = None
    time_limit: Sequence[tuple[str, float]] = ()
    baseline_limit: float = 60.0
    highs_multiple: float | None = None
    benders_multiple: float | None = None
    jobs: int = 1
    _baselines: dict[Job, Result] = field(default_factory=dict)

    def select(self, cases: list[Case]) -> list[Case]:
        """The cases that match, thinned evenly to the number asked for."""
        cases = [case for case in cases if not self.match or any(fnmatchcase(case.name, p) for p in self.match)]
        if self.cases is None or self.cases >= len(cases):
            return cases
        # The golden ratio keeps the choice out of step with the cycles of H and λ.
        spread = sorted(range(len(cases)), key=lambda k: k * 0.618034 % 1)
        return [cases[k] for k in sorted(spread[: self.cases])]

    def run_auto(self, case: Case, usual_limit: float) -> Result:
        """`auto` uses both cores, so it always runs alone."""
        limits = [seconds for pattern, seconds in self.time_limit if fnmatchcase(case.name, pattern)]
        return measure(
            Job(case, "auto", limits[-1] if limits else 1.0 if self.quick else usual_limit, threads=self.threads)
        )

    def run_baselines(self, jobs: list[Job]) -> Iterator[Result]:
        """Results in the order of the jobs."""
        pool = ThreadPoolExecutor(self.jobs)
        try:
            yield from pool.map(self._run_baseline, jobs)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _run_baseline(self, job: Job) -> Result:
        """Reuse an earlier section's run if it ended in a proof, or had at least as long."""
        key = replace(job, limit=0.0)
        earlier = self._baselines.get(key)
        if earlier is None or not (earlier.is_proved or earlier.limit >= job.limit):
            self._baselines[key] = measure(job)
        return self._baselines[key]
