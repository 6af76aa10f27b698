"""What a callback sees: the workspace's state, the page's view, and what follows from the two."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from planner.drawing.theme import LIGHT, THEMES, Theme
from planner.views.loads import Load, loads
from planner.views.open_pages import OpenPage, PageView
from planner.workspace import Result, State, Workspace
from solver import HopplanError, InputError, Network, Node, Solution
from solver.analysis import Failure
from solver.analysis.failure_analysis import FailureAnalysis
from solver.model.link import LinkKey, link_key


@dataclass
class Context:
    workspace: Workspace
    page: OpenPage
    view: PageView
    suggested: dict[str, Any] = field(default_factory=dict)  # changes of the view that a command asks for

    @cached_property
    def state(self) -> State:
        return self.workspace.state()

    @property
    def network(self) -> Network:
        return self.state.network

    @property
    def theme(self) -> Theme:
        return THEMES.get(self.view.theme, LIGHT)

    @property
    def solution(self) -> Solution | None:
        """The result, unless the network has changed since."""
        return self.state.result.solution if self.state.result and self.state.is_result_current else None

    @property
    def plan(self) -> Solution | None:
        return self.solution if self.solution and self.solution.has_plan else None

    @cached_property
    def built(self) -> Mapping[LinkKey, int]:
        """The position of each link in the plan."""
        return {link_key(*link): position for position, link in enumerate(self.plan.links if self.plan else ())}

    @property
    def loads(self) -> Mapping[str, Load]:
        """What each server serves in the plan."""
        return self.page.memo("loads", (self.state.result, self.plan is None), lambda: loads(self.network, self.plan))

    def present(self, ids: Iterable[str]) -> list[str]:
        """Those of the page's ids that still name a node, following renamings that it has not heard of yet."""
        known = self.network.by_id
        current = (node if node in known else self.page.renamed.get(node, node) for node in ids)
        return [node for node in current if node in known]

    @cached_property
    def selected(self) -> list[Node]:
        return [self.network.by_id[node] for node in self.present(self.view.selection)]

    @property
    def selected_id(self) -> str | None:
        return self.selected[0].id if len(self.selected) == 1 else None

    @cached_property
    def link(self) -> list[str] | None:
        """The ends of the selected link, and its id if it has one."""
        name = self.view.link or []
        ends = [end for end in self.present(name[:2]) if self.network.by_id[end].is_site]
        if len(ends) != 2 or (name[2:] and link_key(*ends, *name[2:]) not in self.network.by_key):
            return None
        return [*ends, *name[2:]]

    @property
    def street(self) -> list[int] | None:
        """The selected street's position in the network's list, and the piece of it that was clicked."""
        piece, streets = self.view.street, self.network.streets
        return piece if piece and piece[0] < len(streets) and piece[1] + 1 < len(streets[piece[0]].points) else None

    @cached_property
    def risk(self) -> str | None:
        """The selected risk, while a link has it."""
        risk = self.view.risk
        return risk if risk is not None and any(risk in link.risks for link in self.network.links) else None

    @property
    def failures(self) -> FailureAnalysis | None:
        if (plan := self.plan) is None:
            return None
        return self.page.memo("failure analysis", self.state.result, lambda: FailureAnalysis(self.network, plan))

    @cached_property
    def failure(self) -> Failure | None:
        """While the Failures panel is open, whatever is selected has failed."""
        part = self.link or [node.id for node in self.selected[:1] if self.selected_id and node.is_site]
        risk = None if part else self.risk
        street = None if part or risk is not None else self.street
        if (
            self.view.tab != "failures"
            or not (part or street or risk is not None)
            or (failures := self.failures) is None
        ):
            return None

        def fail() -> Failure | None:
            try:
                return failures.fail(*part, risk=risk, street=street)
            except InputError:  # The selection names two sites with parallel links, and not one of the links.
                return None

        return self.page.memo("failure", (failures, part, risk, street), fail)

    @cached_property
    def compared(self) -> tuple[Result, Result] | None:
        """The two runs that are ticked in the open Runs panel, before and after."""
        newest_first = [run.id for run in self.state.runs if run.id in self.view.compared]
        ids = newest_first if self.view.is_swapped else newest_first[::-1]
        if self.view.tab != "runs" or len(ids) != 2:
            return None
        return self.page.memo("compared", ids, lambda: self._load(*ids))

    def _load(self, before: str, after: str) -> tuple[Result, Result] | None:
        try:
            return self.workspace.result(before), self.workspace.result(after)
        except HopplanError as error:
            workspace, ids = self.workspace, {before, after}
            workspace.notify(str(error), lambda: ids <= {run.id for run in workspace.state().runs})
            return None

    def run_title(self, result: Result) -> str:
        """With its network's name, if that is not the open one."""
        run = next((run for run in self.state.runs if run.id == result.run_id), None)
        if run is None:
            return "Run"
        return run.title if run.network_id == self.state.network_id else f"{run.title} of {run.network_name}"
