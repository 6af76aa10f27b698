"""Joins the parts of all files into one draft: one coordinate system, unique ids, and links that know their ends."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from solver.formats.importing.draft import Draft, DraftLink, DraftNode, FreshIds, NamedLink, Part
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.positions import is_on_globe
from solver.formats.importing.table import Origin
from solver.formats.importing.wording import quoted, some
from solver.model import validate
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.phrases import counted

_ACCENT = re.compile("[\u0300-\u036f]")


class Directory:
    """Finds a node by its id, else by what its file calls it, else by its name, else in any case and accents."""

    def __init__(self, nodes: Sequence[DraftNode]) -> None:
        self._nodes = nodes
        self._by_id = {node.id: node for node in nodes}

    def matches(self, name: str) -> list[DraftNode]:
        if name in self._by_id:
            return [self._by_id[name]]
        return self._by_key.get(name) or self._by_label.get(name) or self._by_folded.get(_fold(name), [])

    def find(self, name: str, origin: Origin) -> DraftNode:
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
        return self._index(lambda node: _fold(node.fields.get("label") or "")) | self._index(lambda n: _fold(n.id))

    def _index(self, name_of: Callable[[DraftNode], str | None]) -> dict[str, list[DraftNode]]:
        index = defaultdict(list)
        for node in self._nodes:
            if name := name_of(node):
                index[name].append(node)
        return dict(index)


def _fold(name: str) -> str:
    return " ".join(_ACCENT.sub("", unicodedata.normalize("NFKD", name.casefold())).split())


def settle_coordinates(parts: Sequence[Part], options: ImportOptions, draft: Draft) -> None:
    if options.coordinates is not None:
        draft.settings["coordinates"] = options.coordinates
        return
    placed = [(part, points) for part in parts if (points := part.points)]
    on_globe = next((part for part, _ in placed if part.coordinates is Coordinates.GEOGRAPHIC), None)
    if placed:
        draft.settings["coordinates"] = Coordinates.GEOGRAPHIC if on_globe else Coordinates.GRID
    for part, points in placed:
        could_be_degrees = part.coordinates is not Coordinates.GRID and all(map(is_on_globe, points))
        if on_globe and not could_be_degrees:
            cause = f"its coordinates are on a grid, and those of {on_globe.title} are longitude and latitude"
            raise InputError(f"{cause}; export both in one coordinate system", file=part.title)
        if part.coordinates is None and on_globe:
            draft.notes.append(f"{part.title}: took x and y for longitude and latitude, as in {on_globe.title}.")
        elif part.coordinates is None:
            looks_like_degrees = could_be_degrees and any(value % 1 for point in points for value in point)
            hint = " If they are longitude and latitude, pass --coordinates geographic." if looks_like_degrees else ""
            draft.notes.append(f"{part.title}: x and y are on a flat grid, and distances are in their unit.{hint}")


def merge_nodes(parts: Iterable[Part], draft: Draft) -> dict[str, dict[str, DraftNode]]:
    """Nodes of two tables are one if they share an id and disagree on nothing. Returns each file's own names."""
    by_id: dict[str, DraftNode] = {}
    fresh = FreshIds(by_id)
    own_names: dict[str, dict[str, DraftNode]] = defaultdict(dict)
    for part in parts:
        merged, clashing, ids = 0, [], {}
        for node in part.nodes:
            earlier = by_id.setdefault(node.id, node)
            if earlier is not node and _agree(earlier.fields, node.fields):
                earlier.fields = node.fields | earlier.fields
                merged += 1
            elif earlier is not node:
                clashing.append(earlier := node)
            own_names[part.file].setdefault(node.key or node.id, earlier)
        for node in clashing:
            node.fields.setdefault("label", node.id)
            ids[node.id] = node.id = fresh.numbered(node.id, first=2)
            by_id[node.id] = node
        for node in part.nodes if ids else ():
            if costs := node.fields.get("access_costs"):
                node.fields["access_costs"] = {ids.get(server, server): cost for server, cost in costs.items()}
        if merged:
            draft.notes.append(f"{part.title}: merged {counted(merged, 'node')} into earlier ones with the same id.")
        if clashing:
            kept = f"kept {counted(len(ids), 'node')} apart from earlier ones with the same id but other values"
            draft.notes.append(f"{part.title}: {kept}, as {some(ids.values())}.")
    draft.nodes += by_id.values()
    return own_names


def _agree(first: dict[str, Any], second: dict[str, Any]) -> bool:
    return all(
        math.isclose(first[name], second[name], abs_tol=1e-6) if name in ("x", "y") else first[name] == second[name]
        for name in first.keys() & second.keys()
    )


def attach_links(
    links: Sequence[NamedLink], own_names: dict[str, dict[str, DraftNode]], draft: Draft
) -> list[NamedLink]:
    """Join the links that name their ends. Returns those that only their course on the map can place."""
    if not draft.nodes:
        ends = {name: link.origin for link in links if link.names and not link.lines for name in link.names}
        draft.nodes += [DraftNode(name, origin, {}) for name, origin in ends.items()]
        if ends:
            draft.notes.append(f"Made {counted(len(ends), 'node')} from the ends of the links.")
    directory = Directory(draft.nodes)
    drawn = []
    for link in links:
        own = own_names.get(link.origin.file, {})
        is_known = link.names and all(name in own or len(directory.matches(name)) == 1 for name in link.names)
        if link.names is None or (link.lines and not is_known):
            drawn.append(link)
        else:
            source, target = (own.get(name) or directory.find(name, link.origin) for name in link.names)
            draft.links.append(DraftLink(link.origin, source, target, link.fields, link.length))
    if unknown := [link.origin.place for link in drawn if link.names]:
        draft.notes.append(f"Went by the course of {counted(len(unknown), 'line')} whose named ends match no one node.")
    return drawn
