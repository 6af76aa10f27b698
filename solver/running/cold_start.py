"""Gives a plan while the compiler is still at work.

A second process runs the same heuristic as plain Python, about a hundred times slower. Its plans pass the checker like
any other, and its bounds are dropped, so no proof rests on it.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace

from solver.engines.support.search import Options
from solver.model.network import Network
from solver.model.solution import Progress, Solution, Status, StopReason
from solver.running.child_process import ChildProcess
from solver.running.run import HEARTBEAT_SECONDS, POLL_SECONDS, EngineRun
from solver.running.warm_up import KernelLoading

# After its first plan the uncompiled search goes on this long, and then leaves its core to the compiler.
IMPROVING_SECONDS = 1.5


def wait_for_kernels(
    loading: KernelLoading,
    run: EngineRun,
    warm_start: Solution | None,
    on_progress: Callable[[Progress], None] | None,
    is_stopped: Callable[[], bool],
) -> Solution:
    """Returns the best plan found meanwhile, if any. It has a `stop_reason` if the caller stopped the wait."""
    started, last_report = time.monotonic(), -math.inf
    best, uncompiled, has_tried = run.no_plan, None, False
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        while not loading.wait(POLL_SECONDS):
            if is_stopped():
                break
            if not loading.is_compiling:
                continue
            if not has_tried:
                has_tried = True
                with suppress(OSError):
                    child = ChildProcess(_search, run.network, run.options, warm_start, env={"NUMBA_DISABLE_JIT": "1"})
                    uncompiled = stack.enter_context(child)
            found, now = uncompiled.latest if uncompiled else None, time.monotonic()
            is_new_plan = found is not None and found.cost != best.cost
            if found is not None and is_new_plan:
                best = replace(found, engine=best.engine, status=Status.FEASIBLE, lower_bound=0.0, stop_reason=None)
            if on_progress and (is_new_plan or now > last_report + HEARTBEAT_SECONDS):
                on_progress(Progress(best := replace(best, seconds=now - started), is_new_plan, loading.compiled_share))
                last_report = now
        else:
            return best
    return replace(best, seconds=time.monotonic() - started, stop_reason=StopReason.INTERRUPTED)


def _search(send: Callable[[Solution], None], network: Network, options: Options, warm_start: Solution | None) -> None:
    deadline = math.inf

    def relay(progress: Progress) -> None:
        nonlocal deadline
        if progress.is_new_plan:
            deadline = min(deadline, time.monotonic() + IMPROVING_SECONDS)
            send(progress.solution)

    EngineRun(network, "heuristic", options).solve(
        math.inf, warm_start, 0.0, relay, lambda: time.monotonic() > deadline
    )
