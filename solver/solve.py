"""The way in to solving. It loads numpy and the engines only when it is called."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from types import EllipsisType
from typing import Protocol

from solver import engines
from solver.model import validate
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.solution import Progress, Solution


class StopSignal(Protocol):
    def is_set(self) -> bool: ...


def solve(
    network: Network,
    *,
    hop_limit: int | EllipsisType | None = ...,
    disjoint_paths: int | None = None,
    engine: str = "auto",
    time_limit: float | None = 60.0,
    gap: float = 0.0,
    seed: int = 0,
    iterations: int | None = None,
    threads: int = 2,
    connectivity_cuts: bool = True,
    warm_start: Solution | None = None,
    known_bound: float = 0.0,
    on_progress: Callable[[Progress], None] | None = None,
    stop: StopSignal | None = None,
) -> Solution:
    """Find the cheapest plan, or the best one within the limits. Ctrl-C returns the best plan so far.

    The first call after an install compiles the solver. Meanwhile `on_progress` and Ctrl-C get an unproved plan.

    Args:
        hop_limit: H, in place of the network's. None lifts it.
        disjoint_paths: λ, in place of the network's.
        engine: One of `ENGINES`.
        time_limit: Seconds, model building included and the first compile apart. None lifts it.
        gap: Stop once the cost is proved within this share of the optimum: 0.01 is 1%.
        seed: Seeds the heuristic.
        iterations: The most moves that the heuristic makes.
        threads: How many cores `auto` may use.
        connectivity_cuts: False turns off step (ii) of `benders`.
        warm_start: An earlier solution, perhaps of a network that has since changed, to repair and start from.
        known_bound: A lower bound that the caller has already proved. If a plan refutes it, that is an error.
        on_progress: Called in the caller's thread when the plan or the bound improves, and twice a second.
        stop: Such as a `threading.Event`. Once it is set, the best plan so far is returned.
    """
    from solver.engines.support.search import Options
    from solver.running.cold_start import wait_for_kernels
    from solver.running.run import EngineRun
    from solver.running.warm_up import KernelLoading

    if hop_limit is not ...:
        network = replace(network, hop_limit=hop_limit)
    if disjoint_paths is not None:
        network = replace(network, disjoint_paths=disjoint_paths)
    if engine not in engines.ENGINES:
        hint = validate.suggestion(engine, engines.ENGINES)
        raise InputError(f"engine must be one of {', '.join(engines.ENGINES)}, not {engine!r}{hint}")
    if validate.amount(gap, "gap") >= 1:
        raise InputError(f"gap is a share of the cost and must be below 1 (0.01 is 1%), not {gap:g}")
    options = Options(
        seed=validate.count(seed, "seed", least=0),
        gap=gap,
        iterations=None if iterations is None else validate.count(iterations, "iterations"),
        threads=validate.count(threads, "threads"),
        connectivity_cuts=connectivity_cuts,
    )
    seconds = math.inf if time_limit is None or time_limit == math.inf else validate.amount(time_limit, "time_limit")
    known_bound = validate.amount(known_bound, "known_bound")
    run, is_stopped = EngineRun(network, engine, options), stop.is_set if stop else bool
    early = wait_for_kernels(KernelLoading(run.kernel_loaders), run, warm_start, on_progress, is_stopped)
    if early.stop_reason is not None:
        return early
    if early.has_plan and engine != "heuristic":  # The heuristic gives the same plan for the same seed, cold or warm.
        warm_start = early
    return run.solve(seconds, warm_start, known_bound, on_progress, is_stopped)


def warm_up(
    on_compile: Callable[[], None] | None = None,
    *,
    on_progress: Callable[[float], None] | None = None,
    stop: StopSignal | None = None,
) -> None:
    """Load the compiled inner loops for networks without rules. After an install they must be compiled first.

    Args:
        on_compile: Called once if they must be compiled.
        on_progress: Called a few times a second while they are, with the share that is done, from 0 to 1.
        stop: Once it is set, the call returns, and the compiler goes on in the background.
    """
    from solver.engines.plain.method import METHOD
    from solver.running.first_plan import load_first_plan_kernels
    from solver.running.warm_up import KernelLoading

    loading = KernelLoading((load_first_plan_kernels, *METHOD.kernel_loaders))
    while not loading.wait(0.2) and not (stop and stop.is_set()):
        if loading.is_compiling and on_compile:
            on_compile()
            on_compile = None
        if loading.is_compiling and on_progress:
            on_progress(loading.compiled_share)
