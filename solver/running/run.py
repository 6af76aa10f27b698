"""One run: the engine works in a thread of its own, while the caller's thread checks, reports and keeps time."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from solver import engines
from solver.check import check
from solver.engines.support.method import Method
from solver.engines.support.search import Options, Search
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.solution import OPTIMALITY_TOLERANCE, Progress, Solution, Status, StopReason
from solver.problem import Plan
from solver.problem.conversion import to_problem
from solver.problem.naming import earlier_paths, to_solution
from solver.problem.plan import PathsByFacility
from solver.running.first_plan import load_first_plan_kernels
from solver.running.pipeline import run_engine
from solver.running.tidy import with_short_paths

POLL_SECONDS = 0.02
HEARTBEAT_SECONDS = 0.5
# An engine inside a long LP cannot be interrupted. After this long it is left to end by itself.
GRACE_SECONDS = 0.2
TIDY_SECONDS = 0.1
# A very large last plan needs time set aside. To tidy and check it takes about this many times the first plan's check.
FINISH_IN_CHECKS = 1.5
NO_DIVERSE_ROUTES = (
    "No routes keep the paths of every needed facility in different streets. A plan exists without diverse streets."
)


class EngineRun:
    def __init__(self, network: Network, engine: str, options: Options) -> None:
        self.network, self.options = network, options
        self.no_plan = Solution(Status.UNKNOWN, engine, network.hop_limit, network.disjoint_paths)
        module = engines.load(engine)
        self._started = time.monotonic()
        problem, self._numbering = to_problem(network)
        self._setup_seconds = time.monotonic() - self._started
        self._method: Method = module.method_for(problem)
        if unsupported := sorted(problem.rules - self._method.rules):
            raise InputError(f"the engine {engine} cannot honour {', '.join(unsupported)}; use the engine auto")
        self.kernel_loaders = (load_first_plan_kernels, *self._method.kernel_loaders)
        self._search = Search(problem, options)
        self._known_bound = 0.0
        self._plan: Plan | None = None
        self._checked = self.no_plan
        self._failure: BaseException | None = None
        self._has_ended = threading.Event()

    def solve(
        self,
        time_limit: float,
        warm_start: Solution | None,
        known_bound: float,
        on_progress: Callable[[Progress], None] | None,
        is_stopped: Callable[[], bool],
    ) -> Solution:
        search, self._known_bound = self._search, known_bound
        self._started = time.monotonic() - self._setup_seconds  # Building the arrays counts, and loading code does not.
        search.deadline = self._started + time_limit
        search.offer_bound(known_bound)
        earlier = earlier_paths(search.problem, self._numbering, warm_start) if warm_start else None
        threading.Thread(target=self._work, args=(earlier,), name="hopplan-engine").start()
        try:
            is_interrupted = self._watch(on_progress, is_stopped)
        except KeyboardInterrupt:
            is_interrupted = True
        finally:
            search.cancel()
        self._has_ended.wait(GRACE_SECONDS)
        if self._failure is not None:
            raise self._failure
        reported, tidy_until = self._plan, time.monotonic() + TIDY_SECONDS
        bound, plan = search.bound, search.plan
        plan = plan and with_short_paths(search.problem, plan, lambda: time.monotonic() > tidy_until)
        solution = replace(self._snapshot(bound, plan), stop_reason=self._stop_reason(is_interrupted))
        if solution.status is Status.INFEASIBLE:
            from solver.diagnose import diagnose

            reasons = diagnose(self.network, should_stop=lambda: is_stopped() or not search.seconds_left).reasons
            if not reasons and self.network.diverse_streets:  # The diagnosis knows every rule but this one.
                reasons = [NO_DIVERSE_ROUTES]
            solution = replace(solution, reasons=reasons, seconds=time.monotonic() - self._started)
        if on_progress:
            on_progress(Progress(solution, is_new_plan=self._plan is not reported))
        return solution

    def _work(self, earlier: PathsByFacility | None) -> None:
        try:
            run_engine(self._method, self._search, earlier)
        except BaseException as failure:
            self._failure = failure
        finally:
            self._has_ended.set()

    def _watch(self, on_progress: Callable[[Progress], None] | None, is_stopped: Callable[[], bool]) -> bool:
        """Report until the engine or the time ends. Returns whether the caller stopped the run."""
        search, bound, last_report, next_report = self._search, 0.0, 0.0, 0.0
        while not self._has_ended.wait(POLL_SECONDS) and search.seconds_left:
            if is_stopped():
                return True
            now, is_new_plan = time.monotonic(), search.plan is not self._plan
            is_due = is_new_plan or now > last_report + (0.1 if search.bound > bound else HEARTBEAT_SECONDS)
            is_first_plan = is_new_plan and self._plan is None
            if (is_first_plan or (on_progress and is_due and now >= next_report)) and search.bound < math.inf:
                bound = search.bound
                solution = self._snapshot(bound, search.plan)
                if is_first_plan:
                    search.deadline -= max(0.0, FINISH_IN_CHECKS * (time.monotonic() - now) - TIDY_SECONDS)
                if on_progress:
                    on_progress(Progress(solution, is_new_plan))
                # Checking a large plan holds the GIL, so it gets a tenth of the time at most.
                last_report, next_report = now, now + min(1.0, 10 * (time.monotonic() - now))
        return False

    def _snapshot(self, bound: float, plan: Plan | None) -> Solution:
        """The plan, checked, and what the bound proves of it."""
        search = self._search
        if plan is not None and plan is not self._plan:
            solution = to_solution(search.problem, self._numbering, plan, self._checked.engine)
            check(self.network, solution)
            self._checked, self._plan = solution, plan
        cost = self._checked.cost
        if cost is not None and cost.total < self._known_bound * (1 - OPTIMALITY_TOLERANCE):
            raise InputError(
                f"known_bound is {self._known_bound:g}, but this network has a plan that costs {cost.total:g}"
            )
        if cost is None:
            status, bound = (Status.INFEASIBLE, 0.0) if bound == math.inf else (Status.UNKNOWN, bound)
        else:
            status, bound = Status.OPTIMAL if proves(bound, cost.total) else Status.FEASIBLE, min(bound, cost.total)
        seconds, statistics = time.monotonic() - self._started, dict(search.statistics)
        return replace(
            self._checked,
            status=status,
            lower_bound=bound,
            seconds=seconds,
            statistics=statistics,
            network_fingerprint=self.network.fingerprint,
        )

    def _stop_reason(self, is_interrupted: bool) -> StopReason:
        if proves(self._search.bound, self._search.cost):
            return StopReason.PROVED
        if self._search.is_within_gap:
            return StopReason.GAP
        if is_interrupted:
            return StopReason.INTERRUPTED
        # SCIP's own clock may end a run a moment before ours.
        return StopReason.ITERATION_LIMIT if self._search.seconds_left > 0.1 else StopReason.TIME_LIMIT


def proves(bound: float, cost: float) -> bool:
    return bound >= cost * (1 - 0.9 * OPTIMALITY_TOLERANCE)
