"""Joins the parts of all files into one draft: unique ids, and links that know their ends."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from solver.formats.importing.draft import Draft, DraftLink, DraftNode, FreshIds, NamedLink, Part
from solver.formats.importing.line_parts import route_between
from solver.formats.importing.table import FileOrigin
from solver.formats.quoting import quoted, some
from solver.model import validate
from solver.model.geometry import Point, straight_distance
from solver.model.phrases import counted

_ACCENT = re.compile("[\u0300-\u036f]")

Namesakes = dict[str, list[tuple[str, DraftNode]]]  # By the name that a file gives: those files, and their nodes.


class Directory:
    """Finds a node by its id, else by what its file calls it, else by its name, else in any case and accents."""

    def __init__(self, nodes: Sequence[DraftNode]) -> None:
        self._nodes = nodes
        self._by_id = {node.id: node for node in nodes}

    def matches(self, name: str) -> list[DraftNode]:
        if name in self._by_id:
            return [self._by_id[name]]
        return self._by_key.get(name) or self._by_label.get(name) or self._by_folded.get(fold(name), [])

    def find(self, name: str, origin: FileOrigin) -> DraftNode:
        found = self.matches(name)
        found = [node for node in found if node.kind != "client"] or found
        if not found:
            names = [*self._by_id, *self._by_label][:20_000]
            raise origin.error(f"there is no node {quoted(name)}{validate.suggestion(name, names)}")
        if len(found) > 1:
            choices = "; ".join(f"{node.id!r} from {node.origin.place}" for node in found[:5])
            raise origin.error(f"{len(found)} nodes are called {quoted(name)}; use the id of one: {choices}")
        return found[0]

    @cached_property
    def _by_key(self) -> dict[str, list[DraftNode]]:
        return self._index(lambda node: node.key)

    @cached_property
    def _by_label(self) -> dict[str, list[DraftNode]]:
        return self._index(lambda node: node.fields.get("label"))

    @cached_property
    def _by_folded(self) -> dict[str, list[DraftNode]]:
        return self._index(lambda node: fold(node.fields.get("label") or "")) | self._index(lambda n: fold(n.id))

    def _index(self, name_of: Callable[[DraftNode], str | None]) -> dict[str, list[DraftNode]]:
        index = defaultdict(list)
        for node in self._nodes:
            if name := name_of(node):
                index[name].append(node)
        return dict(index)


def fold(name: str) -> str:
    """A name without case, accents and stray spaces."""
    return " ".join(_ACCENT.sub("", unicodedata.normalize("NFKD", name.casefold())).split())


def merge_nodes(parts: Iterable[Part], draft: Draft, may_update: bool) -> Namesakes:
    """Nodes of two tables are one if they share an id and disagree on nothing.

    With `may_update`, a row without a position or another kind gives the earlier node new values.
    """
    by_id: dict[str, DraftNode] = {}
    fresh = FreshIds(by_id)
    namesakes: Namesakes = defaultdict(list)
    for part in parts:
        merged, updated, clashing, ids = 0, [], [], {}
        for node in part.nodes:
            earlier = by_id.setdefault(node.id, node)
            if earlier is not node and _agree(earlier.fields, node.fields):
                earlier.fields = node.fields | earlier.fields
                merged += 1
            elif earlier is not node and may_update and not node.point and node.kind in (None, earlier.kind):
                earlier.fields |= node.fields
                updated.append(node.id)
            elif earlier is not node:
                clashing.append(earlier := node)
            namesakes[node.key or node.id].append((part.file, earlier))
        for node in clashing:
            node.fields.setdefault("label", node.id)
            ids[node.id] = node.id = fresh.numbered(node.id, first=2)
            by_id[node.id] = node
        for node in part.nodes if ids else ():
            if costs := node.fields.get("access_costs"):
                node.fields["access_costs"] = {ids.get(server, server): cost for server, cost in costs.items()}
        if merged:
            draft.notes.append(f"{part.title}: merged {counted(merged, 'node')} into earlier ones with the same id.")
        if updated:
            draft.notes.append(f"{part.title}: gave new values to {counted(len(updated), 'node')}: {some(updated)}.")
        if clashing:
            kept = f"kept {counted(len(ids), 'node')} apart from earlier ones with the same id but other values"
            draft.notes.append(f"{part.title}: {kept}, as {some(ids.values())}.")
    draft.nodes += by_id.values()
    return dict(namesakes)


def _agree(first: dict[str, Any], second: dict[str, Any]) -> bool:
    return all(
        math.isclose(first[name], second[name], abs_tol=1e-6) if name in ("x", "y") else first[name] == second[name]
        for name in first.keys() & second.keys()
    )


def attach_links(
    links: Sequence[NamedLink], namesakes: Namesakes, complete_files: set[str], draft: Draft
) -> list[NamedLink]:
    """Join the links that name their ends. Returns those that only their course on the map can place."""
    if not draft.nodes:
        _make_nodes_of_ends(links, draft)
    directory = Directory(draft.nodes)
    drawn = []
    for link in links:
        own = {name: node for name in link.names or () if (node := _meant(name, link, namesakes, draft))}
        is_known = link.names and all(name in own or len(directory.matches(name)) == 1 for name in link.names)
        if link.names is None or (link.lines and not is_known):
            drawn.append(link)
        else:
            source, target = (own.get(name) or directory.find(name, link.origin) for name in link.names)
            if link.lines and (route := route_between(link, source, target, link.origin.file in complete_files, draft)):
                link.fields["route"] = route
            draft.links.append(DraftLink(link.origin, source, target, link.fields, link.key, link.is_directed))
    if unknown := [link.origin.place for link in drawn if link.names]:
        draft.notes.append(f"Went by the course of {counted(len(unknown), 'line')} whose named ends match no one node.")
    return drawn


def _meant(name: str, link: NamedLink, namesakes: Namesakes, draft: Draft) -> DraftNode | None:
    """The node that the link's own file calls so, or the likeliest of several, as layers often number alike.

    That is the one closest to the link's line, and failing that a site before a client.
    """
    called = namesakes.get(name, [])
    nodes = [node for file, node in called if file == link.origin.file]
    if not nodes and len(called) > 1:
        nodes = [node for _, node in called if node.key is None]
    if len(nodes) < 2:
        return nodes[0] if nodes else None
    tips = [line[end] for line in link.lines for end in (0, -1)]

    def gap(node: DraftNode) -> float:
        point = node.point
        return min((straight_distance(draft.coordinates, point, tip) for tip in tips if point), default=math.inf)

    return min(nodes, key=lambda node: (gap(node), node.kind == "client"))


def _make_nodes_of_ends(links: Sequence[NamedLink], draft: Draft) -> None:
    """An end lies where its lines end. A line may be drawn either way, so the place that most of them share wins."""
    origins: dict[str, FileOrigin] = {}
    votes: dict[str, Counter[Point]] = defaultdict(Counter)
    for link in links:
        for side, name in enumerate(link.names or ()):
            origins[name] = link.origin
            if link.lines:
                tips = link.lines[0][0], link.lines[-1][-1]
                votes[name].update({tips[side]: 3})
                votes[name].update({tips[1 - side]: 2})
    for link in links:  # A name with a single line takes the end that its neighbour has left.
        for name, other in (link.names, link.names[::-1]) if link.names and link.lines else ():
            if votes[name].total() == 5 < votes[other].total():
                del votes[name][votes[other].most_common(1)[0][0]]
    for name, origin in origins.items():
        places = [{"x": x, "y": y} for (x, y), _ in votes[name].most_common(1)]
        draft.nodes.append(DraftNode(name, origin, places[0] if places else {}))
    if origins:
        draft.notes.append(f"Made {counted(len(origins), 'node')} from the ends of the links.")
