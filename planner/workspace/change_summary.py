"""What changed in a network from one run to the next, in a few words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from planner.workspace.changes import Change, Content, ListChange
from solver import Kind, Link, Network, Node
from solver.model.fields import Field, ValueType, declared
from solver.model.network import SETTINGS
from solver.model.phrases import counted
from solver.model.units import format_amount

_SYMBOLS = {"hop_limit": "H", "disjoint_paths": "λ"}
_NO_CHANGE = ListChange({}, {})


def summarise_changes(old: Network, new: Network) -> list[str]:
    """Such as ["H 3 → 4", "north moved", "2 clients added"]. Names and notes are left out."""
    change = Change.between(Content(old), Content(new))
    settings = [
        _from_to(new, _SYMBOLS.get(name, SETTINGS[name].label.lower()), SETTINGS[name], *values)
        for name, values in change.settings.items()
        if SETTINGS[name].affects_plan
    ]
    nodes, links, streets = (change.lists.get(name, _NO_CHANGE) for name in ("nodes", "links", "streets"))
    renamed = _renamed(nodes)
    return [*settings, *_of_nodes(nodes, new, renamed), *_of_links(links, new, renamed), *_of_streets(streets)]


def _renamed(change: ListChange) -> dict[str, str]:
    """A node that keeps its place in the list and on the ground is the same node under a new id."""
    pairs = ((old, change.added.get(at)) for at, old in change.removed.items())
    return {old.id: new.id for old, new in pairs if new and (old.kind, old.x, old.y) == (new.kind, new.x, new.y)}


def _of_nodes(change: ListChange, network: Network, renamed: dict[str, str]) -> Iterator[str]:
    old = {renamed.get(node.id, node.id): node for node in change.removed.values()}
    new = {node.id: node for node in change.added.values()}
    pairs = [(old[name], new[name]) for name in new if name in old]
    groups = {
        "added": [node for name, node in new.items() if name not in old],
        "deleted": [node for name, node in old.items() if name not in new],
        "moved": [after for before, after in pairs if (before.x, before.y) != (after.x, after.y)],
    }
    yield from (f"{_nodes_called(nodes)} {verb}" for verb, nodes in groups.items() if nodes)
    for field in _compared_fields(Node, but=("id", "x", "y")):
        values = [(getattr(before, field.name), getattr(after, field.name), after) for before, after in pairs]
        if field.holds is ValueType.COSTS:
            values = [(was and {renamed.get(key, key): was[key] for key in was}, *rest) for was, *rest in values]
        if changed := [each for each in values if each[0] != each[1]]:
            yield _field_change(network, field, _nodes_called([node for *_, node in changed]), changed)


def _of_links(change: ListChange, network: Network, renamed: dict[str, str]) -> Iterator[str]:
    old = {(frozenset(renamed.get(end, end) for end in link.ends), link.id): link for link in change.removed.values()}
    new = {link.key: link for link in change.added.values()}

    def called(links: list[Link]) -> str:
        names = [network.by_id[end].name for end in (links[0].source, links[0].target) if end in network.by_id]
        return f"link {' – '.join(names)}" if len(links) == 1 and len(names) == 2 else counted(len(links), "link")

    for verb, own, others in (("listed", new, old), ("removed", old, new)):
        if links := [link for key, link in own.items() if key not in others]:
            yield f"{called(links)} {verb}"
    for field in _compared_fields(Link, but=("id", "source", "target")):
        values = (
            (getattr(old[key], field.name), getattr(link, field.name), link) for key, link in new.items() if key in old
        )
        if changed := [each for each in values if each[0] != each[1]]:
            yield _field_change(network, field, called([link for *_, link in changed]), changed)


def _of_streets(change: ListChange) -> Iterator[str]:
    more = len(change.added) - len(change.removed)
    if more:
        yield f"{counted(abs(more), 'street')} {'added' if more > 0 else 'removed'}"
    elif change.added:
        yield f"{counted(len(change.added), 'street')} changed"


def _compared_fields(kind: type, but: tuple[str, ...]) -> list[Field]:
    return [field for name, field in declared(kind).items() if field.affects_plan and name not in but]


def _nodes_called(nodes: list[Node]) -> str:
    if len({node.name for node in nodes}) == 1:  # A place and its demand have one name.
        return nodes[0].name
    kinds = {node.kind for node in nodes}
    return counted(len(nodes), str(nodes[0].kind) if len(kinds) == 1 and Kind.CORE not in kinds else "node")


def _field_change(network: Network, field: Field, subject: str, changed: list[Any]) -> str:
    label = f"{field.label.lower()} of {subject}"
    is_short = len(changed) == 1 and field.holds not in (ValueType.POINTS, ValueType.COSTS)
    return _from_to(network, label, field, *changed[0][:2]) if is_short else f"{label} changed"


def _from_to(network: Network, label: str, field: Field, old: Any, new: Any) -> str:
    if field.holds is ValueType.FLAG:
        return f"{label} {'on' if new else 'off'}"
    return f"{label} {_value(network, field, old)} → {_value(network, field, new)}"


def _value(network: Network, field: Field, value: Any) -> str:
    if value is None or value == ():
        return "none"
    if field.holds is ValueType.SHARE:
        return f"{100 * value:.10g}%"
    if isinstance(value, tuple):
        return ", ".join(value)
    return str(value) if isinstance(value, str) else format_amount(network, value, field.unit)
