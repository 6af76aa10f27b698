"""Plans that follow streets: on shortest routes, with diverse streets, with trenches, and with both."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import solver
from benchmarks.cases import Case
from benchmarks.report import Row, Section
from benchmarks.settings import Settings
from solver import Network, Solution, generate
from solver.formats import ImportOptions, import_paths

TRENCH_IN_CABLES = 1.5  # the trench price, as a multiple of the link price
BASELINE_SECONDS = 10.0
MOVED_SECONDS = 2.0
VARIANTS = {"shortest": (False, False), "diverse": (True, False), "trenches": (False, True), "both": (True, True)}

Towns = dict[str, Callable[[], Network]]


def _usual(settings: Settings) -> Iterator[Row]:
    """A folder's towns are each NAME.json with the streets of NAME-streets.geojson."""
    layers = sorted(settings.folder.glob("*-streets.geojson")) if settings.folder else []
    towns: Towns = {path.name.removesuffix("-streets.geojson"): partial(_read, path) for path in layers}
    size = {"sites": 6, "streets": 40} if settings.quick else {}
    for seed in range(settings.seed, settings.seed + 3):
        towns[f"town-{seed}"] = partial(generate.town, **size, seed=seed)
    return _rows(settings, towns, usual_limit=30.0)


def _large(settings: Settings) -> Iterator[Row]:
    sites, clients, streets = (8, 40, 100) if settings.quick else (150, 5_000, 50_000)
    city = partial(generate.town, sites, clients=clients, streets=streets, seed=settings.seed)
    return _rows(settings, {"city": city}, usual_limit=20.0)


def _read(layer: Path) -> Network:
    nodes = layer.with_name(layer.name.replace("-streets.geojson", ".json"))
    return import_paths(nodes, options=ImportOptions(streets=str(layer))).network


def _variant(load: Callable[[], Network], name: str) -> Network:
    network, (is_diverse, has_trenches) = load(), VARIANTS[name]
    trench_price = TRENCH_IN_CABLES * network.pricing.link_per_distance * has_trenches
    return network.with_settings(diverse_streets=is_diverse, trench_per_distance=trench_price)


def _rows(settings: Settings, towns: Towns, usual_limit: float) -> Iterator[Row]:
    from solver.streets.cabling import Cabling

    networks = {name: _variant(load, "shortest") for name, load in towns.items()}
    cases = {
        Case(f"{name} {variant}", town.hop_limit, town.disjoint_paths, partial(_variant, towns[name], variant)): name
        for name, town in networks.items()
        for variant in VARIANTS
    }
    baselines: dict[str, Solution] = {}
    for case in settings.select(list(cases)):
        name, network = cases[case], case.network()
        if name not in baselines:
            baselines[name] = solver.solve(networks[name], time_limit=BASELINE_SECONDS)
        cabling, cost = Cabling(network, baselines[name]), baselines[name].cost
        afterwards = cost.total + network.pricing.trench_per_distance * cabling.trench_length if cost else None
        run = settings.run_auto(case, usual_limit)
        yield {
            "Network": case.name,
            "Baseline": afterwards,
            "Exposed in it": len(cabling.exposed),
            "Cost": run.cost,
            "Of baseline %": 100 * run.cost / afterwards if run.cost and afterwards else None,
            "Gap %": run.gap_percent,
            "First plan s": next((moment.seconds for moment in run.history if moment.cost is not None), None),
            "Seconds": run.seconds,
            "Ended": run.ending,
            "Peak MB": run.peak_megabytes,
            "Moved s": _seconds_after_a_move(network),
        }


def _seconds_after_a_move(network: Network) -> float | None:
    """Until a warm start gives a plan, once an open facility has moved to where a client is."""
    before = solver.solve(network, engine="heuristic", iterations=100)
    if not (before.open and network.clients):
        return None
    solver.solve(network, time_limit=0.01)  # Loads what a planner would have loaded.
    target = network.clients[0]
    nodes = tuple(
        replace(node, x=target.x, y=target.y) if node.id == before.open[0] else node for node in network.nodes
    )
    times, start = [], time.perf_counter()
    solver.solve(
        replace(network, nodes=nodes),
        warm_start=before,
        time_limit=MOVED_SECONDS,
        on_progress=lambda now: times.append(time.perf_counter() - start) if now.cost is not None else None,
    )
    return min(times, default=None)


_NOTE = (
    "The baseline is the plan for shortest routes, with its trenches priced afterwards. One avoidable dig cuts off "
    f"each of its exposed facilities. A trench costs {TRENCH_IN_CABLES:g} times as much as a cable. "
    '"Moved" is the time to a plan after an open facility moves.'
)
TOWNS = Section("Plans that follow streets", _NOTE, _usual)
CITY = Section("A large town", f"About 50,000 streets, 150 sites and 5,000 clients. {_NOTE}", _large)
