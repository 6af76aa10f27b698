"""Where the core is the whole cost: every facility must open, as in a backbone."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial

from benchmarks.cases import Case, folder_cases
from benchmarks.report import Row, Section
from benchmarks.runs import HIGHS, Job
from benchmarks.settings import Settings
from solver import FacilityState, Kind, Network, Node, Pricing

REFERENCE = "rings.csv"
REQUIREMENTS = {20: [(3, 2), (4, 2), (4, 3)], 40: [(4, 2)]}  # H and λ by facilities
ROOTS = {"centre": (50, 50), "corner": (0, 0)}


def backbone(num_facilities: int, root: tuple[int, int], seed: int) -> Network:
    """Facilities at random points of a 100 x 100 grid. Any two sites may be linked, at their rounded distance."""
    points = [(x, y) for x in range(101) for y in range(101) if (x, y) != root]
    facilities = [
        Node(f"f{number}", Kind.FACILITY, x, y, opening_cost=0, state=FacilityState.OPEN)
        for number, (x, y) in enumerate(random.Random(seed).sample(points, num_facilities), start=1)
    ]
    return Network((Node("root", Kind.ROOT, *root), *facilities), pricing=Pricing(round_distances=True))


def measure(settings: Settings) -> Iterator[Row]:
    for case in settings.select(_cases(settings)):
        ours = settings.run_auto(case, usual_limit=10.0)
        theirs = next(settings.run_baselines([Job(case, HIGHS, settings.baseline_limit)]))
        is_contradicted = any(map(ours.contradicts, (theirs.cost, case.known_cost))) or theirs.contradicts(ours.cost)
        yield {
            **case.cells(),
            "Cost": ours.cost,
            "Known": case.known_cost,
            "auto s": ours.seconds,
            "Gap %": ours.gap_percent,
            "Overrun s": max(0.0, ours.seconds - ours.limit),
            "HiGHS cost": theirs.cost,
            "HiGHS s": theirs.counted_seconds,
            "HiGHS gap %": theirs.gap_percent,
            "Agree": "NO" if is_contradicted else "yes",
        }


def _cases(settings: Settings) -> list[Case]:
    if settings.folder:
        return folder_cases(settings.folder, REFERENCE) if (settings.folder / REFERENCE).exists() else []
    return ring_cases(settings)


def ring_cases(settings: Settings) -> list[Case]:
    return [
        Case(f"{place}-{size}", hops, paths, partial(backbone, size, root, 100 * settings.seed + size))
        for size, requirements in ({5: [(3, 2)]} if settings.quick else REQUIREMENTS).items()
        for place, root in ROOTS.items()
        for hops, paths in requirements
    ]


SECTION = Section(
    "Rings", "Every facility is locked open. `auto` has two cores, and HiGHS solves compact MCF on one.", measure
)
