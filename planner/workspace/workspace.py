"""The one object that the page talks to."""

from __future__ import annotations

import os
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from planner import samples
from planner.workspace.archive import encode_archive
from planner.workspace.background.job_queue import JobQueue
from planner.workspace.commands import carry_out
from planner.workspace.conflicts import Sender
from planner.workspace.coordinator import Coordinator
from planner.workspace.edits import EDITS
from planner.workspace.notices import Notices
from planner.workspace.solve_runner import SolveRunner
from planner.workspace.storage.folder import DataFolder, default_folder
from planner.workspace.storage.stores import Storage
from planner.workspace.study_runners import SweepRunner, WhatIfRunner
from planner.workspace.visible_state import Outcome, Receipt, Result, State
from solver import HopplanError, InputError, Network
from solver.formats import json_text
from solver.model import validate

_RETRY_SECONDS = 2.0
_REMEMBERED_PAGES = 100
_ENVELOPE = ("number", "do", "seen")


class Workspace:
    """Opens the data folder, on `network` if one is given. Any thread may call it. Close it, or use ``with``."""

    def __init__(self, data_dir: str | os.PathLike[str] | None = None, network: Network | None = None) -> None:
        self._lock = threading.RLock()
        self._revision = time.time_ns() // 1_000_000  # So that a restart does not repeat a number.
        self._notices = Notices(first_id=self._revision)
        self._save_error: str | None = None
        self._saved_at = 0.0
        self._queues = [JobQueue(name, self._deliver) for name in ("run", "sweep", "what if")]
        solving, sweeping, asking = self._queues
        self._folder = DataFolder(Path(data_dir or default_folder()).expanduser().absolute(), self.notify)
        try:
            self._storage = storage = Storage(self._folder, self.notify)
            self._applied = dict(self._storage.acknowledged)
            self._outcomes: dict[str, dict[int, Outcome]] = {}
            runners = SolveRunner(storage, solving), SweepRunner(storage.sweeps, sweeping), WhatIfRunner(asking)
            self._coordinator = Coordinator(storage, self._notices, *runners)
            self._open_first(network)
        except BaseException:
            self._release()
            raise

    def _open_first(self, network: Network | None) -> None:
        documents, current = self._storage.networks.documents, self._storage.current_id
        if network is not None:
            self.do("open_network", network=network)
        elif documents:
            self.do("switch_network", id=current if current in documents else next(iter(documents)))
        else:
            sample, solution = samples.first_start()
            # The plan ships with its network, and the tests prove it.
            self.do("open_network", network=sample, solution=replace(solution, network_fingerprint=sample.fingerprint))

    def warm_up(self, on_compile: Callable[[], None] | None = None) -> None:
        """Start the solver's process now, and compile if need be, rather than at the first run."""
        with self._lock:
            self._queues[0].on_compile = on_compile
            self._queues[0].start()

    @property
    def data_dir(self) -> Path:
        return self._folder.path

    def state(self) -> State:
        """All that a page shows. It is cheap to ask for."""
        with self._lock:
            if self._save_error is not None and time.monotonic() > self._saved_at + _RETRY_SECONDS:
                self._save()
            storage, document, runner = self._storage, self._coordinator.document, self._coordinator.runner
            names = ((other.id, other.network.name) for other in storage.networks.documents.values())
            current = runner.result_for(document.network)
            compiling = [queue.compile_progress for queue in self._queues if queue.compile_progress is not None]
            return State(
                revision=self._revision,
                network_id=document.id,
                network=document.network,
                backdrop=document.content.backdrop,
                networks=tuple(sorted(names, key=lambda pair: pair[1].casefold())),
                can_undo=bool(document.undo_steps),
                can_redo=bool(document.redo_steps),
                settings=storage.settings,
                result=current or runner.result,
                is_result_current=current is not None,
                solving=runner.solving,
                solve_error=runner.error,
                is_compiling=bool(compiling),
                runs=storage.runs.newest_first(),
                sweep=self._coordinator.sweeps.sweep,
                what_if=self._coordinator.what_if.question,
                diagnosis=runner.diagnosis,
                cannot_open=runner.cannot_open,
                save_error=self._save_error,
                notices=self._notices.shown,
                notice_actions=self._notices.actions,
                compile_progress=max(compiling, default=None),
            )

    def result(self, run_id: str) -> Result:
        """A kept run's network, solution and progress."""
        with self._lock:
            return self._storage.runs.result(run_id)

    def archive(self) -> bytes:
        """The open network with its runs as one file, which the command ``open_archive`` opens."""
        with self._lock:
            document, runs = self._coordinator.document, []
            for run in reversed(self._storage.runs.newest_first(document.id)):
                with suppress(InputError):  # Its result is lost.
                    runs.append((run, self.result(run.id)))
            content, shown = document.content, self._storage.shown_runs.get(document.id)
        return encode_archive(content, runs, shown)

    def do(self, command: str, /, **arguments: Any) -> tuple[str, ...]:
        """Carry out one command from Python. Returns the ids that it created, or raises `HopplanError`."""
        with self._lock:
            try:
                return self._carry_out(command, arguments, Sender())
            finally:
                self._save()

    def submit(self, page: str, commands: Iterable[Mapping[str, Any]]) -> Receipt:
        """Carry out those of a page's numbered commands that are new, in order, and store their effects."""
        validate.text(page, "page")
        numbered = {
            validate.count(json_text.typed(command, dict, "a command").get("number"), "a command's number"): command
            for command in commands
        }
        with self._lock:
            known = self._outcomes.pop(page, {})
            for number, command in sorted(numbered.items()):
                if number > self._applied.get(page, 0):
                    known[number] = self._apply(page, number, command)
            if numbered:
                self._save()
            outcomes = {number: known.get(number, Outcome(number)) for number in sorted(numbered)}
            self._outcomes[page] = outcomes or known
            _keep_latest(self._outcomes)
            acknowledged = self._storage.acknowledged.get(page, 0)
            return Receipt(acknowledged, self._applied.get(page, 0), tuple(outcomes.values()))

    def _apply(self, page: str, number: int, command: Mapping[str, Any]) -> Outcome:
        name, sender = str(command.get("do")), Sender.of(page, command.get("seen"))
        arguments = {key: value for key, value in command.items() if key not in _ENVELOPE}
        # Edits in a row share one save. Other commands touch other files, and a kill must not fall between those.
        is_saved_alone = name not in EDITS and self._save_error is None
        if is_saved_alone:
            self._save()
        try:
            outcome = Outcome(number, self._carry_out(name, arguments, sender))
        except HopplanError as error:
            outcome = Outcome(number, refusal=str(error))
        except Exception as error:  # Unacknowledged, it would be resent for ever and block every later edit.
            traceback.print_exc()
            outcome = Outcome(number, refusal=f"That did not work ({type(error).__name__}: {error}).")
        self._applied.pop(page, None)
        self._applied[page] = number
        _keep_latest(self._applied)
        if is_saved_alone:
            self._save()
        return outcome

    def _carry_out(self, name: str, arguments: Mapping[str, Any], sender: Sender) -> tuple[str, ...]:
        if self._queues[0].is_closed:
            raise InputError("the planner has been closed")
        self._revision += 1
        self._coordinator.begin_command(sender, self._revision)
        try:
            return carry_out(self._coordinator, name, arguments)
        finally:
            self._notices.drop_outdated()

    def notify(self, text: str, is_still_true: Callable[[], bool] | None = None) -> None:
        """Show a notice in every page until it is dismissed, or `is_still_true` says no."""
        with self._lock:
            self._revision += 1
            self._notices.add(text, is_still_true)

    def _deliver(self, callback: Callable[[], None]) -> None:
        with self._lock:
            callback()
            self._notices.drop_outdated()
            self._revision += 1
            if self._save_error is None:
                self._save()

    def _save(self) -> None:
        cause = self._storage.save(self._applied)
        error = cause and f"Not saved: {cause}. Your work is still here, and saving is retried; export it to be safe."
        if error != self._save_error:
            self._revision += 1
        self._save_error, self._saved_at = error, time.monotonic()

    def close(self) -> None:
        """Keep a running solve's best plan, end the workers, and free the data folder."""
        with self._lock:
            if not self._queues[0].is_closed:
                self._coordinator.runner.stop()
                self._save()
        self._release()

    def _release(self) -> None:
        for queue in self._queues:
            queue.close()
        self._folder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _keep_latest(by_page: dict[str, Any]) -> None:
    for page in list(by_page)[:-_REMEMBERED_PAGES]:
        del by_page[page]
