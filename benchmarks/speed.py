"""`auto` beside the two baselines, on the paper's recipe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from statistics import geometric_mean, median

from benchmarks import chart
from benchmarks.cases import folder_cases, paper_cases
from benchmarks.report import Cell, Row, Section
from benchmarks.runs import HIGHS, Job, Result
from benchmarks.settings import Settings

BASELINES = {"benders": "benders", "HiGHS": HIGHS}


def measure(settings: Settings) -> Iterator[Row]:
    if settings.folder and settings.compare:
        cases = [case for case in folder_cases(settings.folder) if fnmatchcase(case.name, settings.compare)]
    else:
        cases = paper_cases(settings.seed, settings.quick)
    ours = {case: settings.run_auto(case, usual_limit=60.0) for case in settings.select(cases)}
    jobs = [Job(case, e, _limit(settings, e, auto)) for case, auto in ours.items() for e in BASELINES.values()]
    results = settings.run_baselines(jobs)
    for case, auto in ours.items():
        runs = {"auto": auto} | {name: next(results) for name in BASELINES}
        row: dict[str, Cell] = {**case.cells(), "Cost": auto.cost}
        for name, run in runs.items():
            row |= {f"{name} s": run.counted_seconds, f"{name} ended": run.ending}
        costs = [case.known_cost, *(run.cost for run in runs.values())]
        row["Agree"] = "NO" if any(run.contradicts(cost) for run in runs.values() for cost in costs) else "yes"
        yield row


def _limit(settings: Settings, engine: str, auto: Result) -> float:
    multiple = settings.highs_multiple if engine == HIGHS else settings.benders_multiple
    return min(settings.baseline_limit, multiple * auto.counted_seconds) if multiple else settings.baseline_limit


def speed_up(rows: Sequence[Row], baseline: str) -> str:
    """The geometric mean of the ratios, over the cases that `auto` proved and the baseline could run."""
    counted = [r for r in rows if r["auto ended"] == "proved" and r[f"{baseline} ended"] in ("proved", "limit")]
    if not counted:
        return f"{baseline}: no case to compare"
    ratio = geometric_mean(float(row[f"{baseline} s"] or 0) / float(row["auto s"] or 0) for row in counted)
    timed_out = sum(row[f"{baseline} ended"] == "limit" for row in counted)
    if not timed_out:
        return f"{ratio:,.1f} times as fast as {baseline}, over {len(counted)} cases"
    return (
        f"at least {ratio:,.1f} times as fast as {baseline} ({timed_out} of {len(counted)} runs counted at their limit)"
    )


def summarise(rows: Sequence[Row]) -> str:
    seconds = [float(row["auto s"] or 0) for row in rows]
    proved = sum(row["auto ended"] == "proved" for row in rows)
    return (
        f"`auto` proved {proved} of {len(rows)}: median {median(seconds):.2f} s, worst {max(seconds):.2f} s. "
        f"As geometric means it is {speed_up(rows, 'HiGHS')}, and {speed_up(rows, 'benders')}."
    )


SECTION = Section(
    "Time to a proof on the paper's recipe",
    "The networks follow the paper's recipe and are not its own instances. `auto` has two cores unless "
    "--threads says otherwise, and each baseline one. "
    "HiGHS solves compact MCF, and is not charged for building it. A run that ended at its limit counts at that limit. "
    "\"Agree\" says that no run's bound exceeds the cost of another's plan.",
    measure,
    summarise,
    chart.draw,
)
