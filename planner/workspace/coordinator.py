"""Keeps the open network and the work on it in step: what an edit or a switch does to runs and studies."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import count

from planner.workspace.changes import Change, Content
from planner.workspace.conflicts import RecentEdits, Sender
from planner.workspace.document import Document
from planner.workspace.notices import Notices
from planner.workspace.same_problem import is_same_problem
from planner.workspace.solve_runner import SolveRunner
from planner.workspace.storage.stores import Storage
from planner.workspace.study_runners import SweepRunner, WhatIfRunner
from planner.workspace.visible_state import NoticeAction, Origin, Result
from solver import InputError, Network, Solution, Status


class Coordinator:
    def __init__(
        self, storage: Storage, notices: Notices, runner: SolveRunner, sweeps: SweepRunner, what_if: WhatIfRunner
    ) -> None:
        self.storage = storage
        self.notices = notices
        self.runner = runner
        self.sweeps = sweeps
        self.what_if = what_if
        self._recent = RecentEdits()
        self._sender = Sender()
        self._revision = 0
        self._opened: Document | None = None
        self._opened_by: str | None = None

    def begin_command(self, sender: Sender, revision: int) -> None:
        """Say whose command comes next, and which revision it will make."""
        self._sender, self._revision = sender, revision

    @property
    def document(self) -> Document:
        return self.find(self.storage.current_id)

    @property
    def current_result(self) -> Result | None:
        """The shown result, unless it is out of date."""
        return self.runner.result_for(self.document.network)

    def find(self, network_id: object) -> Document:
        if not isinstance(network_id, str) or network_id not in self.storage.networks.documents:
            raise InputError("that network has been deleted")
        return self.storage.networks.documents[network_id]

    def target(self) -> Document:
        """The network on the sender's screen, even if another tab has just opened a different one."""
        if self._sender.network_id is None or self._opened_by == self._sender.page:
            return self.document
        return self.find(self._sender.network_id)

    def edit(self, document: Document, content: Content) -> None:
        """Make one undo step, unless nothing changes."""
        if change := Change.between(document.content, content):
            self._recent.admit(self._sender, document.id, change, self._revision)
            self.storage.networks.add_step(document, change)
            self._set_content(document, content)

    def retrace(self, document: Document, change: Change, *, back: bool) -> None:
        """Undo or redo the change, and show the plan that the network had then."""
        change = change.reversed() if back else change
        try:
            content = change.applied(document.content)
        except InputError:
            raise self.storage.networks.end_history(document, back=back) from None
        self._recent.admit(self._sender, document.id, change, self._revision)
        self.storage.networks.take_step(document, back=back)
        self._set_content(document, content, may_be_solved=True)

    def _set_content(self, document: Document, content: Content, *, may_be_solved: bool = False) -> None:
        before, after = document.network, content.network
        self.storage.networks.set_content(document, content)
        if document is not self.document or before is after:
            return
        if is_same_problem(before, after):
            if before.nodes != after.nodes or before.links != after.links:  # Answers and explanations name them.
                self.what_if.clear()
                self.runner.note_renaming(after)
                self.runner.explain(document)
            return
        self.what_if.clear()
        self.runner.error = None
        if may_be_solved:
            if self.storage.settings.auto_solve:
                self.runner.stop(is_superseded=True)
            self.runner.show_earlier_run(document)
        result = self.current_result if may_be_solved else None
        if result is None or result.run_id is None or result.solution.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            self.auto_solve()
        self.runner.explain(document)

    def auto_solve(self) -> None:
        if self.storage.settings.auto_solve:
            try:
                self.runner.start(self.document, Origin.AUTO)
            except InputError as error:
                self.runner.stop(is_superseded=True)
                self.runner.error = str(error)

    def add(self, content: Content, name: str) -> Document:
        """Add a network, under the name or the first free one like it."""
        documents = self.storage.networks.documents.values()
        taken = {other.network.name for other in documents if not (other is self._opened and self._is_unused(other))}
        names = (name if number == 1 else f"{name} {number}" for number in count(1))
        network = replace(content.network, name=next(free for free in names if free not in taken))
        return self.storage.networks.add(content._replace(network=network))

    def _is_unused(self, document: Document) -> bool:
        return document.is_untouched and not self.storage.runs.newest_first(document.id)

    def open(self, document: Document) -> None:
        if document is self._opened:
            return
        if self._opened is not None:
            self._leave(self._opened, document)
        self._opened, self._opened_by = document, self._sender.page
        self.storage.current_id = document.id
        self.storage.note_index()
        self.sweeps.open(document)
        self.runner.show(None, document)
        with suppress(InputError):  # It has no run, or the run was lost: the network opens all the same.
            self.runner.show(self.storage.runs.result(self.storage.shown_runs.get(document.id)), document)
        if self.current_result is None:
            self.auto_solve()

    def _leave(self, left: Document, opened: Document) -> None:
        """Stop the work on a network, and say what became of it."""
        solving, sweep, name = self.runner.solving, self.sweeps.sweep, left.network.name
        has_plan = self.runner.stop()
        self.sweeps.stop()
        self.what_if.clear()
        news = []
        if solving is not None and (has_plan or solving.origin is Origin.MANUAL):
            outcome = "Its best plan so far is kept in its runs." if has_plan else "It had found no plan yet."
            news.append(f"The run on {name} was stopped, as you left that network. {outcome}")
        if sweep is not None and sweep.is_running:
            news.append(
                f"The sweep of {name} was stopped, with {len(sweep.cells)} of {sweep.num_cells} solved and kept."
            )
        if news:
            content, documents = opened.content, self.storage.networks.documents
            self.notices.add(
                " ".join(news),
                lambda: self._opened is opened and opened.content is content and left.id in documents,
                NoticeAction("Go back", {"do": "switch_network", "id": left.id}),
            )
        if self._is_unused(left):
            self.storage.delete_network(left)

    def put_solved(self, network: Network) -> None:
        """An edit that needs no run, because the network's plan is known already."""
        document = self.document
        self.edit(document, document.content._replace(network=replace(network, name=document.network.name)))
        self.runner.stop(is_superseded=True)

    def keep(self, solution: Solution, origin: Origin) -> None:
        """Show a solution of the open network that came from elsewhere, and keep it as a run."""
        self.runner.stop(is_superseded=True)
        kept = self.storage.add_run(self.document.id, Result(self.document.network, solution), origin, None)
        self.runner.show(kept, self.document)
