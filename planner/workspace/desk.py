"""The open network and the work on it. Each public method but `carry_out` is a command."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from itertools import count
from typing import Any

from planner import samples
from planner.workspace.calls import call
from planner.workspace.conflicts import RecentEdits, Sender
from planner.workspace.document import Backdrop, Document, Draft, is_same_problem
from planner.workspace.edits import EDITS
from planner.workspace.edits.common import find
from planner.workspace.edits.settings import as_network, checked_name
from planner.workspace.library import Library
from planner.workspace.runner import Runner, require_solvable
from planner.workspace.state import Origin, Result, Settings
from planner.workspace.studies import Asker, Sweeper
from solver import InputError, Kind, Network, Solution, check, validate

COMMANDS: dict[str, Callable[..., None]] = {}


def command(method: Callable[..., None]) -> Callable[..., None]:
    COMMANDS[method.__name__] = method
    return method


class Desk:
    def __init__(self, library: Library, runner: Runner, sweeper: Sweeper, asker: Asker) -> None:
        self.library = library
        self.runner = runner
        self.sweeper = sweeper
        self.asker = asker
        self._recent = RecentEdits()
        self._sender = Sender()
        self._revision = 0
        self._switched_by: str | None = None

    @property
    def document(self) -> Document:
        return self._find(self.library.current_id)

    def carry_out(self, name: object, arguments: Mapping[str, Any], sender: Sender, revision: int) -> tuple[str, ...]:
        """Returns the ids that an edit created."""
        self._sender, self._revision = sender, revision
        if isinstance(name, str) and name in EDITS:
            document = self._target()
            edited = call(EDITS[name], arguments, document.network)
            self._edit(document, document.draft._replace(network=edited.network))
            return edited.created
        if not isinstance(name, str) or name not in COMMANDS:
            raise InputError(f"there is no command {name!r}{validate.suggestion(name, [*EDITS, *COMMANDS])}")
        call(COMMANDS[name], arguments, self)
        return ()

    # Editing

    def _target(self) -> Document:
        """The network on the sender's screen, even if another tab has just opened a different one."""
        if self._sender.network_id is None or self._switched_by == self._sender.page:
            return self.document
        return self._find(self._sender.network_id)

    def _edit(self, document: Document, draft: Draft, apply: Callable[[], None] | None = None) -> None:
        before = document.draft
        if draft == before and apply is None:
            return
        self._recent.admit(self._sender, document.id, before, draft, self._revision)
        apply() if apply else document.change(draft)
        self.library.note_edit(document, before.backdrop)
        if document is self.document and not is_same_problem(before.network, draft.network):
            self.asker.clear()
            self.runner.error = None
            self._auto_solve()
            self.runner.explain(document)

    def _auto_solve(self) -> None:
        if self.library.settings.auto_solve:
            try:
                self.runner.start(self.document, Origin.AUTO)
            except InputError as error:
                self.runner.stop(is_superseded=True)
                self.runner.error = str(error)

    @command
    def undo(self) -> None:
        document = self._target()
        self._edit(document, document.peek(back=True), lambda: document.step(back=True))

    @command
    def redo(self) -> None:
        document = self._target()
        self._edit(document, document.peek(back=False), lambda: document.step(back=False))

    @command
    def set_backdrop(self, outline: Backdrop) -> None:
        document = self._target()
        self._edit(document, document.draft._replace(backdrop=json.loads(json.dumps(outline))))

    # Named networks

    def _find(self, network_id: object) -> Document:
        if not isinstance(network_id, str) or network_id not in self.library.documents:
            raise InputError("that network has been deleted")
        return self.library.documents[network_id]

    def _add(self, draft: Draft, name: str) -> None:
        taken = {document.network.name for document in self.library.documents.values()}
        names = (name if number == 1 else f"{name} {number}" for number in count(1))
        network = replace(draft.network, name=next(free for free in names if free not in taken))
        self.switch_network(self.library.add_document(draft._replace(network=network)).id)

    @command
    def switch_network(self, id: str) -> None:
        document = self._find(id)
        self.runner.stop()
        self.sweeper.clear()
        self.asker.clear()
        self.library.current_id, self._switched_by = id, self._sender.page
        self.library.note_index()
        self.runner.show(None, document)
        with contextlib.suppress(InputError):  # It has no run, or the run was lost: the network opens all the same.
            self.runner.show(self.library.result(self.library.shown_runs.get(id)), document)
        if not self.runner.is_result_for(document.network):
            self._auto_solve()

    @command
    def new_network(self, name: str = "Untitled") -> None:
        self._add(Draft(Network()), checked_name(name))

    @command
    def open_network(self, network: Network | Mapping[str, Any], solution: Solution | None = None) -> None:
        network = as_network(network)
        if solution is not None and not isinstance(solution, Solution):
            raise InputError("solution must be a Solution")
        if solution is not None and solution.has_plan:
            check(network, solution)
            network = replace(network, hop_limit=solution.hop_limit, disjoint_paths=solution.disjoint_paths)
        for document in self.library.documents.values():
            if document.network.name.startswith(network.name) and is_same_problem(document.network, network):
                self.switch_network(document.id)
                break
        else:
            self._add(Draft(network), network.name.strip() or "Untitled")
        if solution is not None and (self.runner.solving or not self.runner.is_result_for(network)):
            self._keep(solution, Origin.OPENED)

    @command
    def open_sample(self, name: str) -> None:
        self.open_network(samples.load(validate.text(name, "name")))

    @command
    def duplicate_network(self, id: str | None = None) -> None:
        document = self._target() if id is None else self._find(id)
        result = self.runner.result if document is self.document else None
        self._add(document.draft, f"{document.network.name} copy")
        if result is not None and is_same_problem(result.network, document.network):
            self._keep(result.solution, Origin.OPENED)

    @command
    def rename_network(self, name: str, id: str | None = None) -> None:
        document = self._target() if id is None else self._find(id)
        self._edit(document, document.draft._replace(network=replace(document.network, name=checked_name(name))))

    @command
    def delete_network(self, id: str) -> None:
        if self._find(id) is self.document:
            others = [other for other in self.library.documents if other != id]
            self.switch_network(others[-1]) if others else self.new_network()
        self.library.delete_document(id)

    # Runs

    @command
    def set_settings(self, fields: Mapping[str, Any]) -> None:
        before = self.library.settings
        if not isinstance(fields, Mapping):
            raise InputError("fields must be an object")
        self.library.settings = call(Settings, {**asdict(before), **fields})
        self.library.note_index()
        if self.library.settings != before and not self.runner.is_result_for(self.document.network):
            self._auto_solve()

    @command
    def solve(self) -> None:
        self.runner.start(self.document, Origin.MANUAL)
        self.asker.clear()

    @command
    def stop(self) -> None:
        was_solving, before = self.runner.solving is not None, self.runner.result
        self.runner.stop()
        if was_solving and self.runner.result is before:
            self.runner.error = "Stopped before a plan was found."

    @command
    def rename_run(self, id: str, name: str) -> None:
        name = validate.text(name, "the name", may_be_empty=True).strip()
        self.library.update_run(replace(self.library.run(id), name=name))

    @command
    def delete_run(self, id: str) -> None:
        self.library.delete_run(self.library.run(id).id)
        if self.runner.result is not None and self.runner.result.run_id == id:
            self.runner.result = replace(self.runner.result, run_id=None)

    @command
    def restore_run(self, id: str) -> None:
        run, result = self.library.run(id), self.library.result(id)
        if run.network_id not in self.library.documents:
            self._add(Draft(result.network), result.network.name)
            self.library.update_run(replace(run, network_id=self.document.id))
        elif run.network_id != self.document.id:
            self.switch_network(run.network_id)
        self._put_on_canvas(result.network)
        self.runner.show(result, self.document)
        self.library.show_run(self.document.id, id)
        if run.origin is Origin.MANUAL or run.origin is Origin.AUTO:
            self.set_settings({"engine": run.engine, "time_limit": run.time_limit})

    def _put_on_canvas(self, network: Network) -> None:
        """An undoable edit, for a network whose plan is known already."""
        document = self.document
        self._edit(document, document.draft._replace(network=replace(network, name=document.network.name)))
        self.runner.stop(is_superseded=True)

    def _keep(self, solution: Solution, origin: Origin) -> None:
        self.runner.stop(is_superseded=True)
        kept = self.library.add_run(self.document.id, Result(self.document.network, solution), origin, None)
        self.runner.show(kept, self.document)

    # Studies

    @command
    def start_sweep(self, hop_limits: list, disjoint_paths: list, time_limit: float | None = None) -> None:
        require_solvable(self.document.network)
        settings = self.library.settings
        settings = settings if time_limit is None else replace(settings, time_limit=time_limit)
        self.sweeper.start(self.document.network, hop_limits, disjoint_paths, settings)

    @command
    def stop_sweep(self) -> None:
        self.sweeper.stop()

    @command
    def show_cell(self, hop_limit: int | None, disjoint_paths: int) -> None:
        network = replace(self.document.network, hop_limit=hop_limit, disjoint_paths=disjoint_paths)
        sweep, cell = self.sweeper.sweep, (network.hop_limit, network.disjoint_paths)
        if sweep is None or cell not in sweep.cells:
            raise InputError("that cell has not been solved")
        if not sweep.is_for(network):
            raise InputError("the network has changed since this sweep; run the sweep again")
        self._put_on_canvas(network)
        if self.runner.result is None or self.runner.result.solution is not sweep.cells[cell]:
            self._keep(sweep.cells[cell], Origin.SWEEP)

    @command
    def what_if_open(self, facility: str) -> None:
        if find(self.document.network, facility).kind is not Kind.FACILITY:
            raise InputError(f"{facility!r} is not a facility")
        result = self.runner.result
        if result is None or not result.solution.has_plan or not self.runner.is_result_for(self.document.network):
            raise InputError("solve first: the answer is the extra cost over the current plan")
        self.asker.ask(result, facility, self.library.settings)

    @command
    def clear_what_if(self) -> None:
        self.asker.clear()
