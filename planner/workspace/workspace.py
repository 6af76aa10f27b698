"""The one object that the page talks to."""

from __future__ import annotations

import os
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from planner import samples
from planner.workspace.background.lane import Lane
from planner.workspace.commands import carry_out
from planner.workspace.conflicts import Sender
from planner.workspace.desk import Desk
from planner.workspace.edits import EDITS
from planner.workspace.folder import DataFolder, default_folder
from planner.workspace.library import Library
from planner.workspace.runner import Runner
from planner.workspace.state import Notice, Outcome, Receipt, Result, State
from planner.workspace.studies import Asker, Sweeper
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
        self._notices: tuple[Notice, ...] = ()
        self._save_error: str | None = None
        self._saved_at = 0.0
        self._lanes = solving, sweeping, asking = [Lane(name, self._deliver) for name in ("run", "sweep", "what if")]
        self._folder = DataFolder(Path(data_dir or default_folder()).expanduser().absolute(), self.notify)
        try:
            self._library = Library(self._folder)
            self._applied = dict(self._library.acknowledged)
            self._outcomes: dict[str, dict[int, Outcome]] = {}
            self._desk = Desk(self._library, Runner(self._library, solving), Sweeper(sweeping), Asker(asking))
            self._open_first(network)
        except BaseException:
            self._release()
            raise

    def _open_first(self, network: Network | None) -> None:
        documents, current = self._library.documents, self._library.current_id
        if network is not None:
            self.do("open_network", network=network)
        elif documents:
            self.do("switch_network", id=current if current in documents else next(iter(documents)))
        else:
            sample, solution = samples.first_start()
            self.do("open_network", network=sample, solution=solution)

    def warm_up(self, on_compile: Callable[[], None] | None = None) -> None:
        """Start the solver's process now, and compile if need be, rather than at the first run."""
        with self._lock:
            self._lanes[0].on_compile = on_compile
            self._lanes[0].start()

    @property
    def data_dir(self) -> Path:
        return self._folder.path

    def state(self) -> State:
        with self._lock:
            if self._save_error is not None and time.monotonic() > self._saved_at + _RETRY_SECONDS:
                self._save()
            library, document, runner = self._library, self._desk.document, self._desk.runner
            names = ((other.id, other.network.name) for other in library.documents.values())
            return State(
                revision=self._revision,
                network_id=document.id,
                network=document.network,
                backdrop=document.draft.backdrop,
                networks=tuple(sorted(names, key=lambda pair: pair[1].casefold())),
                can_undo=document.can_undo,
                can_redo=document.can_redo,
                settings=library.settings,
                result=runner.result,
                is_result_current=runner.is_result_for(document.network),
                solving=runner.solving,
                solve_error=runner.error,
                is_compiling=any(lane.is_compiling for lane in self._lanes),
                runs=library.newest_runs(),
                sweep=self._desk.sweeper.sweep,
                what_if=self._desk.asker.question,
                diagnosis=runner.diagnosis,
                cannot_open=runner.cannot_open,
                save_error=self._save_error,
                notices=self._notices,
            )

    def result(self, run_id: str) -> Result:
        """A kept run's network, solution and progress."""
        with self._lock:
            return self._library.result(run_id)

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
            acknowledged = self._library.acknowledged.get(page, 0)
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
        if self._lanes[0].is_closed:
            raise InputError("the planner has been closed")
        self._revision += 1
        if name == "dismiss_notice":
            self._notices = tuple(notice for notice in self._notices if notice.id != arguments.get("id"))
            return ()
        self._desk.attend(sender, self._revision)
        return carry_out(self._desk, name, arguments)

    def notify(self, text: str) -> None:
        """Show a notice in every page until it is dismissed."""
        with self._lock:
            self._revision += 1
            if all(notice.text != text for notice in self._notices):
                self._notices += (Notice(self._revision, text),)

    def _deliver(self, callback: Callable[[], None]) -> None:
        with self._lock:
            callback()
            self._revision += 1
            if self._save_error is None:
                self._save()

    def _save(self) -> None:
        cause = self._library.save(self._applied)
        error = cause and f"Not saved: {cause}. Your work is still here, and saving is retried; export it to be safe."
        if error != self._save_error:
            self._revision += 1
        self._save_error, self._saved_at = error, time.monotonic()

    def close(self) -> None:
        """Keep a running solve's best plan, end the workers, and free the data folder."""
        with self._lock:
            if not self._lanes[0].is_closed:
                self._desk.runner.stop()
                self._save()
        self._release()

    def _release(self) -> None:
        for lane in self._lanes:
            lane.close()
        self._folder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _keep_latest(by_page: dict[str, Any]) -> None:
    for page in list(by_page)[:-_REMEMBERED_PAGES]:
        del by_page[page]
