"""The open network and the work on it, kept in step: what an edit or a switch does to runs and studies."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count

from planner.workspace.conflicts import RecentEdits, Sender
from planner.workspace.document import Document, Draft, is_same_problem
from planner.workspace.library import Library
from planner.workspace.runner import Runner
from planner.workspace.state import Origin, Result
from planner.workspace.studies import Asker, Sweeper
from solver import InputError, Network, Solution


class Desk:
    def __init__(self, library: Library, runner: Runner, sweeper: Sweeper, asker: Asker) -> None:
        self.library = library
        self.runner = runner
        self.sweeper = sweeper
        self.asker = asker
        self._recent = RecentEdits()
        self._sender = Sender()
        self._revision = 0
        self._opened_by: str | None = None

    def attend(self, sender: Sender, revision: int) -> None:
        """Say whose command comes next, and which revision it will make."""
        self._sender, self._revision = sender, revision

    @property
    def document(self) -> Document:
        return self.find(self.library.current_id)

    def find(self, network_id: object) -> Document:
        if not isinstance(network_id, str) or network_id not in self.library.documents:
            raise InputError("that network has been deleted")
        return self.library.documents[network_id]

    def target(self) -> Document:
        """The network on the sender's screen, even if another tab has just opened a different one."""
        if self._sender.network_id is None or self._opened_by == self._sender.page:
            return self.document
        return self.find(self._sender.network_id)

    def edit(self, document: Document, draft: Draft) -> None:
        """Make one undo step, unless nothing changes."""
        if draft != document.draft:
            with self.changing(document, draft):
                document.change(draft)

    @contextmanager
    def changing(self, document: Document, draft: Draft) -> Iterator[None]:
        before = document.draft
        self._recent.admit(self._sender, document.id, before, draft, self._revision)
        yield
        self.library.note_edit(document, before.backdrop)
        if document is self.document and not is_same_problem(before.network, draft.network):
            self.asker.clear()
            self.runner.error = None
            self.auto_solve()
            self.runner.explain(document)

    def auto_solve(self) -> None:
        if self.library.settings.auto_solve:
            try:
                self.runner.start(self.document, Origin.AUTO)
            except InputError as error:
                self.runner.stop(is_superseded=True)
                self.runner.error = str(error)

    def add(self, draft: Draft, name: str) -> None:
        """Open a new network, under the name or the first free one like it."""
        taken = {document.network.name for document in self.library.documents.values()}
        names = (name if number == 1 else f"{name} {number}" for number in count(1))
        network = replace(draft.network, name=next(free for free in names if free not in taken))
        self.open(self.library.add_document(draft._replace(network=network)))

    def open(self, document: Document) -> None:
        self.runner.stop()
        self.sweeper.clear()
        self.asker.clear()
        self.library.current_id, self._opened_by = document.id, self._sender.page
        self.library.note_index()
        self.runner.show(None, document)
        with suppress(InputError):  # It has no run, or the run was lost: the network opens all the same.
            self.runner.show(self.library.result(self.library.shown_runs.get(document.id)), document)
        if not self.runner.is_result_for(document.network):
            self.auto_solve()

    def put_solved(self, network: Network) -> None:
        """An edit that needs no run, because the network's plan is known already."""
        document = self.document
        self.edit(document, document.draft._replace(network=replace(network, name=document.network.name)))
        self.runner.stop(is_superseded=True)

    def keep(self, solution: Solution, origin: Origin) -> None:
        """Show a solution of the open network that came from elsewhere, and keep it as a run."""
        self.runner.stop(is_superseded=True)
        kept = self.library.add_run(self.document.id, Result(self.document.network, solution), origin, None)
        self.runner.show(kept, self.document)
