"""Single changes to a network, their words, and the remedy that several make."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from solver.diagnose.diagnosis import Remedy
from solver.diagnose.shortage import percent
from solver.model.network import Network
from solver.model.phrases import listed
from solver.model.units import format_length, format_number

MOST_CAPACITIES_NAMED = 2

_VERBS = {
    "hop_limit": "raise H",
    "disjoint_paths": "lower λ",
    "max_path_length": "raise the longest path",
    "capacity": "raise the capacity",
}
_SWITCHES = {"disjoint": "let paths share sites", "dual_homing": "turn off dual homing"}


class FieldChange(NamedTuple):
    node: str | None  # None for a setting of the network
    field: str
    value: Any


def as_remedy(network: Network, changes: Sequence[FieldChange]) -> Remedy:
    settings = {change.field: change.value for change in changes if change.node is None}
    nodes: dict[str, dict[str, Any]] = defaultdict(dict)
    alike = defaultdict(list)
    for node, field, value in changes:
        alike[field, value, node is None].append(node or "")
        if node is not None:
            nodes[node][field] = value
    steps = [_words(network, field, value, [] if is_all else ids) for (field, value, is_all), ids in alike.items()]
    if sum(field == "capacity" for field, _, _ in alike) > MOST_CAPACITIES_NAMED:
        steps = [step for step in steps if not step.startswith(_VERBS["capacity"])] + [_in_all(network, changes)]
    label = " and ".join(filter(None, [", ".join(steps[:-1]), *steps[-1:]]))
    hop_limit, paths = (settings.get(name, getattr(network, name)) for name in ("hop_limit", "disjoint_paths"))
    return Remedy(hop_limit, paths, label[:1].upper() + label[1:], settings, dict(nodes))


def _in_all(network: Network, changes: Sequence[FieldChange]) -> str:
    raised = {node: value for node, field, value in changes if node and field == "capacity"}
    added = sum(value - (network.by_id[node].capacity or 0.0) for node, value in raised.items())
    return f"raise the capacities of {listed(network, list(raised))} by {format_number(added)} in all"


def _words(network: Network, field: str, value: Any, ids: list[str]) -> str:
    if field in _SWITCHES:
        return _SWITCHES[field]
    if field == "state":
        return f"unlock {listed(network, ids)}"
    if field == "min_coverage":
        verb = "set a coverage target of" if network.min_coverage is None else "lower the coverage target to"
        return f"{verb} {percent(value)}"
    amount = format_length(network, value) if field == "max_path_length" else format_number(value)
    return f"{_VERBS[field]}{f' of {listed(network, ids)}' if ids else ''} to {amount}"
