"""How good `auto`'s plans and bounds are within a time limit, how soon they come, and in how much memory."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.cases import folder_cases, region_case
from benchmarks.report import Cell, Row, Section
from benchmarks.runs import Result
from benchmarks.settings import Settings

USEFUL_BOUND = 0.8  # as a share of the final cost
REGION_SIZES = {15: 40, 25: 100, 40: 200, 60: 300, 150: 2_000}  # clients by sites
GROWTH_SIZES = {40: 200, 75: 650, 150: 2_000, 300: 6_500, 600: 20_000}

_COLUMNS = (
    '"Gap" is to the proved bound, and a useful bound is one within 20% of the final cost. '
    "Peak memory is that of the whole process."
)


def regions(settings: Settings) -> Iterator[Row]:
    sizes = {8: 20} if settings.quick else REGION_SIZES
    requirements = [(3, 2)] if settings.quick else [(3, 2), (4, 2), (4, 3)]
    cases = [region_case(*size, settings.seed, *pair) for size in sizes.items() for pair in requirements]
    for case in settings.select(cases):
        yield {**case.cells(), **run_cells(settings.run_auto(case, usual_limit=10.0))}


def folder(settings: Settings) -> Iterator[Row]:
    for case in settings.select(folder_cases(settings.folder) if settings.folder else []):
        run, known = settings.run_auto(case, usual_limit=10.0), case.known_cost
        is_too_cheap = case.is_known_optimal and run.cost is not None and run.cost < (known or 0) * (1 - 2e-6)
        yield {
            **case.cells(),
            **run_cells(run),
            "Known": known,
            "Above %": 100 * (run.cost / known - 1) if known and run.cost is not None else None,
            "Agree": "NO" if run.contradicts(known) or is_too_cheap else "yes",
        }


def growth(settings: Settings) -> Iterator[Row]:
    sizes = {12: 40} if settings.quick else GROWTH_SIZES
    cases = {region_case(sites, clients, settings.seed): (sites, clients) for sites, clients in sizes.items()}
    for case in settings.select(list(cases)):
        sites, clients = cases[case]
        yield {"Sites": sites, "Clients": clients, **run_cells(settings.run_auto(case, usual_limit=sites / 10))}


def run_cells(run: Result) -> dict[str, Cell]:
    useful = USEFUL_BOUND * (run.cost or float("inf"))
    return {
        "Ended": run.ending,
        "Seconds": run.seconds,
        "Overrun s": max(0.0, run.seconds - run.limit),
        "First plan s": next((moment.seconds for moment in run.history if moment.cost is not None), None),
        "First bound s": next((moment.seconds for moment in run.history if moment.bound > 0), None),
        "Useful bound s": next((moment.seconds for moment in run.history if moment.bound >= useful), None),
        "Peak MB": run.peak_megabytes and round(run.peak_megabytes),
        "Cost": run.cost,
        "Gap %": run.gap_percent,
    }


REGIONS = Section("Generated regions", f"`auto` where many facilities open. {_COLUMNS}", regions)
FOLDER = Section("Further networks", f'`auto` on a folder. "Above" is the cost over the known one. {_COLUMNS}', folder)
GROWTH = Section("Growth with size", f"`auto` on generated regions at H 3, λ 2. {_COLUMNS}", growth)
