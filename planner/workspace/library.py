"""Everything that outlives a restart: networks, kept runs, settings, and how far each page's commands are stored."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from planner.workspace.document import Backdrop, Document, Draft
from planner.workspace.folder import DataFolder, new_id
from planner.workspace.state import Origin, Point, Result, Run, Settings
from solver import HopplanError, InputError, Network, Status, validate
from solver.formats import network_json, solution_json

INDEX = "workspace.json"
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
        self._unsaved: dict[str, tuple[str, _Content]] = {}
        self._unwanted: list[str] = []
        self._load()

    def _load(self) -> None:
        if index := self._folder.read(INDEX, "workspace", _decode_index):
            self.current_id, self.settings, self.shown_runs, self.acknowledged = index
        for network_id in self._folder.ids("networks"):
            if autosave := self._folder.read(f"networks/{network_id}.json", "autosave", _decode_autosave):
                network, acknowledged = autosave
                backdrop = self._folder.read(f"networks/{network_id}.backdrop.json", "backdrop", _decode_backdrop)
                self.documents[network_id] = Document(network_id, Draft(network, backdrop))
                for page, number in acknowledged.items():
                    self.acknowledged[page] = max(number, self.acknowledged.get(page, 0))
        for run_id in self._folder.ids("runs"):
            if run := self._folder.read(f"runs/{run_id}.json", "run", _decode_run):
                self.runs[run_id] = replace(run, id=run_id)

    def add_document(self, draft: Draft) -> Document:
        document = Document(new_id(), draft)
        self.documents[document.id] = document
        self.note_edit(document, None)
        return document

    def note_edit(self, document: Document, old_backdrop: Backdrop) -> None:
        if document.draft.backdrop is not old_backdrop:
            name = f"networks/{document.id}.backdrop.json"
            self._mark(name, "backdrop", lambda: {"outline": document.draft.backdrop})
        name = f"networks/{document.id}.json"
        self._mark(name, "autosave", lambda: {"network": network_json.to_dict(document.network)})

    def delete_document(self, network_id: str) -> None:
        del self.documents[network_id]
        self.shown_runs.pop(network_id, None)
        self._discard(f"networks/{network_id}.json", f"networks/{network_id}.backdrop.json")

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
        self._mark(f"runs/{run.id}.result.json", "result", lambda: _encode_result(kept))
        self.update_run(run)
        self.show_run(network_id, run.id)
        passing = [run for run in self.newest_runs() if run.origin is not Origin.MANUAL and not run.name]
        for old in passing[PASSING_RUNS:]:
            if old.id not in self.shown_runs.values():
                self.delete_run(old.id)
        return kept

    def update_run(self, run: Run) -> None:
        self.runs[run.id] = run
        self._mark(f"runs/{run.id}.json", "run", lambda: {"run": asdict(run)})

    def show_run(self, network_id: str, run_id: str) -> None:
        self.shown_runs[network_id] = run_id
        self.note_index()

    def delete_run(self, run_id: str) -> None:
        del self.runs[run_id]
        self._results.pop(run_id, None)
        self.shown_runs = {network: shown for network, shown in self.shown_runs.items() if shown != run_id}
        self._discard(f"runs/{run_id}.json", f"runs/{run_id}.result.json")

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
            stored = self._folder.read(f"runs/{run.id}.result.json", "result", _decode_result)
            if stored is None:
                raise InputError(f"the stored result of {run.title!r} is damaged or missing; solve again")
            result = replace(stored, run_id=run.id)
        self._results[run.id] = result
        self._trim_results()
        return result

    def _trim_results(self) -> None:
        for run_id in list(self._results)[:-_CACHED_RESULTS]:
            if f"runs/{run_id}.result.json" not in self._unsaved:
                del self._results[run_id]

    def note_index(self) -> None:
        self._mark(
            INDEX,
            "workspace",
            lambda: {"current": self.current_id, "settings": asdict(self.settings), "shown_runs": self.shown_runs},
        )

    def _mark(self, name: str, kind: str, content: _Content) -> None:
        self._unsaved.pop(name, None)  # Files are written in the order of their last change.
        self._unsaved[name] = kind, content

    def _discard(self, *names: str) -> None:
        for name in names:
            self._unsaved.pop(name, None)
        self._unwanted += names
        self.note_index()

    def save(self, applied: dict[str, int]) -> str | None:
        """Store every change and acknowledge the `applied` commands, or return what went wrong.

        The last file carries the new acknowledgements, so no kill can store them ahead of their effects.
        """
        try:
            for name, (kind, content) in list(self._unsaved.items()):
                acknowledged = applied if len(self._unsaved) == 1 else self.acknowledged
                carried = {"acknowledged": acknowledged} if kind in ("autosave", "workspace") else {}
                self._folder.write(name, kind, content() | carried)
                del self._unsaved[name]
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


def _decode_index(fields: dict[str, Any]) -> tuple[str, Settings, dict[str, str], dict[str, int]]:
    shown = {network_id: validate.text(run_id, "run") for network_id, run_id in fields["shown_runs"].items()}
    return validate.text(fields["current"], "current"), Settings(**fields["settings"]), shown, _acknowledged(fields)


def _decode_autosave(fields: dict[str, Any]) -> tuple[Network, dict[str, int]]:
    return network_json.from_dict(fields["network"]), _acknowledged(fields)


def _acknowledged(fields: dict[str, Any]) -> dict[str, int]:
    return {page: validate.count(number, "number", least=0) for page, number in fields["acknowledged"].items()}


def _decode_backdrop(fields: dict[str, Any]) -> Backdrop:
    return fields["outline"]


def _decode_run(fields: dict[str, Any]) -> Run:
    run = Run(**fields["run"])
    return replace(
        run, number=validate.count(run.number, "number"), origin=Origin(run.origin), status=Status(run.status)
    )


def _encode_result(result: Result) -> dict[str, Any]:
    network, solution = network_json.to_dict(result.network), solution_json.to_dict(result.solution)
    return {"network": network, "solution": solution, "points": result.points}


def _decode_result(fields: dict[str, Any]) -> Result:
    points = tuple(Point(*point) for point in fields["points"])
    return Result(network_json.from_dict(fields["network"]), solution_json.from_dict(fields["solution"]), points)
