"""The ways to loosen each rule on paths, from the least change to the greatest."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.diagnose.changes import FieldChange
from solver.diagnose.feasibility import Feasibility
from solver.model.choices import Disjoint, FacilityState
from solver.model.node import Node
from solver.numeric.arrays import ROOT

LENGTH_DIGITS = 4


class Loosening(NamedTuple):
    """Each step from 0 to `num_steps` - 1 allows every plan that the step before it does."""

    num_steps: int
    changes: Callable[[int], list[FieldChange]]

    @property
    def loosest(self) -> list[FieldChange]:
        return self.changes(self.num_steps - 1)


def loosenings(facts: Feasibility) -> list[Loosening]:
    """Those that could help a facility which is not known to have its paths. A plain network gets only H and λ."""
    network = facts.network
    nodes = [network.by_id[facts.ids[site]] for site in facts.problem.facilities if not facts.has_paths(site)]
    found = [_raise_hops(facts, nodes), _lower_paths(facts, nodes), _raise_length(facts, nodes)]
    if nodes and network.disjoint is Disjoint.SITES:
        found.append(_once([FieldChange(None, "disjoint", Disjoint.LINKS)]))
    if nodes and network.dual_homing:
        found.append(_once([FieldChange(None, "dual_homing", False)]))
    if network.rules:
        locked = [node for node in nodes if node.state is FacilityState.OPEN]
        locked += [node for node in network.facilities if node.state is FacilityState.CLOSED]
        found.append(_once([FieldChange(node.id, "state", None) for node in locked]))
    return [each for each in found if each.num_steps > 0]


def _once(changes: list[FieldChange]) -> Loosening:
    return Loosening(min(1, len(changes)), lambda _: changes)


def _limits(facts: Feasibility, nodes: Sequence[Node], field: str) -> dict[str | None, float]:
    """The values that hold for these facilities: their own by id, and the network's under None."""
    limits = {
        None if getattr(node, field) is None else node.id: getattr(
            facts.network if getattr(node, field) is None else node, field
        )
        for node in nodes
    }
    return {owner: value for owner, value in limits.items() if value is not None}


def _raise_to(limits: dict[str | None, float], field: str, value: float) -> list[FieldChange]:
    return [FieldChange(owner, field, value) for owner, limit in limits.items() if limit < value]


def _raise_hops(facts: Feasibility, nodes: Sequence[Node]) -> Loosening:
    limits = _limits(facts, nodes, "hop_limit")
    values = range(int(min(limits.values(), default=len(facts.ids))) + 1, len(facts.ids))
    return Loosening(len(values), lambda step: _raise_to(limits, "hop_limit", values[step]))


def _lower_paths(facts: Feasibility, nodes: Sequence[Node]) -> Loosening:
    limits = _limits(facts, nodes, "disjoint_paths")
    values = range(min(int(max(limits.values(), default=0)) - 1, len(facts.links_at(ROOT))), 0, -1)

    def changes(step: int) -> list[FieldChange]:
        return [
            FieldChange(owner, "disjoint_paths", values[step]) for owner, old in limits.items() if old > values[step]
        ]

    return Loosening(len(values), changes)


def _raise_length(facts: Feasibility, nodes: Sequence[Node]) -> Loosening:
    """The steps are all numbers of four significant digits, up to the length of all links together."""
    limits, lengths = _limits(facts, nodes, "max_path_length"), facts.problem.path_rule.link_length
    if not limits or min(limits.values()) >= lengths.sum():
        return _once([])
    least = max(min(limits.values()), lengths[lengths > 0].min())
    low, per_decade = math.floor(math.log10(least)), 9 * 10 ** (LENGTH_DIGITS - 1)

    def changes(step: int) -> list[FieldChange]:
        decade, digits = divmod(step, per_decade)
        value = float(f"{10 ** (LENGTH_DIGITS - 1) + digits}e{low + decade - LENGTH_DIGITS + 1}")
        return _raise_to(limits, "max_path_length", value)

    return Loosening((math.floor(math.log10(lengths.sum())) + 1 - low) * per_decade + 1, changes)
