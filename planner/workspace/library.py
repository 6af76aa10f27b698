"""Everything that outlives a restart: networks, kept runs, settings, and how far each page's commands are stored."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from planner.workspace import encoding
from planner.workspace.document import Backdrop, Document, Draft
from planner.workspace.folder import DataFolder, File, new_id
from planner.workspace.state import Origin, Result, Run, Settings
from solver import HopplanError, InputError

INDEX = File("workspace")
PASSING_RUNS = 20  # how many runs are kept that were neither started by hand nor named
_CACHED_RESULTS = 4

_Content = Callable[[], dict[str, Any]]


class Library:
    """Changes are made in memory and stored by `save`, so that a full disk loses nothing while the planner runs."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self.documents: dict[str, Document] = {}
        self.runs: dict[str, Run] = {}
        self.settings = Settings()
        self.current_id: str | None = None
        self.shown_runs: dict[str, str] = {}  # by network id
        self.acknowledged: dict[str, int] = {}  # by page id
        self._results: dict[str, Result] = {}
        self._unsaved: dict[File, _Content] = {}
        self._unwanted: list[File] = []
        self._encoder = encoding.NetworkEncoder()
        self._load()

    def _load(self) -> None:
        if index := self._folder.read(INDEX, encoding.decode_index):
            self.current_id, self.settings, self.shown_runs, self.acknowledged = index
        for network_id in self._folder.ids("autosave"):
            if autosave := self._folder.read(File("autosave", network_id), encoding.decode_autosave):
                network, acknowledged = autosave
                backdrop = self._folder.read(File("backdrop", network_id), encoding.decode_backdrop)
                self.documents[network_id] = Document(network_id, Draft(network, backdrop))
                for page, number in acknowledged.items():
                    self.acknowledged[page] = max(number, self.acknowledged.get(page, 0))
        for run_id in self._folder.ids("run"):
            if run := self._folder.read(File("run", run_id), encoding.decode_run):
                self.runs[run_id] = replace(run, id=run_id)

    def add_document(self, draft: Draft) -> Document:
        document = Document(new_id(), draft)
        self.documents[document.id] = document
        self.note_edit(document, None)
        return document

    def note_edit(self, document: Document, old_backdrop: Backdrop) -> None:
        if document.draft.backdrop is not old_backdrop:
            self._mark(File("backdrop", document.id), lambda: {"outline": document.draft.backdrop})
        self._mark(File("autosave", document.id), lambda: {"network": self._encoder.encode(document.network)})

    def delete_document(self, network_id: str) -> None:
        del self.documents[network_id]
        self.shown_runs.pop(network_id, None)
        self._discard(File("autosave", network_id), File("backdrop", network_id))

    def add_run(self, network_id: str, result: Result, origin: Origin, time_limit: float | None) -> Result:
        """Keep the result as the network's shown one, and return it with its run's id."""
        solution = result.solution
        run = Run(
            id=new_id(),
            number=1 + max((run.number for run in self.runs.values()), default=0),
            name="",
            origin=origin,
            finished_at=time.time(),
            network_id=network_id,
            network_name=result.network.name,
            hop_limit=solution.hop_limit,
            disjoint_paths=solution.disjoint_paths,
            engine=solution.engine,
            time_limit=time_limit,
            status=solution.status,
            total=solution.cost.total if solution.cost else None,
            lower_bound=solution.lower_bound,
            seconds=solution.seconds,
        )
        kept = self._results[run.id] = replace(result, run_id=run.id)
        self._mark(File("result", run.id), lambda: self._encoder.encode_result(kept))
        self.update_run(run)
        self.show_run(network_id, run.id)
        passing = [run for run in self.newest_runs() if run.origin is not Origin.MANUAL and not run.name]
        for old in passing[PASSING_RUNS:]:
            if old.id not in self.shown_runs.values():
                self.delete_run(old.id)
        return kept

    def update_run(self, run: Run) -> None:
        self.runs[run.id] = run
        self._mark(File("run", run.id), lambda: {"run": asdict(run)})

    def show_run(self, network_id: str, run_id: str) -> None:
        self.shown_runs[network_id] = run_id
        self.note_index()

    def delete_run(self, run_id: str) -> None:
        del self.runs[run_id]
        self._results.pop(run_id, None)
        self.shown_runs = {network: shown for network, shown in self.shown_runs.items() if shown != run_id}
        self._discard(File("run", run_id), File("result", run_id))

    def newest_runs(self) -> tuple[Run, ...]:
        return tuple(sorted(self.runs.values(), key=lambda run: -run.number))

    def run(self, run_id: object) -> Run:
        if not isinstance(run_id, str) or run_id not in self.runs:
            raise InputError("that run is no longer kept")
        return self.runs[run_id]

    def result(self, run_id: object) -> Result:
        run = self.run(run_id)
        result = self._results.pop(run.id, None)
        if result is None:
            stored = self._folder.read(File("result", run.id), encoding.decode_result)
            if stored is None:
                raise InputError(f"the stored result of {run.title!r} is damaged or missing; solve again")
            result = replace(stored, run_id=run.id)
        self._results[run.id] = result
        self._trim_results()
        return result

    def _trim_results(self) -> None:
        for run_id in list(self._results)[:-_CACHED_RESULTS]:
            if File("result", run_id) not in self._unsaved:
                del self._results[run_id]

    def note_index(self) -> None:
        self._mark(
            INDEX,
            lambda: {"current": self.current_id, "settings": asdict(self.settings), "shown_runs": self.shown_runs},
        )

    def _mark(self, file: File, content: _Content) -> None:
        self._unsaved.pop(file, None)  # Files are written in the order of their last change.
        self._unsaved[file] = content

    def _discard(self, *files: File) -> None:
        for file in files:
            self._unsaved.pop(file, None)
        self._unwanted += files
        self.note_index()

    def save(self, applied: dict[str, int]) -> str | None:
        """Store every change and acknowledge the `applied` commands, or return what went wrong.

        The last file carries the new acknowledgements, so no kill can store them ahead of their effects.
        """
        try:
            for file, content in list(self._unsaved.items()):
                acknowledged = applied if len(self._unsaved) == 1 else self.acknowledged
                carried = {"acknowledged": acknowledged} if file.kind in ("autosave", "workspace") else {}
                self._folder.write(file, content() | carried)
                del self._unsaved[file]
            while self._unwanted:
                self._folder.remove(self._unwanted[0])
                del self._unwanted[0]
        except InputError as error:
            return f"{self._folder.path} {error.cause}"
        except HopplanError as error:
            return str(error)
        self.acknowledged = dict(applied)
        self._trim_results()
        return None
