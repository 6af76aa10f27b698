"""Measures one solve in a process of its own, so that its memory is its own and a stuck solver can be ended."""

from __future__ import annotations

import multiprocessing
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path

import solver
from benchmarks.cases import Case
from solver import generate

HIGHS = "highs"

# How long past its limit a run may go. A baseline's overrun is not reported, so it is not waited for.
PATIENCE = 30.0
BASELINE_PATIENCE = 1.0


@dataclass(frozen=True)
class Job:
    case: Case
    engine: str
    limit: float
    connectivity_cuts: bool = True
    threads: int = 2


@dataclass(frozen=True)
class Moment:
    seconds: float
    cost: float | None
    bound: float


@dataclass(frozen=True)
class Result:
    limit: float
    seconds: float
    is_proved: bool = False
    cost: float | None = None
    bound: float = 0.0
    history: list[Moment] = field(default_factory=list)
    statistics: dict[str, int] = field(default_factory=dict)
    peak_megabytes: float | None = None
    failure: str | None = None

    @property
    def ending(self) -> str:
        return self.failure or ("proved" if self.is_proved else "limit")

    @property
    def counted_seconds(self) -> float:
        """A run without a proof counts at its limit."""
        return min(self.seconds, self.limit) if self.is_proved else self.limit

    @property
    def gap_percent(self) -> float | None:
        return 100 * max(0.0, 1 - self.bound / self.cost) if self.cost else self.cost

    def contradicts(self, cost: float | None) -> bool:
        """Whether the bound, or a proof that there is no plan, is refuted by a plan of this cost."""
        if cost is None:
            return False
        return self.bound > cost * (1 + 2e-6) or (self.is_proved and self.cost is None)


def measure(job: Job) -> Result:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(job, theirs), daemon=True)
    process.start()
    theirs.close()
    patience = BASELINE_PATIENCE if job.engine == HIGHS else PATIENCE
    try:
        if (early := ours.recv()) is not None:  # None says that the clock has started.
            return early
        return ours.recv() if ours.poll(job.limit + patience) else Result(job.limit, job.limit + patience)
    except EOFError:
        return Result(job.limit, 0.0, failure="crashed")
    finally:
        process.kill()
        process.join()
        ours.close()


def _work(job: Job, parent: Connection) -> None:
    try:
        parent.send(_run_highs(job, parent) if job.engine == HIGHS else _run_engine(job, parent))
    except solver.InputError as error:
        print(f"{job.case.name}: {error}", file=sys.stderr)
        parent.send(Result(job.limit, 0.0, failure="refused"))


def _run_highs(job: Job, parent: Connection) -> Result:
    from benchmarks import highs_mcf
    from solver.problem.conversion import to_problem

    model = highs_mcf.build(to_problem(job.case.network())[0])
    parent.send(None)
    start = time.perf_counter()
    is_proved, cost, bound = highs_mcf.solve(model, job.limit)
    return Result(job.limit, time.perf_counter() - start, is_proved, cost, bound)


def _run_engine(job: Job, parent: Connection) -> Result:
    from solver.engines.support.search import Options
    from solver.running.run import EngineRun
    from solver.running.warm_up import KernelLoading

    network = job.case.network()
    solver.solve(generate.region(6), engine=job.engine, time_limit=5)  # Loads what a planner would have loaded.
    KernelLoading(EngineRun(job.case.network(), job.engine, Options()).kernel_loaders).wait(3600)
    history: list[Moment] = []
    parent.send(None)
    start = time.perf_counter()
    solution = solver.solve(
        network,
        engine=job.engine,
        time_limit=job.limit,
        threads=job.threads,
        connectivity_cuts=job.connectivity_cuts,
        on_progress=lambda now: history.append(Moment(time.perf_counter() - start, now.cost, now.lower_bound)),
    )
    seconds, cost = time.perf_counter() - start, solution.cost.total if solution.cost else None
    history.append(Moment(seconds, cost, solution.lower_bound))
    is_proved = solution.status in (solver.Status.OPTIMAL, solver.Status.INFEASIBLE)
    return Result(job.limit, seconds, is_proved, cost, solution.lower_bound, history, solution.statistics, _peak())


def _peak() -> float | None:
    """This process's peak resident megabytes, where Linux tells them. `getrusage` would count the parent's too."""
    with suppress(OSError):
        for line in Path("/proc/self/status").read_text(encoding="ascii", errors="replace").splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) / 1024
    return None
