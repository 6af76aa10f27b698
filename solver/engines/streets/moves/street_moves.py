"""The annealing loop. A move takes out some paths or lifts some cables, and is priced with its new routes."""

from __future__ import annotations

import numpy as np

from solver.engines.annealing.chance import below, exponential, uniform
from solver.engines.annealing.record_arrays import NONE
from solver.engines.streets.moves.cable_routes import is_within_reach, lay_all, straighten
from solver.engines.streets.moves.link_search import find_path
from solver.engines.streets.moves.serving import service_cost
from solver.engines.streets.moves.taking_out import Mover, lift_cables, link_at, take_out_paths
from solver.engines.streets.moves.trial import Saved, Trial, count_path, restore, save, set_laid, shuffle_in
from solver.numeric.arrays import Ints
from solver.numeric.compiled import kernel, subroutine, wide

LIFTING = 0.15  # the share of moves that keep all links


@kernel
def make_moves(trial: Trial, mover: Mover, current: Saved, best: Saved, count: int, work: int, heat: float) -> int:
    """Returns how many moves it made, which is fewer than `count` if they took more than `work`."""
    trial.streets.tariff.work = 0
    for made in range(count):
        if trial.streets.tariff.work > work:
            return made
        restore(trial, current)
        limit, service = current.summary.cost + heat * exponential(mover.stream), current.summary.service
        _draw_prices(trial, mover)
        if uniform(mover.stream) < LIFTING:
            lift_cables(trial, mover)
            keeping = 0.0
        else:
            service, keeping = take_out_paths(trial, mover, service), uniform(mover.stream)
        if _complete(trial, mover, limit - service, keeping):
            save(trial, current, service)
            if current.summary.cost < best.summary.cost * (1 - 1e-12):
                save(trial, best, service)
    return count


@kernel
def add_facility(trial: Trial, mover: Mover, current: Saved, facility: int, paths: Ints, tries: int) -> bool:
    """Open a facility whatever it costs: over the `paths` at first, whose rows are links up to a NONE."""
    for attempt in range(tries):
        restore(trial, current)
        _draw_prices(trial, mover)
        site = trial.sites[facility]
        site.is_open = site.is_waiting = site.is_changed = True
        for path in range(len(paths) if attempt < 2 else 0):
            for step in range(paths.shape[1]):
                if paths[path, step] != NONE:
                    trial.paths[facility, path, step], trial.hops[facility, path] = paths[path, step], step + 1
            count_path(trial, facility, path, wide(1))
        if attempt > 2:
            mover.search.distortion.noise *= attempt
            mover.search.distortion.barred = link_at(trial, mover, facility)
        if _complete(trial, mover, np.inf, 1.0):
            save(trial, current, service_cost(mover.serving, trial.sites, trial.streets.tariff))
            return True
    return False


@kernel
def evaluate(trial: Trial, mover: Mover, source: Saved, target: Saved) -> None:
    """Copy a plan with its costs, and without the cables that no path uses."""
    restore(trial, source)
    for cable in trial.cables[: trial.totals.num_cables]:
        set_laid(trial, cable, cable.uses > 0)
    save(trial, target, service_cost(mover.serving, trial.sites, trial.streets.tariff))


@subroutine
def _complete(trial: Trial, mover: Mover, limit: float, keeping: float) -> bool:
    """Find the missing paths, then the missing routes. Returns whether the plan holds, and costs at most `limit`."""
    order, stream, totals, count = mover.order, mover.stream, trial.totals, 0
    for facility in range(len(trial.hops)):
        if trial.sites[facility].is_waiting:
            count = shuffle_in(stream, order, count, facility)
    for facility in order[:count]:
        for path in range(trial.sites[facility].num_paths):
            if trial.hops[facility, path] == 0:
                if totals.cost > limit or not find_path(trial, mover.search, facility, path):
                    return False
                count_path(trial, facility, path, wide(1))
        trial.sites[facility].is_waiting = False
    if totals.cost > limit:
        return False
    is_laid = lay_all(trial, stream, order, limit, keeping)
    for section in trial.streets.sections:
        section.toll = 0.0
    trial.streets.tariff.work += len(trial.streets.sections) // 2
    # The cheapest routes may be too long, where those that the move chose are not.
    if is_laid and (trial.streets.tariff.trench_share > 0 or uniform(stream) < 0.5):
        straighten(trial)
    return is_laid and totals.cost <= limit and is_within_reach(trial)


@subroutine
def _draw_prices(trial: Trial, mover: Mover) -> None:
    """Each move sees its own distortion of the prices of links and sections. It is judged by the true ones."""
    stream, distortion, tariff, unit = mover.stream, mover.search.distortion, trial.streets.tariff, trial.totals.unit
    distortion.noise, distortion.salt = uniform(stream) ** 2, below(stream, 1 << 30)
    distortion.listed = 1.0 if uniform(stream) < 0.35 else uniform(stream)
    distortion.waiting = 1.0 if uniform(stream) < 0.3 else 0.2 + 0.8 * uniform(stream)
    distortion.surcharge, distortion.overlap = 1.5 * uniform(stream), unit * np.exp(6 * uniform(stream) - 3)
    distortion.follows_lp, distortion.barred = uniform(stream) < 0.3, NONE
    # The first cable in a street digs for those that follow, so it should not shy at the whole price.
    tariff.trench_share = min(1.0, max(0.0, 1.4 * uniform(stream) - 0.1))
    tariff.noise, tariff.salt = max(0.0, 1.5 * uniform(stream) - 1), below(stream, 1 << 30)
    tariff.if_taken = unit * np.exp(4.5 * uniform(stream) - 4)
