"""The kept runs. Their lines are always in memory, and a few of their results."""

from __future__ import annotations

import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from planner.workspace.change_summary import summarise_changes
from planner.workspace.same_problem import is_same_problem, problem_key
from planner.workspace.storage.folder import File, new_id
from planner.workspace.storage.network_text import NetworkText
from planner.workspace.storage.save_queue import Fields, SaveQueue
from planner.workspace.storage.stored_records import decode_result, decode_run, encode_result
from planner.workspace.visible_state import Origin, Result, Run
from solver import InputError, Network, Solution, Status

AUTOMATIC_RUNS = 20  # how many of a network's runs are kept that were not started by hand, named or given a note
_CACHED_RESULTS = 4


def outcome_fields(solution: Solution) -> dict[str, Any]:
    """The fields of a `Run` that repeat its solution."""
    names = ("hop_limit", "disjoint_paths", "engine", "status", "lower_bound", "seconds")
    return {name: getattr(solution, name) for name in names} | {"total": solution.cost and solution.cost.total}


class RunStore:
    def __init__(self, queue: SaveQueue, text: NetworkText) -> None:
        self._queue, self._text = queue, text
        self._runs: dict[str, Run] = {}
        self._results: dict[str, Result] = {}
        self._streets: dict[str, str | None] = {}  # by run id: the file of its streets
        self._last_numbers: dict[str, int] = {}  # by network id
        for run_id in queue.folder.ids("run"):
            stored = queue.folder.read(
                File("run", run_id), lambda fields: (decode_run(fields["run"]), fields.get("streets"))
            )
            if stored:
                self._runs[run_id], self._streets[run_id] = replace(stored[0], id=run_id), stored[1]
                text.note_use(File("result", run_id), stored[1])
                self._note_number(stored[0])

    def _note_number(self, run: Run) -> None:
        self._last_numbers[run.network_id] = max(self._last_numbers.get(run.network_id, 0), run.number)

    def __contains__(self, run_id: object) -> bool:
        return run_id in self._runs

    def __getitem__(self, run_id: object) -> Run:
        if not isinstance(run_id, str) or run_id not in self._runs:
            raise InputError("that run is no longer kept")
        return self._runs[run_id]

    def newest_first(self, network_id: str | None = None) -> tuple[Run, ...]:
        runs = (run for run in self._runs.values() if network_id in (None, run.network_id))
        return tuple(sorted(runs, key=lambda run: (-run.finished_at, -run.number)))

    def add(self, network_id: str, result: Result, origin: Origin, time_limit: float | None) -> Result:
        """Keep the result as a new run, and return it with its run's id."""
        earlier = self.newest_first(network_id)[:1]
        run = Run(
            id=new_id(),
            number=self._last_numbers.get(network_id, 0) + 1,
            name="",
            origin=origin,
            finished_at=max([time.time(), *(each.finished_at for each in earlier)]),  # A clock may be set back.
            network_id=network_id,
            network_name=result.network.name,
            time_limit=time_limit,
            currency=result.network.currency,
            **outcome_fields(result.solution),
        )
        for previous in earlier:
            with suppress(InputError):  # Its result is lost.
                changes = summarise_changes(self.result(previous.id).network, result.network)
                run = replace(run, changes=tuple(changes), changes_since=previous.number)
        return self.put(run, result)

    def put(self, run: Run, result: Result) -> Result:
        """Keep a run as it is, or replace the one with its id."""
        kept = self._results[run.id] = replace(result, run_id=run.id)
        file = File("result", run.id)

        def fields() -> Fields:
            encoded = self._text.encode(kept.network, file)
            self._streets[run.id] = encoded["streets"]
            return encoded | encode_result(kept)

        self._queue.put(file, fields)
        self.update(replace(run, problem_key=problem_key(result.network), **outcome_fields(result.solution)))
        return kept

    def update(self, run: Run) -> None:
        self._runs[run.id] = run
        self._note_number(run)
        self._queue.put(File("run", run.id), lambda: {"run": asdict(run), "streets": self._streets.get(run.id)})

    def delete(self, run_id: str) -> None:
        del self._runs[run_id]
        self._results.pop(run_id, None)
        self._streets.pop(run_id, None)
        self._text.note_use(File("result", run_id), None)
        self._queue.discard(File("run", run_id), File("result", run_id))

    def delete_old_automatic(self, network_id: str, spared: Collection[str]) -> None:
        runs = self.newest_first(network_id)
        for run in [run for run in runs if run.origin is not Origin.MANUAL and not run.name + run.note][
            AUTOMATIC_RUNS:
        ]:
            if run.id not in spared:
                self.delete(run.id)

    def result(self, run_id: object) -> Result:
        run = self[run_id]
        result = self._results.pop(run.id, None) or self._load(run)
        self._results[run.id] = result
        self.trim_cache()
        return result

    def _load(self, run: Run) -> Result:
        file = File("result", run.id)

        def decode(fields: Fields) -> Result:
            # Version 1 does not say whether the bound is proved. It is, unless the plan came from a file.
            return decode_result(
                {"is_proved": run.origin is not Origin.OPENED} | fields, self._text.decode(fields, file)
            )

        stored = self._queue.folder.read(file, decode)
        if stored is None or (self._streets.get(run.id) and not stored.network.streets):
            raise InputError(f"the stored result of {run.title!r} is damaged or missing; solve again")
        return replace(stored, run_id=run.id)

    def trim_cache(self) -> None:
        for run_id in list(self._results)[:-_CACHED_RESULTS]:
            if File("result", run_id) not in self._queue:
                del self._results[run_id]

    def best_for(self, network_id: str, network: Network) -> Result | None:
        """The best result among this network's runs that solved it as it is now."""
        requirement = network.hop_limit, network.disjoint_paths
        runs = [run for run in self.newest_first(network_id) if (run.hop_limit, run.disjoint_paths) == requirement]
        key = problem_key(network) if runs else None
        for run in sorted((run for run in runs if run.problem_key in (None, key)), key=_worth):
            with suppress(InputError):
                result = self.result(run.id)
                if run.problem_key is None:  # Version 1 stored none.
                    self._runs[run.id] = replace(run, problem_key=problem_key(result.network))
                if run.status is not Status.UNKNOWN and is_same_problem(result.network, network):
                    return result
        return None


def _worth(run: Run) -> tuple[bool, float]:
    """Proved results sort first, and then the cheapest."""
    is_proved = run.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return not is_proved, 0.0 if is_proved or run.total is None else run.total
