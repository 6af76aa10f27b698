"""Searches for the smallest changes that help. Each is proved on the changed network."""

from __future__ import annotations

import time
from bisect import bisect_left
from collections.abc import Callable

from solver.diagnose.changes import FieldChange, as_remedy
from solver.diagnose.diagnosis import Remedy
from solver.diagnose.feasibility import Feasibility
from solver.diagnose.loosening import Loosening, loosenings
from solver.diagnose.more_service import ServiceChange, lower_coverage, raise_capacities
from solver.model.network import Network
from solver.model.phrases import requirement

REMEDY_SECONDS = 5.0  # Deciding whether a plan exists is NP-hard, and remedies are only an offer.
MOST_CHANGES_TRIED = 12


def offer(network: Network, remedies: list[Remedy], outcome: str) -> list[str]:
    """The sentence that states the remedies, if there are any."""
    if not remedies:
        return []
    if not network.rules:
        return [f"{outcome} with {', or with '.join(requirement(r.hop_limit, r.disjoint_paths) for r in remedies)}."]
    return [f"{outcome} if you {', or if you '.join(r.label[0].lower() + r.label[1:] for r in remedies)}."]


class RemedySearch:
    def __init__(self, facts: Feasibility, is_goal: Callable[[Feasibility], bool]) -> None:
        self._network, self._is_goal, self._is_stopped = facts.network, is_goal, facts.should_stop
        self._deadline = time.monotonic() + REMEDY_SECONDS
        self._facts = facts
        facts.should_stop = self._is_over
        self._known: dict[frozenset[FieldChange], bool] = {frozenset(): False}

    def _is_over(self) -> bool:
        return time.monotonic() > self._deadline or self._is_stopped()

    def run(self, with_service: bool = False) -> list[Remedy]:
        """The least change of each rule alone. Several together only if none helps by itself."""
        ways = loosenings(self._facts)
        searches = [raise_capacities, lower_coverage] if with_service and self._network.rules else []
        found = [self._least(way, []) for way in ways if self._helps(way.loosest)]
        found += [change.changes for search in searches if self._is_shown(change := search(self._facts))]
        if not found and ways and not self._is_over():
            loosest = self._changed([change for way in ways for change in way.loosest])
            tries = (self._together(ways, search(loosest).changes if search else []) for search in (None, *searches))
            found = next(([changes] for changes in tries if changes), [])
        return [as_remedy(self._network, changes) for changes in found]

    def _changed(self, changes: list[FieldChange]) -> Feasibility:
        return Feasibility(as_remedy(self._network, changes).apply(self._network), self._is_over)

    def _helps(self, changes: list[FieldChange]) -> bool:
        key = frozenset(changes)
        if key not in self._known:
            self._known[key] = not self._is_over() and self._is_goal(self._changed(changes))
        return self._known[key]

    def _is_shown(self, change: ServiceChange) -> bool:
        """By its own assignment, since finding a packing as tight again could take long."""
        if not change.changes or not all(map(self._facts.has_paths, self._facts.locked)):
            return False
        return self._changed(change.changes).problem.service_rule.allows(change.assignment)

    def _least(self, way: Loosening, others: list[FieldChange]) -> list[FieldChange]:
        """The first step that helps along with the other changes, less what it can do without. The last must help."""
        step = bisect_left(range(way.num_steps - 1), True, key=lambda step: self._helps(others + way.changes(step)))
        changes = way.changes(step)
        for change in changes[::-1][:MOST_CHANGES_TRIED]:
            if self._helps(others + (fewer := [each for each in changes if each != change])):
                changes = fewer
        return changes

    def _together(self, ways: list[Loosening], service: list[FieldChange]) -> list[FieldChange]:
        """Loosen everything, then take back as much of each rule as can be, the last first."""
        chosen = [way.loosest for way in ways]
        if not self._helps([change for changes in chosen for change in changes] + service):
            return []
        for index in reversed(range(len(ways))):
            others = [change for other, changes in enumerate(chosen) if other != index for change in changes] + service
            chosen[index] = [] if self._helps(others) else self._least(ways[index], others)
        return [change for changes in chosen for change in changes] + service
